"""Large-sample covariances of the estimators, for the delta method.

Each covariance is of (kappa, loc / scale, ln scale) for maxima, and is zero for a fixed parameter.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special

from gevstats._estimators import moments, pwm
from gevstats._estimators.table import METHODS
from gevstats._formulas.gev import quantile, quantile_derivative
from gevstats._formulas.moments import expected_maximum, standardized_moment, variance_and_skewness
from gevstats._formulas.standardized import Moments, Pwms
from gevstats._input.values import require_all
from gevstats._messages.wording import option
from gevstats._types import Array, Estimate, Fixed, Values

Free = tuple[bool, bool, bool]

# n Var(x_T) / scale^2 = c0 + c1 y + c2 y^2 for Gumbel fits (Singh, Krishnakumar and Abraham).
_GUMBEL = {
    "mle": (1.109, 0.514, 0.608),
    "cml": (1.109, 0.514, 0.608),
    "entropy": (1.115, 0.545, 0.645),
}


def _gumbel_pwm(n: Values) -> tuple[Values, Values, Values]:
    """Exact in n. The paper has a minus before the middle term, which simulation refutes."""
    return (
        (1.1128 * n - 0.9066) / (n - 1),
        (0.4574 * n - 1.1722) / (n - 1),
        (0.8046 * n - 0.1855) / (n - 1),
    )


def _matrix(rows: list[list[Values]]) -> Array:
    """Stack entries that broadcast, with the matrix on the last two axes."""
    entries = np.broadcast_arrays(*(entry for row in rows for entry in row))
    return np.stack(entries, axis=-1).reshape(*entries[0].shape, len(rows), -1)


def _gumbel(c0: Values, c1: Values, c2: Values) -> Array:
    return _matrix([[0.0, 0, 0], [0, c0, c1 / 2], [0, c1 / 2, c2]])


@cache
def _legendre() -> tuple[Array, Array]:
    """A rule on (0, 1) whose nodes crowd towards 0, where t^kappa is not smooth."""
    nodes, weights = special.roots_sh_legendre(96)
    return nodes**8, 8 * nodes**7 * weights


def _pwm_statistics(kappa: Values, orders: tuple[int, ...]) -> tuple[list[Values], Array]:
    """Return (r + 1) b_r and n times their covariance.

    That covariance is a double integral of F(x)^(r+1) F(x')^s (1 - F(x')) over x < x'. With
    t = ln F(x') / ln F(x), one of the two integrals is a gamma function.
    """
    t, weights = _legendre()
    k = kappa[..., None]

    def half(r: int, s: int) -> Values:
        base = r + 1 + s * t
        integrand = t ** (k - 1) * base ** (-2 * k) * quantile(np.log1p(t / base), 2 * k)
        return special.gamma(1 + 2 * kappa) * (integrand @ weights)

    rows = [[(r + 1) * (s + 1) * (half(r, s) + half(s, r)) for s in orders] for r in orders]
    return [expected_maximum(r + 1, kappa) for r in orders], _matrix(rows)


def _moment_statistics(kappa: Values, count: int) -> tuple[list[Values], Array]:
    """Return mean, standard deviation and skewness, and n times their covariance (Kite, 1977)."""
    variance, skew = variance_and_skewness(kappa)
    std = np.sqrt(variance)
    # Each statistic's influence function, as a polynomial in the standardised variable.
    influence = _matrix(
        [[0, std, 0, 0], [-std / 2, 0, std / 2, 0], [skew / 2, -3, -1.5 * skew, 1]]
    )[..., :count, : count + 1]
    mu = [1.0, 0.0, 1.0, skew, *(standardized_moment(j, kappa) for j in range(4, 2 * count + 1))]
    products = _matrix([mu[i : i + count + 1] for i in range(count + 1)])
    values = [expected_maximum(1, kappa), std, skew][:count]
    return values, influence @ products @ influence.swapaxes(-1, -2)


def _through(
    solve: Callable[[list[Values]], Estimate], values: list[Values], covariance: Array, h: Values
) -> Array:
    """Carry the statistics' covariance through an estimator, by central differences."""
    columns = []
    for i in range(len(values)):
        up, down = (solve([v + d * (i == j) for j, v in enumerate(values)]) for d in (h, -h))
        columns.append([(a - b) / (2 * h) for a, b in zip(up[:3], down[:3], strict=True)])
    jacobian = _matrix(columns)
    return np.asarray(jacobian.swapaxes(-1, -2) @ covariance @ jacobian)


def _expected_information(kappa: Values) -> Array:
    """Integrate the products of the scores over the reduced variate."""
    step = 0.02
    y = np.sinh(np.arange(-2.3, 7.9, step))
    root_weight = np.sqrt(step * np.hypot(1, y)) * np.exp(-(y + np.exp(-y)) / 2)
    k = kappa[..., None]
    p = (1 - k - np.exp(-y)) * root_weight
    y_k = y * y * special.hyp1f1(1, 3, k * y) / 2
    scores = np.stack(
        [y * root_weight - p * y_k, p * np.exp(k * y), p * quantile(y, -k) - root_weight], axis=-2
    )
    return np.asarray(scores @ scores.swapaxes(-1, -2))


def inverse_information(information: Array, free: Free | Array) -> Array:
    """Invert the part that belongs to the free parameters."""
    both = np.outer(free, free)
    return np.asarray(both * np.linalg.inv(np.where(both, information, np.eye(len(free)))))


def has_variance(name: str) -> bool:
    method = METHODS[name]
    by_summary = method.reads in ("pwms", "moments") and not method.needs_origin
    return by_summary or name in _GUMBEL


def where_variance_exists(name: str, kappa: Values, shape_free: bool) -> tuple[Values, str]:
    """Mark the shapes at which an estimator has a variance, and say the rule. NaN passes."""
    reads = METHODS[name].reads
    if reads == "pwms":
        return ~np.less_equal(kappa, -0.5), "PWMs have a variance only for kappa above -0.5"
    if reads == "moments":
        order = 6 if shape_free else 4
        rule = f"The moment estimates have a variance only for kappa above -1/{order}"
        return ~np.less_equal(order * kappa, -1), rule
    rule = "The likelihood's standard errors hold only for kappa below 0.5"
    return ~np.greater_equal(kappa, 0.5), rule


@np.errstate(all="ignore")
def covariance(name: str, orders: tuple[int, ...], kappa: Values, n: Values, free: Free) -> Array:
    """Return the covariance for a record of n values. Raise where it does not exist."""
    if not has_variance(name):
        able = ", ".join(repr(key) for key in METHODS if has_variance(key))
        raise ValueError(
            f"No variance formula is known for {option:method={name!r}}, only for {able}."
        )
    method, kappa = METHODS[name], np.asarray(kappa, dtype=float)
    exists, rule = where_variance_exists(name, kappa, free[0])
    require_all(exists, kappa, rule)
    fixed = Fixed(*(None if f else v for f, v in zip(free, (kappa, 0.0, 1.0), strict=True)))
    gumbel = _GUMBEL.get(name)

    if method.reads == "pwms":
        values, spread = _pwm_statistics(kappa, orders)
        h = 1e-5 * (values[-1] - values[-2])
        matrix = _through(lambda v: pwm.exact(Pwms(v, orders), fixed), values, spread, h)
        gumbel = _gumbel_pwm(n) if orders == (0, 1) else None
    elif method.reads == "moments":
        values, spread = _moment_statistics(kappa, 3 if free[0] else 2)
        matrix = _through(
            lambda v: moments.exact(Moments(*[*v, 0][:3]), fixed), values, spread, 1e-5
        )
    else:
        matrix = inverse_information(_expected_information(kappa), free)

    if gumbel is not None and free == (False, True, True):
        matrix = np.where(kappa[..., None, None] == 0, _gumbel(*gumbel), matrix)
    return np.asarray(matrix / np.asarray(n)[..., None, None])


def level_error(matrix: Array, y: Values, kappa: Values) -> Values:
    """Return the standard error of the level at a reduced variate, in units of the scale."""
    gradient = _matrix([[quantile_derivative(y, kappa), 1.0, quantile(y, kappa)]])
    return np.sqrt((gradient @ matrix @ gradient.swapaxes(-1, -2))[..., 0, 0])
