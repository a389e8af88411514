"""Fitting many series: grouped by their count of values, and taken in blocks that fit the cache."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from gevstats._fitting.chunk import fit_quantiles, fit_sorted
from gevstats._fitting.request import Request
from gevstats._formulas.standardized import CHUNK_SIZE
from gevstats._input.extras import require
from gevstats._input.values import refuse_nonfinite, unmasked_where
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Fixed, Values


@contextmanager
def progress_bar(shown: bool, total: int, unit: str) -> Iterator[Any]:
    """Yield a function that moves the bar on by a count."""
    if not shown:
        yield lambda count: None
        return
    with require("tqdm.auto").tqdm(total=total, unit=f" {unit}") as bar:
        yield bar.update


@np.errstate(all="ignore")
def count_values(values: Array, mask: Array | None, axis: int, nan_policy: str) -> Values:
    """Return each series' count of usable values, or -1 where a NaN is to propagate."""
    length = values.shape[axis]
    counts = length if mask is None else length - mask.sum(axis=axis)
    if values.dtype.kind != "f" or np.isfinite(values.sum()):
        return counts
    refuse_nonfinite(values, mask, nan_policy)
    gaps = unmasked_where(np.isnan, values, mask).sum(axis=axis)
    return counts - gaps if nan_policy == "omit" else np.where(gaps, -1, counts)


def _aligned_variates(variates: Array, shape: tuple[int, ...], axis: int) -> Array:
    """Return the reduced variates of quantiles, with the quantiles on the last axis."""
    if variates.ndim == len(shape):
        variates = np.moveaxis(variates, axis, -1)
    elif variates.ndim > 1:
        raise ValueError("The probabilities must be 1-D, or have as many dimensions as the values.")
    if variates.shape[-1] != shape[axis]:
        raise ValueError(
            f"There are {shape[axis]} quantiles but {variates.shape[-1]} probabilities or return "
            "periods. Give one for each."
        )
    if not np.diff(np.sort(variates)).all():
        raise ValueError("A probability or return period is given twice. Give each once.")
    return variates


def _fit_rows(x: Array, variates: Array | None, n: int, request: Request, fixed: Fixed) -> Array:
    """Return kappa, loc, scale and status for mirrored rows that each hold n values and NaNs."""
    result = np.empty((4, len(x)))
    if variates is not None:
        order = np.where(np.isnan(x), np.inf, variates).argsort(axis=1)[:, :n]
        x, variates = (np.take_along_axis(part, order, axis=1) for part in (x, variates))
        result[:] = np.broadcast_arrays(*fit_quantiles(x, variates, request, fixed))
        return result

    x.sort(axis=1)
    x = x[:, :n]
    varied = x[:, 0] < x[:, -1]
    result[3] = statuses.CONSTANT
    if not varied.any():
        return result
    groups: Any
    if "optimizer" in request.options:  # It takes one series at a time.
        groups = np.flatnonzero(varied)
    else:
        groups = [slice(None) if varied.all() else varied]  # A slice copies nothing.
    for rows in groups:
        estimate = fit_sorted(x[rows], request, fixed.select(rows))
        for column, value in zip(result, estimate, strict=True):
            column[rows] = value
    return result


def _batch_shape(series_shape: tuple[int, ...], fixed: Fixed) -> tuple[int, ...]:
    shapes = [value.shape for value in fixed if value is not None]
    try:
        return np.broadcast_shapes(series_shape, *shapes)
    except ValueError:
        raise ValueError(
            f"The fixed parameters, of shapes {shapes}, do not broadcast against the series, of "
            f"shape {series_shape}. Give one value, or one for each series."
        ) from None


@np.errstate(all="ignore")
def fit_batch(
    request: Request,
    values: Array,
    mask: Array | None = None,
    axis: int = -1,
    nan_policy: str = "omit",
    progress: bool = False,
) -> tuple[Estimate, Array]:
    """Return arrays of estimates, NaN where there is none, and each series' count. Never warns."""
    if not (isinstance(axis, int | np.integer) and -values.ndim <= axis < values.ndim):
        raise ValueError(f"axis must be one axis of the {values.ndim}-D data; got {axis!r}.")
    series = np.moveaxis(values, axis, -1)
    shape = _batch_shape(series.shape[:-1], request.fixed)
    counts = np.broadcast_to(count_values(values, mask, axis, nan_policy), shape)
    full, size = (1, *shape), math.prod(shape)

    def spread(array: Array | None, *last: int) -> Any:
        """A view with an entry for each series; nothing is copied until a block is taken."""
        return None if array is None else np.broadcast_to(array, (*full, *last))

    length = series.shape[-1]
    series = spread(series, length)
    masks = None if mask is None else spread(np.moveaxis(mask, axis, -1), length)
    variates = request.variates
    if variates is not None:
        variates = spread(_aligned_variates(variates, values.shape, axis), length)
    fixed = Fixed(*map(spread, request.fixed))

    params, status = np.full((3, size), np.nan), np.zeros(size, dtype=np.int64)
    for value in request.fixed:
        if value is not None:
            status[spread(np.isnan(value)).ravel()] = statuses.FIXED_MISSING
    flat_counts = counts.reshape(-1)
    status[flat_counts < request.fewest] = statuses.TOO_FEW
    status[flat_counts < 0] = statuses.MISSING
    waiting = status == 0
    step = max(1, CHUNK_SIZE // max(length, 32))

    with progress_bar(progress, int(waiting.sum()), "series") as advance:
        for n in np.flatnonzero(np.bincount(flat_counts[waiting])):
            group = np.flatnonzero(waiting & (flat_counts == n))
            for rows in np.split(group, range(step, group.size, step)):
                index = np.unravel_index(rows, full)
                x = np.ascontiguousarray(series[index], dtype=float)
                if masks is not None:
                    x[masks[index]] = np.nan
                if request.sign < 0:
                    np.negative(x, out=x)
                y = None if variates is None else variates[index]
                *found, status[rows] = _fit_rows(x, y, int(n), request, fixed.select(index))
                for column, value in zip(params, found, strict=True):
                    column[rows] = value
                advance(rows.size)

    kappa, loc, scale = params.reshape(3, *shape)
    return finished(Estimate(kappa, loc, scale, status.reshape(shape)), request.fixed), counts


def finished(estimate: Estimate, fixed: Fixed) -> Estimate:
    """Give fixed values back unchanged, and NaN wherever there is no fit."""
    failed = estimate.status >= statuses.FAILED
    kappa, loc, scale = (
        np.where(failed, np.nan, value if held is None else held)[()]
        for value, held in zip(estimate[:3], fixed, strict=True)
    )
    return Estimate(kappa, loc, scale, estimate.status)
