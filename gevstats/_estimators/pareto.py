"""The generalized Pareto distribution of excesses, by L-moments and by likelihood.

Its quantile is the standard GEV's, with a standard exponential in place of the reduced variate.
Excesses come in ascending rows, in units of each row's largest.
"""

import numpy as np
from scipy.optimize.elementwise import find_minimum, find_root

from gevstats._formulas.gev import nonzero
from gevstats._formulas.standardized import l_moment_weights
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Values

# The likelihood is profiled along v = -ln(1 - kappa / scale), which has no wall.
_NODES = np.sinh(np.linspace(-4.3, 3.7, 80))


def pwm(y: Array, kappa: float | None) -> Estimate:
    l1, l2 = l_moment_weights(y.shape[1])[:2] @ y.T
    shape = l1 / l2 - 2 if kappa is None else np.full(len(y), kappa)
    scale = (1 + shape) * l1
    return Estimate(shape, 0.0, scale, statuses.BEYOND_END_POINT * (shape > scale))


def exponentials(y: Array, v: Values) -> tuple[Array, Array, Array]:
    """Return t = kappa / scale, ln(1 - t y), and the excesses made exponential, unscaled."""
    v = nonzero(np.asarray(v))[..., None]
    t = -np.expm1(-v)
    log_z = np.where(v < 1, np.log1p(-t * y), np.log((1 - y) + y * np.exp(-np.minimum(v, 700))))
    return t[..., 0], log_z, -log_z / t


def _scale_at(y: Array, kappa: float) -> Array:
    if kappa == 1:
        return np.ones(len(y))

    def excess(scale: Array, rows: Array) -> Array:
        return np.asarray(
            (1 - kappa) * np.mean(y[rows] / (scale[:, None] - kappa * y[rows]), axis=1) - 1
        )

    least = max(kappa, 0)
    bracket = least + 1e-13, least + 2 * (1 - kappa) * y.mean(axis=1)
    return np.asarray(find_root(excess, bracket, args=(np.arange(len(y)),)).x)


def mle(y: Array, kappa: float | None) -> Estimate:
    """Return the best interior maximum, or else the uniform distribution, at kappa = 1."""
    if kappa is not None:
        return Estimate(np.full(len(y), kappa), 0.0, _scale_at(y, kappa), np.zeros(len(y), int))

    def cost(v: Values, rows: Array) -> Array:
        t, _, e = exponentials(y[rows], v)
        return np.asarray(np.log(e.mean(axis=1)) - t * e.mean(axis=1))

    rows = np.arange(len(y))
    costs = np.array([cost(v, rows) for v in _NODES])
    dips = np.where((costs[1:-1] < costs[:-2]) & (costs[1:-1] <= costs[2:]), costs[1:-1], np.inf)
    best = dips.argmin(axis=0)
    found = find_minimum(cost, tuple(_NODES[best + i] for i in range(3)), args=(rows,))
    t, _, e = exponentials(y, found.x)
    scale = e.mean(axis=1)
    interior = (dips.min(axis=0) < np.inf) & (t * scale < 1)
    status = statuses.ON_BOUND * ~interior | statuses.NO_MEAN * (interior & (t * scale < -1))
    return Estimate(np.where(interior, t * scale, 1), 0.0, np.where(interior, scale, 1), status)
