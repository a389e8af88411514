"""What the package reads from labelled arrays, without importing xarray or pandas."""

import operator
import re
from collections.abc import Hashable
from functools import reduce
from typing import Any

import numpy as np

from gevstats._input.extras import require
from gevstats._input.values import as_numbers, filled
from gevstats._messages import input_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._types import Array

# Lazy blocks carry the flags of `_status.py` in a coordinate. Its name ends in their own, so that
# the variables of a Dataset do not share one.
STATUS_COORDINATE = "doubts"
_FILL_ATTRIBUTES = ("_FillValue", "missing_value")
_SINCE = re.compile(r"(?P<unit>[a-z]+?)s? +since +(?P<year>\d{1,4})(?:-(?P<month>\d\d?))?")


def without_fills(array: Any) -> Any:
    """Return a DataArray with NaN for any value that it states as its fill."""
    attrs, encoding = dict(array.attrs), array.encoding
    fills = [np.ravel(attrs.pop(key)) for key in _FILL_ATTRIBUTES if key in attrs]
    if fills:
        # Single precision rounds a fill. An integer type that cannot hold one holds none.
        stated = np.concatenate(fills).astype(array.dtype if array.dtype.kind == "f" else float)
        array = array.where(~array.isin(stated))
        array.attrs, array.encoding = attrs, encoding
    return array


def plain_values(array: Any) -> Any:
    """Return a DataArray of bare numbers, with pint's unit in `attrs` and NaN for a stated fill."""
    packing = array.attrs.get("scale_factor", 1), array.attrs.get("add_offset", 0)
    if np.any(packing[0] != 1) or np.any(packing[1] != 0):
        raise ValueError(
            "The array is still packed: it has a scale_factor or an add_offset. Unpack its Dataset "
            "with xarray.decode_cf."
        )
    # Asking a variable for its data would load one that is still on disk.
    held = array.variable._data
    if hasattr(held, "magnitude"):
        array = array.copy(deep=False, data=held.magnitude).assign_attrs(units=str(held.units))
    return without_fills(array)


def valid_range(array: Any) -> tuple[float, float]:
    """Return what CF's attributes allow. Those of an integer type are in the packed units."""
    attrs, encoding = getattr(array, "attrs", {}), getattr(array, "encoding", {})
    stated = [attrs.get("valid_min", -np.inf), attrs.get("valid_max", np.inf)]
    ends = []
    for end in attrs["valid_range"] if np.shape(attrs.get("valid_range", 0)) == (2,) else stated:
        if np.size(end) != 1 or (kind := np.asarray(end).dtype.kind) not in "fiu":
            return -np.inf, np.inf
        if kind != "f":
            end = end * encoding.get("scale_factor", 1) + encoding.get("add_offset", 0)
        ends.append(float(np.ravel(end)[0]))
    return min(ends), max(ends)


def _is_time(array: Any, name: Hashable, dim: Hashable) -> bool:
    if name not in array.coords or array[name].dims != (dim,):
        return False
    if name == dim and dim in array.indexes and array.indexes[dim].dtype.kind == "O":
        return True  # Its own labels are text or a model's dates, and stand.
    own = array[name]
    like_years = (
        name == dim and own.dtype.kind in "iuf" and bool(((own >= 1000) & (own < 3000)).all())
    )
    return like_years or own.dtype.kind == "M" or str(name).lower() in ("year", "time", "date")


def is_status_coordinate(name: Hashable) -> bool:
    return str(name).partition("_")[0] == STATUS_COORDINATE


def without_status_coordinates(array: Any) -> Any:
    return array.drop_vars([name for name in array.coords if is_status_coordinate(name)])


def carried_statuses(array: Any) -> Any:
    """Return an array's own flags as a variable, or None. One made from several has them all."""
    names = [name for name in array.coords if is_status_coordinate(name)]
    own = [name for name in names if name == f"{STATUS_COORDINATE}_{array.name}"]
    flags = [array[name].variable.fillna(0).astype(np.int64) for name in own or names]
    return reduce(operator.or_, flags) if flags else None


def labels_along(array: Any, dim: Hashable) -> Any:
    """Return a dimension's index, or else the times along it, with CF's "days since" as dates."""
    name = next((key for key in [dim, *array.coords] if _is_time(array, key, dim)), dim)
    index = (
        array.indexes.get(dim)
        if name == dim
        else require("pandas").Index(array[name].values, name=name)
    )
    if index is None or index.dtype.kind not in "fiu":
        return index
    if not (since := _SINCE.match(str(array[name].attrs.get("units")).strip().lower())):
        return index
    if since["unit"] not in ("month", "year"):  # xarray refuses these two, since they vary.
        xarray = require("xarray")
        return xarray.decode_cf(xarray.Dataset(coords={dim: array[name].variable})).indexes[dim]
    months = np.floor(index.to_numpy() * (12 if since["unit"] == "year" else 1) + 1e-6)
    months += 12 * (int(since["year"]) - 1970) + int(since["month"] or 1) - 1
    return require("pandas").DatetimeIndex(months.astype(int).astype("M8[M]").astype("M8[s]"))


