"""The arrays that a caller passes, checked and matched to the grid."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from gevstats._input.extras import require
from gevstats._input.labelled import matched, plain_values, without_status_coordinates
from gevstats._input.values import as_floats


def checked_array(data_array: Any, dim: Any, names: Iterable[str]) -> tuple[Any, list[Hashable]]:
    """Return the array of bare numbers with each series in one chunk, and the series' dimensions.

    `names` are those that the result will have.
    """
    if not isinstance(data_array, require("xarray").DataArray):
        raise TypeError(
            f"A grid must be an xarray.DataArray; got {type(data_array).__name__}. Select one "
            "variable of a Dataset, or use fit(data, axis=...) for a plain array."
        )
    dims = [dim] if isinstance(dim, Hashable) and dim in data_array.dims else dim
    if not (isinstance(dims, list | tuple) and dims and set(dims) <= set(data_array.dims)):
        raise ValueError(f"dim must be among the dimensions {data_array.dims}; got {dim!r}.")
    dims = list(dict.fromkeys(dims))
    refuse_clashes(data_array.isel(dict.fromkeys(dims, slice(0))), names, dims)
    data_array = plain_values(data_array)
    if any(len(data_array.variable.chunksizes.get(each, ())) > 1 for each in dims):
        data_array = data_array.chunk(
            dict.fromkeys(data_array.dims, "auto") | dict.fromkeys(dims, -1)
        )
    return data_array, dims


def refuse_clashes(grid: Any, names: Iterable[str], consumed: Iterable[Hashable] = ()) -> None:
    gone = set(consumed)
    kept = {name for name, coord in grid.coords.items() if not gone & set(coord.dims)}
    for name in (kept | set(grid.dims) - gone) & set(names):
        raise ValueError(
            f"The grid has a dimension or coordinate {name!r}, which the result needs as a name. "
            f"Rename it first: .rename({name}='{name}_')."
        )


def _may_be_one(own: Any, other: Any) -> bool:
    """Under two names for one dimension, every cell would meet every other."""
    if own.size != other.size or own.size == 1:
        return False
    if not own.indexes or own.isin(other).any():
        return True
    return own.dtype.kind == "f" and (other.dtype.kind == "f" or not other.indexes)


def on_the_grid(value: Any, name: str, source: Any, consumed: Iterable[Hashable] = ()) -> Any:
    """Return one number, or a DataArray with the labels of the grid."""
    if not isinstance(value, type(source)):
        if np.ndim(value := as_floats(value, name)):
            raise TypeError(f"{name} must be one number, or a DataArray on the same grid.")
        return value
    own, lacking = (
        set(value.dims) - {*source.dims, name},
        set(source.dims) - {*value.dims, *consumed},
    )
    if any(_may_be_one(value[dim], source[other]) for dim in own for other in lacking):
        raise ValueError(
            f"The {name} has the dimensions {value.dims}, but the grid has {source.dims}. Rename "
            f"the {name}'s to match, or broadcast it against the grid."
        )
    return matched(without_status_coordinates(plain_values(value)), source)
