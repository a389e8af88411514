"""The one loop over a grid's cells, lazy if dask holds any input."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.extras import require
from gevstats._types import Array

Work = Callable[..., Mapping[str, Any]]  # from a chunk of each input to that of each output


class Input(NamedTuple):
    """An array, or one number for all cells."""

    array: Any
    dims: Sequence[Hashable] = ()  # those that lie within a cell; they are a chunk's last axes


class Output(NamedTuple):
    """What dask must know of a result before it is computed."""

    dtype: Any = float
    sizes: Mapping[str, int] = {}  # of the dimensions that lie within a cell


def is_lazy(inputs: Sequence[Input]) -> bool:
    return any(getattr(array, "chunks", None) is not None for array, _ in inputs)


@np.errstate(all="ignore")
def _as_ufunc(*chunks: Array, work: Work, outputs: Mapping[str, Output]) -> Any:
    """Return the work's results as `apply_ufunc` wants them: one array, or a tuple of several."""
    results = work(*chunks)
    arrays = tuple(np.asarray(results[name], output.dtype) for name, output in outputs.items())
    return arrays if len(arrays) > 1 else arrays[0]


def over_cells(
    work: Work, inputs: Sequence[Input], outputs: Mapping[str, Output]
) -> dict[str, Any]:
    """Return each output as a DataArray, from the work on every chunk of the inputs."""
    sizes = {dim: size for output in outputs.values() for dim, size in output.sizes.items()}
    results = require("xarray").apply_ufunc(
        partial(_as_ufunc, work=work, outputs=outputs),
        *(array for array, _ in inputs),
        input_core_dims=[list(dims) for _, dims in inputs],
        output_core_dims=[list(output.sizes) for output in outputs.values()],
        dask="parallelized",
        output_dtypes=[output.dtype for output in outputs.values()],
        dask_gufunc_kwargs={"allow_rechunk": True, "output_sizes": sizes},
        keep_attrs=True,
    )
    if len(outputs) == 1:
        results = [results]
    return dict(zip(outputs, results, strict=True))


def spread_along(array: Any, sizes: Mapping[Hashable, int]) -> Any:
    """Repeat an array along those of some dimensions that it lacks."""
    return array.expand_dims({dim: size for dim, size in sizes.items() if dim not in array.dims})