def as_series(data: Any) -> Any:
    """Return a DataFrame or a DataArray that holds one series as a Series, and the rest as is."""
    if hasattr(data, "columns") and 1 in data.shape:
        return data.iloc[:, 0] if data.shape[1] == 1 else data.iloc[0].rename(None)
    long = [dim for dim in getattr(data, "dims", ()) if data.sizes[dim] != 1]
    if not hasattr(data, "variable") or len(long) > 1 or not data.ndim:
        return data
    dim, array = [*long, *data.dims][0], plain_values(data)
    values = array if array.dtype == bool else filled(*as_numbers(array))
    series = require("pandas").Series(np.ravel(values), labels_along(array, dim), name=array.name)
    series.attrs = dict(array.attrs) | {"valid_range": list(valid_range(array))}
    if (flags := carried_statuses(array)) is not None:
        series.attrs[STATUS_COORDINATE] = int(np.bitwise_or.reduce(np.ravel(flags.values)))
    return series


def _positions(labels: Any, wanted: Any) -> Array:
    """Return where each wanted label stands, or -1. Single precision rounds a latitude."""
    if not labels.is_unique:
        return np.full(len(wanted), -1)
    kinds = {labels.dtype.kind, wanted.dtype.kind}
    if not kinds <= set("fiu") or not (np.append(labels, wanted) % 1).any():
        return np.asarray(labels.get_indexer(wanted))
    order = np.argsort(labels.to_numpy())
    ascending, wanted = labels[order].astype(float), wanted.astype(float)
    spacing = min(np.diff(np.unique(each)).min(initial=np.inf) for each in (ascending, wanted))
    tolerance = min(1e-6 * np.max(abs(wanted)), spacing / 4)
    found = ascending.get_indexer(wanted, method="nearest", tolerance=tolerance)
    return np.asarray(np.where(found < 0, -1, order[found]))


def _require_same_places(array: Any, reference: Any) -> None:
    """Station names and curvilinear latitudes are coordinates too, though they index nothing."""
    for name in set(array.coords) & set(reference.coords) - set(array.indexes):
        own, wanted = array[name].variable, reference[name].variable
        if not own.ndim or dict(own.sizes) != dict(wanted.sizes) or is_status_coordinate(name):
            continue
        if own.chunks and wanted.chunks and own.data.name == wanted.data.name:
            continue  # One lazy array. Any other must be computed, but coordinates are small.
        own = own.transpose(*wanted.dims)
        rounded = own.dtype.kind == wanted.dtype.kind == "f"
        if not (np.allclose(own, wanted, equal_nan=True) if rounded else own.equals(wanted)):
            raise ValueError(
                f"The arrays are not on one grid: their coordinates {name!r} differ. Put them in "
                f"one order, or match them by position with drop_vars({name!r})."
            )


def matched(array: Any, reference: Any) -> Any:
    """Return a DataArray with the reference's labels, along each dimension that both label."""
    for dim in array.dims:
        if dim not in array.indexes or dim not in reference.indexes:
            continue
        own, wanted = array.indexes[dim], reference.indexes[dim]
        if own.equals(wanted):
            continue
        positions = _positions(own, wanted)
        if (positions < 0).any():
            raise ValueError(
                f"The arrays are not on one grid: {dim!r} has the label {wanted[positions < 0][0]} "
                "in one and not in another. Put them on one with sel or interp, or pass .values "
                "to match them by position."
            )
        array = array.isel({dim: positions}).assign_coords({dim: reference[dim].variable})
    _require_same_places(array, reference)
    return array


def _is_series(value: Any) -> bool:
    return hasattr(value, "iloc") and value.ndim == 1


def _is_counted(labels: Any) -> bool:
    """Are these only the positions, which pandas gives to what has no labels?"""
    return labels.name is None and labels.equals(require("pandas").RangeIndex(len(labels)))


def with_levels_of(own: Any, wanted: Any) -> Any:
    """Put the levels of a MultiIndex in the order of another's, if they have the same names."""
    named = own.nlevels == wanted.nlevels > 1 and set(own.names) == set(wanted.names) - {None}
    return own.reorder_levels(wanted.names) if named else own


def _order(own: Any, wanted: Any, what: str) -> Any:
    """Return the positions that match labels to the wanted ones, or all if position must do."""
    own = with_levels_of(own, wanted)
    if len(own) != len(wanted) or len(own) < 2 or own.equals(wanted):
        return slice(None)
    alike = own.nlevels == wanted.nlevels
    found = _positions(own, wanted) if alike else np.full(len(own), -1)
    if (found >= 0).all() and wanted.is_unique:
        return found
    if _is_counted(own) or _is_counted(wanted):
        return slice(None)
    if alike and (moved := own.isin(wanted) & np.asarray(own != wanted)).any():
        raise ValueError(
            f"{what} share only some labels, and {own[moved].tolist()[0]!r} stands in different "
            "positions. Give both the same labels, by reindex, or pass .values to match them by "
            "position."
        )
    warn(input_notes.BY_POSITION(what=what), RecordWarning)
    return slice(None)


