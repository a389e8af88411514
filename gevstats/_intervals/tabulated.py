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

from gevstats._estimators.table import METHODS
from gevstats._estimators.variance import covariance, where_variance_exists
from gevstats._fitting.request import Request
from gevstats._formulas.gev import quantile, reduced_from_sf
from gevstats._formulas.periods import among_flowing, annual_period, block_chance
from gevstats._intervals.delta import level_errors
from gevstats._intervals.draws import Draws, zero_shares
from gevstats._intervals.matching import matching_draws, ordered_variates, standard_statistics
from gevstats._intervals.options import IntervalOptions
from gevstats._intervals.percentiles import percentiles, predictive_level
from gevstats._types import Array, Fixed, Values

_USUAL_DRAWS = 1 << 13  # at each node
_FEWEST_BEYOND_LIMIT = 100  # of those draws
_SMALLEST_TAIL = 0.0005  # beyond a limit
_LEAST_SHARE_MATCHED = 0.99  # of those draws; a node with more failures has no limits
# Short records each have a node. Beyond, nodes grow by a fifth.
_LENGTHS = np.unique(np.append(np.arange(2, 12), np.round(12 * 1.2 ** np.arange(80)))).astype(int)
_STRETCH = 10  # Limits are interpolated as asinh of this times their distance from the level.
_FAR_FROM_ZERO = 1e7  # in scales: where the standard GEV stands beside the years without flow
_ERROR_STEP = 0.001  # of kappa; fine, since the variance has a pole
_ROUNDING = 1e-9  # in steps: a place this near a node is on it


class StandardFit(NamedTuple):
    """How some series were fitted, as far as their limits depend on it."""

    sign: float
    method: str
    fixed: tuple[str, ...] | None  # None if that is not known
    orders: tuple[int, ...]
    zeros: bool = False
    block_years: float = 1.0

    def request(self, kappa: float = 0.0) -> Request:
        """Return the estimator for the standard GEV, with `kappa` as any fixed shape."""
        standard = {"kappa": np.float64(kappa), "loc": np.float64(0), "scale": np.float64(1)}
        fixed = Fixed(**{name: standard[name] for name in self.fixed or ()})
        return Request(self.method, METHODS[self.method], 1.0, fixed, self.orders, {})


class TableRequest(NamedTuple):
    """What the tables are to hold. It is the key to their cache."""

    fit: StandardFit
    chances: tuple[float, ...]  # that one block passes each level
    tail: float  # beyond each limit
    seed: int
    predictive: bool


def table_request(fit: StandardFit, options: IntervalOptions, predictive: bool) -> TableRequest:
    """Return the request for the options' periods."""
    if options.tail < _SMALLEST_TAIL:
        raise ValueError(
            f"A map, or a shrunk site, takes a confidence_level up to {1 - 2 * _SMALLEST_TAIL}."
        )
    chances = tuple(block_chance(options.periods, fit.block_years).tolist())
    seed = int(options.fresh_rng().integers(2**32))
    return TableRequest(fit, chances, options.tail, seed, predictive)


class _ShapeAxis(NamedTuple):
    """The nodes of kappa: even steps in kappa or, if there is an edge, in log(kappa - edge)."""

    step: float
    edge: float | None = None

    def place_of(self, kappa: Values) -> Values:
        if self.edge is None:
            return kappa / self.step
        return np.log(kappa - self.edge) / self.step

    def kappa_at(self, place: int) -> float:
        if self.edge is None:
            return self.step * place
        return float(self.edge + np.exp(self.step * place))


# The nodes of a free shape crowd towards the heaviest tail that its estimator can give.
_PWM_AXIS = _ShapeAxis(step=0.05, edge=-1.0)
_MOMENT_AXIS = _ShapeAxis(step=0.08, edge=-1 / 3)
_FIXED_SHAPE_AXIS = _ShapeAxis(step=0.025)


def _shape_axis(fit: StandardFit) -> _ShapeAxis:
    if "kappa" in (fit.fixed or ()):
        return _FIXED_SHAPE_AXIS
    return _PWM_AXIS if fit.orders else _MOMENT_AXIS


def within_tables(fit: StandardFit, kappa: Array) -> Array:
    """Mark the shapes that the tables reach. An edited one may lie past its estimator's edge."""
    return np.asarray(np.isfinite(_shape_axis(fit).place_of(kappa)))


def _between_nodes(places: Array, row_at: Callable[[int], Array]) -> Array:
    """Return a row for each place, interpolated between those at the whole numbers beside it."""
    below = np.floor(places + _ROUNDING).astype(np.int64)
    weight = np.maximum(places - below, 0)[:, None]
    above = below + (weight[:, 0] > _ROUNDING)

    first = below.min()
    needed = np.bincount(np.append(below, above) - first) > 0
    nodes = first + np.flatnonzero(needed)
    table = np.array([row_at(node) for node in nodes.tolist()])
    row_numbers = np.cumsum(needed) - 1

    low = table[row_numbers[below - first]]
    high = table[row_numbers[above - first]]
    # An infinite limit on a node would become NaN under a weight of 0.
    return np.asarray(np.where(low == high, low, (1 - weight) * low + weight * high))


