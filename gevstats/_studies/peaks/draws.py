"""Fiducial draws of kappa and the scale of excesses, ascending and in units of the largest."""

from collections.abc import Callable

import numpy as np

from gevstats._estimators.pareto import exponentials
from gevstats._formulas.gev import quantile, reduced
from gevstats._formulas.standardized import l_moment_weights, split_columns
from gevstats._intervals.matching import matching_shapes, ordered_variates
from gevstats._types import Array, Values

_COARSE, _FINE = 200, 600  # cells, to find the density and to draw from it
_NEGLIGIBLE = 20  # below the highest log density
_NEAR_EXPONENTIAL = 1e-5  # of kappa over the scale


def pwm_draws(y: Array, kappa: float | None, count: int, rng: np.random.Generator) -> Array:
    """Each draw of exponentials takes the parameters at which it has the record's l1 and l2."""
    weights, found = l_moment_weights(y.size)[:2], []
    l1, l2 = weights @ y
    for variates in ordered_variates(y.size, count, rng):
        e = -np.log(-np.expm1(-np.exp(-variates)))

        def ratio(shape: Array, rows: Array, e: Array = e) -> Values:
            first, second = weights @ quantile(e[rows], shape[:, None]).T
            return second / first

        shape = matching_shapes(ratio, l2 / l1, len(e)) if kappa is None else np.full(len(e), kappa)
        found.append([shape, l1 / quantile(e, shape[:, None]).mean(axis=1)])
    return np.hstack(found)


def _quantiles(
    log_density: Callable[[Array], Array], ends: tuple[float, float], chances: Array, n: int
) -> Array:
    """Return quantiles of a density along one coordinate. Each point of it takes n values."""
    for cells in (_COARSE, _FINE):
        edges = np.linspace(*ends, cells + 1)
        logs = _in_chunks(log_density, (edges[1:] + edges[:-1]) / 2, n)
        held = np.flatnonzero(logs > np.nanmax(logs) - _NEGLIGIBLE)
        ends = edges[max(held[0] - 1, 0)], edges[min(held[-1] + 2, cells)]
    mass = np.append(0, np.nancumsum(np.exp(logs - np.nanmax(logs))))
    return np.asarray(np.interp(chances, mass / mass[-1], edges))


def _in_chunks(function: Callable[[Array], Array], points: Array, n: int) -> Array:
    return np.concatenate([function(each[0]) for each in split_columns(points[None], n)])


def likelihood_draws(y: Array, kappa: float | None, count: int, rng: np.random.Generator) -> Array:
    """Weigh by Hannig's rule for the excesses alone. Given v, the scale is inverse gamma."""
    chances, n = (rng.permutation(count) + 0.5) / count, y.size
    if kappa is not None:  # The weight is then flat in the logarithm of the scale.

        def of_scale(room: Array) -> Array:
            scale = max(kappa, 0) + np.exp(room)
            total = reduced(y / scale[:, None], kappa).sum(axis=1)
            return np.asarray(room - (n + 1) * np.log(scale) - (1 - kappa) * total)

        room = _quantiles(of_scale, (-30, 8), chances, n)
        return np.array([np.full(count, kappa), max(kappa, 0) + np.exp(room)])

    def of_v(stretched: Array) -> Array:
        v = np.sinh(stretched)
        t, log_z, e = exponentials(y, v)
        # Near t = 0 the part along y is all but the whole, and leaves only rounding. Use the limit.
        near_zero = abs(t[:, None]) < _NEAR_EXPONENTIAL
        w = np.where(near_zero, y * y / 2, np.exp(log_z) * e / t[:, None])
        w -= np.outer(w @ y / (y @ y), y)
        volume = np.log(np.linalg.norm(w, axis=1) * np.cosh(stretched))
        return np.asarray(volume - v - log_z.sum(axis=1) - n * np.log(e.sum(axis=1)))

    stretched = _quantiles(of_v, (-5.5, 6.5), chances, n)
    nodes = np.linspace(stretched.min(), stretched.max(), _FINE)
    logs = _in_chunks(lambda each: np.log(exponentials(y, np.sinh(each))[2].sum(axis=1)), nodes, n)
    scale = np.exp(np.interp(stretched, nodes, logs)) / rng.gamma(n, size=count)
    return np.array([-np.expm1(-np.sinh(stretched)) * scale, scale])
