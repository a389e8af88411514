"""Fitting one chunk of series that have the same length, in the caller's units."""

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

_SHARE_BELOW_LOC = np.exp(-1)  # of any GEV for maxima
_TOO_UNLIKELY = 1e-3  # a chance below which a fixed location is flagged
_FAR_FROM_ZERO = 100  # in ranges of a series. Beyond it, PWMs need the series standardised.


def summarize(batch: Standardized, request: Request) -> Any:
    """Return what the request's estimator reads."""
    if request.method.reads == "pwms":
        return sample_pwms(batch.x, request.orders)
    if request.method.reads == "moments":
        return sample_moments(batch.x, request.method.adjusted)
    return batch


def _beyond_end_point(batch: Standardized, request: Request, estimate: Estimate) -> Values:
    """Mark the series with a value that their fit calls impossible."""
    kappa, loc, scale, _ = estimate
    columns = batch.x.T
    room = scale * (1 + 1e-12) + 1e-15 * abs(loc)  # for rounding
    above = kappa * (columns[-1] - loc) > room
    if request.higher_pwms:  # They give up the other tail by design.
        return above
    below = kappa * (columns[0] - loc) > room
    return above | below


def _beyond_every_value(batch: Standardized, loc: Values) -> Values:
    """Mark where a fixed location lies to one side of more values than chance can explain."""
    columns = batch.x.T
    all_above = loc <= columns[0]
    all_below = loc >= columns[-1]
    chance_of_one = np.select([all_above, all_below], [1 - _SHARE_BELOW_LOC, _SHARE_BELOW_LOC], 1.0)
    return chance_of_one ** len(columns) < _TOO_UNLIKELY


def _flagged(status: Values, flag: int, where: Values) -> Values:
    """Return the status with a flag set in some series."""
    return status | flag * where  # On one series, `np.where` would be far slower.


def checked(estimate: Estimate) -> Estimate:
    """Flag any result that is not a GEV, whatever its status."""
    kappa, loc, scale, status = estimate
    valid = (abs(kappa) + abs(loc) + scale < np.inf) & (scale > 0)
    unnoticed = ~valid & (status < statuses.FAILED)
    return Estimate(kappa, loc, scale, _flagged(status, statuses.NO_SUCH_GEV, unnoticed))


def _solve(batch: Standardized, request: Request, fixed: Fixed) -> Estimate:
    """Return the estimator's result, checked against the values and in the caller's units."""
    if request.method.needs_origin:
        from_zero = batch.x + (batch.origin / batch.unit)[..., None]
        batch = batch._replace(x=from_zero, origin=0.0)
    summary = summarize(batch, request)
    fixed = batch.standardize(fixed)
    estimate = request.method.solve(summary, fixed, **request.options)
    kappa, loc, scale, status = estimate
    if batch.censoring is None:
        impossible = _beyond_end_point(batch, request, estimate)
        status = _flagged(status, statuses.BEYOND_END_POINT, impossible)
        if fixed.loc is not None:
            status = _flagged(status, statuses.FIXED_FAR, _beyond_every_value(batch, fixed.loc))
    return checked(batch.restore(Estimate(kappa, loc, scale, status)))


def _reaching(top: Values, sign: float, fixed: Fixed, estimate: Estimate) -> Estimate:
    """Return the estimate with its end point at the largest value, where kappa is 1.

    It belongs there, but rounding can leave that value outside.
    """
    kappa, loc, scale, status = estimate
    needed_scale = top - sign * loc
    short = (kappa == 1) & (needed_scale > scale)
    if not np.count_nonzero(short):
        return estimate
    if fixed.scale is None:
        scale = np.where(short, needed_scale, scale)
    else:
        loc = np.where(short, sign * np.nextafter(top - scale, np.inf), loc)
    return Estimate(kappa, loc, scale, status)


def _far_from_zero(bottom: Values, top: Values) -> bool:
    return bool(np.count_nonzero(abs(top) > _FAR_FROM_ZERO * (top - bottom)))


