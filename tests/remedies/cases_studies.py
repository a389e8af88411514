"""The remedies for limits, histories, covariates and regions. The data are simulated."""

import warnings

import numpy as np
import pandas as pd
from scipy import stats

from gevstats import analyze, compare, gevmin, peaks_over, pool_sites, regress, screen, with_history
from gevstats import genextreme_kappa as gev
from gevstats._messages import curve_notes
from gevstats._studies.covariates import covariate_notes
from gevstats._studies.gauge import gauge_notes
from gevstats._studies.region import region_notes
from tests.remedies.records import (
    YEARS,
    as_file,
    changed,
    daily,
    dry,
    floods,
    historic_peaks,
    rising,
)
from tests.remedies.support import ByCommand, InPython, Unfollowed
from tests.support import simulated

PERIOD = [(1900, 1980, 260)]
WARMING = pd.Series(np.linspace(0, 1, len(YEARS)), YEARS, name="warming")


def levels(make, method, dist=gev, interval=None, **options):
    return lambda: analyze(dist, make(), method, **options).return_levels(100, interval=interval)


def four_floods():
    return pd.Series([117.0, 175, 185, 358], YEARS[:4], name="flow")


def bounded():
    return floods(kappa=1.3)


def with_outlier():
    return changed(floods(), 1990, 900.0)


def bootstrap(method):
    lows = simulated(gevmin, 5, 40)
    analysis = analyze(gevmin, lows, method, floc=10)
    return analysis.return_levels(2, interval="bootstrap", n_resamples=39)


def rare_peaks(period):
    return analyze(gev, peaks_over(daily(), per_year=0.8)).return_levels(period)


def history(events=None, thresholds=None, gauged=floods):
    return lambda: with_history(gev, gauged(), events, thresholds)


def with_long_gap():
    return floods().drop(range(1995, 2005))


with warnings.catch_warnings(action="ignore"):
    PEAKS_WITH_A_STAGE = historic_peaks(flow="")
del PEAKS_WITH_A_STAGE.attrs["origin"]  # The reader's own note is of the file, and so would stay.


def stage_only():
    return PEAKS_WITH_A_STAGE


def against(rival):
    return lambda: compare(gev, floods(), ["pwm"], rivals={"logarithms": rival})


OF_LOGARITHMS = stats.norm(2.05, 0.1)


def water_years():
    """Return floods that are dated by their peak, in years that start in October."""
    days = [f"{year - 1}-11-15" if year % 3 == 0 else f"{year}-03-15" for year in YEARS]
    return floods().set_axis(pd.to_datetime(days))


def warmed(make=floods, warming=WARMING):
    return regress(gev, make(), warming, loc="warming")


def censored_in_order_of_kind():
    return stats.CensoredData(floods()[floods() > 85], left=[85] * (floods() <= 85).sum())


def sites(count=6):
    return {f"S{i}": floods(seed=i) for i in range(count)}


def pooled(**others):
    return pool_sites(gev, sites() | others)


def spread(seed):
    """Return a site whose floods vary far more than the others'."""
    return floods(seed=seed) ** 3


def bounded_sites():
    records = {f"S{i}": floods(kappa=0.5, seed=i) + 100 for i in range(6)}
    return records | {"S0": changed(records["S0"], 1990, 290.0)}


def undated_sites():
    return {name: record.to_numpy() for name, record in sites().items()}


