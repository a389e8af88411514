"""Speed on simulated series of 50 values, beside scipy, lmoments3 and xclim in the same run.

    python benchmarks/speed.py

Every time is the best of several rounds, and includes the checks of the input.
"""

import timeit
import warnings
from functools import partial

import lmoments3.distr
import numpy as np
import xarray as xr
from scipy import stats
from xclim.indices.stats import fit as xclim_fit

from gevstats import analyze, genextreme_kappa
from gevstats._estimators.table import METHODS

DATA = stats.genextreme.rvs(-0.1, 100, 30, size=(200_000, 50), random_state=0)
fit = genextreme_kappa.fit


def seconds(work, rounds=7):
    return min(timeit.repeat(work, number=1, repeat=rounds))


def each(function, count, rounds=7):
    """Seconds for one series, over the first `count` of them."""
    series = list(DATA[:count])
    return seconds(lambda: [function(x) for x in series], rounds) / count


def verdict(work, measured, target, met):
    print(f"{work:32}{measured:42}{target:14}{'met' if met else 'MISSED'}")


def main():
    warnings.simplefilter("ignore")
    scipy_fit = each(stats.genextreme.fit, 30, 3)
    lmoments_fit = each(lmoments3.distr.gev.lmom_fit, 1000)

    ratio = lmoments_fit / each(partial(fit, method="pwm"), 1000)
    verdict("one pwm fit", f"{ratio:.1f} times as fast as lmoments3", "3 or more", ratio >= 3)
    works = (lambda: fit(DATA, method="pwm", axis=1), lambda: np.sort(DATA))
    ours, sort = np.min([[seconds(work, 1) for work in works] for _ in range(25)], axis=0)
    ratio = ours / sort
    verdict(
        "pwm on 200,000 series", f"{ratio:.1f} times the time of np.sort", "3 or less", ratio <= 3
    )
    ratio = scipy_fit / each(fit, 200)
    verdict("one mle fit", f"{ratio:.0f} times as fast as scipy", "50 or more", ratio >= 50)
    ratio = scipy_fit / seconds(lambda: fit(DATA[:20_000], axis=1)) * 20_000
    verdict(
        "mle on 20,000 series", f"{ratio:.0f} times as fast as scipy", "2000 or more", ratio >= 2000
    )
    for method, limit in (("pwm", 0.05), ("mle", 0.5)):
        time = each(lambda x, m=method: analyze(genextreme_kappa, x, m).return_levels(), 10, 3)
        verdict(f"a table of levels by {method}", f"{time:.3f} s", f"under {limit} s", time < limit)

    print(f"\n{'microseconds for each series':34}{'alone':>10}{'in a batch':>12}")
    for name in METHODS:
        one, batch = partial(fit, method=name), DATA[:20_000]
        if name == "quantile":
            batch = np.quantile(batch, [0.5, 0.8, 0.95], axis=1).T
            one = partial(one, p=[0.5, 0.8, 0.95])
        alone = seconds(lambda f=one, b=batch: [f(x) for x in b[:200]]) / 200
        together = seconds(partial(one, batch, axis=1)) / len(batch)
        print(f"{name:34}{1e6 * alone:10.0f}{1e6 * together:12.2f}")
    print(f"{'scipy genextreme.fit':34}{1e6 * scipy_fit:10.0f}")
    print(f"{'lmoments3':34}{1e6 * lmoments_fit:10.0f}")
    for label, dist, method, count in [
        ("xclim fit, ML by scipy", "genextreme", "ML", 50),
        ("xclim fit, PWM by lmoments3", lmoments3.distr.gev, "PWM", 2000),
        ("xclim fit, ML by gevstats", genextreme_kappa, "ML", 2000),
    ]:
        grid = xr.DataArray(DATA[:count], dims=("cell", "time"))
        print(f"{label:44}{1e6 * seconds(partial(xclim_fit, grid, dist, method), 3) / count:12.0f}")


if __name__ == "__main__":
    main()
