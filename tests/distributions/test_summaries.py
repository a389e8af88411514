"""Summaries as users give them, and those that no GEV has. See also `test_round_trips.py`."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import optimize, stats

from gevstats import FitWarning, genextreme_kappa, gevmin
from tests.support import FLOODS, assert_params, both, sign, simulated


def test_more_quantiles_are_fitted_by_least_squares():
    aep, depths = np.array([0.5, 0.2, 0.1, 0.05, 0.02, 0.01]), [71.4, 95, 110.5, 128, 150, 169.4]
    peer = optimize.least_squares(
        lambda p: stats.genextreme.isf(aep, *p) - depths, [-0.1, 65, 18], xtol=1e-14, ftol=1e-14
    )
    assert_params(genextreme_kappa.from_quantiles(depths, aep=aep), peer.x, 1e-6)


@pytest.mark.parametrize(
    ("values", "kwds", "message"),
    [
        ([1, 3, 2], {"p": [0.1, 0.5, 0.9]}, "no GEV"),
        ([1, 2, 3], {"aep": [0.1, 0.5, 0.9]}, "no GEV"),
        ([1, 2, 1e30], {"p": [0.5, 0.9, 0.99]}, "no GEV"),
        ([1, 2, 2], {"p": [0.1, 0.5, 0.9]}, "no GEV"),
        ([0, 5], {"p": [0.1, 0.9], "fscale": 1}, "two shapes"),
        ([0, 1], {"p": [0.1, 0.9], "fscale": 1}, "no GEV"),
        ([1, 2], {"p": [0.5, 0.9], "floc": 1.5}, "no GEV"),
        ([1, 2], {"p": [0.5, 0.9]}, "too few"),
        ([1, 2, 3], {"p": [0.5, 0.9]}, "3 quantiles but 2"),
        ([1, 2, 3], {"p": [0.5, 0.5, 0.9]}, "twice"),
        ([1, 2, 3], {"aep": [50, 10, 1]}, "between 0 and 1; got 50"),
        ([1, 2, 3], {}, "exactly one of"),
        ([1, 2, 3], {"p": [0.1, 0.5, 0.9], "aep": [0.9, 0.5, 0.1]}, "exactly one of"),
    ],
)
def test_quantiles_without_one_answer(values, kwds, message):
    with pytest.raises(ValueError, match=message):
        genextreme_kappa.from_quantiles(values, **kwds)


@both
def test_sample_pwms_are_means_of_extremes_of_subsets(dist):
    data, extreme = FLOODS[:9], max if sign(dist) > 0 else min
    truth = [np.mean([extreme(c) for c in combinations(data, r + 1)]) / (r + 1) for r in (0, 2, 5)]
    assert_allclose(dist.sample_pwms(data, (0, 2, 5)), truth, rtol=1e-13)


@both
def test_sample_pwms_lead_to_the_fit(dist):
    data = np.ma.masked_array(simulated(dist, -0.1, (2, 40, 3)))
    data[0, :7, 1] = np.ma.masked
    pwms = dist.sample_pwms(data, range(7), axis=1)
    assert_allclose(
        dist.from_pwms(pwms, range(7), method="hpwm", eta=1, fkappa=-0.1),
        dist.fit(data, method="hpwm", eta=1, fkappa=-0.1, axis=1),
    )


def test_sample_pwms_refuse_what_they_cannot_use():
    with pytest.raises(ValueError, match="masked_invalid"):
        gevmin.sample_pwms([1, np.nan, 2, 3])
    with pytest.raises(ValueError, match="too few"):
        gevmin.sample_pwms([1, 2])


@both
def test_a_fixed_shape_makes_the_last_statistic_needless(dist):
    truth = (0.2, 10, 3)
    assert_params(dist.from_moments(*dist.stats(*truth), fkappa=0.2), truth, 1e-12)
    assert_params(dist.from_lmoments(*dist.lmoments(*truth)[:2], fkappa=0.2), truth, 1e-12)
    assert_params(dist.from_pwms(dist.pwm([0, 1], *truth), fkappa=0.2), truth, 1e-12)
    with pytest.raises(ValueError, match="t3 is needed"):
        dist.from_lmoments(10, 2)


def test_summaries_broadcast_and_fail_one_by_one():
    with pytest.warns(FitWarning, match="2 with no fit: no GEV") as caught:
        params = gevmin.from_lmoments([[1], [2]], 1, [0.1, 1.2, np.nan])
    assert [warning.filename for warning in caught] == [__file__]
    assert np.shape(params) == (3, 2, 3)
    assert np.isnan(np.array(params)[:, :, 1:]).all()
    assert_allclose(np.array(params)[:, 1, 0], gevmin.from_lmoments(2, 1, 0.1))

    levels = gevmin.return_level([[2], [10], [100]], [0.1, 0.5], 10, 3)
    params = gevmin.from_quantiles(levels, return_period=[2, 10, 100])
    assert_allclose(params, [[0.1, 0.5], [10, 10], [3, 3]])


@pytest.mark.parametrize(
    ("inverse", "args", "kwds", "message"),
    [
        ("from_lmoments", (1, 1, 1.2), {}, "t3 = 1.2"),
        ("from_lmoments", (1, -1, 0.2), {}, "l2 = -1"),
        ("from_lmoments", (1, 1, np.nan), {}, "t3 = nan"),
        ("from_moments", (1, 0, 0.2), {}, "var = 0"),
        ("from_moments", (1, -2, 0.2), {}, "var = -2"),
        ("from_pwms", ([3, 1, 2],), {}, "b1 = 1"),
        ("from_pwms", ([1, 1, 0.9],), {"method": "pwm-raynal"}, r"orders \(0, 1, 3\)"),
        ("from_pwms", ([1, 1, 0.9],), {"method": "hpwm"}, r"orders \(3, 4, 5\)"),
        ("from_pwms", ([1, 1, 0.9, 0.8],), {}, "4 values"),
        ("from_lmoments", (1, 1, 0.2), {"method": "hpwm"}, "from_pwms"),
        ("from_lmoments", (1, 1, 0.2), {"method": "mle"}, "does not work from this summary"),
    ],
)
def test_a_summary_that_cannot_be_used(inverse, args, kwds, message):
    with pytest.raises(ValueError, match=message):
        getattr(genextreme_kappa, inverse)(*args, **kwds)


@pytest.mark.parametrize("headings", [[2, 10, 100], ["2 yr", "10 yr", "100 yr"]])
@pytest.mark.parametrize("kind", [pd.DataFrame, xr.DataArray])
@pytest.mark.parametrize("scales", [[6, 12, 18], [6, 12]])
def test_a_table_of_quantiles_is_read_along_its_periods(headings, kind, scales):
    periods, scales = np.array([2, 10, 100]), np.array(scales)
    depths = stats.genextreme.isf(1 / periods, -0.1, 3 * scales[:, None], scales[:, None])
    table = pd.DataFrame(depths, [f"{hours}h" for hours in scales], headings)
    for turned in (table, table.T):
        kappa, _, scale = genextreme_kappa.from_quantiles(kind(turned), return_period=periods)
        assert_allclose(kappa, -0.1)
        assert_allclose(scale, scales)


def test_quantiles_with_the_wrong_kind_of_chance_name_the_right_one():
    with pytest.raises(ValueError, match="a rare low has a small p"):
        gevmin.from_quantiles([4.49, 2.77, 1.85], aep=[0.5, 0.1, 0.01])
    with pytest.raises(ValueError, match="a rare flood has a small aep"):
        genextreme_kappa.from_quantiles([71.4, 110.5, 169.4], [0.5, 0.1, 0.01])


def test_a_quantile_far_from_the_curve_is_a_warning():
    periods = [2, 5, 10, 20, 50, 100]
    genextreme_kappa.from_quantiles([66.7, 89.1, 105.4, 122.3, 145.9, 165.1], return_period=periods)
    with pytest.warns(FitWarning, match="misses a given quantile"):
        genextreme_kappa.from_quantiles([66.7, 89, 105, 122, 195.9, 196.1], return_period=periods)
