"""Each mapping from parameters to statistics, and its inverse, undo each other.

A new `from_*` method needs a row in `SUMMARIES`, or in `QUANTILES`. A test fails until it has one.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import assert_params, both, shapes, sign

locs = st.floats(-50, 50)
scales = st.floats(0.5, 20)
three_orders = st.lists(st.integers(0, 6), min_size=3, max_size=3, unique=True)

FIXING = ("fkappa", "floc", "fscale")
SOME_FIXED = [*combinations(FIXING, 1), *combinations(FIXING, 2)]
some_fixed = pytest.mark.parametrize("keywords", SOME_FIXED, ids="+".join)
any_fixed = pytest.mark.parametrize(
    "keywords", [(), *SOME_FIXED], ids=lambda k: "+".join(k) or "free"
)


def shapes_within(low, high):
    """Leave out the shapes whose end point, scale / kappa, overflows in scipy's own `ppf`."""
    return shapes(low, high).filter(lambda kappa: not 0 < abs(kappa) < 1e-300)


def fixed_at(params, keywords):
    """Return the keywords that fix some parameters at these values."""
    return {key: value for key, value in zip(FIXING, params, strict=True) if key in keywords}


def nearby(params):
    """Return other parameters, too near for a warning that a fixed one is far from the estimate."""
    kappa, loc, scale = params
    return kappa + 0.01, loc + 0.05 * scale, 1.02 * scale


# Moments, L-moments and PWMs


class Summary(NamedTuple):
    """Three statistics, of which the first decides loc, the second scale and the third kappa."""

    inverse: str  # the name of the method
    forward: Callable  # (dist, params) to the statistics
    arguments: Callable  # (dist, statistics) to the arguments of the inverse
    kappas: st.SearchStrategy  # at which the statistics exist
    thirds: st.SearchStrategy  # values of the third statistic that some GEV has
    tolerance: float


def moments(method):
    return Summary(
        inverse="from_moments",
        forward=lambda dist, params: dist.stats(*params, moments="mvs"),
        arguments=lambda dist, statistics: (*statistics, method),
        kappas=shapes_within(-0.33, 2.5),
        thirds=st.floats(-20, 20),
        tolerance=1e-10,
    )


def l_moments(method):
    return Summary(
        inverse="from_lmoments",
        forward=lambda dist, params: dist.lmoments(*params)[:3],
        arguments=lambda dist, statistics: (*statistics, method),
        kappas=shapes_within(-0.95, 2.5),
        thirds=st.floats(-0.98, 0.98),
        tolerance=1e-11,
    )


def pwms(orders, method="pwm"):
    """PWMs of ascending orders, restated so that any three statistics belong to some GEV.

    (r + 1) b_r is the mean of the most extreme of r + 1 values. The statistics are the first such
    mean, its step to the second, and the next step as a share of the largest that is possible.
    """
    counts = np.add(orders, 1)
    steepest = (orders[2] - orders[1]) / (orders[1] - orders[0])

    def forward(dist, params):
        means = counts * dist.pwm(orders, *params)
        step, next_step = sign(dist) * np.diff(means)
        return means[0], step, next_step / (steepest * step)

    def arguments(dist, statistics):
        first, step, share = statistics
        means = first + sign(dist) * np.cumsum([0, step, share * steepest * step])
        return means / counts, orders, method

    return Summary(
        "from_pwms", forward, arguments, shapes_within(-0.95, 2.5), st.floats(0.2, 0.98), 1e-8
    )


SUMMARIES = {
    "mom": moments("mom"),
    "mm": moments("mm"),
    "l-moments": l_moments("pwm"),
    "pwm": pwms((0, 1, 2)),
    "pwm-raynal": pwms((0, 1, 3), "pwm-raynal"),
    "hpwm": pwms((3, 4, 5), "hpwm"),
    "pwm-1-4-6": pwms((1, 4, 6)),
}
each_summary = pytest.mark.parametrize("summary", SUMMARIES.values(), ids=SUMMARIES)


def inverted(dist, summary, statistics, **fixed):
    return getattr(dist, summary.inverse)(*summary.arguments(dist, statistics), **fixed)


def assert_statistics(actual, expected, summary):
    assert_allclose(actual, expected, rtol=summary.tolerance, atol=summary.tolerance)


