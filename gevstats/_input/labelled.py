"""What the package reads from labelled arrays, without importing xarray or pandas."""

import operator
import re
from collections.abc import Hashable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.extras import require
from gevstats._input.values import as_numbers, filled
from gevstats._messages import input_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._types import Array

# Lazy annual blocks carry the flags of `statuses.py` in a coordinate, whose name users have stored.
# It ends in the array's own name, so that the variables of a Dataset do not share one.
STATUS_COORDINATE = "doubts"
_FILL_ATTRIBUTES = ("_FillValue", "missing_value")
_SINCE = re.compile(r"(?P<unit>[a-z]+?)s? +since +(?P<year>\d{1,4})(?:-(?P<month>\d\d?))?")
_SINGLE_PRECISION = 1e-6  # a relative difference between two labels that rounding can explain


def without_fills(array: Any) -> Any:
    """Return a DataArray with NaN for any value that it states as its fill."""
    attrs = dict(array.attrs)
    fills = [np.ravel(attrs.pop(key)) for key in _FILL_ATTRIBUTES if key in attrs]
    if not fills:
        return array
    # Single precision rounds a fill. An integer type that cannot hold one holds none.
    dtype = array.dtype if array.dtype.kind == "f" else float
    stated = np.concatenate(fills).astype(dtype)
    cleaned = array.where(~array.isin(stated))
    cleaned.attrs = attrs
    cleaned.encoding = array.encoding
    return cleaned


def plain_values(array: Any) -> Any:
    """Return a DataArray of bare numbers, with pint's unit in `attrs` and NaN for a stated fill."""
    scale_factor = array.attrs.get("scale_factor", 1)
    add_offset = array.attrs.get("add_offset", 0)
    if np.any(scale_factor != 1) or np.any(add_offset != 0):
        raise ValueError(
            "The array is still packed: it has a scale_factor or an add_offset. Unpack its Dataset "
            "with xarray.decode_cf."
        )
    # Asking a variable for its data would load one that is still on disk.
    data = array.variable._data
    if hasattr(data, "magnitude"):
        array = array.copy(deep=False, data=data.magnitude).assign_attrs(units=str(data.units))
    return without_fills(array)


class StatedRange(NamedTuple):
    """The values that CF's attributes allow."""

    low: float = -np.inf
    high: float = np.inf
    # It is in a file's integers, and the array has lost its encoding, as it does by `where`. So it
    # holds only if the values are whole, and thus were not unpacked.
    if_whole: bool = False


ANY_VALUE = StatedRange()


def _as_unsigned(ends: list[Array], array: Any) -> list[Array]:
    """Undo the sign that NetCDF 3, which has no unsigned types, gave to a range's ends."""
    stated = {**array.attrs, **getattr(array, "encoding", {})}.get("_Unsigned", "")
    signed = [end for end in ends if end.dtype.kind == "i"]
    reversed_ends = len(signed) == 2 and signed[0] >= 0 > signed[1]
    if str(stated).lower() != "true" and not reversed_ends:
        return ends
    return [end.view(f"u{end.itemsize}") if end.dtype.kind == "i" else end for end in ends]


def valid_range(array: Any) -> StatedRange:
    """Return what CF's attributes allow. Those of an integer type are in the packed units."""
    attrs = getattr(array, "attrs", {})
    stated = attrs.get("valid_range", ())
    if isinstance(stated, StatedRange):
        return stated
    if np.shape(stated) != (2,):
        stated = [attrs.get("valid_min", -np.inf), attrs.get("valid_max", np.inf)]
    ends = [np.ravel(end) for end in stated]
    if any(end.size != 1 or end.dtype.kind not in "fiu" for end in ends):
        return ANY_VALUE
    if not np.isfinite(ends).any():
        return ANY_VALUE

    encoding = getattr(array, "encoding", {})
    # Integers that a user typed have 64 bits. Narrower ones came from a file.
    from_file = any(end.dtype.kind != "f" and end.itemsize < 8 for end in ends)
    limits = []
    for end in _as_unsigned(ends, array):
        limit = float(end.item())
        if end.dtype.kind != "f":
            limit = limit * encoding.get("scale_factor", 1) + encoding.get("add_offset", 0)
        limits.append(float(np.ravel(limit)[0]))
    knows_packing = bool({"dtype", "scale_factor", "add_offset"} & encoding.keys())
    return StatedRange(min(limits), max(limits), if_whole=from_file and not knows_packing)


