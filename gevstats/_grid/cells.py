"""The arrays that a caller passes, checked and matched to the grid."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from gevstats._input.extras import require
from gevstats._input.labelled import matched, plain_values, without_status_coordinates
from gevstats._input.values import as_floats
from gevstats._messages.raising import warn_each
from gevstats._record.codes import mark_codes
from gevstats._record.provenance import unit_warnings, units_of
from gevstats._types import Array


def _series_dims(data_array: Any, dim: Any) -> list[Hashable]:
    """Return the caller's one dimension, or several, as a list without repeats."""
    if isinstance(dim, Hashable) and dim in data_array.dims:
        return [dim]
    if isinstance(dim, list | tuple) and dim and set(dim) <= set(data_array.dims):
        return list(dict.fromkeys(dim))
    raise ValueError(f"dim must be among the dimensions {data_array.dims}; got {dim!r}.")


def checked_array(data_array: Any, dim: Any, names: Iterable[str]) -> tuple[Any, list[Hashable]]:
    """Return the array of bare numbers with each series in one chunk, and the series' dimensions.

    `names` are those that the result will have.
    """
    if not isinstance(data_array, require("xarray").DataArray):
        raise TypeError(
            f"A grid must be an xarray.DataArray; got {type(data_array).__name__}. Select one "
            "variable of a Dataset, or use fit(data, axis=...) for a plain array."
        )
    dims = _series_dims(data_array, dim)
    refuse_clashes(data_array, names, dims)
    data_array = plain_values(data_array)
    chunks = data_array.variable.chunksizes
    if any(len(chunks.get(name, ())) > 1 for name in dims):
        whole_series = dict.fromkeys(data_array.dims, "auto") | dict.fromkeys(dims, -1)
        data_array = data_array.chunk(whole_series)
    return data_array, dims


def refuse_clashes(grid: Any, names: Iterable[str], consumed: Iterable[Hashable] = ()) -> None:
    """Raise an error if a result would inherit a dimension or coordinate with one of its names.

    It inherits nothing that lies along the `consumed` dimensions.
    """
    gone = set(consumed)
    inherited = set(grid.dims) - gone
    inherited |= {name for name, coord in grid.coords.items() if gone.isdisjoint(coord.dims)}
    clashes = [name for name in names if name in inherited]
    if clashes:
        name = clashes[0]
        raise ValueError(
            f"The grid has a dimension or coordinate {name!r}, which the result needs as a name. "
            f"Rename it first: .rename({name}='{name}_')."
        )


def _may_be_one_dimension(own: Any, other: Any) -> bool:
    """Return whether two coordinates look like one dimension under two names."""
    if own.size != other.size or own.size == 1:
        return False
    if not own.indexes or own.isin(other).any():
        return True
    return own.dtype.kind == "f" and (other.dtype.kind == "f" or not other.indexes)


def on_the_grid(value: Any, name: str, source: Any, consumed: Iterable[Hashable] = ()) -> Any:
    """Return one number, or a DataArray with the labels of the grid."""
    if not isinstance(value, type(source)):
        number = as_floats(value, name)
        if np.ndim(number):
            raise TypeError(f"{name} must be one number, or a DataArray on the same grid.")
        return number
    extra = set(value.dims) - {*source.dims, name}
    lacking = set(source.dims) - {*value.dims, *consumed}
    # Under two names for one dimension, every cell would meet every other.
    if any(_may_be_one_dimension(value[dim], source[other]) for dim in extra for other in lacking):
        raise ValueError(
            f"The {name} has the dimensions {value.dims}, but the grid has {source.dims}. Rename "
            f"the {name}'s to match, or broadcast it against the grid."
        )
    return matched(without_status_coordinates(plain_values(value)), source)


def fixed_map(
    value: Any, name: str, grid: Any, dims: list[Hashable], outputs: Iterable[str]
) -> Any:
    """Return the map of a fixed parameter on the grid. `outputs` name the fit's results."""
    if set(dims) & set(value.dims):
        raise ValueError(f"A fixed parameter cannot vary along {' or '.join(map(repr, dims))}.")
    refuse_clashes(value, outputs)
    return on_the_grid(value, name, grid, dims)


def matched_event(event: Any, source: Any) -> Any:
    """Return an event as `on_the_grid` does, and warn if it states another unit."""
    warn_each(unit_warnings("event", event, "grid", units_of(source)))
    return on_the_grid(event, "event", source)


def event_without_codes(event: Array) -> Array:
    """Return a chunk of an event with NaN for what is surely a code."""
    series_of_one = np.asarray(event)[None]
    sure, _ = mark_codes(series_of_one)
    return np.where(sure[0], np.nan, event)
