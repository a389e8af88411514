"""Maximum likelihood and its relatives, checked with scipy's density and with mpmath."""

from itertools import combinations, product

import mpmath as mp
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

from gevstats import FitWarning, genextreme_kappa, gevmin
from gevstats._likelihood.terms import HESSIAN, density_terms, interval_terms, tail_terms
from tests.support import (
    FLOODS,
    assert_params,
    both,
    dists,
    quiet_fit,
    seeds,
    shapes,
    sign,
    simulated,
)

KEYS = ("fkappa", "floc", "fscale")
SUBSETS = [held for count in (0, 1, 2) for held in combinations(range(3), count)]


def polished(function, params, held=()):
    """Where Nelder-Mead goes from near `params`."""
    params = np.array(params)
    free = [i for i in range(3) if i not in held]
    units = np.array([1, params[2], params[2]])[free]

    def moved(step):
        result = params.copy()
        result[free] += units * step
        return result

    simplex = 0.003 * np.vstack([np.zeros(len(free)), -np.eye(len(free))])
    options = {"xatol": 1e-8, "fatol": 1e-13, "initial_simplex": simplex}
    with np.errstate(all="ignore"):
        best = optimize.minimize(
            lambda s: function(moved(s)), simplex[0], method="Nelder-Mead", options=options
        )
    return moved(best.x)


def exact_terms(function, kappa):
    with mp.workdps(120):
        point = (mp.mpf(kappa) + mp.mpf("1e-25"), 0, 0)
        orders = [(0, 0, 0), *np.eye(3, dtype=int)]
        orders += [orders[1 + i] + orders[1 + j] for i, j in zip(*np.triu_indices(3), strict=True)]
        return [float(mp.diff(function, point, tuple(map(int, order)))) for order in orders]


def exact_w(x, k, u, s):
    return (1 - k * (x - u) / mp.exp(s)) ** (1 / k)


@given(shapes(-0.7, 0.95), st.floats(-3, 8))
def test_derivatives_agree_with_mpmath(kappa, x):
    assume(min(1 - kappa * x, 1 - kappa * (x + 0.5)) > 0.05)

    def density(k, u, s):
        return s - (1 - k) * mp.log(exact_w(x, k, u, s)) + exact_w(x, k, u, s)

    def interval(k, u, s):
        return -mp.log(mp.exp(-exact_w(x + 0.5, k, u, s)) - mp.exp(-exact_w(x, k, u, s)))

    theta, at = np.array([kappa, 0, 1]), np.array([x])
    close = {"rtol": 1e-9, "atol": 1e-9}
    with np.errstate(all="ignore"):
        assert_allclose(density_terms(at, theta), exact_terms(density, kappa), **close)
        terms = interval_terms(tail_terms(at, theta), tail_terms(at + 0.5, theta), 1.0)[:, 0]
    assert_allclose(terms, exact_terms(interval, kappa), **close)


@given(dists, shapes(-0.8, 0.8), st.integers(20, 200), seeds)
def test_an_interior_result_is_the_maximum(dist, kappa, n, seed):
    data = simulated(dist, kappa, n, seed)
    params = quiet_fit(dist, data)
    assume(abs(params[0]) != 1)
    theta = np.array(params) * [1, sign(dist), 1]
    terms = density_terms(sign(dist) * data, theta)
    assert np.linalg.eigvalsh(terms[HESSIAN]).min() > 0
    assert terms[1:4] @ np.linalg.solve(terms[HESSIAN], terms[1:4]) < 1e-13

    rivals = [theta + 1e-3 * np.array(step) for step in product((-1, 0, 1), repeat=3)]
    for method in ("pwm", "hpwm", "mom", "mps", "entropy"):
        rivals.append(quiet_fit(genextreme_kappa, sign(dist) * data, method=method))
    values = [stats.genextreme.nnlf(rival, sign(dist) * data) for rival in rivals if rival[0] < 0.9]
    assert all(value >= terms[0] - 1e-9 for value in values)


