"""Memory, growth of time with size, and a grid far larger than its workers' memory.

    python benchmarks/scaling.py

The data are simulated. Memory is the peak that `tracemalloc` sees, results included.
"""

import time
import timeit
import tracemalloc
import warnings
from functools import partial

import dask.array
import numpy as np
import xarray as xr
from distributed import Client, LocalCluster

from gevstats import fit_grid, genextreme_kappa

fit = genextreme_kappa.fit
draw = np.random.default_rng(0).gumbel


def seconds(work):
    return min(timeit.repeat(work, number=1, repeat=5))


def peak(work):
    tracemalloc.start()
    work()
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def memory():
    block = draw(size=(200_000, 50))
    gappy = np.where(block < -1, np.nan, block).astype("f4")
    cases = {
        "float64": (block, 1),
        "float64, axis 0": (block.T.copy(), 0),
        "float32": (block.astype("f4"), 1),
        "float32, axis 0": (block.T.astype("f4", order="C"), 0),
        "float32, gaps": (gappy, 1),
        "float32, masked": (np.ma.masked_invalid(gappy), 1),
    }
    methods = ("pwm", "mom", "mle", "mps")
    print("Working memory over the size of a 200,000 by 50 input (target: under 0.5)")
    print(" " * 18, *(f"{method:>6}" for method in methods))
    for name, (data, axis) in cases.items():
        works = (partial(fit, data, method=m, axis=axis, nan_policy="omit") for m in methods)
        print(f"{name:18}", *(f"{peak(work) / data.nbytes:6.2f}" for work in works), flush=True)


def growth():
    print("\nSeconds, and their ratio, for ten times the data")
    for name, shape in (
        ("100,000 to a million series", (10**6, 50)),
        ("one series, 1e6 to 1e7", (10**7,)),
    ):
        data = draw(size=shape)
        works = {m: partial(fit, method=m, axis=-1) for m in ("pwm", "mle")} | {"np.sort": np.sort}
        for label, work in works.items():
            small, large = (
                seconds(partial(work, part)) for part in (data[: len(data) // 10], data)
            )
            print(f"{name:30}{label:8}{small:8.3f}{large:8.3f}{large / small:6.1f}", flush=True)


def cluster():
    values = dask.array.random.default_rng(0).gumbel(size=(10**7, 50), chunks=(50_000, 50))
    grid = xr.DataArray(values, dims=("cell", "year"))
    workers = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": "400MB"}
    with (
        LocalCluster(host="127.0.0.1", dashboard_address="127.0.0.1:0", **workers) as local,
        Client(local),
    ):
        times = []
        for result in (grid.mean(), fit_grid(genextreme_kappa, grid, "year").kappa.mean()):
            start = time.perf_counter()
            mean = float(result)
            times.append(time.perf_counter() - start)
    print(
        f"\nTen million series ({grid.nbytes / 1e9:.0f} GB) by pwm on two workers of 400 MB: "
        f"{times[1]:.1f} s, against {times[0]:.1f} s to simulate and average them. "
        f"Mean kappa {mean:.4f}."
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    memory()
    growth()
    cluster()