def is_status_coordinate(name: Hashable) -> bool:
    return str(name).partition("_")[0] == STATUS_COORDINATE


def without_status_coordinates(array: Any) -> Any:
    return array.drop_vars([name for name in array.coords if is_status_coordinate(name)])


def carried_statuses(array: Any) -> Any:
    """Return an array's own flags as a variable, or None. One made from several has them all."""
    names = [name for name in array.coords if is_status_coordinate(name)]
    if not names:
        return None
    own_name = f"{STATUS_COORDINATE}_{array.name}"
    if own_name in names:
        names = [own_name]
    flags = [array[name].variable.fillna(0).astype(np.int64) for name in names]
    return reduce(operator.or_, flags)


def _is_time(array: Any, name: Hashable, dim: Hashable) -> bool:
    """Tell whether a coordinate gives the times along a dimension."""
    if name not in array.coords or array[name].dims != (dim,):
        return False
    coordinate = array[name]
    if coordinate.dtype.kind == "M" or str(name).lower() in ("year", "time", "date"):
        return True
    if name != dim:
        return False
    if dim in array.indexes and array.indexes[dim].dtype.kind == "O":
        return True  # Its own labels are text or a model's dates, and stand.
    if coordinate.dtype.kind not in "iuf":
        return False
    like_years = (coordinate >= 1000) & (coordinate < 3000)
    return bool(like_years.all())


def _months_since(index: Any, since: re.Match[str]) -> Any:
    """Return as dates the numbers whose unit is CF's "months since" or "years since"."""
    months_per_unit = 12 if since["unit"] == "year" else 1
    # The small addition keeps a twelfth that was rounded down in its own month.
    months = np.floor(index.to_numpy() * months_per_unit + 1e-6)
    first_month = int(since["month"] or 1)
    months += 12 * (int(since["year"]) - 1970) + first_month - 1  # numpy counts from 1970
    dates = months.astype(int).astype("M8[M]").astype("M8[s]")
    return require("pandas").DatetimeIndex(dates)


def labels_along(array: Any, dim: Hashable) -> Any:
    """Return a dimension's index, or else the times along it, with CF's "days since" as dates."""
    times = (name for name in [dim, *array.coords] if _is_time(array, name, dim))
    name = next(times, dim)
    if name == dim:
        index = array.indexes.get(dim)
    else:
        index = require("pandas").Index(array[name].values, name=name)
    if index is None or index.dtype.kind not in "fiu":
        return index

    units = str(array[name].attrs.get("units"))
    since = _SINCE.match(units.strip().lower())
    if since is None:
        return index
    if since["unit"] in ("month", "year"):  # xarray refuses these two, since they vary.
        return _months_since(index, since)
    xarray = require("xarray")
    encoded = xarray.Dataset(coords={dim: array[name].variable})
    return xarray.decode_cf(encoded).indexes[dim]


def as_series(data: Any) -> Any:
    """Return a DataFrame or a DataArray that holds one series as a Series, and the rest as is."""
    if hasattr(data, "columns") and 1 in data.shape:
        return data.iloc[:, 0] if data.shape[1] == 1 else data.iloc[0].rename(None)
    if not hasattr(data, "variable") or not data.ndim:
        return data
    long_dims = [dim for dim in data.dims if data.sizes[dim] != 1]
    if len(long_dims) > 1:
        return data

    dim = long_dims[0] if long_dims else data.dims[0]
    array = plain_values(data)
    values = array if array.dtype == bool else filled(*as_numbers(array))
    series = require("pandas").Series(np.ravel(values), labels_along(array, dim), name=array.name)
    series.attrs = dict(array.attrs) | {"valid_range": valid_range(array)}
    flags = carried_statuses(array)
    if flags is not None:
        series.attrs[STATUS_COORDINATE] = int(np.bitwise_or.reduce(np.ravel(flags.values)))
    return series


def _least_spacing(labels: Any) -> Any:
    return np.diff(np.unique(labels)).min(initial=np.inf)


