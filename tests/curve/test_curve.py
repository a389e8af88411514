"""Every curve has every verb, and the verbs agree with one another by their definitions."""

import pickle
import pickletools
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import (
    analyze,
    fit_durations,
    fit_low_flows,
    gevmin,
    peaks_over,
    pool_sites,
    regress,
    with_history,
)
from gevstats import genextreme_kappa as GEV
from gevstats.results import Curve
from tests.support import sign, simulated

RECORD = pd.Series(simulated(kappa=-0.05, size=60, loc=30), range(1961, 2021))
HISTORY = with_history(GEV, RECORD, {1900: 55}, [(1861, 1960, 48)])
SITES = pd.DataFrame(simulated(size=(30, 6), seed=1), range(1991, 2021), list("ABCDEF"))
DAYS = pd.date_range("1981", "2020-12-31")
FLOW = pd.Series(np.random.default_rng(0).gamma(40, 1, DAYS.size), DAYS)
MAKERS = {
    "analysis": lambda: analyze(GEV, RECORD),
    "minima": lambda: analyze(gevmin, 100 - RECORD, "mps"),
    "monthly": lambda: analyze(GEV, simulated(size=240), block_years=1 / 12),
    "history": lambda: analyze(GEV, HISTORY, "mle"),
    "climate": lambda: regress(GEV, RECORD, loc="year").at(year=2000),
    "climate with history": lambda: regress(GEV, HISTORY, proportional="year").at(year=2000),
    "peaks": lambda: analyze(
        GEV, peaks_over(stats.expon.rvs(25, 5, 60, random_state=0), 25, years=30)
    ),
    "duration": lambda: fit_durations({"1h": RECORD, "6h": 2 * RECORD[::-1].to_numpy()}).at("2h"),
    "low flows": lambda: fit_low_flows(FLOW).at(30),
    "growth curve": lambda: pool_sites(GEV, SITES),
    "site": lambda: made("growth curve").at(site="A"),
    "ungauged site": lambda: made("growth curve").at(mean=52.0),
    "published site": lambda: pool_sites(GEV, summaries=made("growth curve").sites).at("B"),
}
FEW = {"n_resamples": 1024}


@cache
def made(name):
    return MAKERS[name]()


@pytest.fixture(params=MAKERS)
def curve(request):
    return made(request.param)


def test_parameters(curve):
    assert isinstance(curve, Curve) and all(isinstance(note, str) for note in curve.notes)
    assert curve.to_pandas().estimate.tolist() == list(curve.params)
    limits = curve.parameter_intervals(**FEW)
    assert_allclose(limits.estimate, curve.params)
    assert (limits.low < limits.estimate).all() and (limits.estimate < limits.high).all()
    assert curve.title in str(curve) and "<table>" in curve._repr_html_()


def test_levels_follow_the_distribution(curve):
    levels = curve.return_levels([10, 100], predictive=True, **FEW)
    s, blocks = sign(curve.distribution.dist), 12 if curve is made("monthly") else 1
    kappa, loc, scale = curve.params
    chance = stats.genextreme.cdf(s * levels.estimate, kappa, s * loc, scale) ** blocks
    assert_allclose(chance, [0.9, 0.99])
    assert (levels.low < levels.predictive).all() and (levels.predictive < levels.high).all()


def test_periods_invert_levels(curve):
    levels = curve.return_levels(50, **FEW)
    inner, outer = [levels.low, levels.high][:: sign(curve.distribution.dist)]
    periods = curve.return_periods([inner, levels.estimate, outer], **FEW)
    assert_allclose([periods.high[0], periods.estimate[1], periods.low[2]], 50, rtol=1e-6)


def test_a_design_life_is_a_period_in_other_words(curve):
    risk, levels = 1 - 0.99**30, curve.return_levels(100, **FEW)
    life = curve.design_life(30, risk=risk, **FEW)
    assert_allclose([life.level, life.low, life.high], [levels.estimate, levels.low, levels.high])
    back, periods = (
        curve.design_life(30, level=life.level, **FEW),
        curve.return_periods(life.level, **FEW),
    )
    assert_allclose(back.risk, risk)
    assert_allclose(
        [back.low, back.high], 1 - (1 - 1 / np.array([periods.high, periods.low])) ** 30
    )


def test_the_figure_shows_the_curve(curve):
    y, levels = curve.plot_return_levels().lines[0].get_data()
    assert_allclose(
        curve.return_periods(levels[-1], **FEW).estimate, -1 / np.expm1(-np.exp(-y[-1]))
    )


def test_a_pickle_names_only_public_modules(curve):
    stored = pickle.dumps(curve)
    words = [word for _, word, _ in pickletools.genops(stored) if isinstance(word, str)]
    assert {word for word in words if word.startswith("gevstats")} == {"gevstats.results"}
    assert str(pickle.loads(stored).return_levels(**FEW)) == str(curve.return_levels(**FEW))


def test_a_design_life_by_the_profile():
    analysis = made("history")
    high = analysis.return_levels(100, interval="profile").high
    assert_allclose(
        analysis.design_life(30, level=high, interval="profile").high, 1 - 0.99**30, 1e-4
    )


@pytest.mark.parametrize("years", [0, 2.5, 2050, range(50), {"year": [2030]}])
def test_a_life_is_a_count_of_years(years):
    with pytest.raises((ValueError, TypeError), match="years"):
        made("analysis").design_life(years, risk=0.1)
