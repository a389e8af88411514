"""A tiny change in the data moves any sampler's limits only a little. The records are simulated.

A benchmark of coverage cannot show an interval that fails in one sample of a hundred.
"""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import (
    analyze,
    fit_durations,
    fit_grid,
    grid_levels,
    peaks_over,
    pool_sites,
    regress,
    with_history,
)
from gevstats import genextreme_kappa as GEV

N = 43
YEARS = pd.RangeIndex(1981, 1981 + N, name="year")
DRAWS = {"n_resamples": 2048}


def other(seed):
    return 7 + stats.genpareto.rvs(0.1, 0, 0.15, size=N, random_state=seed)


def as_peaks(x):
    return peaks_over(x, 7, years=N / 3)


def with_old_flood(x):
    return with_history(GEV, pd.Series(x, YEARS), {1950: 8.2}, [(1931, 1980, 8.0)])


def mapped(x, method):
    params = fit_grid(GEV, xr.DataArray(x, dims="year"), "year", method, keep_data=True)
    return grid_levels(params, 100, **DRAWS)


CURVES = {
    "pwm": lambda x: analyze(GEV, x),
    "mom": lambda x: analyze(GEV, x, "mom"),
    "mle": lambda x: analyze(GEV, x, "mle"),
    "gmle": lambda x: analyze(GEV, x, "gmle"),
    "fixed scale": lambda x: analyze(GEV, x, "mle", fscale=0.1),
    "dry years": lambda x: analyze(GEV, np.append(x, [0, 0]), zeros=True),
    "history": lambda x: analyze(GEV, with_old_flood(x), "mle"),
    "trend": lambda x: regress(GEV, pd.Series(x, YEARS), loc="year").at(year=2000),
    "peaks by pwm": lambda x: analyze(GEV, as_peaks(x)),
    "peaks by mle": lambda x: analyze(GEV, as_peaks(x), "mle"),
    "peaks with a fixed shape": lambda x: analyze(GEV, as_peaks(x), "mle", fkappa=-0.1),
    "region": lambda x: pool_sites(GEV, {"A": x, "B": other(1)}, correlation=0.3).at("A"),
    "durations": lambda x: fit_durations({"1h": x, "6h": 2 * other(1)}).at("1h"),
}
SAMPLERS = {
    **{name: lambda x, fit=fit: fit(x).return_levels(100, **DRAWS) for name, fit in CURVES.items()},
    "bootstrap": lambda x: analyze(GEV, x).return_levels(100, interval="bootstrap", **DRAWS),
    "map by pwm": lambda x: mapped(x, "pwm"),
    "map by mle": lambda x: mapped(x, "mle"),
}


def stretched(x, steps):
    """Each step lengthens the tail, and moves no excess by over half a percent."""
    return 7 + (x - 7) * (1 + 0.005 * steps * (x - 7) / (x.max() - 7))


@pytest.mark.parametrize("sampler", SAMPLERS)
@settings(max_examples=settings().max_examples // 10)
@given(seed=st.integers(2, 10_000))
@example(seed=83)  # Its grid for peaks by likelihood has a point at kappa = 0.
def test_limits_follow_the_data_smoothly(sampler, seed):
    with warnings.catch_warnings(action="ignore"):
        tables = [SAMPLERS[sampler](stretched(other(seed), steps)) for steps in range(-4, 5)]
    limits = np.array([[np.ravel(table.low)[0], np.ravel(table.high)[0]] for table in tables])
    # A long tail makes the upper limit uncertain in proportion, so distances are in logarithms.
    heights = np.log(limits - 7)
    assert abs(np.diff(heights, axis=0)).max() < 0.1 * np.diff(heights, axis=1).min()


def test_peaks_by_likelihood_keep_their_width_near_the_gumbel():
    """The limits are those of a quadrature of the same weight, which is good to 0.4%."""
    analysis = analyze(GEV, as_peaks(other(83)), "mle")
    kappa = analysis.parameter_intervals(n_resamples=2**19)
    level = analysis.return_levels(100, n_resamples=2**19)
    assert_allclose([kappa.low[0], kappa.high[0]], [-0.613, -0.014], atol=0.004 * 0.613)
    assert_allclose(level.estimate, 8.4637, atol=1e-4)
    assert_allclose([level.low[0], level.high[0]], [7.889, 12.70], rtol=0.004)
