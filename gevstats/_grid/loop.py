"""The one loop over a grid's cells, lazy if dask holds any input."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.extras import require
from gevstats._types import Array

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


def spread_along(array: Any, sizes: Mapping[Hashable, int]) -> Any:
    """Repeat an array along those of some dimensions that it lacks."""
    return array.expand_dims({dim: size for dim, size in sizes.items() if dim not in array.dims})
