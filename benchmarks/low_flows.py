"""Low-flow studies of simulated daily records: how often the 7Q10's limits cover, and the time.

    python benchmarks/low_flows.py

Of the two rivers, one has annual lows that follow a GEV. The other is a seasonal, persistent
lognormal flow, whose true 7Q10 comes from 40,000 simulated years.
"""

import timeit
import warnings

import numpy as np
import pandas as pd
from counting import HEADER, attempt, generator, report
from scipy import signal, stats

from gevstats import fit_low_flows

RECORDS = 500
DAYS = 365


def as_series(years_by_day):
    """Return years of 365 days as a record from April. Each 29 February repeats the day before."""
    days = pd.date_range("1940-04-01", f"{1940 + len(years_by_day)}-03-31")
    is_leap_day = (days.month == 2) & (days.day == 29)
    return pd.Series(years_by_day.ravel(), days[~is_leap_day]).reindex(days).ffill()


def lognormal_years(n, rng):
    weather = signal.lfilter([0.07], [1, -0.99], rng.normal(size=(n + 2) * DAYS))[2 * DAYS :]
    season = 0.8 * np.cos(2 * np.pi * (np.arange(DAYS) + 16) / DAYS)
    return 20 * np.exp(season + weather.reshape(n, DAYS))


def lognormal_truth():
    years = lognormal_years(40_000, generator("truth"))
    totals = np.cumsum(years, axis=1)
    return np.quantile(((totals[:, 7:] - totals[:, :-7]) / 7).min(axis=1), 0.1)


def gev_years(n, kappa, dry_share, rng):
    """Return years that rest at their low for ten days of September."""
    lows = 100 - 30 * stats.genextreme.rvs(kappa, size=n, random_state=rng)
    lows[rng.random(n) < dry_share] = 0
    days_away = np.maximum(abs(np.arange(DAYS) - 165) - 5, 0)
    return lows[:, None] + days_away * rng.uniform(1, 3, (n, 1))


def cell(name, n, kappa, truth, make):
    rng = generator(name, n, kappa)

    def limits():
        # The week keeps its own fit, so other windows would not move it.
        study = fit_low_flows(as_series(make(rng)), 7)
        levels = study.return_levels(10, rng=rng, n_resamples=1024)
        return levels.low[0], levels.high[0]

    report(name, n, kappa, truth, [attempt(limits) for _ in range(RECORDS)])


def coverage():
    print(HEADER)
    for n in (15, 40):
        for kappa, dry_share in [(0.35, 0), (0.7, 0), (0.5, 0.05), (0.5, 0.2)]:
            among_wet = (0.1 - dry_share) / (1 - dry_share)
            truth = 100 - 30 * stats.genextreme.isf(among_wet, kappa) if among_wet > 0 else 0

            def make(rng, n=n, kappa=kappa, dry_share=dry_share):
                return gev_years(n, kappa, dry_share, rng)

            cell(f"GEV, {dry_share:.0%} dry", n, kappa, truth, make)
        cell("lognormal", n, np.nan, lognormal_truth(), lambda rng, n=n: lognormal_years(n, rng))


def by_hand(flow):
    """The peer: pandas and scipy's own fit of the same three windows, without limits."""
    years = flow.index.year - (flow.index.month < 4)
    for window in (1, 7, 30):
        stats.genextreme.fit(-flow.rolling(window).mean().groupby(years).min())


def speed():
    flow = as_series(lognormal_years(76, generator("speed")))
    ours = min(timeit.repeat(lambda: fit_low_flows(flow).return_levels(), number=1, repeat=5))
    peer = min(timeit.repeat(lambda: by_hand(flow), number=1, repeat=5))
    print(f"76 years with limits: {ours:.2f} s, {ours / peer:.1f} times pandas and scipy without")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    speed()
    coverage()