@both
@each_summary
@any_fixed
@given(data=st.data(), loc=locs, scale=scales)
def test_parameters_survive_their_statistics(dist, summary, keywords, data, loc, scale):
    truth = (data.draw(summary.kappas), loc, scale)
    statistics = summary.forward(dist, truth)
    params = inverted(dist, summary, statistics, **fixed_at(truth, keywords))
    assert_params(params, truth, summary.tolerance)


@both
@each_summary
@given(data=st.data(), first=locs, second=scales)
def test_statistics_survive_their_parameters(dist, summary, data, first, second):
    statistics = (first, second, data.draw(summary.thirds))
    params = inverted(dist, summary, statistics)
    assert_statistics(summary.forward(dist, params), statistics, summary)


@both
@each_summary
@some_fixed
@given(kappa=shapes_within(-0.3, 1), loc=locs, scale=scales)
def test_each_free_parameter_keeps_its_statistic(dist, summary, keywords, kappa, loc, scale):
    """The fixed values are not those that the statistics came from, so not all can survive."""
    truth = (kappa, loc, scale)
    statistics = np.array(summary.forward(dist, truth))
    fixed = fixed_at(nearby(truth), keywords)
    params = inverted(dist, summary, statistics, **fixed)
    assert fixed_at(params, keywords) == fixed
    free = [key not in keywords for key in ("floc", "fscale", "fkappa")]
    assert_statistics(np.array(summary.forward(dist, params))[free], statistics[free], summary)


@both
@any_fixed
@given(kappa=shapes_within(-0.95, 2.5), loc=locs, scale=scales, orders=three_orders)
def test_pwms_of_any_orders_in_any_sequence(dist, keywords, kappa, loc, scale, orders):
    truth = (kappa, loc, scale)
    values = dist.pwm(orders, *truth)
    params = dist.from_pwms(values, orders, **fixed_at(truth, keywords))
    assert_params(params, truth, 1e-8)
    # A fixed value beside an estimated shape leaves the rounding of that shape uncompensated.
    tolerance = 1e-8 if keywords else 1e-11
    assert_allclose(dist.pwm(orders, *params), values, rtol=tolerance, atol=tolerance)


@both
@given(orders=three_orders, first=locs, step=scales, share=st.floats(0.2, 0.98))
def test_any_pwms_survive_their_parameters(dist, orders, first, step, share):
    values, orders, _ = pwms(sorted(orders)).arguments(dist, (first, step, share))
    params = dist.from_pwms(values, orders)
    assert_allclose(dist.pwm(orders, *params), values, rtol=1e-11, atol=1e-11)


# Quantiles


class Quantiles(NamedTuple):
    """One way to say which quantiles are given."""

    keyword: str
    forward: Callable  # (dist, the keyword's value, params) to the quantiles
    of_chance: Callable  # (dist, chances in the tail of interest) to the keyword's value
    inverse: str = "from_quantiles"


QUANTILES = [
    Quantiles(
        "p",
        forward=lambda dist, p, params: dist.ppf(p, *params),
        of_chance=lambda dist, chance: 1 - chance if sign(dist) > 0 else chance,
    ),
    Quantiles(
        "aep",
        forward=lambda dist, aep, params: dist.isf(aep, *params),
        of_chance=lambda dist, chance: chance if sign(dist) > 0 else 1 - chance,
    ),
    Quantiles(
        "return_period",
        forward=lambda dist, period, params: dist.return_level(period, *params),
        of_chance=lambda dist, chance: 1 / chance,
    ),
    Quantiles(
        "ari",
        forward=lambda dist, ari, params: dist.return_level(-1 / np.expm1(-1 / ari), *params),
        of_chance=lambda dist, chance: -1 / np.log1p(-chance),
    ),
]
each_kind = pytest.mark.parametrize("kind", QUANTILES, ids=lambda kind: kind.keyword)
CHANCES = [0.01, 0.1, 0.25, 0.5, 0.8, 0.95]
# These lie to one side of the location. Across it, a fixed scale can leave two shapes that match.
RARE_CHANCES = np.array([0.2, 0.02, 0.05, 0.5])


def through(dist, kind, values, where, **fixed):
    return getattr(dist, kind.inverse)(values, **{kind.keyword: where}, **fixed)