@lru_cache(maxsize=128)
def _node_draws(fit: StandardFit, kappa: float, n: int, count: int, seed: int) -> Array:
    """Return fiducial draws for a standard GEV, as rows of kappa, level, scale and anchor."""
    estimator = fit.request(kappa)
    observed = standard_statistics(kappa, estimator)
    batches = ordered_variates(n, count, np.random.default_rng(seed))
    return np.hstack([matching_draws(variates, observed, estimator) for variates in batches])


@lru_cache(maxsize=4)
def _drawn_zero_shares(n: int, n_zero: int, count: int, seed: int) -> Array:
    return zero_shares(n, n_zero, count, np.random.default_rng([seed, 1]))


def _node_predictive_level(fit: StandardFit, drawn: Array, shares: Values, chance: float) -> float:
    """Return the predictive level of a node's draws, as for maxima."""
    matched = ~np.isnan(drawn).any(axis=0)
    kappa, level, scale, anchor = drawn[:, matched]
    origin = _FAR_FROM_ZERO if fit.zeros else 0.0
    draws = Draws(
        sign=fit.sign,
        kappa=kappa,
        level=origin + fit.sign * level,
        scale=scale,
        anchor=anchor,
        weight=np.ones(kappa.size) / kappa.size,
        zero_share=shares[matched] if fit.zeros else None,
        block_years=fit.block_years,
    )
    period = annual_period(chance, fit.block_years)
    return fit.sign * (predictive_level(draws, period) - origin)


def _standard_levels(request: TableRequest, kappa: Values) -> Array:
    """Return the levels of the standard GEV, with the chances on the last axis."""
    y = reduced_from_sf(np.array(request.chances))
    return np.asarray(quantile(y, np.asarray(kappa)[..., None]))


@lru_cache(maxsize=1 << 16)
def _node_limits(
    request: TableRequest, kappa: float, length: int, counts: tuple[int, int] | None
) -> Array:
    """Return the lower limits for maxima, the upper ones, and any predictive levels, stretched.

    `counts` are those of all years and of the zero years, for a fit that has such.
    """
    fit = request.fit
    count = max(_USUAL_DRAWS, math.ceil(_FEWEST_BEYOND_LIMIT / request.tail))
    drawn = _node_draws(fit, kappa, length, count, request.seed)
    shape, level, scale, anchor = drawn
    if np.isfinite(shape).sum() <= _LEAST_SHARE_MATCHED * count:
        return np.full((3 if request.predictive else 2) * len(request.chances), np.nan)
    shares = 0.0 if counts is None else _drawn_zero_shares(*counts, count, request.seed)

    by_chance = []
    for chance in request.chances:
        y = reduced_from_sf(among_flowing(fit.sign, chance, shares))
        levels = level + scale * quantile(y - anchor, shape)
        levels = np.where(np.isnan(y), -fit.sign * np.inf, levels)  # The level is a zero year.
        levels = levels[~np.isnan(shape)]
        limits = percentiles(levels, np.ones(levels.size), np.array([request.tail]))[:, 0]
        if request.predictive:
            limits = np.append(limits, _node_predictive_level(fit, drawn, shares, chance))
        by_chance.append(limits)
    offsets = np.transpose(by_chance) - _standard_levels(request, kappa)
    return np.asarray(np.arcsinh(_STRETCH * offsets).ravel())


def standard_limits(request: TableRequest, kappa: Array, n: int, n_zero: int) -> Array:
    """Return the limits and any predictive level of the standard GEV, by cell and chance.

    A limit that is a zero year is infinite, on the side of zero.
    """
    axis = _shape_axis(request.fit)
    places = axis.place_of(kappa)
    counts = (n, n_zero) if request.fit.zeros else None

    def at_length(length: int) -> Array:
        return _between_nodes(
            places, lambda place: _node_limits(request, axis.kappa_at(place), length, counts)
        )

    n_fitted = n - n_zero
    node = int(np.searchsorted(_LENGTHS, n_fitted, side="right")) - 1
    shorter = int(_LENGTHS[node])
    stretched = at_length(shorter)
    if shorter != n_fitted:
        longer = int(_LENGTHS[node + 1])
        # The limits are nearly linear in 1 / sqrt(n).
        start, own, end = np.array([shorter, n_fitted, longer]) ** -0.5
        weight = (start - own) / (start - end)
        stretched = (1 - weight) * stretched + weight * at_length(longer)

    by_cell = np.sinh(stretched).reshape(kappa.size, -1, len(request.chances))
    offsets = by_cell.swapaxes(0, 1) / _STRETCH
    return np.asarray(offsets + _standard_levels(request, kappa))


def standard_errors(request: TableRequest, kappa: Array, n: int, n_zero: int) -> Array:
    """Return the standard errors of the levels in scales, by cell and chance."""
    fit = request.fit
    free = fit.request().fixed.free
    places = kappa / _ERROR_STEP
    below = np.unique(np.floor(places + _ROUNDING))
    nodes = np.union1d(below, below + 1)

    shapes = _ERROR_STEP * nodes
    has_variance = where_variance_exists(fit.method, shapes, free[0])[0]
    shapes[~has_variance] = np.nan
    matrices = covariance(fit.method, fit.orders, np.nan_to_num(shapes), n - n_zero, free)
    chances = np.array(request.chances)
    table = level_errors(matrices[:, None], shapes[:, None], fit.sign, chances, n_zero / n, n)
    rows = dict(zip(nodes.astype(int).tolist(), table, strict=True))
    return _between_nodes(places, rows.__getitem__)