def fit_sorted(ascending: Array, request: Request, fixed: Fixed) -> Estimate:
    """Fit series that are mirrored, sorted and not constant. The array is overwritten."""
    bottom = ascending.T[0]
    top = ascending.T[-1] + 0.0  # a copy, which outlasts the standardising
    # PWMs are linear, so standardising changes only their rounding, and takes a fifth of the time.
    if request.method.reads == "pwms" and not _far_from_zero(bottom, top):
        batch = Standardized(ascending, origin=0.0, unit=1.0, sign=request.sign)
    else:
        batch = standardized(ascending, request.sign)
    estimate = _solve(batch, request, fixed)
    if request.method.likelihood:
        return _reaching(top, request.sign, fixed, estimate)
    return estimate


def censored_obstacle(batch: Standardized, request: Request) -> int:
    """Return the status of a censored series that can have no fit, or 0."""
    censoring = batch.censoring
    assert censoring is not None
    lowest, highest = censoring.reach()
    # With one value that suits every observation, the likelihood rises as the scale shrinks.
    if not highest > lowest:
        return statuses.DEGENERATE
    numbers = np.concatenate([censoring.exact, censoring.lower, censoring.upper])
    n_distinct = np.unique(numbers[np.isfinite(numbers)]).size
    n_values = censoring.exact.size + censoring.counts.sum()
    if min(n_values, n_distinct) < request.fewest:
        return statuses.TOO_FEW
    return 0


def fit_censored(batch: Standardized, request: Request) -> Estimate:
    """Fit one censored series."""
    status = censored_obstacle(batch, request)
    if status:
        return Estimate(np.nan, np.nan, np.nan, status)
    return _solve(batch, request, request.fixed)


def _stacked(series: list[Standardized]) -> Standardized:
    """Return censored series, whose arrays have the same sizes, as the rows of one batch."""
    by_field = zip(*(one.censoring for one in series), strict=True)
    return Standardized(
        x=np.array([one.x for one in series]),
        origin=np.array([one.origin for one in series]),
        unit=np.array([one.unit for one in series]),
        sign=series[0].sign,
        censoring=Censoring(*(np.array(field) for field in by_field)),
    )


@np.errstate(all="ignore")
def fit_censored_rows(request: Request, lower: Array, upper: Array) -> Estimate:
    """Fit each row of bounds. Those with as many exact values and ranges are fitted together."""
    results = np.full((4, len(lower)), np.nan)
    kappa, loc, scale, status = results  # views, which fill as `results` does
    by_sizes: dict[tuple[int, int, int], dict[int, Standardized]] = {}
    for row, bounds in enumerate(zip(lower, upper, strict=True)):
        series = censored_batch(*bounds, request.sign)
        assert series.censoring is not None
        status[row] = censored_obstacle(series, request)
        if not status[row]:
            sizes = (series.x.size, series.censoring.exact.size, series.censoring.counts.size)
            by_sizes.setdefault(sizes, {})[row] = series
    for by_row in by_sizes.values():
        rows = list(by_row)
        batch = _stacked(list(by_row.values()))
        fixed = request.fixed.map(partial(np.full, len(rows)))
        results[:, rows] = np.broadcast_arrays(*_solve(batch, request, fixed))
    return Estimate(kappa, loc, scale, status.astype(int))


def fit_quantiles(values: Array, variates: Array, request: Request, fixed: Fixed) -> Estimate:
    """Fit rows of mirrored quantiles at ascending reduced variates."""
    origin = values[:, 0]
    # One quantile has no range, but then a fixed parameter gives the unit.
    unit = np.ptp(values, axis=1)
    if fixed.scale is not None:
        unit = fixed.scale
    elif fixed.loc is not None:
        unit = np.maximum(unit, abs(origin - request.sign * fixed.loc))
    batch = Standardized(values, origin, unit, request.sign)
    points = Points((values - origin[:, None]) / unit[:, None], variates)
    estimate = request.method.solve(points, batch.standardize(fixed))
    return checked(batch.restore(estimate))
