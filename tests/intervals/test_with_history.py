"""The intervals and the plotting positions of a record with a history.

The reference is quadrature over kappa, loc and scale, written here with scipy alone. A limit
is judged by the share of the reference's weight that lies beyond it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from gevstats import analyze, genextreme_kappa, with_history
from tests.support import both, fit_warnings_ignored, sign, simulated

GAUGED = pd.Series(simulated(kappa=-0.1, size=30, seed=0), range(1991, 2021))
PERIODS = [2, 100]


class Case(NamedTuple):
    """The arguments of `with_history`, and what they say about each year."""

    events: dict
    thresholds: list
    censor: float | None
    exact: list
    ranges: list  # of (low, high, years)


CASES = {
    "events": Case(
        events={1890: 31.0, 1930: (24, 60), 1950: (26, np.inf), 1975: (19, 30)},
        thresholds=[(1881, 1960, 24), (1961, 1990, 19)],
        censor=None,
        exact=[*GAUGED, 31.0],
        ranges=[(24, 60, 1), (26, np.inf, 1), (19, 30, 1), (-np.inf, 24, 77), (-np.inf, 19, 29)],
    ),
    "censored": Case(
        events={},
        thresholds=[(1961, 1990, 30)],
        censor=10.5,
        exact=[*GAUGED[GAUGED >= 10.5]],
        ranges=[(-np.inf, 10.5, (GAUGED < 10.5).sum()), (-np.inf, 30, 30)],
    ),
}


def analysis(dist, case, method="mle", **options):
    """For minima, the same history with its signs turned."""
    s, (events, thresholds, censor, _, _) = sign(dist), CASES[case]

    def turned(event):
        if np.ndim(event):
            return tuple(None if np.isinf(end) else s * end for end in event[::s])
        return s * event

    history = with_history(
        dist,
        s * GAUGED,
        {year: turned(event) for year, event in events.items()},
        [(first, last, s * level) for first, last, level in thresholds],
        censor and s * censor,
    )
    return analyze(dist, history, method, **options)


def likelihood(case, theta):
    gev = stats.genextreme(*theta)
    exact = np.prod(gev.pdf(np.array(CASES[case].exact)[:, None]), axis=0)
    ranges = [(gev.cdf(high) - gev.cdf(low)) ** years for low, high, years in CASES[case].ranges]
    return exact * np.prod(ranges, axis=0)


@cache
def quadrature(case):
    """Return kappa, loc and scale at each point, its share of the likelihood, and the volume.

    Each round moves Sobol's points to where the last found the likelihood. The fiducial volume is
    Hannig's sqrt(det(A'A)), where A has a row for each exact value and no other.
    """
    centre, root = np.array([0, 10, 3]), np.diag([0.2, 1, 1])
    for power in (11, 11, 16):
        points = stats.logistic.ppf(stats.qmc.Sobol(3, seed=0).random_base2(power))
        theta = (centre + points @ root.T).T
        mass = likelihood(case, theta) / stats.logistic.pdf(points).prod(axis=1)
        matters = mass > 1e-7 * np.nanmax(mass)
        theta, mass = theta[:, matters], mass[matters]
        centre, root = np.average(theta, 1, mass), np.linalg.cholesky(np.cov(theta, aweights=mass))
    x, step = np.array(CASES[case].exact)[:, None], 1e-6
    p = stats.genextreme.cdf(x, *theta)
    moved = [stats.genextreme.ppf(p, *(theta + step * row[:, None])) for row in np.eye(3)]
    a = ((np.array(moved) - x) / step).T
    return theta, mass, np.sqrt(np.linalg.det(a.swapaxes(1, 2) @ a))


def assert_limits(values, weight, table, row):
    """The tolerance is about four standard errors of the draws and the quadrature together."""
    shares = np.array([weight @ (values < table.low[row]), weight @ (values > table.high[row])])
    assert_allclose(shares / weight.sum(), 0.05, atol=0.005)


def assert_intervals(dist, fit, theta, weight, kind):
    s, (kappa, loc, scale) = sign(dist), theta
    parameters = fit.parameter_intervals(interval=kind)
    for row, values in enumerate([kappa, s * loc, scale]):
        assert_limits(values, weight, parameters, row)
    with fit_warnings_ignored():
        levels = fit.return_levels(PERIODS, interval=kind)
    for row, period in enumerate(PERIODS):
        assert_limits(s * stats.genextreme.isf(1 / period, *theta), weight, levels, row)


@both
@pytest.mark.parametrize("case", CASES)
def test_fiducial_limits(dist, case):
    """Against the quadrature of the likelihood times Hannig's volume."""
    theta, mass, volume = quadrature(case)
    assert_intervals(dist, analysis(dist, case), theta, mass * volume, "fiducial")


