"""The arrays that a caller passes, checked and matched to the grid."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from gevstats._extras import require
from gevstats._input import as_floats
from gevstats._labelled import matched, plain_values
from gevstats._record.spacing import spacing_doubts
from gevstats._record.years import years_of
from gevstats._warnings import RecordWarning, warn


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
    if any(len(data_array.chunksizes.get(each, ())) > 1 for each in dims):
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


def check_spacing(
    data_array: Any, dims: list[Hashable], block_years: float | None, takes_blocks: bool = True
) -> None:
    """The times are known even when the values are lazy."""
    for dim in dims:
        years = years_of(data_array.indexes.get(dim))
        if years is not None:
            for doubt in spacing_doubts(years, block_years, takes_blocks):
                warn(doubt, RecordWarning)
            return


def on_the_grid(value: Any, name: str, source: Any) -> Any:
    """Return one number, or a DataArray with the labels of the grid."""
    if not isinstance(value, type(source)):
        if np.ndim(value := as_floats(value, name)):
            raise TypeError(f"{name} must be one number, or a DataArray on the same grid.")
        return value
    # Under other names for the same dimensions, every cell would meet every other.
    own, lacking = set(value.dims) - set(source.dims), set(source.dims) - set(value.dims)
    if {value.sizes[dim] for dim in own} & {source.sizes[dim] for dim in lacking} - {1}:
        raise ValueError(
            f"The {name} has the dimensions {value.dims}, but the grid has {source.dims}. Rename "
            f"the {name}'s to match, or broadcast it against the grid."
        )
    return matched(plain_values(value), source)