CASES = [
    InPython(curve_notes.TOO_FREQUENT, lambda: rare_peaks(1.2), lambda: rare_peaks(10)),
    InPython(
        curve_notes.OUTSIDE_INTERVAL,
        lambda: analyze(gev, with_outlier(), "mom").return_levels(5),
        lambda: analyze(gev, with_outlier(), "mle").return_levels(5),
    ),
    ByCommand(
        curve_notes.OUTSIDE_INTERVAL, as_file(with_outlier), "maxima --method mom", "--method mle"
    ),
    InPython(
        curve_notes.INFINITE_LIMIT, levels(four_floods, "mle"), levels(four_floods, "mle", fkappa=0)
    ),
    ByCommand(
        curve_notes.INFINITE_LIMIT, as_file(four_floods), "maxima --method mle", "--fkappa 0"
    ),
    InPython(
        curve_notes.LIMIT_AT_ONE, levels(bounded, "mle", interval="profile"), levels(bounded, "pwm")
    ),
    ByCommand(
        curve_notes.LIMIT_AT_ONE,
        as_file(bounded),
        "maxima --method mle --interval profile --return-periods 100",
        "--method pwm",
    ),
    Unfollowed(
        curve_notes.POOR_DRAWS, "Only the user can judge whether the result moves too much."
    ),
    InPython(curve_notes.FAILED_REFITS, lambda: bootstrap("mps"), lambda: bootstrap("pwm")),
    InPython(
        gauge_notes.UNDER_THRESHOLD,
        history({1913: 250}, PERIOD),
        history({1913: 250}, [(1900, 1980, 240)]),
    ),
    InPython(gauge_notes.UNDER_THRESHOLD, history({1913: 250}, PERIOD), history(None, PERIOD)),
    InPython(
        gauge_notes.THRESHOLD_CONFLICT, history(None, [(1900, 1980, 26)]), history(None, PERIOD)
    ),
    InPython(gauge_notes.FAR_EVENTS, history({1913: 10594}, PERIOD), history({1913: 300}, PERIOD)),
    InPython(
        gauge_notes.LONE_EVENTS,
        history({2000: 300}, None, with_long_gap),
        history({2000: 300}, [(1995, 2004, 260)], with_long_gap),
    ),
    ByCommand(
        gauge_notes.LONE_EVENTS,
        as_file(with_long_gap),
        "maxima --event 2000:300",
        "--threshold 1995:2004:260",
    ),
    InPython(gauge_notes.FUTURE_PERIOD, history(None, [(1900, 2980, 260)]), history(None, PERIOD)),
    InPython(
        gauge_notes.UNKNOWN_PEAKS,
        history(None, PERIOD, stage_only),
        history({1913: (260, None)}, PERIOD, stage_only),
    ),
    InPython(
        gauge_notes.RIVAL_ELSEWHERE,
        against(OF_LOGARITHMS),
        against(lambda p: 10 ** OF_LOGARITHMS.ppf(p)),
    ),
    InPython(
        gauge_notes.CHANGES_WITH_TIME,
        lambda: screen(rising()),
        lambda: regress(gev, rising(), loc="year"),
    ),
    ByCommand(gauge_notes.TREND, as_file(rising), "maxima", "--trend"),
    ByCommand(gauge_notes.TREND, as_file(rising), "maxima --method hpwm --eta 1", "--trend"),
    ByCommand(gauge_notes.TREND, as_file(rising), "maxima --zeros", "--trend"),
    InPython(covariate_notes.SPLIT_YEARS, lambda: warmed(water_years), warmed),
    InPython(
        covariate_notes.BY_KIND,
        lambda: warmed(censored_in_order_of_kind, {"warming": WARMING.to_numpy()}),
        lambda: warmed(lambda: with_history(gev, floods(), censor=85)),
    ),
    InPython(
        covariate_notes.NO_COVARIATE,
        lambda: warmed(warming=changed(WARMING, 1990, np.nan)),
        lambda: warmed(warming=changed(WARMING, 1990, np.nan).interpolate()),
    ),
    Unfollowed(covariate_notes.EXTRAPOLATED, "Only the user can judge how far the relation holds."),
    InPython(
        covariate_notes.SKIPPED_YEARS,
        lambda: regress(gev, floods(), loc="year").design_life({"year": [2000, 2010]}, risk=0.1),
        lambda: regress(gev, floods(), loc="year").design_life(
            {"year": range(2000, 2011)}, risk=0.1
        ),
    ),
    InPython(region_notes.SITES_LEFT_OUT, lambda: pooled(short=floods(YEARS[:3])), pooled),
    InPython(
        region_notes.FEW_SITES, lambda: pool_sites(gev, sites(4)), lambda: pool_sites(gev, sites(5))
    ),
    InPython(region_notes.DRY_SITES, lambda: pooled(dry=dry()), pooled),
    InPython(
        region_notes.HETEROGENEOUS,
        lambda: pooled(A=spread(7), B=spread(8)).return_levels(10),
        lambda: pooled().return_levels(10),
    ),
    InPython(
        region_notes.DISCORDANT,
        lambda: pool_sites(gev, sites(12) | {"A": spread(20)}).return_levels(10, site="A"),
        lambda: analyze(gev, spread(20)).return_levels(10),
    ),
    InPython(
        region_notes.BEYOND_GROWTH_CURVE,
        lambda: pool_sites(gev, bounded_sites()).return_levels(10),
        lambda: analyze(gev, bounded_sites()["S0"], "mps").return_levels(10),
    ),
    InPython(region_notes.NO_CORRELATION, lambda: pool_sites(gev, undated_sites()), pooled),
    InPython(
        region_notes.NO_CORRELATION,
        lambda: pool_sites(gev, undated_sites()),
        lambda: pool_sites(gev, undated_sites(), correlation=0.3),
    ),
]
