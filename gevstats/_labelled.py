"""What the package reads from labelled arrays, without importing xarray or pandas."""

import re
from typing import Any

import numpy as np

from gevstats._types import Array
from gevstats._warnings import warn

_FILL_ATTRIBUTES = ("_FillValue", "missing_value")


def plain_values(array: Any) -> Any:
    """Return a DataArray of bare numbers, with pint's unit in `attrs` and NaN for a stated fill."""
    if {"scale_factor", "add_offset"} & set(array.attrs):
        raise ValueError(
            "The array is still packed: it has a scale_factor or an add_offset. Unpack its Dataset "
            "with xarray.decode_cf."
        )
    # Asking a variable for its data would load one that is still on disk.
    held = array.variable._data
    if hasattr(held, "magnitude"):
        array = array.copy(deep=False, data=held.magnitude).assign_attrs(units=str(held.units))
    attrs, encoding = dict(array.attrs), array.encoding
    fills = [np.ravel(attrs.pop(key)) for key in _FILL_ATTRIBUTES if key in attrs]
    if fills:
        array = array.where(~array.isin(np.concatenate(fills).astype(array.dtype)))
        array.attrs, array.encoding = attrs, encoding
    return array


def _positions(labels: Any, wanted: Any) -> Array:
    """Return where each wanted label stands, or -1. Single precision rounds a latitude."""
    if not labels.is_unique:
        return np.full(len(wanted), -1)
    if "f" not in (labels.dtype.kind, wanted.dtype.kind) or "O" in (
        labels.dtype.kind,
        wanted.dtype.kind,
    ):
        return np.asarray(labels.get_indexer(wanted))
    order = np.argsort(labels.to_numpy())
    ascending, wanted = labels[order].astype(float), wanted.astype(float)
    found = ascending.get_indexer(wanted, method="nearest", tolerance=1e-6 * np.max(abs(wanted)))
    return np.asarray(np.where(found < 0, -1, order[found]))


def _require_same_places(array: Any, reference: Any) -> None:
    """Station names and curvilinear latitudes are coordinates too, though they index nothing."""
    for name in set(array.coords) & set(reference.coords) - set(array.indexes):
        own, wanted = array[name].variable, reference[name].variable
        if not own.ndim or dict(own.sizes) != dict(wanted.sizes) or own.chunks or wanted.chunks:
            continue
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


def following(value: Any, labels: Any) -> Any:
    """Put a Series in the order of the labels, if it has just those."""
    same = _is_series(value) and len(value) == len(labels) and labels.isin(value.index).all()
    return value.loc[labels] if same and labels.is_unique else value


def _last_labels(value: Any) -> Any:
    """Return the labels of the last axis, which is the one that numpy lays a Series along."""
    if hasattr(value, "iloc"):
        return value.axes[-1]
    return value.indexes.get(value.dims[-1]) if getattr(value, "dims", ()) else None


def in_one_order(values: list[Any]) -> list[Any]:
    """Put DataArrays and Series in the order of the first, so that position matches label.

    Those whose dimensions have other names are left to be matched by position.
    """
    labelled = [labels for labels in map(_last_labels, values) if labels is not None]
    if len(labelled) > 1:
        values = [following(value, labelled[0]) for value in values]
        names = {dim for value in values for dim in getattr(value, "dims", ())}
        values = [
            value.to_xarray() if _is_series(value) and value.index.name in names else value
            for value in values
        ]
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
