"""What the fits with and without covariates share: check each cell, fit it, give it a status."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np

from gevstats._fitting.status_words import status_codes, warn_batch
from gevstats._grid.loop import Input, Output, Work, is_lazy, over_cells
from gevstats._grid.metadata import describe_fit
from gevstats._grid.records import Checks, checked_cells, pooled
from gevstats._input.labelled import carried_statuses, without_status_coordinates
from gevstats._messages import series_notes, statuses
from gevstats._messages.notes import Note
from gevstats._messages.raising import RecordWarning, recorded_warnings, warn
from gevstats._messages.wording import Scope
from gevstats._record.provenance import earlier_warnings, provenance_of
from gevstats._types import Array, Values


def without_repeated_warnings(grid: Any) -> AbstractContextManager[list[Note]]:
    """Return a context that does not warn again of what earlier steps found in these data."""
    return recorded_warnings(earlier_warnings(provenance_of(grid)))


def with_flags(status: Values, flags: Values) -> Values:
    """Return the status with more flags, but only for the series that have a fit."""
    return status | flags * (status < statuses.FAILED)


def _carried_flags(carried: Array, values: Array, n_dims: int) -> Values:
    """Return each cell's flags from those that its lazy blocks carry, year by year."""
    by_year = pooled(carried, n_dims)
    # Of a year that was left out, it matters only whether it was the extreme.
    by_year = np.where(np.isnan(values), by_year & statuses.EXTREME_LEFT_OUT, by_year)
    return np.bitwise_or.reduce(by_year, axis=-1)


def _fit_chunk(
    values: Array,
    carried: Array,
    *others: Array,
    work: Work,
    checks: Checks,
    scope: Scope | None,
    lazy: bool,
) -> dict[str, Any]:
    """Return the work's outputs, with codes as the status."""
    values, flags, n_codes = checked_cells(values, checks)
    if np.ndim(carried):
        flags = flags | _carried_flags(carried, values, checks.n_dims)
    # A code lies far from the rest too, and is the more telling of the two.
    flags = np.where(flags & statuses.CODE_FOR_NO_VALUE, flags & ~statuses.FAR_VALUE, flags)

    results = work(values, *others)
    status = with_flags(results["status"], flags)
    if not lazy:  # A worker's warning would come once for each chunk, or not at all.
        n_codes += results.get("n_codes", 0)
        if n_codes:
            warn(series_notes.CODES_LEFT_OUT(count=n_codes), RecordWarning)
        if scope is not None:
            warn_batch(np.asarray(status), scope)
    return {**results, "status": status_codes(status)}


def fit_cells(
    work: Work,
    inputs: Sequence[Input],
    outputs: Mapping[str, Output],
    checks: Checks,
    scope: Scope | None,
) -> dict[str, Any]:
    """Check and fit each series of the first input, and return the variables of the fitted grid.

    `work` gives a "status" of flags among its outputs, and may count "n_codes" of its own. Without
    a scope, the caller warns of the statuses.
    """
    (grid, dims), *others = inputs
    carried = Input(0)  # `_fit_chunk` takes one number to mean that the grid carries no flags.
    flags = carried_statuses(grid)
    if flags is not None and set(dims) <= set(flags.dims):
        carried = Input(flags, dims)
    inputs = [Input(without_status_coordinates(grid), dims), carried, *others]

    fit_chunk = partial(_fit_chunk, work=work, checks=checks, scope=scope, lazy=is_lazy(inputs))
    variables = over_cells(fit_chunk, inputs, outputs)
    describe_fit(variables, grid)
    return variables
