"""The rules for a record, applied to every cell before its fit. A doubt becomes a status."""

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gevstats._fitting.status_words import status_codes, warn_batch
from gevstats._formulas.standardized import CHUNK_SIZE
from gevstats._grid.loop import Input, Output, Work, is_lazy, over_cells
from gevstats._grid.metadata import describe_fit
from gevstats._input.extras import require
from gevstats._input.labelled import (
    carried_statuses,
    labels_along,
    valid_range,
    without_status_coordinates,
)
from gevstats._input.values import as_numbers, filled
from gevstats._messages import statuses
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import Scope
from gevstats._record.codes import mark_codes, may_hold_codes
from gevstats._record.provenance import provenance_of, tail_warnings
from gevstats._record.quality import (
    coarse,
    far_values,
    isolated_extremes,
    may_have_far_values,
    mostly_empty,
    outside,
    persistence,
    seasonal,
)
from gevstats._record.spacing import label_warnings
from gevstats._record.years import is_time, known_years, years_of
from gevstats._types import Array

EVERY_DOUBT = statuses.FAILED - 1
_PARTS_OF_A_YEAR = ("season", "quarter", "month", "week", "day", "dayofyear")


class Checks(NamedTuple):
    """What the rules need to know besides the values."""

    sign: float
    n_dims: int
    years: Array | None  # of each value in a series
    block_years: float | None  # as the caller stated it
    valid: tuple[float, float]
    waived: int  # the doubts that do not concern this fit


def time_dim(grid: Any, dims: Sequence[Hashable]) -> Hashable:
    """Return the one among some dimensions that is likeliest to hold the years."""
    dated = [dim for dim in dims if known_years(labels_along(grid, dim)) is not None]
    named = [dim for dim in dated if is_time(labels_along(grid, dim))]
    return [*named, *dated, max(dims, key=grid.sizes.get)][0]


def _pooled_years(grid: Any, dims: Sequence[Hashable], dim: Hashable, years: Array) -> Array:
    """Return the time of each value in a series. Pooled months are parts of a year, not members."""
    times = np.zeros([grid.sizes[each] for each in dims])
    for axis, each in enumerate(dims):
        places: Array = np.indices(times.shape, sparse=True)[axis]
        if each == dim:
            times += years[places]
        elif str(each).lower() in _PARTS_OF_A_YEAR:
            times += places / places.size
    return times.ravel()


def checks_of(
    grid: Any,
    dims: Sequence[Hashable],
    sign: float,
    block_years: float | None,
    *,
    waived: int = 0,
    takes_blocks: bool = True,
) -> Checks:
    """Warn of what the labels and attributes show. They are known even if the values are lazy."""
    dim = time_dim(grid, dims)
    index = labels_along(grid, dim)
    if (years := years_of(index)) is not None:
        years = _pooled_years(grid, dims, dim, years)
        if np.unique(years).size > len(index):
            index = require("pandas").Index(np.unique(years), name="year")
    warnings, _ = label_warnings(index, True, block_years, takes_blocks)
    if waived != EVERY_DOUBT:
        for warning in [*warnings, *tail_warnings(provenance_of(grid), sign, grid)]:
            warn(warning, RecordWarning)
    if warnings or math.prod(grid.sizes[each] for each in dims) > grid.sizes[dim]:
        waived |= (
            statuses.SELECTED_VALUES | statuses.NOT_INDEPENDENT
        )  # These need one annual series.
    return Checks(sign, len(dims), years, block_years, valid_range(grid), waived)


def pooled(values: Array, n_dims: int) -> Array:
    """Join the last axes, and put NaN for what is masked."""
    if values.dtype.kind not in "fiu" or np.ma.isMA(values):
        values = filled(*as_numbers(values))
    return values.reshape(*values.shape[:-n_dims], math.prod(values.shape[-n_dims:]))


def without_sure_codes(values: Array) -> tuple[Array, Array, int]:
    """Return the series without what is surely a code, their flags, and the count of codes."""
    status = np.zeros(values.shape[:-1], dtype=np.int64)
    low, high = np.fmin.reduce(values, axis=-1), np.fmax.reduce(values, axis=-1)
    suspects, n_codes = may_hold_codes(low, high) & np.isfinite(low) & np.isfinite(high), 0
    if suspects.any():
        sure, doubtful = (marks.T for marks in mark_codes(values[suspects].T))
        status[suspects] = statuses.DOUBTFUL_CODE * doubtful.any(axis=-1)
        if n_codes := int(sure.sum()):
            values = values.astype(np.result_type(values, np.float32))
            values[suspects] = np.where(sure, np.nan, values[suspects])
    return values, status, n_codes


