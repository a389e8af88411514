"""How often does the 90% interval for one record's 100-year level hold the truth?

    python benchmarks/calibration.py [group ...] > docs/coverage.csv

The groups are pwm, mle, hpwm, mom, mps, other, history and unsafe. Records are simulated maxima;
minima mirror them. "below" counts the intervals that lie wholly below the truth.
"""

import sys

import numpy as np
import pandas as pd
from counting import DRAWS, HEADER, attempt, ends, generator, report
from scipy import stats

from gevstats import analyze, genextreme_kappa, with_history

SHAPES = (-0.3, -0.1, 0.1, 0.3, 0.6, 1.0)
LOC, DRY_SHARE = 10.0, 0.2


def cell(case, n, kappa, records=500, change=None, period=100, interval=None, **options):
    rng = generator(case, n, kappa)
    chance = 1 / period / (1 - DRY_SHARE * options.get("zeros", False))

    def limits(record):
        analysis = analyze(genextreme_kappa, change(record, rng) if change else record, **options)
        return ends(analysis.return_levels(period, 0.9, interval, rng, n_resamples=DRAWS))

    parent = stats.genextreme(kappa, LOC)
    found = [attempt(limits, record) for record in parent.rvs((records, n), rng)]
    report(case, n, kappa, parent.isf(chance), found)


def rounded(record, rng):
    return np.round(4 * record) / 4


def censored(record, rng):
    """A gauge that misses what lies below the location: 37% of the values."""
    return stats.CensoredData.left_censored(record.clip(min=LOC), record < LOC)


def dry(record, rng):
    return np.where(rng.random(record.size) < DRY_SHARE, 0, record.clip(min=0.01))


def estimator(method):
    for n in (15, 30, 60):
        for kappa in SHAPES:
            cell(method, n, kappa, 2000 if method in ("pwm", "mle") else 500, method=method)


def other():
    for kappa in (-0.2, 0.3):
        cell("mle censored", 40, kappa, change=censored, method="mle")
        for method in ("pwm", "mle"):
            cell(f"{method} rounded", 40, kappa, change=rounded, method=method)
            cell(f"{method} dry", 40, kappa, change=dry, method=method, zeros=True)
            cell(f"{method} 10-year", 30, kappa, period=10, method=method)
    for method in ("pwm", "mom", "mle", "mps", "entropy", "cml"):
        cell(f"{method} Gumbel", 30, 0, method=method, fkappa=0)


def history():
    """30 gauged years, after 100 in which only floods above the 30-year level were recorded."""
    for kappa in (-0.2, 0.1, 0.4):
        threshold = stats.genextreme.isf(1 / 30, kappa, LOC)

        def remembered(record, rng, threshold=threshold):
            years = pd.Series(record, index=range(1891, 2021))
            events = years.loc[:1990][lambda x: x > threshold]
            periods = [(1891, 1990, threshold)]
            return with_history(genextreme_kappa, years.loc[1991:], events, periods)

        cell("mle history", 130, kappa, 1000, remembered, method="mle")


def unsafe():
    """The kinds of interval that are no default, for comparison."""
    for kappa in SHAPES:
        cell("mle profile", 30, kappa, interval="profile", method="mle")
        cell("pwm bootstrap", 30, kappa, interval="bootstrap", method="pwm")


def main(groups):
    print(HEADER)
    special = {"other": other, "history": history, "unsafe": unsafe}
    for group in groups or ("pwm", "mle", "hpwm", "mom", "mps", *special):
        special[group]() if group in special else estimator(group)


if __name__ == "__main__":
    main(sys.argv[1:])
