"""The one loop over a grid's cells, lazy if dask holds any input, and the checks of every fit."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gevstats import _status
from gevstats._extras import require
from gevstats._fitting.report import status_codes, warn_batch
from gevstats._grid.metadata import describe_fit
from gevstats._input import as_numbers, filled
from gevstats._record.codes import mark_codes, may_hold_codes
from gevstats._record.values import runs_dry
from gevstats._types import Array
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import Scope

Input = tuple[Any, Sequence[Hashable]]  # an array, and the dimensions that lie within a cell
Work = Callable[..., Mapping[str, Any]]  # from a chunk of each input to that of each output


class Output(NamedTuple):
    dtype: Any = float
    sizes: Mapping[str, int] = {}  # of the dimensions that lie within a cell


def is_lazy(inputs: Sequence[Input]) -> bool:
    return any(getattr(array, "chunks", None) is not None for array, _ in inputs)


@np.errstate(all="ignore")
def _in_order(*chunks: Array, work: Work, outputs: Mapping[str, Output]) -> Any:
    found = work(*chunks)
    arrays = tuple(np.asarray(found[name], each.dtype) for name, each in outputs.items())
    return arrays if len(arrays) > 1 else arrays[0]


def over_cells(
    work: Work, inputs: Sequence[Input], outputs: Mapping[str, Output]
) -> dict[str, Any]:
    sizes = {dim: size for each in outputs.values() for dim, size in each.sizes.items()}
    found = require("xarray").apply_ufunc(
        partial(_in_order, work=work, outputs=outputs),
        *(array for array, _ in inputs),
        input_core_dims=[list(dims) for _, dims in inputs],
        output_core_dims=[list(each.sizes) for each in outputs.values()],
        dask="parallelized",
        output_dtypes=[each.dtype for each in outputs.values()],
        dask_gufunc_kwargs={"allow_rechunk": True, "output_sizes": sizes},
        keep_attrs=True,
    )
    return dict(zip(outputs, found if len(outputs) > 1 else [found], strict=True))


def pooled(values: Array, n_dims: int) -> Array:
    """Join the last axes, and put NaN for what is masked."""
    if values.dtype.kind not in "fiu" or np.ma.isMA(values):
        values = filled(*as_numbers(values))
    return values.reshape(*values.shape[:-n_dims], math.prod(values.shape[-n_dims:]))


def _checked(values: Array) -> tuple[Array, Array, int]:
    """Return the series without what is surely a code, their doubts, and the count of codes."""
    status = np.zeros(values.shape[:-1], dtype=np.int32)
    if not values.size:
        return values, status, 0
    low, high = np.fmin.reduce(values, axis=-1), np.fmax.reduce(values, axis=-1)
    suspects, n_codes = may_hold_codes(low, high) & np.isfinite(low) & np.isfinite(high), 0
    if suspects.any():
        sure, doubtful = (marks.T for marks in mark_codes(values[suspects].T))
        status[suspects] = _status.DOUBTFUL_CODE * doubtful.any(axis=-1)
        if n_codes := int(sure.sum()):
            values = values.astype(np.result_type(values, np.float32))
            values[suspects] = np.where(sure, np.nan, values[suspects])
            low = np.fmin.reduce(values, axis=-1)
    return values, status | _status.RUNS_DRY * runs_dry(np.asarray(low)[..., None]), n_codes


class Fitter(NamedTuple):
    """A kind of fit. Its work gives a "status" of flags, and may count "codes" of its own."""

    work: Work
    scope: Scope
    waived: int = 0  # the doubts about a series that do not concern this fit


def _fit_chunk(
    values: Array, *others: Array, fitter: Fitter, n_dims: int, lazy: bool
) -> dict[str, Any]:
    values, doubts, n_codes = _checked(pooled(values, n_dims))
    found = dict(fitter.work(values, *others))
    status = found["status"] | (doubts & ~fitter.waived) * (found["status"] < _status.FAILED)
    if not lazy:  # A worker's warning would come once for each chunk, or not at all.
        if n_codes := n_codes + found.get("codes", 0):
            message = f"{n_codes} values are codes, such as -9999 or 9.97e36, and count as missing."
            warn(message, RecordWarning)
        warn_batch(np.asarray(status), fitter.scope)
    return found | {"status": status_codes(status)}


def fit_cells(
    fitter: Fitter, inputs: Sequence[Input], outputs: Mapping[str, Output]
) -> dict[str, Any]:
    """Check and fit each series of the first input, and describe what every fitted grid has."""
    grid, dims = inputs[0]
    work = partial(_fit_chunk, fitter=fitter, n_dims=len(dims), lazy=is_lazy(inputs))
    variables = over_cells(work, inputs, outputs)
    describe_fit(variables, grid)
    return variables