def _in_time(rows: Array, n: Array, checks: Checks) -> Array:
    """Return the flags of the rules that look at the order of the values."""
    years, stated, flags = checks.years, checks.block_years, np.zeros(len(rows), dtype=np.int64)
    if years is None:
        return flags if stated else statuses.NOT_INDEPENDENT * (persistence(rows) > 0)
    if (stated or 1) < 1:
        return np.asarray(statuses.SEASONAL * seasonal(years, rows))
    if (stated or 1) == 1 and not checks.waived & statuses.SELECTED_VALUES:
        order, gappy = np.argsort(years), (n > 0) & (n < np.ptp(years) - 1)
        some, years = rows[gappy][:, order], years[order]
        selected = isolated_extremes(years, some, checks.sign).any(axis=1)
        flags[gappy] = selected | (mostly_empty(years, some) & (stated is None))
    return statuses.SELECTED_VALUES * flags


def _flags(rows: Array, checks: Checks) -> Array:
    ascending = np.sort(rows.astype(float, copy=False))
    n = np.full(len(rows), rows.shape[1])
    gappy = np.isnan(ascending[:, -1])
    n[gappy] -= np.isnan(ascending[gappy]).sum(axis=1)
    dry, flags = ascending[:, 0] == 0, _in_time(rows, n, checks)
    if (suspects := may_have_far_values(ascending, n)).any():
        flags[suspects] |= statuses.FAR_VALUE * far_values(ascending[suspects]).any(axis=1)
    flags |= statuses.INVALID_VALUE * outside(rows, checks.valid)
    distinct = 1 + (ascending[:, 1:] > ascending[:, :-1]).sum(axis=1)
    if checks.waived & statuses.RUNS_DRY:  # The dry years are not fitted.
        distinct, n = distinct - dry, n - (ascending == 0).sum(axis=1)
    return np.asarray(
        flags | statuses.RUNS_DRY * dry | statuses.COARSE_VALUES * coarse(distinct, n)
    )


def checked_cells(values: Array, checks: Checks) -> tuple[Array, Array, int]:
    """Return each cell's series without sure codes, the flags of its doubts, and their count."""
    values = pooled(values, checks.n_dims)
    if not values.size:
        return values, np.zeros(values.shape[:-1], dtype=np.int64), 0
    values, coded, n_codes = without_sure_codes(values)
    series, step = values[None], max(1, CHUNK_SIZE // values.shape[-1])
    flags = np.concatenate(
        [
            _flags(series[np.unravel_index(rows, series.shape[:-1])], checks)
            for rows in np.split(np.arange(coded.size), range(step, coded.size, step))
        ]
    ).reshape(coded.shape)
    return values, coded | (flags & ~checks.waived), n_codes


def _fit_chunk(
    values: Array, carried: Array, *others: Array, work: Work, checks: Checks, scope: Scope | None
) -> dict[str, Any]:
    values, warnings, n_codes = checked_cells(values, checks)
    if np.ndim(carried):
        carried = pooled(carried, checks.n_dims)  # Of a year left out, only that still matters.
        carried = np.where(np.isnan(values), carried & statuses.EXTREME_LEFT_OUT, carried)
        warnings = warnings | np.bitwise_or.reduce(carried, axis=-1)
    warnings = np.where(warnings & statuses.DOUBTFUL_CODE, warnings & ~statuses.FAR_VALUE, warnings)
    found = dict(work(values, *others))
    status = found["status"] | warnings * (found["status"] < statuses.FAILED)
    if scope is not None:
        if n_codes := n_codes + found.get("codes", 0):
            message = f"{n_codes} values are codes, such as -9999 or 9.97e36, and count as missing."
            warn(message, RecordWarning)
        warn_batch(np.asarray(status), scope)
    return found | {"status": status_codes(status)}


def fit_cells(
    work: Work, inputs: Sequence[Input], outputs: Mapping[str, Output], checks: Checks, scope: Scope
) -> dict[str, Any]:
    """Check and fit each series of the first input, and describe what every fitted grid has.

    `work` gives a "status" of flags among its outputs, and may count "codes" of its own.
    """
    (grid, dims), *others = inputs
    carried: Input = (0, ())
    if (flags := carried_statuses(grid)) is not None and set(dims) <= set(flags.dims):
        carried = flags, dims
    inputs = [(without_status_coordinates(grid), dims), carried, *others]
    # A worker's warning would come once for each chunk, or not at all.
    chunk = partial(_fit_chunk, work=work, checks=checks, scope=None if is_lazy(inputs) else scope)
    variables = over_cells(chunk, inputs, outputs)
    describe_fit(variables, grid)
    return variables
