"""How often the 90% limits miss, for a baseline, a rise, an amplification and two causes.

    python benchmarks/coast.py

All records are simulated, and 40 years long. "below" counts the intervals wholly below the truth.
"""

import numpy as np
import pandas as pd
from counting import HEADER, attempt, ends, generator, report
from scipy import optimize, stats

from gevstats import analyze, combine, genextreme_kappa, peaks_over

RECORDS = 600
YEARS = 40
FEW = {"n_resamples": 1024}
DAYS = pd.date_range("1981", "2020-12-31")
SINCE = np.arange(DAYS.size) / 365.25


def baselines():
    """Daily Gumbel surges, on a mean that rises 4 mm a year and varies by 2 cm between years."""
    rises = {"straight": 0.004 * SINCE, "accelerating": 0.004 * SINCE**2 / YEARS}
    periods = np.array([2, 10, 100])
    offsets = 0.02 * stats.norm.ppf((np.arange(200) + 0.5) / 200)
    annual = stats.gumbel_r(0.1 * np.log(365.25), 0.1)
    surges = [
        optimize.brentq(lambda x, t=t: annual.sf(x - offsets).mean() - 1 / t, 0, 3) for t in periods
    ]
    for name, rise in rises.items():
        rng = generator(name)

        def limits(rise=rise, rng=rng):
            yearly = rng.normal(0, 0.02, YEARS)[DAYS.year - 1981]
            sea = pd.Series(rng.gumbel(0, 0.1, DAYS.size) + rise + yearly, DAYS)
            curve = analyze(genextreme_kappa, peaks_over(sea, baseline="linear"))
            levels = curve.return_levels(periods, rng=rng, **FEW)
            return list(zip(levels.low, levels.high, strict=True))

        found = [attempt(limits) or [None] * 3 for _ in range(RECORDS)]
        for period, surge, pairs in zip(periods, surges, zip(*found, strict=True), strict=True):
            report(f"{name} baseline {period} years", YEARS, 0, surge + rise[-183], pairs)


def rises():
    for kappa in (-0.1, 0.1):
        rng = generator("rise", kappa)
        parent = stats.genextreme(kappa, 3.9, 0.2)
        rise = stats.norm(0.5, 0.15)

        def limits(parent=parent, rise=rise, rng=rng):
            curve = analyze(genextreme_kappa, parent.rvs(YEARS, random_state=rng))
            later = curve.shifted(rise).return_levels(100, rng=rng, **FEW)
            return ends(later), ends(curve.amplification(0.2, rng=rng, **FEW))

        shifted, factors = zip(
            *(attempt(limits) or [None] * 2 for _ in range(RECORDS)), strict=True
        )
        level = parent.isf(0.01)
        report("uncertain rise", YEARS, kappa, level + rise.rvs(RECORDS, rng), shifted)
        report("amplification", YEARS, kappa, parent.logcdf(level - 0.2) / np.log(0.99), factors)


def causes():
    """A common cause with a bounded tail, and a mild one with a heavy tail."""
    rng = generator("causes")
    parents = {"common": stats.genextreme(0.15, 100, 20), "rare": stats.genextreme(-0.25, 40, 22)}
    truth = optimize.brentq(lambda x: np.prod([p.cdf(x) for p in parents.values()]) - 0.99, 0, 1e3)

    def limits():
        maxima = {name: parent.rvs(YEARS, random_state=rng) for name, parent in parents.items()}
        both = combine({name: analyze(genextreme_kappa, x) for name, x in maxima.items()})
        as_one = analyze(genextreme_kappa, np.maximum(*maxima.values()))
        return [ends(curve.return_levels(100, rng=rng, **FEW)) for curve in (both, as_one)]

    combined, as_one = zip(*(attempt(limits) or [None] * 2 for _ in range(RECORDS)), strict=True)
    report("two causes combined", YEARS, np.nan, truth, combined)
    report("two causes as one", YEARS, np.nan, truth, as_one)


if __name__ == "__main__":
    print(HEADER)
    rises()
    causes()
    baselines()
