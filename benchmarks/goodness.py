"""How often does each 5% test of fit reject a true model?

    python benchmarks/goodness.py [exact] [censored]

Each line is 2,000 simulated records, so a rate has a standard error of 0.5. The last lines round
the records to a multiple of the scale first. A censored case has 1,000 records.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from counting import attempt, generator
from scipy import stats

from gevstats import analyze, genextreme_kappa, regress, with_history


def rates(method, n, kappa, step=0.0, samples=2000):
    rng = np.random.default_rng([n, round(10 * kappa) + 10])
    records = stats.genextreme.rvs(kappa, size=(samples, n), random_state=rng)
    if step:
        records = step * np.round(records / step + rng.random((samples, 1)))
    tests = [analyze(genextreme_kappa, x, method).goodness_of_fit(199, rng=rng) for x in records]
    show(f"{method:7}{n:4}{kappa:7}{step:9}", tests)


def show(case, tests):
    pvalues = np.array([[t.ad.pvalue, t.ks.pvalue, t.chi2.pvalue] for t in tests])
    print(case, *(f"{rate:6.1f}" for rate in 100 * np.mean(pvalues <= 0.05, axis=0)), flush=True)


def history(x):
    """40 gauged years after 100 of which only the values above 3 are known."""
    record = pd.Series(x, range(1885, 2025))
    old = record[:100]
    return with_history(genextreme_kappa, record[100:], old[old > 3], [(1885, 1984, 3)])


CENSORED = {
    "history": lambda x: analyze(genextreme_kappa, history(x), "mle"),
    "low outliers": lambda x: analyze(
        genextreme_kappa, with_history(genextreme_kappa, x[:50], censor=0), "mle"
    ),
    "classes": lambda x: analyze(
        genextreme_kappa,
        stats.CensoredData.interval_censored(x[:50] // 0.5, x[:50] // 0.5 + 1),
        "mle",
    ),
    "history and trend": lambda x: regress(genextreme_kappa, history(x), loc="year"),
}


def censored():
    print("record               kappa     AD     KS   chi2")
    for name, fit in CENSORED.items():
        for kappa in (-0.2, 0.1):
            rng = generator(name, kappa)
            fits = [
                attempt(fit, x)
                for x in stats.genextreme.rvs(kappa, size=(1000, 140), random_state=rng)
            ]
            show(
                f"{name:20}{kappa:6}", [each.goodness_of_fit(39, rng=rng) for each in fits if each]
            )


def exact():
    print("method    n  kappa rounding     AD     KS   chi2")
    for method, n in [
        ("pwm", 20),
        ("pwm", 50),
        ("pwm", 100),
        ("hpwm", 50),
        ("mom", 50),
        ("mle", 50),
    ]:
        for kappa in (-0.3, 0.0, 0.3, 0.5, 1.0):
            rates(method, n, kappa)
    for step in (0.05, 0.1, 0.25, 0.5):
        rates("pwm", 50, 0.0, step)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (exact, censored):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
