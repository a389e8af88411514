"""Rainfall across durations, on simulated tables: coverage, the test's size, and speed.

    python benchmarks/durations.py

The durations share storms in two ways, neither of them the interval's own. In one, each storm adds
to the durations near its own. The other takes the ranks of real years, from GEVSTATS_DATA.
"""

import os
import timeit
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from counting import HEADER, attempt, generator, report
from scipy import stats

from gevstats import analyze, fit_durations, genextreme_kappa

MINUTES = np.array([5, 10, 15, 30, 60, 120, 360, 720, 1440])
SHOWN = {"5min": 0, "1h": 4, "24h": 8}
TABLES = 600


def storms(n, rng):
    """Return chances. The width gives neighbours about the correlation of real stations."""
    weights = np.exp(-abs(np.log(MINUTES)[:, None] - np.linspace(-4, 13, 35)) / 1.8)
    frechet = weights / weights.sum(axis=1, keepdims=True) / rng.exponential(size=(n, 1, 35))
    return np.exp(-1 / frechet.max(axis=2))


def real_years(path):
    ranks = pd.read_csv(path, index_col=0).dropna().rank(method="first").to_numpy()

    def chances(n, rng):
        chosen = ranks[rng.integers(len(ranks), size=n)]
        return stats.beta.ppf(rng.random((n, 1)), chosen, len(ranks) + 1 - chosen)

    return chances


def parent(kappa):
    return stats.genextreme(kappa, 20 * (MINUTES / 60) ** 0.35, 6 * (MINUTES / 60) ** 0.35)


def cell(name, chances, n, kappa, fkappa=None):
    rng = generator(name, n, kappa)

    def answers():
        table = pd.DataFrame(parent(kappa).ppf(chances(n, rng)), columns=MINUTES)
        curves = fit_durations(table, unit="min", fkappa=fkappa)
        found = curves.return_levels(100, durations=list(SHOWN), rng=rng, n_resamples=512)
        return *zip(found.low, found.high, strict=True), curves.goodness_of_fit(99, rng).pvalue

    *limits, pvalues = zip(*(attempt(answers) or [None] * 4 for _ in range(TABLES)), strict=True)
    for (label, column), pairs in zip(SHOWN.items(), limits, strict=True):
        report(f"{name} {label}", n, kappa, parent(kappa).isf(0.01)[column], pairs)
    print(f"  the test rejects {100 * np.mean([p <= 0.05 for p in pvalues if p]):.1f}%")


def speed():
    table = pd.DataFrame(parent(-0.1).ppf(storms(50, generator())), columns=MINUTES)
    together, apart = (
        min(timeit.repeat(work, number=1, repeat=3))
        for work in (
            lambda: fit_durations(table, unit="min").return_levels(),
            lambda: [analyze(genextreme_kappa, table[each]).return_levels() for each in table],
        )
    )
    print(
        f"Nine durations together: {together:.2f} s, {together / apart:.2f} of nine apart; target 1"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    speed()
    print(HEADER)
    kinds = {"storms": storms}
    if folder := os.environ.get("GEVSTATS_DATA"):
        kinds["real ranks"] = real_years(Path(folder, "durations", "montreal_trudeau.csv"))
    for name, chances in kinds.items():
        for n, kappa in [(15, -0.25), (30, -0.1), (30, 0.1)]:
            cell(name, chances, n, kappa)
    for kappa in (-0.1, -0.25):
        cell("fixed at -0.1: storms", storms, 30, kappa, -0.1)