@both
@pytest.mark.parametrize("held", SUBSETS)
def test_any_parameters_may_be_fixed(dist, held):
    data, values = simulated(dist, 0.2), (0.35, 10.4, 4.2)
    params = dist.fit(data, **{KEYS[i]: values[i] for i in held})
    assert_params(params, polished(lambda p: dist.nnlf(p, data), params, held), 1e-6)


@pytest.mark.parametrize(
    "fixed",
    [
        {"floc": 0},
        {"floc": 3000},
        {"fscale": 10},
        {"fscale": 5000},
        {"fkappa": -2},
        {"fkappa": 0.99},
    ],
)
def test_fixed_values_far_from_the_data(fixed):
    params = quiet_fit(genextreme_kappa, FLOODS, **fixed)
    held = [KEYS.index(key) for key in fixed] + [0] * (abs(params[0]) == 1)
    best = polished(lambda p: stats.genextreme.nnlf(p, FLOODS), params, held)
    assert (
        stats.genextreme.nnlf(params, FLOODS) <= stats.genextreme.nnlf(best, FLOODS) + 1e-8 < np.inf
    )


def test_gumbel_agrees_with_scipy():
    assert_params(genextreme_kappa.fit(FLOODS, f0=0), (0, *stats.gumbel_r.fit(FLOODS)), 1e-8)
    assert_params(gevmin.fit(FLOODS, fc=0), (0, *stats.gumbel_l.fit(FLOODS)), 1e-8)


@both
@pytest.mark.parametrize("start", [(0.9, 0, 1), (-3, 1e6, 1e-3), (5, 900, 300), (-0.2, 880, 250)])
def test_any_start_leads_to_the_same_maximum(dist, start):
    data = sign(dist) * FLOODS
    found = dist.fit(data, start[0], loc=sign(dist) * start[1], scale=start[2])
    assert_params(found, (-0.224860135, sign(dist) * 877.713984, 254.223334), 1e-7)


def test_bounds():
    assert_params(
        genextreme_kappa.fit(FLOODS, kappa_bounds=(-0.5, 0.5)), genextreme_kappa.fit(FLOODS), 1e-8
    )
    for method, bounds, edge, names in [
        ("mle", (-0.1, 0.5), -0.1, ["kappa_on_bound"]),
        ("mle", (None, -1.5), -1.5, ["kappa_on_bound", "no_finite_mean"]),
        ("mps", (0, None), 0, ["kappa_on_bound"]),
    ]:
        with pytest.warns(FitWarning) as caught:
            params = genextreme_kappa.fit(FLOODS, method=method, kappa_bounds=bounds)
        assert [warning.message.name for warning in caught] == names
        assert f"bound of kappa (kappa = {edge})" in str(caught[0].message)
        assert_params(params, genextreme_kappa.fit(FLOODS, method=method, fkappa=edge), 1e-7)


@pytest.mark.parametrize(
    "kwds", [{"fkappa": 1.2}, {"kappa_bounds": (0, 2)}, {"fkappa": 2, "method": "gmle"}]
)
def test_above_one_is_for_mps(kwds):
    with pytest.raises(ValueError, match="'mps'"):
        genextreme_kappa.fit(FLOODS, **kwds)


@both
@given(seed=seeds, fixed=st.sampled_from([{}, {"fscale": 3.0}, {"fscale": 1e-5}, {"floc": 10.0}]))
def test_at_kappa_one_the_support_holds_every_value(dist, seed, fixed):
    data = simulated(dist, 1.0, 20, seed)
    assert np.isfinite(dist.nnlf(quiet_fit(dist, data, fkappa=1, **fixed), data))


def test_a_maximum_below_minus_one_warns():
    data = simulated(kappa=-1.6, size=100)
    with pytest.warns(FitWarning, match="no mean"):
        params = genextreme_kappa.fit(data)
    assert_params(params, polished(lambda p: stats.genextreme.nnlf(p, data), params), 1e-6)


