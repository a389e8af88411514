"""What `fit` accepts, and what it says about the rest."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from gevstats import FitWarning, genextreme_kappa, gevmin
from gevstats._fitting.shortcut import quick_l_moment_fit
from tests.support import FLOODS, assert_params, both, dists, seeds, shapes, sign, simulated

SMALL = FLOODS // 20
FORMS = {
    "list": list(SMALL),
    "tuple of ints": tuple(map(int, SMALL)),
    "decimals": [Decimal(int(value)) for value in SMALL],
    **{kind: SMALL.astype(kind) for kind in ["i1", "u1", "u8", "f2", "f4", "g", ">f8", "O"]},
    "masked": np.ma.masked_array([*SMALL, np.inf, 5], [False] * 24 + [True] * 2),
    "list with a masked entry": [*SMALL, np.ma.masked],
    "column": SMALL[:, None],
    **{kind: pd.Series(SMALL).astype(kind) for kind in ["float64", "Int64", "Float32", "object"]},
    "frame": pd.DataFrame({"flow": SMALL}),
}


@both
@pytest.mark.parametrize("method", ["pwm", "mom", "cml"])
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.filterwarnings("ignore::gevstats.FitWarning")
def test_every_form_gives_the_same_fit(dist, method, form):
    truth = dist.fit(SMALL, method=method)
    assert_params(dist.fit(FORMS[form], method=method), truth, 1e-12)
    assert_params(np.ravel(dist.fit(FORMS[form], method=method, axis=0)), truth, 1e-12)


@pytest.mark.parametrize(
    "data",
    [
        [1, 5, np.nan, 2, 9, np.nan],
        [1, 5, None, 2, 9, None],
        pd.Series([1, 5, pd.NA, 2, 9, pd.NA], dtype="Int64"),
        pd.Series([1, 5, pd.NA, 2, 9, np.nan], dtype=object),
    ],
)
@pytest.mark.parametrize("axis", [None, 0])
def test_missing_values(data, axis):
    with pytest.raises(ValueError, match=r"2 of 6, the first at position 2.*nan_policy='omit'"):
        genextreme_kappa.fit(data, method="pwm", axis=axis)
    omitted = genextreme_kappa.fit(data, method="pwm", axis=axis, nan_policy="omit")
    assert_params(omitted, genextreme_kappa.fit([1, 5, 2, 9], method="pwm"), 1e-12)
    assert np.isnan(genextreme_kappa.fit(data, axis=axis, fkappa=0, nan_policy="propagate")).all()


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        ([1, np.inf, 3, -np.inf], ValueError, "infinite values: 2 of 4, the first at position 1"),
        ([1, 2, "Ice", 4], TypeError, "text: 1 of 4, the first at position 2, which is 'Ice'"),
        (pd.Series(["1", "2", "3"]), TypeError, "text: 3 of 3"),
        ([1, 2, 3 + 1j], TypeError, "complex: 1 of 3, the first at position 2"),
        (np.array([1, 2, 4], dtype=complex), TypeError, "complex"),
        ([True, False, True], TypeError, "bool"),
        (pd.date_range("2000", periods=5), TypeError, "dates"),
        ({1, 2, 3}, TypeError, "list or array"),
        ([[1, 2, 3], [4, 5]], ValueError, "rectangular"),
    ],
)
@pytest.mark.parametrize("axis", [None, 0])
@pytest.mark.parametrize("nan_policy", ["raise", "omit", "propagate"])
def test_bad_data(data, error, message, axis, nan_policy):
    with pytest.raises(error, match=message):
        gevmin.fit(data, method="pwm", axis=axis, nan_policy=nan_policy)


@pytest.mark.parametrize(
    ("data", "kwds", "message"),
    [
        ([], {}, "needs 3 or more, and got 0"),
        ([1, 2, 3, 4, 6], {"method": "hpwm"}, "needs 6 or more, and got 5"),
        ([2.5] * 5, {}, r"constant \(5 of the 5 values equal 2.5"),
        ([0.1] * 9 + [0.7], {"method": "pwm"}, "L-skewness is 1,"),
        ([0.7] * 9 + [0.1], {"method": "pwm"}, "L-skewness is -1,"),
        ([1, 2, 3] + [7.1] * 9, {"method": "hpwm"}, "9 of the 12 values equal 7.1"),
    ],
)
def test_data_without_a_fit(data, kwds, message):
    with pytest.raises(ValueError, match=message):
        genextreme_kappa.fit(data, **kwds)


@pytest.mark.parametrize(
    ("args", "kwds", "error", "message"),
    [
        ((), {"method": "pmw"}, ValueError, "Did you mean 'pwm'.*mle, gmle"),
        ((), {"method": "lmoments"}, ValueError, "Did you mean 'lmom'"),
        ((), {"method": None}, TypeError, "must be a name"),
        ((), {"nan_policy": "drop"}, ValueError, "'raise', 'omit'"),
        ((), {"fshape": 0}, TypeError, "Unknown arguments: 'fshape'"),
        ((), {"f0": 0, "fc": 0}, ValueError, "only one"),
        ((), {"f0": 0, "floc": 1, "fscale": 1}, ValueError, "nothing to fit"),
        ((), {"axis": 1}, ValueError, "one axis of the 1-D data"),
        ((), {"fscale": 0}, ValueError, "positive"),
        ((), {"floc": np.nan}, ValueError, "finite"),
        ((), {"fkappa": [0, 0.1]}, ValueError, "unless axis"),
        ((0.1, 900), {}, TypeError, "Too many"),
        ((), {"method": "pwm", "loc": 0}, TypeError, "starting value.*floc"),
        ((), {"method": "pwm", "fkappa": -1}, ValueError, "above -1"),
        ((), {"method": "mom", "fkappa": -0.5}, ValueError, "above -0.5"),
        ((), {"method": "entropy", "fkappa": 0.1}, ValueError, "must be 0"),
        ((), {"method": "hpwm", "eta": 1.5}, ValueError, "whole number"),
        ((), {"method": "pwm", "orders": (0, 1, 1)}, ValueError, "different"),
        ((), {"method": "pwm", "orders": (0, 1)}, ValueError, "three orders"),
        ((), {"kappa_bounds": (0.5, 0.1)}, ValueError, "low < high"),
        ((), {"kappa_bounds": (0, 0.5), "fkappa": -0.1}, ValueError, "within"),
        ((), {"optimizer": "best"}, ValueError, "not a valid optimizer"),
    ],
)
def test_bad_arguments(args, kwds, error, message):
    with pytest.raises(error, match=message):
        genextreme_kappa.fit(FLOODS, *args, **kwds)


@pytest.mark.parametrize("key", ["f0", "fkappa", "fix_kappa", "fc", "fix_c"])
def test_every_spelling_of_a_fixed_shape(key):
    assert genextreme_kappa.fit(FLOODS, method="PWM", **{key: -0.1})[0] == -0.1


@both
@pytest.mark.parametrize("method", ["pwm", "mom"])
def test_a_fixed_parameter_replaces_its_own_step(dist, method):
    data = sign(dist) * FLOODS
    kappa, loc, scale = dist.fit(data, method=method)
    assert_params(dist.fit(data, method=method, floc=loc + 9), (kappa, loc + 9, scale), 1e-12)
    params = dist.fit(data, method=method, fscale=1.1 * scale)
    assert params[0] == pytest.approx(kappa)
    assert dist.mean(*params) == pytest.approx(data.mean())
    for far in ({"floc": loc - sign(dist) * 1.1 * scale}, {"fscale": 2.1 * scale}):
        with pytest.warns(FitWarning, match="free estimate"):
            dist.fit(data, method=method, **far)


@both
def test_an_observation_beyond_the_end_point_warns_at_the_callers_line(dist):
    data = sign(dist) * np.array([1, 6, 7, 7.5, 8, 8.2, 8.4, 8.5, 8.6, 10])
    with pytest.warns(FitWarning, match="beyond the fitted end point") as caught:
        params = dist.fit(data, method="pwm")
    assert dist.pdf(data[-1], *params) == 0
    assert caught[0].filename == __file__


def test_higher_pwms_may_give_up_the_other_tail():
    data = np.append(FLOODS, -3000)
    assert genextreme_kappa.pdf(-3000, *genextreme_kappa.fit(data, method="hpwm")) == 0


@given(dists, shapes(-0.9, 2.5), st.integers(3, 80), seeds)
@pytest.mark.filterwarnings("ignore::gevstats.FitWarning")
def test_the_short_cut_is_the_general_route(dist, kappa, n, seed):
    data = simulated(dist, kappa, n, seed)
    general = dist.fit(data, method="pwm", orders=(0, 1, 2))
    quick = quick_l_moment_fit(data, sign(dist))
    if dist.pdf(data, *general).min() == 0:
        assert quick is None
    elif 0.002 < abs(general[0]) < 0.9:
        assert quick is not None
    assert_params(quick or general, general, 1e-11)


def test_one_label_that_serves_for_many_is_a_warning():
    kappa = xr.DataArray([0.1, 0.2], coords={"site": ["a", "b"]})
    loc = xr.DataArray([10.0], coords={"site": ["a"]})
    with pytest.warns(FitWarning, match="^One array has only site = a.*one_label_for_all"):
        genextreme_kappa.return_level(100, kappa, loc)