@pytest.mark.parametrize("case", CASES)
def test_posterior_limits(case):
    """Against the quadrature, with a prior flat in kappa, loc and the logarithm of the scale."""
    dist, (theta, mass, _) = genextreme_kappa, quadrature(case)
    assert_intervals(dist, analysis(dist, case), theta, mass / theta[2], "posterior")


@both
def test_posterior_limits_with_priors_on_kappa_and_a_level(dist):
    """Against the quadrature, times the level's density as it stands, with no Jacobian."""
    theta, mass, _ = quadrature("events")
    prior = {"kappa": stats.norm(0, 0.15), 500: stats.norm(sign(dist) * 36, 4)}
    level = sign(dist) * stats.genextreme.isf(1 / 500, *theta)
    weight = mass / theta[2] * prior["kappa"].pdf(theta[0]) * prior[500].pdf(level)
    fit = analysis(dist, "events", "gmle", prior=prior)
    assert_intervals(dist, fit, theta, weight, "posterior")


def level_deviance(case, point):
    """Return -2 ln(likelihood) at a kappa, a scale and a 100-year level."""
    kappa, scale, level = point
    loc = level - stats.genextreme.isf(1 / 100, kappa, scale=scale)
    return -2 * np.log(np.nan_to_num(likelihood(case, (kappa, loc, scale))).item() + 1e-300)


def test_profile_limits():
    """By definition, the least deviance at each limit is the fit's plus a point of chi-square."""
    table = analysis(genextreme_kappa, "events").return_levels(100, 0.8, interval="profile")

    def least(level):
        return optimize.minimize(
            lambda free: level_deviance("events", [*free, level]), [-0.1, 3], method="Nelder-Mead"
        ).fun

    low, best, high = map(least, [*table.low, *table.estimate, *table.high])
    assert_allclose([low - best, high - best], stats.chi2.ppf(0.8, 1), atol=1e-3)


@pytest.mark.parametrize("case", CASES)
def test_delta_limits(case):
    """The variance is the inverse of the observed information, found here by differences."""
    fit = analysis(genextreme_kappa, case)
    with fit_warnings_ignored():
        table = fit.return_levels(100, interval="delta")
    best, steps = np.array([fit.params[0], fit.params[2], *table.estimate]), 1e-4 * np.eye(3)

    def curvature(u, v):
        corners = [level_deviance(case, best + move) for move in (u + v, u - v, v - u, -u - v)]
        return np.dot(corners, [1, -1, -1, 1]) / (4 * 1e-4**2)

    information = np.array([[curvature(u, v) / 2 for u in steps] for v in steps])
    margin = stats.norm.ppf(0.95) * np.sqrt(np.linalg.inv(information)[2, 2])
    assert_allclose([table.estimate - table.low, table.high - table.estimate], margin, rtol=1e-3)


def test_the_predictive_level():
    """By definition, its chance averaged over the quadrature is one in its period."""
    theta, mass, volume = quadrature("events")
    level = analysis(genextreme_kappa, "events").return_levels(1000, predictive=True).predictive
    chance = np.average(stats.genextreme.sf(level, *theta), weights=mass * volume)
    assert_allclose(chance, 1 / 1000, rtol=0.03)


@both
@pytest.mark.parametrize(("name", "c"), [("weibull", 0), ("cunnane", 0.4)])
def test_plotting_positions(dist, name, c):
    """Hirsch and Stedinger's rule, worked out from these counts.

    All 100 years would have shown a value from 30, and 3 did. Of the others, 48 would have shown
    one from 20: 18 gauged years, the event of 1980, and 29 quiet years. Of those, 2 did.
    """
    s, mild = sign(dist), np.linspace(19, 8, 17)
    gauged = pd.Series([33, 22, *mild], range(2002, 2021))
    events = {1930: s * 40, 1950: s * 35, 1980: s * 25}
    history = with_history(dist, s * gauged, events, [(1921, 1971, s * 30), (1972, 2001, s * 20)])
    top = 3 / 100
    middle = top + (1 - top) * 2 / 48
    expected = [
        start + (stop - start) * (rank - c) / (count + 1 - 2 * c)
        for start, stop, count in [(0, top, 3), (top, middle, 2), (middle, 1, 17)]
        for rank in range(1, count + 1)
    ]

    with fit_warnings_ignored():
        ax = analyze(dist, history, "mle").plot_return_levels(
            plotting_position=name, interval="delta"
        )
    points = np.vstack([line.get_xydata() for line in ax.lines if line.get_linestyle() == "None"])
    variates, values = points[np.argsort(-s * points[:, 1])].T
    assert_allclose(s * values, [40, 35, 33, 25, 22, *mild])
    assert_allclose(stats.gumbel_r.sf(variates), expected)  # The axis is on Gumbel paper.
