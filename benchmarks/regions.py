"""Pooling simulated sites of 30 years: coverage, the gain over single sites, and cost.

    python benchmarks/regions.py [coverage] [unlike] [cost]

Sites have kappa = -0.1 and an L-CV of 0.2. The target is the first site's 100-year level.
"""

import sys
import timeit
import tracemalloc
import warnings

import numpy as np
import pandas as pd
from counting import HEADER, ends, generator, report
from scipy import special, stats

from gevstats import analyze, genextreme_kappa, pool_sites

KAPPA, YEARS, REGIONS, DRAWS = -0.1, 30, 1000, 399


def parents(l_cv):
    return stats.genextreme(*genextreme_kappa.from_lmoments(1, l_cv, fkappa=KAPPA))


def simulate(rng, parent, sites, correlation, years=YEARS):
    shared, own = rng.standard_normal((years, 1)), rng.standard_normal((years, sites))
    normal = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own
    return pd.DataFrame(parent.ppf(special.ndtr(normal)).clip(min=0.001), range(1980, 1980 + years))


def coverage():
    print(HEADER)
    parent, errors = parents(0.2), []
    truth = parent.isf(0.01)
    for sites in (5, 12, 30):
        for correlation in (0, 0.3, 0.6):
            rng, limits, estimates = generator(sites, correlation), [], []
            for _ in range(REGIONS):
                table = simulate(rng, parent, sites, correlation)
                region = pool_sites(genextreme_kappa, table)
                levels = region.return_levels(100, site=0, rng=rng, n_resamples=DRAWS)
                alone = genextreme_kappa(*genextreme_kappa.fit(table[0], method="pwm"))
                limits.append(ends(levels))
                estimates.append((levels.estimate[0], alone.return_level(100)))
            case = f"{sites} sites with correlation {correlation}"
            report(case, YEARS, KAPPA, truth, limits)
            errors.append((case, *np.sqrt(np.mean((np.array(estimates) / truth - 1) ** 2, axis=0))))
    for case, pooled, alone in errors:
        print(f"{case}: RMSE {pooled:.1%} pooled, {alone:.1%} alone")


def unlike():
    """Twelve sites whose L-CV differ evenly. Only the regions that pass as homogeneous count."""
    for spread in (0.0, 0.04, 0.08):
        parent = parents(0.2 + spread * np.linspace(-0.5, 0.5, 12))
        rng, truth, covered, h = generator(spread), parent.isf(0.01), [], []
        for i in range(600):
            region = pool_sites(genextreme_kappa, simulate(rng, parent, 12, 0))
            h.append(region.tests().h1.statistic)
            if h[-1] < 1:
                levels = region.return_levels(100, site=i % 12, rng=rng, n_resamples=DRAWS)
                covered.append(levels.low[0] <= truth[i % 12] <= levels.high[0])
        print(
            f"L-CV over a range of {spread}: median H1 {np.median(h):.1f}, "
            f"{np.mean(np.less(h, 1)):.0%} pass, and of those {np.mean(covered):.0%} cover",
            flush=True,
        )


def cost():
    def study(table):
        region = pool_sites(genextreme_kappa, table)
        return region.tests(), region.return_levels(site=0)

    def seconds(work, *args):
        return min(timeit.repeat(lambda: work(*args), number=1, repeat=3))

    tables = [simulate(generator(), parents(0.2), sites, 0.3, 40) for sites in (20, 200)]
    one = seconds(lambda: analyze(genextreme_kappa, tables[0][0]).return_levels())
    small, large = (seconds(study, table) for table in tables)
    print(f"20 sites of 40 years, over one record's table: {small / one:.1f}   target 30")
    print(f"200 sites over 20: {large / small:.1f} ({large:.1f} s)")
    for table in tables:
        tracemalloc.start()
        study(table)
        print(f"{table.shape[1]} sites: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (coverage, unlike, cost):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
