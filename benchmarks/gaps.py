"""What do gaps do to annual extremes, under each rule for the years that count?

    python benchmarks/gaps.py

Gaps are punched into complete daily records, 200 times over: the real ones in GEVSTATS_DATA, and
a simulated river. A year has 1.5 gaps on average; half last under 5 days, and one in twenty over
100. "extreme" is the mean error of the extremes that are kept, and "level" the median error of the
100-year level, both in percent and negative where too mild. The target for "auto" is under 2.
"""

import json
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

from gevstats import annual_maxima, annual_minima, genextreme_kappa, gevmin, read_record

REPEATS = 200
COVERAGES = (1, 0.9, "auto", 0)


def simulated_river():
    days = pd.date_range("1941", "2020-12-31")
    rng = np.random.default_rng(0)
    wet = rng.random(len(days)) < 0.25 + 0.15 * np.cos(2 * np.pi * days.day_of_year / 365)
    rain = wet * rng.exponential(8, len(days))
    flow = signal.lfilter([0.3], [1, -0.6], rain) + signal.lfilter([0.01], [1, -0.98], rain)
    return pd.Series(flow, days)["1942":]


def cases():
    rivers = {"simulated river": simulated_river()}
    if folder := os.environ.get("GEVSTATS_DATA"):
        rivers["Tippecanoe"] = read_record(Path(folder, "raw/usgs_03331500_tippecanoe_daily.rdb"))
        rain = read_record(Path(folder, "daily/southwest_england_daily_rain.csv"))
        yield "Coles' 3-day rain", rain, 1, {"window": 3, "statistic": "sum"}
    for name, flow in rivers.items():
        yield f"{name}, flood", flow, 1, {}
        for window in (7, 90):
            yield f"{name}, {window}-day low", flow, -1, {"window": window}


def with_gaps(record, rng):
    values = record.to_numpy(copy=True)
    for start in rng.integers(len(values), size=rng.poisson(1.5 * len(values) / 365)):
        values[start : start + int(np.ceil(rng.lognormal(1.6, 1.8)))] = np.nan
    return pd.Series(values, record.index)


def errors(record, sign, options, coverage):
    take, dist = (annual_maxima, genextreme_kappa) if sign > 0 else (annual_minima, gevmin)

    def level(annual):
        if len(annual) < 10:
            return np.nan
        return dist.return_level(100, *dist.fit(annual.dropna(), method="pwm"))

    start = take(record, year_start="auto").attrs["annual_extremes"]
    options = {**options, "year_start": json.loads(start)["year_start"]}
    whole = take(record, **options).dropna()
    rng = np.random.default_rng(0)
    rows = []
    for _ in range(REPEATS):
        kept = take(with_gaps(record, rng), **options, min_coverage=coverage)[whole.index].dropna()
        # The same years of the whole record give the level, so that only the gaps differ.
        intact = whole[kept.index]
        of_extremes = kept.sum() / intact.sum() - 1
        rows.append([len(kept) / len(whole), of_extremes, level(kept) / level(intact) - 1])
    share, of_extremes, of_level = np.transpose(rows)
    return (
        100 * share.mean(),
        100 * sign * np.nanmean(of_extremes),
        100 * sign * np.nanmedian(of_level),
    )


def main():
    warnings.simplefilter("ignore")
    print(f"{'':32}" + "".join(f"{f'{each}: kept, extreme, level':>28}" for each in COVERAGES))
    for name, *case in cases():
        cells = (errors(*case, coverage) for coverage in COVERAGES)
        print(f"{name:32}" + "".join(f"{a:14.0f}{b:7.1f}{c:7.1f}" for a, b, c in cells), flush=True)


if __name__ == "__main__":
    main()
