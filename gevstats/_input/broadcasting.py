"""Arranging the labelled arguments of a distribution's methods, which numpy matches by position."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from gevstats._input.labelled import axis_labels, following, matched, require_same_places
from gevstats._messages import input_notes
from gevstats._messages.raising import warn
from gevstats._types import Array


def _is_pandas(value: Any) -> bool:
    return hasattr(value, "iloc")


def _is_series_along(value: Any, dims: set[Hashable]) -> bool:
    """Tell whether this is a Series whose index is named for one of the dimensions."""
    return _is_pandas(value) and value.ndim == 1 and value.index.name in dims


def _matched_along(values: list[Any], axis: int) -> list[Any]:
    """Put one axis in the order of the first value that labels it, wherever pandas takes part."""
    labelled = (value for value in values if axis_labels(value, axis) is not None)
    first = next(labelled, None)
    if first is None:
        return values
    labels = axis_labels(first, axis)
    return [
        following(value, labels, axis) if _is_pandas(value) or _is_pandas(first) else value
        for value in values
    ]


def _common_dims(arrays: list[Any], widest: tuple[Hashable, ...]) -> list[Hashable]:
    """Return the widest array's dimensions, with those of the first array in its own order."""
    leading = next((array.dims for array in arrays if array.dims), ())
    in_turn = iter(leading)
    return [next(in_turn) if dim in leading else dim for dim in widest]


def _first_along(dim: Hashable, array: Any, arrays: list[Any]) -> Any:
    """Return the first array with a dimension. One of length 1 cannot order a longer one."""
    shortest = min(array.sizes[dim], 2)
    return next(other for other in arrays if dim in other.dims and other.sizes[dim] >= shortest)


def _arranged(array: Any, arrays: list[Any], dims: list[Hashable]) -> Any:
    """Return one of some DataArrays with all their dimensions, and their order of labels."""
    for dim in array.dims:
        first = _first_along(dim, array, arrays)
        if dim not in first.indexes:
            continue
        if array.sizes[dim] > 1:
            array = matched(array, first[dim])
        elif array.sizes[dim] < first.sizes[dim] and dim in array.indexes:
            warn(input_notes.ONE_LABEL_FOR_ALL(dim=dim, label=array.indexes[dim][0]))
    require_same_places(array, arrays[0])
    lacking = [dim for dim in dims if dim not in array.dims]
    return array.expand_dims(lacking).transpose(*dims)


def in_one_order(values: list[Any]) -> list[Any]:
    """Put DataArrays and Series in the order of the first, so that position matches label.

    Those whose dimensions have other names are left to be matched by position.
    """
    if sum(hasattr(value, "attrs") for value in values) < 2:
        return values
    names = {dim for value in values for dim in getattr(value, "dims", ())}
    values = [value.to_xarray() if _is_series_along(value, names) else value for value in values]
    # pandas has no named dimensions, so whatever meets its objects is matched axis by axis.
    values = _matched_along(values, -1)
    values = _matched_along(values, -2)

    arrays = [value for value in values if hasattr(value, "dims")]
    if len(arrays) < 2:
        return values
    widest = max(arrays, key=lambda array: array.ndim).dims
    by_name = [array for array in arrays if set(array.dims) <= set(widest)]
    dims = _common_dims(by_name, widest)
    ordered = []
    for value in values:
        if any(value is array for array in by_name):
            value = _arranged(value, by_name, dims)
        ordered.append(value)
    return ordered


def along_series(fixed: Any, data: Any, axis: int) -> Any:
    """Put a labelled fixed parameter in the order of the series of a labelled batch."""
    if not isinstance(axis, int) or not -np.ndim(data) <= axis < np.ndim(data):
        return fixed
    if _is_pandas(data) and data.ndim == 2:
        other_axis = (axis + 1) % 2
        return following(fixed, data.axes[other_axis])
    if hasattr(data, "dims") and data.size:
        first_values = data.isel({data.dims[axis]: 0}, drop=True)
        _, fixed = in_one_order([first_values, fixed])
    return fixed


def _labels_state(labels: Any, numbers: Array) -> bool:
    """Tell whether labels such as 100, "100 yr" or "1%" hold these numbers, in this order."""
    matches = [re.search(r"\d+\.?\d*", str(label)) for label in labels]
    stated = [float(match[0]) for match in matches if match]
    if not len(labels) == len(stated) == numbers.size:
        return False
    return np.allclose(stated, numbers) or np.allclose(stated, 100 * numbers)


def labelled_axis_first(table: Any, numbers: Any) -> Any:
    """Turn a DataFrame or DataArray so that the axis labelled by these numbers comes first."""
    if np.ndim(numbers) != 1:
        return table
    numbers = np.asarray(numbers, dtype=float)
    if hasattr(table, "dims"):
        dims = [dim for dim in table.dims if _labels_state(table.indexes.get(dim, ()), numbers)]
        return table.transpose(*dims[:1], ...)
    in_columns = hasattr(table, "columns") and _labels_state(table.columns, numbers)
    if in_columns and not _labels_state(table.index, numbers):
        return table.T
    return table