@both
def test_degenerate_data(dist):
    with pytest.raises(ValueError, match=r"degenerate.*6 of the 10 values equal 0"):
        dist.fit(sign(dist) * np.array([0, 0, 0, 0, 0, 0, 1, 2, 4, 9]))


def test_no_convergence_is_a_fit_error():
    with pytest.raises(stats.FitError, match="did not converge"):
        genextreme_kappa.fit(
            FLOODS, fkappa=0, fscale=1e-9 * np.pi, optimizer=lambda f, x0, **_: x0 * np.nan
        )


@both
@pytest.mark.parametrize("method", ["mle", "mps"])
def test_an_optimizer_sees_what_scipy_would_give_it(dist, method):
    data, seen = sign(dist) * FLOODS, {}

    def optimizer(func, x0, args=(), disp=0):
        seen.update(x0=x0, value=func(x0, *args), data=args[0])
        return optimize.fmin(func, x0, args=args, disp=disp, xtol=1e-8, ftol=1e-10)

    params = dist.fit(
        data, -0.1, loc=sign(dist) * 900, fscale=260, method=method, optimizer=optimizer
    )
    assert_params(params, dist.fit(data, fscale=260, method=method), 1e-6)
    assert_allclose(seen["x0"], [-0.1, sign(dist) * 900])
    assert_allclose(np.sort(seen["data"]), np.sort(data))
    if method == "mle":
        assert_allclose(seen["value"], dist.nnlf((*seen["x0"], 260), data))


def test_an_optimizer_gets_a_start_that_covers_the_data():
    params = genextreme_kappa.fit(FLOODS, 0.3, loc=900, scale=100, optimizer="fmin")
    assert_params(params, (-0.224860135, 877.713984, 254.223334), 1e-4)


def test_an_optimizer_is_checked():
    assert_params(
        genextreme_kappa.fit(FLOODS, optimizer="powell"), genextreme_kappa.fit(FLOODS), 0.01
    )
    with pytest.raises(stats.FitError):
        genextreme_kappa.fit(FLOODS, optimizer=lambda f, x0, **_: x0)
    with pytest.raises(stats.FitError):
        genextreme_kappa.fit(FLOODS, optimizer=lambda f, x0, **_: [2.0, 900, 250])
    with pytest.warns(FitWarning, match="did not stop at the maximum"):
        params = genextreme_kappa.fit(FLOODS, optimizer=lambda f, x0, **_: [0.0, 900, 250])
    assert_params(params, (0, 900, 250), 1e-12)


def censor(data, kinds):
    low, high = np.quantile(data, [0.25, 0.85])
    left, right = (data < low) & ("left" in kinds), (data > high) & ("right" in kinds)
    rest = data[~left & ~right]
    ranged = np.floor(rest[::2] if "interval" in kinds else rest[:0])
    return {
        "uncensored": rest[1::2] if "interval" in kinds else rest,
        "left": np.full(left.sum(), low),
        "right": np.full(right.sum(), high),
        "interval": np.column_stack([ranged, ranged + 1]),
    }


@both
@pytest.mark.parametrize("kinds", ["left", "right", "interval", "left right interval"])
@pytest.mark.parametrize("prior", [None, stats.norm(0.1, 0.2)], ids=["mle", "gmle"])
def test_censored_data(dist, kinds, prior):
    parts = censor(simulated(dist, 0.15, 60), kinds)

    def minus_log_likelihood(p):
        return -(
            dist.logpdf(parts["uncensored"], *p).sum()
            + dist.logcdf(parts["left"], *p).sum()
            + dist.logsf(parts["right"], *p).sum()
            + np.log(np.diff(dist.cdf(parts["interval"], *p))).sum()
            + (prior.logpdf(p[0]) if prior else 0)
        )

    params = dist.fit(stats.CensoredData(**parts), method="gmle" if prior else "mle", prior=prior)
    assert_params(params, polished(minus_log_likelihood, params), 1e-6)


