"""Speed on simulated series of 50 values, beside scipy, lmoments3 and xclim in the same run.

    python benchmarks/speed.py

Times include the checks of the input. Each is the best of 15 rounds, and every round runs all the
work in turn, so that a slow spell of the machine does not fall on one side of a ratio.
"""

import timeit
import warnings
from functools import partial

import lmoments3.distr
import numpy as np
import xarray as xr
from scipy import stats
from xclim.indices.stats import fit as xclim_fit

from gevstats import genextreme_kappa
from gevstats._estimators.table import METHODS

DATA = stats.genextreme.rvs(-0.1, 100, 30, size=(200_000, 50), random_state=0)
XCLIM = {
    "xclim, ML by scipy": ("genextreme", "ML", 20),
    "xclim, PWM by lmoments3": (lmoments3.distr.gev, "PWM", 1000),
    "xclim, ML by gevstats": (genextreme_kappa, "ML", 300),
}


def one_by_one(function, series):
    return lambda: [function(x) for x in series], len(series)


def all_work():
    """Each piece of work, and how many series it covers."""
    fit = genextreme_kappa.fit
    work = {
        "scipy": one_by_one(stats.genextreme.fit, DATA[:20]),
        "lmoments3": one_by_one(lmoments3.distr.gev.lmom_fit, DATA[:300]),
        "sort": (partial(np.sort, DATA), len(DATA)),
        "whole block": (partial(fit, DATA, method="pwm", axis=1), len(DATA)),
    }
    for name in METHODS:
        batch, options = DATA[:20_000], {"method": name}
        if name == "quantile":
            options["p"] = [0.5, 0.8, 0.95]
            batch = np.quantile(batch, options["p"], axis=1).T
        work[name] = one_by_one(partial(fit, **options), batch[:300])
        work[name, "batch"] = (partial(fit, batch, axis=1, **options), len(batch))
    for label, (dist, method, count) in XCLIM.items():
        grid = xr.DataArray(DATA[:count], dims=("cell", "time"))
        work[label] = (partial(xclim_fit, grid, dist, method), count)
    return work


def main():
    warnings.simplefilter("ignore")
    work = all_work()
    rounds = [
        [timeit.timeit(run, number=1) / count for run, count in work.values()] for _ in range(15)
    ]
    time = dict(zip(work, np.min(rounds, axis=0), strict=True))

    for label, value, low, high in [
        ("one pwm fit, times as fast as lmoments3", time["lmoments3"] / time["pwm"], 3, np.inf),
        ("pwm on 200,000 series, time over np.sort's", time["whole block"] / time["sort"], 0, 3),
        ("one mle fit, times as fast as scipy", time["scipy"] / time["mle"], 50, np.inf),
        ("mle on 20,000 series, times as fast", time["scipy"] / time["mle", "batch"], 2000, np.inf),
    ]:
        verdict = "met" if low <= value <= high else "MISSED"
        print(f"{label:45}{value:10.4g}   target {low or high}: {verdict}")

    print(f"\n{'microseconds for each series':30}{'alone':>10}{'in a batch':>12}")
    for name in METHODS:
        print(f"{name:30}{1e6 * time[name]:10.1f}{1e6 * time[name, 'batch']:12.2f}")
    for name in ("scipy", "lmoments3"):
        print(f"{name:30}{1e6 * time[name]:10.1f}")
    for name in XCLIM:
        print(f"{name:40}{1e6 * time[name]:12.2f}")


if __name__ == "__main__":
    main()
