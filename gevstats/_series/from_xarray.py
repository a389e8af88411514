"""The extreme of each year of a DataArray, lazily if dask holds it."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from gevstats._input.extras import require
from gevstats._input.labelled import (
    STATUS_COORDINATE,
    is_status_coordinate,
    labels_along,
    plain_values,
    valid_range,
)
from gevstats._messages.notes import Note
from gevstats._messages.raising import RecordWarning, warn_each
from gevstats._record.years import holds_dates
from gevstats._series import checks
from gevstats._series.attributes import annual_attrs
from gevstats._series.chunks import chunk_extremes, lazy_extremes, runs_of_years
from gevstats._series.extremes import Extremes, each_year
from gevstats._series.plan import Plan, checked_times, given_years, make_plan
from gevstats._series.rules import Rules
from gevstats._series.steps import make_timeline
from gevstats._types import Array


def _cell_name(array: Any, cell: int) -> str:
    """Return the coordinates of a cell, from its flat position. Time is on the first axis."""
    place = zip(array.dims[1:], np.unravel_index(cell, array.shape[1:]), strict=True)
    return " ".join(f"{dim} {array[dim].values[i]}" for dim, i in place) or "the one cell"


def _eagerly(array: Any, plan: Plan, rules: Rules, season: list[Note]) -> Array:
    """Return the extremes of an array with time on its first axis, and warn of its values."""
    # A year at a time, so that an array on disk is never in memory whole.
    runs = [
        chunk_extremes(array.variable[rows].values, run_plan, rules)
        for rows, run_plan in runs_of_years(plan, n_rows=0)
    ]
    fields = zip(*runs, strict=True)
    annual = Extremes(*map(np.concatenate, fields))
    notes = checks.notes_on_many(plan, annual, rules, partial(_cell_name, array))
    warn_each(notes + season + plan.notes, RecordWarning)
    return annual.accepted(rules)


def _lazily(array: Any, plan: Plan, rules: Rules, season: list[Note]) -> tuple[Any, Any]:
    """Return the lazy extremes and flags of such an array, and warn of its times."""
    # The values are not known yet, but a series of ones shows which years the times cut short.
    ones = np.ones((len(array), 1))
    of_times = each_year(ones, plan, rules, drop_codes=False).of_only_series()
    notes = checks.left_out_notes(plan, of_times.extreme, of_times.coverage, rules, season)
    warn_each(notes + plan.notes, RecordWarning)
    return lazy_extremes(array.data, plan, rules, covered=~of_times.short(rules))


def _status_name(array: Any) -> str:
    """Return the name of an array's status coordinate, which a Dataset must not share out."""
    return STATUS_COORDINATE if array.name is None else f"{STATUS_COORDINATE}_{array.name}"


def _in_order(array: Any, dim: Hashable) -> tuple[Any, pd.Index]:
    """Return an array sorted by its dates, and those dates. Years stay as they are."""
    labels = labels_along(array, dim)
    times = checked_times(array.get_index(dim) if labels is None else labels)
    if not holds_dates(times):
        return array, times
    if not times.is_unique:
        raise ValueError(
            f"{dim!r} lists {times[times.duplicated()][0]} twice. Keep each time once, as "
            f"drop_duplicates({dim!r}) does."
        )
    if times.is_monotonic_increasing:
        return array, times
    return array.isel({dim: times.argsort()}), times.sort_values()


def of_array(array: Any, dim: Hashable, rules: Rules) -> Any:
    """Return a DataArray of annual extremes, with "year" in the place of `dim`."""
    if dim is None:
        dim = "time"
    if dim not in array.dims:
        raise ValueError(f"dim must name the time among the dimensions {array.dims}; got {dim!r}.")
    if array.dtype.kind not in "fiu":
        raise TypeError(f"The array holds {array.dtype} values; convert it with astype(float).")
    array, times = _in_order(plain_values(array), dim)
    coords = {name: coord for name, coord in array.coords.items() if dim not in coord.dims}
    if "year" in coords or ("year" in array.dims and dim != "year"):
        raise ValueError("The array already has a 'year', which the result needs. Rename it.")

    time_first = array.transpose(dim, ...)
    dims = ("year", *time_first.dims[1:])
    attrs = dict(array.attrs)
    rules = rules._replace(valid=valid_range(array))
    years = given_years(times, rules)
    if years is not None:
        values = time_first.data  # Any codes in it are for the fit to find.
        for name in filter(is_status_coordinate, time_first.coords):
            coords[name] = (dims, time_first[name].broadcast_like(time_first).data)
    else:
        plan = make_plan(make_timeline(times), rules)
        years = pd.Index(plan.years)
        season = checks.season_notes(times, rules)
        if time_first.chunks is None:
            values = _eagerly(time_first, plan, rules, season)
            attrs = annual_attrs(attrs, plan, rules, values)
        else:
            values, flags = _lazily(time_first, plan, rules, season)
            description = {"long_name": "doubts about the values behind each extreme"}
            coords[_status_name(array)] = (dims, flags, description)
            attrs = annual_attrs(attrs, plan, rules, None)

    coords["year"] = years.to_numpy()
    result = require("xarray").DataArray(values, coords, dims, array.name, attrs)
    original_order = ["year" if name == dim else name for name in array.dims]
    result = result.transpose(*original_order)
    result.encoding = {key: value for key, value in array.encoding.items() if key == "grid_mapping"}
    return result
