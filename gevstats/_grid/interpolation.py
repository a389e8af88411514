"""Limits and standard errors for many cells, from small tables.

In units of the scale, and measured from the location, both depend only on the fitted kappa, the
counts of values and the period. Each table has fixed nodes, and only those beside some cell are
computed, so a cell's result does not depend on which others share its chunk.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gevstats._estimators.variance import covariance, where_variance_exists
from gevstats._formulas.gev import quantile, reduced_from_sf
from gevstats._formulas.periods import among_flowing, annual_period
from gevstats._grid.stored import Stored
from gevstats._intervals.delta import level_errors
from gevstats._intervals.draws import Draws, zero_shares
from gevstats._intervals.matching import matching_draws, ordered_variates, standard_statistics
from gevstats._intervals.percentiles import percentiles, predictive_level
from gevstats._types import Array, Values

_DRAWS = 1 << 13
# Short records each have a node. Beyond, nodes grow by a fifth.
_LENGTHS = np.unique(np.append(np.arange(2, 12), np.round(12 * 1.2 ** np.arange(80)))).astype(int)
_STRETCH = 10  # Limits are interpolated as asinh of this times their distance from the level.
_FAR_FROM_ZERO = 1e7  # in scales: where the standard GEV stands beside the years without flow
_ERROR_STEP = 0.001  # of kappa; fine, since the variance has a pole


class Ask(NamedTuple):
    stored: Stored
    chances: tuple[float, ...]  # that one block passes each level
    tail: float  # beyond each limit
    seed: int
    predictive: bool


def _between_nodes(place: Array, row: Callable[[int], Array]) -> Array:
    """Interpolate between whole numbers. The cells are on the first axis of the result."""
    below = np.floor(place + 1e-9).astype(np.int64)
    weight = np.maximum(place - below, 0)[:, None]
    above = below + (weight[:, 0] > 1e-9)
    first = below.min()
    needed = np.bincount(np.append(below, above) - first) > 0
    table = np.array([row(node) for node in (first + np.flatnonzero(needed)).tolist()])
    rows = np.cumsum(needed) - 1
    low, high = table[rows[below - first]], table[rows[above - first]]
    return np.asarray(np.where(low == high, low, (1 - weight) * low + weight * high))


def _shape_axis(stored: Stored) -> tuple[Callable[[Values], Values], Callable[[Values], Values]]:
    """Return the place of a kappa among the nodes, and its inverse.

    The nodes crowd towards the heaviest tail that the estimator can give.
    """
    if "kappa" in (stored.fixed or ()):
        return lambda kappa: kappa / 0.025, lambda place: 0.025 * place
    edge, step = (-1.0, 0.05) if stored.orders else (-1 / 3, 0.08)
    return lambda kappa: np.log(kappa - edge) / step, lambda place: edge + np.exp(step * place)


@lru_cache(maxsize=128)
def _draws(stored: Stored, kappa: float, n: int, count: int, seed: int) -> Array:
    request = stored.request(kappa)
    observed = standard_statistics(kappa, request)
    variates = ordered_variates(n, count, np.random.default_rng(seed))
    return np.hstack([matching_draws(y, observed, request) for y in variates])


@lru_cache(maxsize=4)
def _shares(n: int, n_zero: int, count: int, seed: int) -> Array:
    return zero_shares(n, n_zero, count, np.random.default_rng([seed, 1]))


def _predictive(stored: Stored, drawn: Array, shares: Values, chance: float) -> float:
    good, sign = ~np.isnan(drawn).any(axis=0), stored.sign
    (shape, level, scale, anchor), origin = drawn[:, good], _FAR_FROM_ZERO * stored.zeros
    draws = Draws(sign, shape, origin + sign * level, scale, anchor)._replace(
        weight=np.ones(shape.size) / shape.size,
        zero_share=shares[good] if stored.zeros else None,
        block_years=stored.block_years,
    )
    return sign * (predictive_level(draws, annual_period(chance, stored.block_years)) - origin)


@lru_cache(maxsize=1 << 16)
def _node_limits(ask: Ask, kappa: float, n_node: int, n: int, n_zero: int) -> Array:
    """Return the lower limits for maxima, the upper ones, and any predictive levels, stretched."""
    stored, count = ask.stored, max(_DRAWS, math.ceil(100 / ask.tail))
    shape, level, scale, anchor = drawn = _draws(stored, kappa, n_node, count, ask.seed)
    shares = _shares(n, n_zero, count, ask.seed) if stored.zeros else 0.0
    limits = []
    for chance in ask.chances:
        y = reduced_from_sf(among_flowing(stored.sign, chance, shares))
        levels = np.where(
            np.isnan(y), -stored.sign * np.inf, level + scale * quantile(y - anchor, shape)
        )
        levels = levels[~np.isnan(shape)]
        found = percentiles(levels, np.ones(levels.size), np.array([ask.tail]))[:, 0]
        if ask.predictive:
            found = np.append(found, _predictive(stored, drawn, shares, chance))
        limits.append(found if levels.size > 0.99 * count else np.nan * found)
    return np.asarray(np.arcsinh(_STRETCH * (np.transpose(limits) - _nominal(ask, kappa))).ravel())


def _nominal(ask: Ask, kappa: Values) -> Array:
    return np.asarray(
        quantile(reduced_from_sf(np.array(ask.chances)), np.asarray(kappa)[..., None])
    )


def standard_limits(ask: Ask, kappa: Array, n: int, n_zero: int) -> Array:
    """Return the limits and any predictive level of the standard GEV, by cell and chance.

    A limit that is a zero year is infinite, on the side of zero.
    """
    to_place, to_kappa = _shape_axis(ask.stored)
    places, flowing = to_place(kappa), n - n_zero

    def at_length(node: int) -> Array:
        length = int(_LENGTHS[node])
        return _between_nodes(
            places,
            lambda place: _node_limits(
                ask, float(to_kappa(place)), length, *((n, n_zero) if ask.stored.zeros else (0, 0))
            ),
        )

    # The limits are nearly linear in 1 / sqrt(n).
    node = int(np.searchsorted(_LENGTHS, flowing, side="right")) - 1
    found = at_length(node)
    if _LENGTHS[node] != flowing:
        shorter, own, longer = np.array([_LENGTHS[node], flowing, _LENGTHS[node + 1]]) ** -0.5
        weight = (shorter - own) / (shorter - longer)
        found = (1 - weight) * found + weight * at_length(node + 1)
    offsets = np.sinh(found).reshape(kappa.size, -1, len(ask.chances)).swapaxes(0, 1) / _STRETCH
    return np.asarray(offsets + _nominal(ask, kappa))


def cell_errors(ask: Ask, kappa: Array, n: int, n_zero: int) -> Array:
    """Return the standard errors of the levels in scales, by cell and chance."""
    stored = ask.stored
    free = stored.request().fixed.free
    nodes = np.unique(np.floor(kappa / _ERROR_STEP + 1e-9))
    nodes = np.union1d(nodes, nodes + 1)
    shapes = _ERROR_STEP * nodes
    shapes[~where_variance_exists(stored.method, shapes, free[0])[0]] = np.nan
    matrix = covariance(stored.method, stored.orders, np.nan_to_num(shapes), n - n_zero, free)
    chances = np.array(ask.chances)
    table = level_errors(matrix[:, None], shapes[:, None], stored.sign, chances, n_zero / n, n)
    rows = dict(zip(nodes.astype(int).tolist(), table, strict=True))
    return _between_nodes(kappa / _ERROR_STEP, rows.__getitem__)
