"""How often does each 5% test of fit reject a true model?

    python benchmarks/goodness.py

Each line is 2,000 simulated records, so a rate has a standard error of 0.5. The last lines round
the records to a multiple of the scale first.
"""

import warnings

import numpy as np
from scipy import stats

from gevstats import FitWarning, analyze, genextreme_kappa


def rates(method, n, kappa, step=0.0, samples=2000):
    rng = np.random.default_rng([n, round(10 * kappa) + 10])
    records = stats.genextreme.rvs(kappa, size=(samples, n), random_state=rng)
    if step:
        records = step * np.round(records / step + rng.random((samples, 1)))
    tests = [analyze(genextreme_kappa, x, method).goodness_of_fit(199, rng=rng) for x in records]
    rejected = 100 * np.mean(
        [[t.ad.pvalue, t.ks.pvalue, t.chi2.pvalue] for t in tests] <= np.float64(0.05), axis=0
    )
    print(f"{method:7}{n:4}{kappa:7}{step:9}", *(f"{rate:6.1f}" for rate in rejected), flush=True)


def main():
    warnings.simplefilter("ignore", FitWarning)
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
    main()