def _positions(labels: Any, wanted: Any) -> Array:
    """Return where each wanted label stands, or -1. Single precision rounds a latitude."""
    if not labels.is_unique:
        return np.full(len(wanted), -1)
    numeric = labels.dtype.kind in "fiu" and wanted.dtype.kind in "fiu"
    fractional = numeric and (np.append(labels, wanted) % 1).any()
    if not fractional:
        return np.asarray(labels.get_indexer(wanted))

    order = np.argsort(labels.to_numpy())
    ascending = labels[order].astype(float)
    wanted = wanted.astype(float)
    spacing = min(_least_spacing(ascending), _least_spacing(wanted))
    tolerance = min(_SINGLE_PRECISION * np.max(abs(wanted)), spacing / 4)
    nearest = ascending.get_indexer(wanted, method="nearest", tolerance=tolerance)
    return np.asarray(np.where(nearest < 0, -1, order[nearest]))


def require_same_places(array: Any, reference: Any) -> None:
    """Raise if two DataArrays differ in a coordinate that indexes nothing.

    Station names and curvilinear latitudes are such coordinates.
    """
    unindexed = set(reference.coords) - set(array.indexes)
    for name in set(array.coords) & unindexed:
        own = array[name].variable
        wanted = reference[name].variable
        if not own.ndim or dict(own.sizes) != dict(wanted.sizes) or is_status_coordinate(name):
            continue
        if own.chunks and wanted.chunks and own.data.name == wanted.data.name:
            continue  # One lazy array. Any other must be computed, but coordinates are small.
        own = own.transpose(*wanted.dims)
        rounded = own.dtype.kind == wanted.dtype.kind == "f"
        same = np.allclose(own, wanted, equal_nan=True) if rounded else own.equals(wanted)
        if not same:
            raise ValueError(
                f"The arrays are not on one grid: their coordinates {name!r} differ. Put them in "
                f"one order, or match them by position with drop_vars({name!r})."
            )


def matched(array: Any, reference: Any) -> Any:
    """Return a DataArray with the reference's labels, along each dimension that both label."""
    for dim in array.dims:
        if dim not in array.indexes or dim not in reference.indexes:
            continue
        own = array.indexes[dim]
        wanted = reference.indexes[dim]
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
    require_same_places(array, reference)
    return array


def _are_positions(labels: Any) -> bool:
    """Tell whether these are only the positions, which pandas gives to what has no labels."""
    return labels.name is None and labels.equals(require("pandas").RangeIndex(len(labels)))


def with_levels_of(own: Any, wanted: Any) -> Any:
    """Put the levels of a MultiIndex in the order of another's, if they have the same names."""
    if own.nlevels < 2 or own.nlevels != wanted.nlevels:
        return own
    same_names = set(own.names) == set(wanted.names) - {None}
    return own.reorder_levels(wanted.names) if same_names else own


def _order(own: Any, wanted: Any, what: str) -> Any:
    """Return the positions that match labels to the wanted ones, or all if position must do."""
    as_they_stand = slice(None)
    own = with_levels_of(own, wanted)
    if len(own) != len(wanted) or len(own) < 2 or own.equals(wanted):
        return as_they_stand
    comparable = own.nlevels == wanted.nlevels
    if comparable:
        positions = _positions(own, wanted)
        if (positions >= 0).all() and wanted.is_unique:
            return positions
    if _are_positions(own) or _are_positions(wanted):
        return as_they_stand
    if comparable:
        moved = own.isin(wanted) & np.asarray(own != wanted)
        if moved.any():
            raise ValueError(
                f"{what} share only some labels, and {own[moved].tolist()[0]!r} stands in "
                "different positions. Give both the same labels, by reindex, or pass .values to "
                "match them by position."
            )
    warn(input_notes.BY_POSITION(what=what), RecordWarning)
    return as_they_stand


def axis_labels(value: Any, axis: int) -> Any:
    """Return the labels of an axis that is counted from the end, as numpy broadcasts, or None."""
    if hasattr(value, "iloc"):
        return value.axes[axis] if value.ndim >= -axis else None
    dims = getattr(value, "dims", ())
    return value.indexes.get(dims[axis]) if len(dims) >= -axis else None


def following(value: Any, labels: Any, axis: int = -1, what: str = "Two arguments") -> Any:
    """Put one axis of a pandas object, or of a DataArray, in the order of some labels."""
    own = axis_labels(value, axis)
    if own is None:
        return value
    order = _order(own, labels, what)
    if hasattr(value, "dims"):
        return value.isel({value.dims[axis]: order})
    along_rows = value.ndim == 1 or axis == -2
    return value.iloc[order] if along_rows else value.iloc[:, order]
