"""What every row of the table of methods must do, for both distributions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from gevstats import genextreme_kappa, gevmin
from gevstats._estimators.table import METHODS
from tests.support import DISTS, assert_params, quiet_fit, seeds, sign, simulated

N = 40
PERIODS = (N + 1) / np.arange(1, N + 1)


class Case:
    """A method on a distribution, with whatever it needs to run on N values."""

    def __init__(self, dist, name):
        self.dist, self.name, self.row = dist, name, METHODS[name]
        self.kwds = {"method": name}
        if "prior" in self.row.options:
            self.kwds["prior"] = stats.norm(0, 0.3)
        self.quantiles = self.row.reads == "quantiles"
        if self.quantiles:
            self.kwds["return_period"] = PERIODS

    def sample(self, seed=0, kappa=0.05):
        x = np.sort(simulated(kappa=kappa, size=N, seed=seed))[::-1]
        return sign(self.dist) * x

    def fit(self, data, **kwds):
        return quiet_fit(self.dist, data, **{**self.kwds, **kwds})


CASES = [
    Case(dist, name)
    for name, row in METHODS.items()
    for dist in DISTS
    if not (row.needs_origin and dist is gevmin)
]
every = pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.dist.name}-{case.name}")
few = settings(max_examples=max(4, settings().max_examples // 8))


@every
def test_recovers_the_parameters_of_a_long_record(case):
    kappa = 0 if case.row.gumbel else 0.1
    chances = (np.arange(3000) + 0.5) / 3000
    data = sign(case.dist) * stats.genextreme.isf(chances, kappa, 6, 3)
    params = case.fit(data, **({"return_period": 1 / chances} if case.quantiles else {}))
    assert type(params) is tuple
    assert_params(params, (kappa, sign(case.dist) * 6, 3), 0.25 if case.row.needs_origin else 0.01)


@every
@few
@given(seed=seeds, kappa=st.floats(-0.3, 0.5), shift=st.floats(-1e3, 1e3), power=st.floats(-6, 6))
def test_follows_a_shift_and_a_scale(case, seed, kappa, shift, power):
    data, factor = case.sample(seed, kappa), 10**power
    shift *= not case.row.needs_origin
    k, loc, scale = case.fit(data)
    assert_params(
        case.fit(factor * (data + shift)), (k, factor * (loc + shift), factor * scale), 1e-7
    )


@every
@pytest.mark.parametrize(("factor", "shift"), [(1e-150, 0), (1e150, 0), (1e-300, 0), (1, 1e9)])
def test_extreme_units(case, factor, shift):
    data = np.round(case.sample() * 1024) / 1024  # so that the shift is exact
    shift *= not case.row.needs_origin
    k, loc, scale = case.fit(data)
    assert_params(case.fit(factor * data + shift), (k, factor * loc + shift, factor * scale), 1e-7)


@pytest.mark.parametrize("case", [c for c in CASES if c.dist is gevmin], ids=lambda c: c.name)
@few
@given(seed=seeds, kappa=st.floats(-0.3, 1.5))
def test_minima_mirror_maxima(case, seed, kappa):
    data = case.sample(seed, kappa)
    k, loc, scale = quiet_fit(genextreme_kappa, -data, **case.kwds)
    assert_params(case.fit(data), (k, -loc, scale), 1e-12)
    if case.row.holds_loc_scale:
        mirrored = quiet_fit(genextreme_kappa, -data, floc=10, **case.kwds)
        assert_params(case.fit(data, floc=-10), (mirrored[0], -10, mirrored[2]), 1e-12)


@every
@few
@given(order=st.permutations(range(N)))
def test_order_does_not_matter_and_the_data_stay_as_they_are(case, order):
    data = case.sample()[order]
    original = data.copy()
    shuffled = case.fit(data, **({"return_period": PERIODS[order]} if case.quantiles else {}))
    assert shuffled == case.fit(case.sample())
    assert np.array_equal(data, original)


@every
def test_fixed_values_come_back_unchanged(case):
    data, kappa = case.sample(), 0 if case.row.gumbel else 0.1
    assert case.fit(data, fkappa=kappa)[0] == kappa
    for i, key, value in [(1, "floc", sign(case.dist) * 10.1), (2, "fscale", 3.3)]:
        if case.row.holds_loc_scale:
            assert case.fit(data, **{key: value})[i] == value
            assert case.fit(data, fkappa=kappa, **{key: value})[i] == value
        else:
            with pytest.raises(ValueError, match="cannot take floc or fscale"):
                case.fit(data, **{key: value})


@every
@few
@given(
    seed=seeds, kappa=st.floats(-0.5, 1.2), held=st.sampled_from([None, "fkappa", "floc", "fscale"])
)
def test_each_series_of_a_batch_is_its_fit_alone(case, seed, kappa, held):
    rng = np.random.default_rng(seed)
    data = np.array([case.sample(seed + i, kappa) for i in range(6)])
    data[rng.random(data.shape) < np.array([[0], [0], [0.1], [0.7], [0], [0.99]])] = np.nan
    data[4] = 7
    fixed = {}
    if held and case.row.holds_loc_scale:
        middle = {"fkappa": 0.1, "floc": sign(case.dist) * 10, "fscale": 3}[held]
        fixed[held] = middle + rng.uniform(-0.2, 0.2, 6)

    batch = np.array(case.fit(data.T, axis=0, nan_policy="omit", **fixed))
    assert np.isfinite(batch[:, :3]).all()
    for i, series in enumerate(data):
        try:
            alone = case.fit(series, nan_policy="omit", **{k: v[i] for k, v in fixed.items()})
        except (ValueError, stats.FitError):
            assert np.isnan(batch[:, i]).all()
        else:
            assert_params(batch[:, i], alone, 1e-7)


@every
def test_refuses_constant_data_and_foreign_options(case):
    with pytest.raises(ValueError, match=r"constant|no GEV"):
        case.fit(np.full(N, 0.1))
    for key, value in [
        ("eta", 1),
        ("kappa_bounds", (-1, 1)),
        ("aep", [0.1]),
        ("orders", (0, 1, 2)),
    ]:
        if key not in case.row.options:
            with pytest.raises(TypeError, match=f"{key} does not apply"):
                case.fit(case.sample(), **{key: value})