def test_censored_data_without_an_interior_maximum():
    data = simulated(gevmin, 1.6, 30)
    censored = stats.CensoredData.right_censored(np.minimum(data, 15), data > 15)
    with pytest.warns(FitWarning, match="kappa = 1"):
        kappa, loc, scale = gevmin.fit(censored)
    # A shifted exponential: it starts at the least value, and its scale is exposure per event.
    exposure = (np.minimum(data, 15) - data.min()).sum() / (data <= 15).sum()
    assert_params((kappa, loc, scale), (1, data.min() + exposure, exposure), 1e-5)
    assert loc - scale <= data.min()


def test_what_cannot_be_done_with_censored_data():
    data = stats.CensoredData(FLOODS, left=[600])
    with pytest.raises(ValueError, match=r"cannot take censored.*'mle'"):
        genextreme_kappa.fit(data, method="pwm")
    with pytest.raises(ValueError, match="one series"):
        genextreme_kappa.fit(data, axis=0)
    with pytest.raises(ValueError, match="degenerate"):
        genextreme_kappa.fit(stats.CensoredData(right=FLOODS))
    plain = stats.CensoredData(FLOODS)
    assert_params(
        genextreme_kappa.fit(plain, method="pwm"), genextreme_kappa.fit(FLOODS, method="pwm"), 1e-12
    )


@pytest.mark.parametrize(
    "prior",
    [
        stats.norm(0.3, 0.01),
        stats.laplace(-0.15, 0.05),
        stats.triang(0.5, -0.3, 0.4),
        stats.expon(-0.5),
    ],
)
def test_any_prior(prior):
    params = quiet_fit(genextreme_kappa, FLOODS, method="gmle", prior=prior)
    best = polished(lambda p: stats.genextreme.nnlf(p, FLOODS) - prior.logpdf(p[0]), params)
    assert_params(params, best, 1e-5)


def test_priors_that_need_a_word():
    with pytest.warns(FitWarning, match="kappa = 0"):
        params = genextreme_kappa.fit(FLOODS, method="gmle", prior=stats.uniform(0, 0.4))
    assert_params(params, (0, *stats.gumbel_r.fit(FLOODS)), 1e-7)
    with pytest.raises(ValueError, match="describes floods"):
        gevmin.fit(FLOODS, method="gmle")
    with pytest.raises(TypeError, match="frozen"):
        gevmin.fit(FLOODS, method="gmle", prior=stats.norm)


@both
@pytest.mark.parametrize(
    ("kappa", "n"), [(-1.5, 60), (0, 30), (1, 30), (2.5, 30), (2.5, 300), (5, 60)]
)
def test_spacings_are_maximised(dist, kappa, n):
    data = np.sort(simulated(dist, kappa, n))

    def minus_log_spacings(p):
        return -np.log(np.diff(dist.cdf(data, *p), prepend=0, append=1)).sum()

    params = quiet_fit(dist, data, method="mps")
    best = polished(minus_log_spacings, params)
    assert minus_log_spacings(params) <= minus_log_spacings(best) + 1e-6 < np.inf


@pytest.mark.parametrize("kappa", [-0.2, 0.3, 2.5, 3])
def test_spacings_of_a_long_record(kappa):
    data = simulated(gevmin, kappa, 5000)
    assert_params(gevmin.fit(data, method="mps"), (kappa, 10, 3), 0.1)


def test_ties_do_not_shift_the_spacings_fit():
    data = stats.genextreme.ppf((np.arange(2000) + 0.5) / 2000, 0.1, 10, 3)
    assert_params(genextreme_kappa.fit(np.round(data), method="mps"), (0.1, 10, 3), 0.03)


def test_only_rounding_error_makes_a_tie():
    rounded = np.round(simulated(), 1)
    noisy = np.where(np.arange(50) % 2, rounded, np.nextafter(rounded, 0))
    assert_params(*(genextreme_kappa.fit(x, method="mps") for x in (noisy, rounded)), 1e-9)
    with pytest.warns(FitWarning, match="no mean"):
        _, loc, _ = genextreme_kappa.fit(np.append(FLOODS, 1e17), method="mps")
    assert FLOODS.min() < loc < FLOODS.max()
