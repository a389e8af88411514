"""Fitting one block of series that have the same length, in the caller's units."""

from functools import partial
from typing import Any

import numpy as np

from gevstats._estimators.quantiles import Points
from gevstats._fitting.censoring import censored_batch
from gevstats._fitting.request import Request
from gevstats._formulas.standardized import (
    Censoring,
    Standardized,
    sample_moments,
    sample_pwms,
    standardized,
)
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Fixed, Values


def summarize(batch: Standardized, request: Request) -> Any:
    """Return what the request's estimator reads."""
    if request.method.reads == "pwms":
        return sample_pwms(batch.x, request.orders)
    if request.method.reads == "moments":
        return sample_moments(batch.x, request.method.adjusted)
    return batch


def _beyond_end_point(batch: Standardized, request: Request, estimate: Estimate) -> Values:
    kappa, loc, scale, _ = estimate
    columns = batch.x.T
    room = scale * (1 + 1e-12) + 1e-15 * abs(loc)  # for rounding
    beyond = kappa * (columns[-1] - loc) > room
    if request.orders and request.orders[0] > 0:  # Higher PWMs give up the other tail by design.
        return beyond
    return beyond | (kappa * (columns[0] - loc) > room)


def _beyond_every_value(batch: Standardized, loc: Values) -> Values:
    """Does a fixed location lie to one side of so many values that chance cannot explain it?"""
    columns, below = batch.x.T, np.exp(-1)  # the share of any GEV that lies below its location
    share = np.select([loc <= columns[0], loc >= columns[-1]], [1 - below, below], 1.0)
    return share ** len(columns) < 1e-3


def checked(estimate: Estimate) -> Estimate:
    """Flag any result that is not a GEV, whatever the estimator said of it."""
    kappa, loc, scale, status = estimate
    valid = (abs(kappa) + abs(loc) + scale < np.inf) & (scale > 0)
    return Estimate(
        kappa, loc, scale, status | statuses.NO_SUCH_GEV * (~valid & (status < statuses.FAILED))
    )


def _solve(batch: Standardized, request: Request, fixed: Fixed) -> Estimate:
    if request.method.needs_origin:
        batch = batch._replace(x=batch.x + (batch.origin / batch.unit)[..., None], origin=0.0)
    summary = summarize(batch, request)
    fixed = batch.standardize(fixed)
    kappa, loc, scale, status = estimate = request.method.solve(summary, fixed, **request.options)
    if batch.censoring is None:
        status = status | statuses.BEYOND_END_POINT * _beyond_end_point(batch, request, estimate)
        if fixed.loc is not None:
            status = status | statuses.FIXED_FAR * _beyond_every_value(batch, fixed.loc)
    estimate = Estimate(kappa, loc, scale, status)
    return checked(batch.restore(estimate))


def _reaching(top: Values, sign: float, fixed: Fixed, estimate: Estimate) -> Estimate:
    """At kappa = 1 the end point is the largest value: keep rounding from leaving it outside."""
    kappa, loc, scale, status = estimate
    short = (kappa == 1) & (top - sign * loc > scale)
    if not np.count_nonzero(short):
        return estimate
    if fixed.scale is None:
        return Estimate(kappa, loc, np.where(short, top - sign * loc, scale), status)
    return Estimate(
        kappa, np.where(short, sign * np.nextafter(top - scale, np.inf), loc), scale, status
    )


def fit_sorted(ascending: Array, request: Request, fixed: Fixed) -> Estimate:
    """Fit series that are mirrored, sorted and not constant. The array is overwritten."""
    bottom, top = ascending.T[0], ascending.T[-1] + 0.0
    # PWMs are linear, so standardising changes only their rounding, and takes a fifth of the time.
    if request.method.reads == "pwms" and not np.count_nonzero(abs(top) > 100 * (top - bottom)):
        batch = Standardized(ascending, 0.0, 1.0, request.sign)
    else:
        batch = standardized(ascending, request.sign)
    estimate = _solve(batch, request, fixed)
    return _reaching(top, request.sign, fixed, estimate) if request.method.likelihood else estimate


def censored_obstacle(batch: Standardized, request: Request) -> int:
    """Return the status of a censored series that can have no fit, or 0."""
    assert batch.censoring is not None
    values = np.concatenate(batch.censoring[:3])
    count = batch.censoring.exact.size + batch.censoring.counts.sum()
    lowest, highest = batch.censoring.reach()
    # With one value that suits every observation, the likelihood rises as the scale shrinks.
    if not highest > lowest:
        return statuses.DEGENERATE
    few = min(count, np.unique(values[np.isfinite(values)]).size) < request.fewest
    return statuses.TOO_FEW if few else 0


def fit_censored(batch: Standardized, request: Request) -> Estimate:
    if status := censored_obstacle(batch, request):
        return Estimate(np.nan, np.nan, np.nan, status)
    return _solve(batch, request, request.fixed)


@np.errstate(all="ignore")
def fit_censored_rows(request: Request, lower: Array, upper: Array) -> Estimate:
    """Fit each row of bounds. Those with as many exact values and ranges are fitted together."""
    found = np.full((4, len(lower)), np.nan)
    alike: dict[tuple[int, ...], dict[int, Standardized]] = {}
    for row, bounds in enumerate(zip(lower, upper, strict=True)):
        batch = censored_batch(*bounds, request.sign)
        found[3, row] = censored_obstacle(batch, request)
        if batch.censoring and not found[3, row]:
            alike.setdefault((batch.x.size, *map(np.size, batch.censoring)), {})[row] = batch
    for group in alike.values():
        x, origin, unit, _, censoring = zip(*group.values(), strict=True)
        known = Censoring(*map(np.array, zip(*censoring, strict=True)))
        batch = Standardized(np.array(x), np.array(origin), np.array(unit), request.sign, known)
        fixed = request.fixed.map(partial(np.full, len(group)))
        found[:, list(group)] = np.broadcast_arrays(*_solve(batch, request, fixed))
    return Estimate(found[0], found[1], found[2], found[3].astype(int))


def fit_quantiles(values: Array, variates: Array, request: Request, fixed: Fixed) -> Estimate:
    """Fit rows of mirrored quantiles at ascending reduced variates."""
    origin = values[:, 0]
    unit = np.ptp(values, axis=1)
    if fixed.loc is not None:
        unit = np.maximum(unit, abs(origin - request.sign * fixed.loc))
    batch = Standardized(values, origin, unit if fixed.scale is None else fixed.scale, request.sign)
    points = Points((values - origin[:, None]) / batch.unit[:, None], variates)
    return checked(batch.restore(request.method.solve(points, batch.standardize(fixed))))