def following(value: Any, labels: Any, axis: int = -1, what: str = "Two arguments") -> Any:
    """Put one axis of a pandas object, or of a DataArray, in the order of some labels."""
    if (own := _labels(value, axis)) is None:
        return value
    order = _order(own, labels, what)
    if hasattr(value, "dims"):
        return value.isel({value.dims[axis]: order})
    return value.iloc[order] if value.ndim == 1 or axis == -2 else value.iloc[:, order]


def _labels(value: Any, axis: int) -> Any:
    """Return those of an axis that is counted from the end, as numpy broadcasts."""
    if hasattr(value, "iloc"):
        return value.axes[axis] if value.ndim >= -axis else None
    return value.indexes.get(value.dims[axis]) if len(getattr(value, "dims", ())) >= -axis else None


def _by_axis(values: list[Any], axis: int) -> list[Any]:
    """pandas has no named dimensions, so whatever meets its objects is matched axis by axis."""
    first = next((each for each in values if _labels(each, axis) is not None), None)
    return [
        following(each, _labels(first, axis), axis)
        if first is not None and (hasattr(each, "iloc") or hasattr(first, "iloc"))
        else each
        for each in values
    ]


def in_one_order(values: list[Any]) -> list[Any]:
    """Put DataArrays and Series in the order of the first, so that position matches label.

    Those whose dimensions have other names are left to be matched by position.
    """
    if sum(hasattr(value, "attrs") for value in values) < 2:
        return values
    names = {dim for value in values for dim in getattr(value, "dims", ())}
    values = [
        value.to_xarray() if _is_series(value) and value.index.name in names else value
        for value in values
    ]
    values = _by_axis(_by_axis(values, -1), -2)
    arrays = [value for value in values if hasattr(value, "dims")]
    if len(arrays) < 2:
        return values
    widest = max(arrays, key=lambda array: array.ndim).dims
    named = [array for array in arrays if set(array.dims) <= set(widest)]
    leading = next((array.dims for array in named if array.dims), ())
    in_turn = iter(leading)
    dims = [next(in_turn) if dim in leading else dim for dim in widest]

    def arranged(array: Any) -> Any:
        for dim in array.dims:
            first = next(
                each
                for each in named
                if dim in each.dims and each.sizes[dim] >= min(array.sizes[dim], 2)
            )
            if array.sizes[dim] > 1 and dim in first.indexes:
                array = matched(array, first[dim])
            elif array.sizes[dim] < first.sizes[dim] and dim in {*array.indexes} & {*first.indexes}:
                warn(
                    f"One array has only {dim} = {array.indexes[dim][0]}, but is used for every "
                    f"{dim} of another. If that is meant, squeeze it first."
                )
        _require_same_places(array, named[0])
        return array.expand_dims([dim for dim in dims if dim not in array.dims]).transpose(*dims)

    return [arranged(value) if any(value is each for each in named) else value for value in values]


def along_series(fixed: Any, data: Any, axis: int) -> Any:
    """Put a labelled fixed parameter in the order of the series of a labelled batch."""
    if not isinstance(axis, int) or not -np.ndim(data) <= axis < np.ndim(data):
        return fixed
    if hasattr(data, "iloc") and data.ndim == 2:
        return following(fixed, data.axes[axis - 1 if axis > 0 else axis + 1])
    if hasattr(data, "dims") and data.size:
        return in_one_order([data.isel({data.dims[axis]: 0}, drop=True), fixed])[1]
    return fixed


def _spell(labels: Any, numbers: Array) -> bool:
    """Do labels such as 100, "100 yr" or "1%" hold these numbers, in this order?"""
    found = [re.search(r"\d+\.?\d*", str(label)) for label in labels]
    held = [float(each[0]) for each in found if each]
    fits = len(labels) == len(held) == numbers.size
    return fits and any(np.allclose(held, factor * numbers) for factor in (1, 100))


def labelled_axis_first(table: Any, numbers: Any) -> Any:
    """Turn a DataFrame or DataArray so that the axis labelled by these numbers comes first."""
    if np.ndim(numbers) != 1:
        return table
    numbers = np.asarray(numbers, dtype=float)
    if hasattr(table, "dims"):
        dims = (dim for dim in table.dims if _spell(table.indexes.get(dim, ()), numbers))
        return table.transpose(*list(dims)[:1], ...)
    across = hasattr(table, "columns") and _spell(table.columns, numbers)
    return table.T if across and not _spell(table.index, numbers) else table
