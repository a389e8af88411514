"""Time and memory of read_record and annual_minima, beside plain pandas in the same run.

    python benchmarks/reading.py [--century]

The records are simulated. The smallest has the length and layout of a 76-year USGS daily file,
and the next has ten times its rows, by the hour.
--century adds 15-minute values: a hundred years of them as RDB, and twenty as CSV.
"""

import argparse
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from gevstats import annual_minima, read_record

ROWS = 27_926


def simulate(rows: int, step: str) -> pd.Series:
    times = pd.date_range("1920", periods=rows, freq=step, name="datetime")
    flows = np.random.default_rng(0).lognormal(5, 0.5, rows).round(4)  # Nearly all differ.
    return pd.Series(flows, times, name="1_00060")


def write_rdb(flow: pd.Series, path: Path) -> None:
    table = flow.reset_index().assign(**{"1_00060_cd": "A"})
    table.insert(0, "site_no", "01234500")
    table.insert(0, "agency_cd", "USGS")
    header = "# Simulated\n" + "\t".join(table) + "\n5s\t15s\t20d\t14n\t10s\n"
    path.write_text(header + table.to_csv(sep="\t", index=False, header=False))


def write_csvs(flow: pd.Series, folder: str) -> dict[str, Path]:
    """Short rows cost the most memory for their size."""
    times, values = flow.index, flow.to_numpy()
    parts = {part: getattr(times, part) for part in ("year", "month", "day", "hour", "minute")}
    paths = {name: Path(folder, f"{name}.csv") for name in ("ISO", "day first", "five columns")}
    table = pd.DataFrame({"flow": values}, times)
    table.to_csv(paths["ISO"], date_format="%Y-%m-%d %H:%M")
    table.to_csv(paths["day first"], date_format="%d.%m.%Y %H:%M")
    pd.DataFrame({**parts, "flow": values}).to_csv(paths["five columns"], index=False)
    return paths


def resident_growth(path: Path) -> float:
    """How far reading raises a new process's peak memory, in sizes of the file. For Linux."""
    script = (
        "import re, sys, pandas, gevstats\n"
        "peak = lambda: int(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])\n"
        "before = peak(); gevstats.read_record(sys.argv[1]); print(1024 * (peak() - before))"
    )
    return int(subprocess.check_output([sys.executable, "-c", script, path])) / path.stat().st_size


def pandas_rdb(path: Path) -> pd.Series:
    options = {"sep": "\t", "skiprows": [0, 2], "index_col": "datetime", "parse_dates": True}
    return pd.read_csv(path, **options)["1_00060"]


def pandas_csv(path: Path) -> pd.Series:
    """pandas, told the layout."""
    if path.stem == "five columns":
        table = pd.read_csv(path)
        return table["flow"].set_axis(pd.to_datetime(table.drop(columns="flow")))
    written = "%Y-%m-%d %H:%M" if path.stem == "ISO" else "%d.%m.%Y %H:%M"
    return pd.read_csv(path, index_col=0, parse_dates=True, date_format=written)["flow"]


def century(name: str, path: Path) -> None:
    own, peer = (
        min(timeit.repeat(partial(read, path), number=1, repeat=2, timer=time.process_time))
        for read in (read_record, pandas_rdb if name == "RDB" else pandas_csv)
    )
    print(
        f"{name}: {own:.1f} s, {own / peer:.1f} times pandas (target 2); "
        f"{resident_growth(path):.1f} times its size in memory (target 4)",
        flush=True,
    )


def pandas_xlsx(path: Path) -> pd.Series:
    return pd.read_excel(path, index_col=0)["1_00060"]


def pandas_minima(flow: pd.Series) -> pd.Series:
    return flow.groupby(flow.index.year).agg(lambda year: year.rolling(7).mean().min())


def measure(task: Callable[[], pd.Series], repeat: int) -> tuple[pd.Series, float, float]:
    """The result, the best CPU time in seconds and the peak of traced memory in MB."""
    seconds = min(timeit.repeat(task, number=1, repeat=repeat, timer=time.process_time))
    tracemalloc.start()
    result = task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, seconds, peak / 1e6


def compare(case: str, ours: Callable, theirs: Callable, data: object, repeat: int) -> None:
    result, seconds, peak = measure(partial(ours, data), repeat)
    expected, peer_seconds, peer_peak = measure(partial(theirs, data), repeat)
    np.testing.assert_allclose(result, expected)
    size = f"{data.stat().st_size / 1e6:.1f}" if isinstance(data, Path) else ""
    print(
        f"{case:30}{size:>8}{seconds:9.3f}{seconds / peer_seconds:10.1f}"
        f"{peak:9.0f}{peak / peer_peak:10.1f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--century", action="store_true")
    sizes = [(ROWS, "D", 9), (10 * ROWS, "h", 5)]
    print(f"pandas {pd.__version__}")
    print(f"{'':30}{'file MB':>8}{'seconds':>9}{'x pandas':>10}{'peak MB':>9}{'x pandas':>10}")
    with tempfile.TemporaryDirectory() as folder:
        for rows, step, repeat in sizes:
            flow = simulate(rows, step)
            write_rdb(flow, path := Path(folder, "flow.rdb"))
            compare(f"RDB, {rows:,} rows", read_record, pandas_rdb, path, repeat)
            minima = partial(annual_minima, window=7, min_coverage=0)
            compare("  its annual minima", minima, pandas_minima, flow, repeat)
        if parser.parse_args().century:
            write_rdb(flow := simulate(36_525 * 96, "15min"), path)
            for name, file in {"RDB": path, **write_csvs(flow[: 7305 * 96], folder)}.items():
                century(name, file)
        simulate(ROWS, "D").to_excel(path := Path(folder, "flow.xlsx"))
        compare(f"xlsx, {ROWS:,} rows", read_record, pandas_xlsx, path, 3)


if __name__ == "__main__":
    main()
