"""Peaks over a threshold, on simulated records: coverage and speed, beside pyextremes.

    python benchmarks/peaks.py [coverage] [peer] [speed]

Peaks come 1.5 times a year, with excesses of scale 1. Rounded ones have a step of half the scale.
"""

import sys
import timeit
import tracemalloc
import warnings

import numpy as np
import pandas as pd
from counting import HEADER, attempt, ends, generator, report
from pyextremes import EVA, get_extremes
from scipy import stats

from gevstats import analyze, genextreme_kappa, peaks_over

RATE, DRAWS = 1.5, 1024
CASES = [
    (10, -0.2, 0),
    (10, 0.2, 0),
    (30, -0.2, 0),
    (30, 0.2, 0),
    (30, 0, 0.5),
]  # years, kappa, step


def records(years, kappa, step, count):
    """Yield the excesses of records that have at least five."""
    rng = generator(years, kappa, step)
    while count:
        x = stats.genpareto.rvs(-kappa, size=rng.poisson(RATE * years), random_state=rng)
        x = step * np.round(x / step) if step else x
        if (x > 0).sum() >= 5:
            count -= 1
            yield x[x > 0]


def level(kappa, ari):
    return stats.genpareto.isf(1 / (RATE * ari), -kappa)


def coverage():
    print(HEADER)
    for method in ("pwm", "mle"):
        for years, kappa, step in CASES:

            def limits(x, method=method, years=years):
                analysis = analyze(genextreme_kappa, peaks_over(x, 0, years=years), method)
                return ends(analysis.return_levels(100, rng=x.size, n_resamples=DRAWS))

            found = [attempt(limits, x) for x in records(years, kappa, step, 2000)]
            name = method + " rounded" * bool(step)
            report(name, years, kappa, level(kappa, -1 / np.log(0.99)), found)


def peer():
    """Its default model and bootstrap, on fewer records, since each takes about a second."""
    print(HEADER)
    for years, kappa, step in CASES:

        def limits(x, years=years):
            times = pd.date_range("1900", f"{1900 + years}", periods=x.size + 2)
            model = EVA(pd.Series([-1, *x, -1], times))
            model.get_extremes("POT", threshold=0, r="1h")
            model.fit_model()
            return model.get_return_value(100, alpha=0.9, n_samples=50)[1:]

        found = [attempt(limits, x) for x in records(years, kappa, step, 50)]
        report("pyextremes" + " rounded" * bool(step), years, kappa, level(kappa, 100), found)


def hourly(years):
    times = pd.date_range("1000", periods=8766 * years, freq="h", unit="s")
    noise = np.random.default_rng(0).exponential(size=len(times))
    return pd.Series(np.convolve(noise, np.ones(24) / 24, "same").round(3), times)


def seconds(work):
    return min(timeit.repeat(work, number=1, repeat=7))


def speed():
    record, longer = hourly(100), hourly(1000)
    record.index = pd.date_range("1900", periods=len(record), freq="h")
    threshold = peaks_over(record).threshold
    options = {"method": "POT", "threshold": threshold, "r": "7D"}
    theirs = seconds(lambda: EVA(record).get_extremes(**options))
    bare = seconds(lambda: get_extremes(record, **options))
    for name, given, target in [("a threshold", threshold, 1), ("per_year", None, 5)]:
        own = seconds(lambda given=given: peaks_over(record, given))
        print(
            f"With {name}: {1e3 * own:.0f} ms; over pyextremes' EVA {own / theirs:.2f}, target "
            f"{target}"
        )
        print(f"  over its get_extremes, which checks nothing: {own / bare:.2f}")
    peaks = []
    for each in (record, longer):
        tracemalloc.start()
        peaks_over(each)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    ratio = seconds(lambda: peaks_over(longer)) / own
    print(
        f"Ten times the length: {ratio:.1f} times the time, {peaks[1] / peaks[0]:.1f} times the "
        "memory"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (coverage, peer, speed):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