@both
@each_kind
@given(
    kappa=shapes_within(-1.5, 2.5),
    loc=locs,
    scale=scales,
    chances=st.permutations(CHANCES),
    count=st.integers(3, 6),
)
def test_parameters_survive_their_quantiles(dist, kind, kappa, loc, scale, chances, count):
    truth = (kappa, loc, scale)
    where = kind.of_chance(dist, np.array(chances[:count]))
    values = kind.forward(dist, where, truth)
    params = through(dist, kind, values, where)
    assert_params(params, truth, 1e-8)
    assert_allclose(kind.forward(dist, where, params), values, rtol=1e-10, atol=1e-9)


@both
@each_kind
@given(first=locs, step=scales, ratio=st.floats(0.1, 10))
def test_three_quantiles_survive_their_parameters(dist, kind, first, step, ratio):
    where = kind.of_chance(dist, np.array([0.5, 0.1, 0.01]))
    values = first + sign(dist) * np.cumsum([0, step, ratio * step])
    params = through(dist, kind, values, where)
    assert_allclose(kind.forward(dist, where, params), values, rtol=1e-10, atol=1e-9)


@both
@each_kind
@some_fixed
@given(kappa=shapes_within(-0.5, 0.8), loc=locs, scale=scales, n_spare=st.integers(0, 2))
@example(kappa=0.8, loc=10, scale=3, n_spare=0)
def test_fewer_quantiles_suffice_with_parameters_fixed(
    dist, kind, keywords, kappa, loc, scale, n_spare
):
    truth = (kappa, loc, scale)
    count = 3 - len(keywords) + n_spare
    where = kind.of_chance(dist, RARE_CHANCES[:count])
    values = kind.forward(dist, where, truth)
    assert_params(through(dist, kind, values, where, **fixed_at(truth, keywords)), truth, 1e-9)


@both
@each_kind
@some_fixed
@given(kappa=shapes_within(-0.5, 0.8), loc=locs, scale=scales)
def test_each_free_parameter_keeps_one_quantile(dist, kind, keywords, kappa, loc, scale):
    truth = (kappa, loc, scale)
    where = kind.of_chance(dist, RARE_CHANCES[: 3 - len(keywords)])
    values = kind.forward(dist, where, truth)
    fixed = fixed_at(nearby(truth), keywords)
    params = through(dist, kind, values, where, **fixed)
    assert fixed_at(params, keywords) == fixed
    assert_allclose(kind.forward(dist, where, params), values, rtol=1e-10, atol=1e-9)


# Levels, chances and periods


@both
@given(kappa=shapes_within(-1.5, 0.5), loc=locs, scale=scales, period=st.floats(1.01, 1e4))
@example(kappa=0.2, loc=10, scale=3, period=1e9)
def test_a_period_survives_its_level(dist, kappa, loc, scale, period):
    frozen = dist(kappa, loc, scale)
    assert_allclose(frozen.return_period(frozen.return_level(period)), period, rtol=1e-11)


@both
@given(kappa=shapes_within(-1.5, 2.5), loc=locs, scale=scales, z=st.floats(-0.35, 0.35))
def test_a_level_survives_its_period_and_its_chances(dist, kappa, loc, scale, z):
    params = (kappa, loc, scale)
    level = loc + scale * z  # short of the end point, for every kappa here
    for forward, inverse in [
        (dist.return_period, dist.return_level),
        (dist.cdf, dist.ppf),
        (dist.sf, dist.isf),
    ]:
        assert_allclose(inverse(forward(level, *params), *params), level, rtol=0, atol=1e-11)


@both
@given(kappa=shapes_within(-1.5, 1), loc=locs, scale=scales, chance=st.floats(1e-3, 1 - 1e-3))
def test_a_chance_survives_its_level(dist, kappa, loc, scale, chance):
    params = (kappa, loc, scale)
    for forward, inverse in [(dist.ppf, dist.cdf), (dist.isf, dist.sf)]:
        assert_allclose(inverse(forward(chance, *params), *params), chance, rtol=1e-10)


@both
def test_every_inverse_makes_the_round_trips(dist):
    inverses = {name for name in dir(dist) if name.startswith("from_")}
    assert {row.inverse for row in [*SUMMARIES.values(), *QUANTILES]} == inverses
