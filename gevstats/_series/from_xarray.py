"""The extreme of each year of a DataArray, lazily if dask holds it."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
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
from gevstats._input.values import as_numbers, filled
from gevstats._messages import statuses
from gevstats._record.years import holds_dates
from gevstats._series import checks
from gevstats._series.attributes import annual_attrs
from gevstats._series.extremes import Year, each_year
from gevstats._series.plan import Plan, checked_times, given_years, make_plan
from gevstats._series.rules import Rules
from gevstats._series.steps import make_timeline
from gevstats._types import Array

_LARGEST_CHUNK = 1 << 24  # values, to which a chunk may grow when its years are made whole


def _groups(plan: Plan, rows: int) -> Iterator[tuple[slice, Plan]]:
    """Yield runs of whole years, each of about so many rows or one year, with its own plan."""
    first = start = stop = 0
    for year, pieces in enumerate(plan.pieces):
        used = [piece.rows for piece in pieces] or [slice(stop, stop)]
        start = min(each.start for each in used) if year == first else start
        stop = max(each.stop for each in used)
        if stop - start >= rows or year == len(plan.pieces) - 1:
            moved = [
                [p._replace(rows=slice(p.rows.start - start, p.rows.stop - start)) for p in own]
                for own in plan.pieces[first : year + 1]
            ]
            # A year that lists nothing still takes a row, since dask drops an empty chunk.
            yield slice(start, max(stop, start + 1)), plan._replace(pieces=moved)
            first = year + 1


def _find(values: Array, plan: Plan, rules: Rules) -> Year:
    if np.ma.isMA(values):
        values = filled(*as_numbers(values))
    found = each_year(values[..., None], plan, rules, drop_codes=True)
    return Year(*(part[..., 0] for part in found))


def _kept(found: Year, rules: Rules) -> Array:
    return np.where(found.coverage < rules.min_coverage, np.nan, found.extreme)


def _chunk_extremes(values: Array, plan: Plan, rules: Rules) -> Array:
    """Return the extremes, the flags of their doubts, and those left out, along a last axis."""
    found = _find(values, plan, rules)
    flags = found.flags | statuses.DOUBTFUL_CODE * (found.n_doubtful > 0)
    short = found.coverage < rules.min_coverage
    return np.stack([_kept(found, rules), flags, np.where(short, found.extreme, np.nan)], axis=-1)


def _warnings(found: Array, whole: Array, sign: int) -> Array:
    """`whole` marks the years that the times cover. The others have had their warning."""
    record = np.fmax.reduce(sign * found[..., 0], initial=-np.inf)
    lost = (sign * found[..., 2] > record) & whole.reshape(-1, *[1] * (found.ndim - 2))
    return np.asarray(found[..., 1] + statuses.EXTREME_LEFT_OUT * lost, dtype=np.int32)


def _lazy_doubts(found: Any, whole: Array, sign: int) -> Any:
    """One task takes all of a cell's years. Many small ones cost more than the blocks do."""
    joined = found.rechunk({**dict.fromkeys(range(1, found.ndim - 1), "auto"), 0: -1})
    meta = np.zeros((0,) * (found.ndim - 1), np.int32)
    flags = joined.map_blocks(
        partial(_warnings, whole=whole, sign=sign), drop_axis=found.ndim - 1, meta=meta
    )
    return flags.rechunk(found.chunks[:-1])


def _lazily(data: Any, plan: Plan, rules: Rules) -> Any:
    """`data` is a dask array with time on its first axis."""
    dask, parts = require("dask.array"), []
    for rows, own in _groups(plan, max(data.chunks[0])):
        part = data[rows].rechunk({0: -1})
        if math.prod(part.chunksize) > max(2 * math.prod(data.chunksize), _LARGEST_CHUNK):
            part = data[rows].rechunk({**dict.fromkeys(range(data.ndim), "auto"), 0: -1})
        task = partial(_chunk_extremes, plan=own, rules=rules)
        chunks = ((len(own.pieces),), *part.chunks[1:], (3,))
        meta = np.zeros((0,) * len(chunks))
        parts.append(part.map_blocks(task, chunks=chunks, new_axis=data.ndim, meta=meta))
    whole = dask.concatenate(parts)
    return whole.rechunk(whole.chunksize)  # Zarr can store only chunks of one size.


def _eagerly(array: Any, plan: Plan, rules: Rules, season: str) -> Array:
    """Take a year at a time, so that an array on disk is never in memory whole."""
    parts = [_find(array.variable[rows].values, own, rules) for rows, own in _groups(plan, 0)]
    found = Year(*map(np.concatenate, zip(*parts, strict=True)))

    def name(cell: int) -> str:
        place = zip(array.dims[1:], np.unravel_index(cell, array.shape[1:]), strict=True)
        return " ".join(f"{dim} {array[dim].values[i]}" for dim, i in place) or "the one cell"

    checks.say(*checks.about_many(plan, found, rules, name), season, *plan.notes)
    return _kept(found, rules)


def _in_order(array: Any, dim: Hashable) -> tuple[Any, pd.Index]:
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
    dim = "time" if dim is None else dim
    if dim not in array.dims:
        raise ValueError(f"dim must name the time among the dimensions {array.dims}; got {dim!r}.")
    if array.dtype.kind not in "fiu":
        raise TypeError(f"The array holds {array.dtype} values; convert it with astype(float).")
    array, times = _in_order(plain_values(array), dim)
    coords = {name: coord for name, coord in array.coords.items() if dim not in coord.dims}
    if "year" in coords or ("year" in array.dims and dim != "year"):
        raise ValueError("The array already has a 'year', which the result needs. Rename it.")

    source, attrs = array.transpose(dim, ...), dict(array.attrs)
    dims, rules = ("year", *source.dims[1:]), rules._replace(valid=valid_range(array))
    if (years := given_years(times, rules)) is not None:
        values = source.data  # Any codes in it are for the fit to find.
        for name in filter(is_status_coordinate, source.coords):
            coords[name] = (dims, source[name].broadcast_like(source).data)
    else:
        plan = make_plan(make_timeline(times), rules)
        years, season = pd.Index(plan.years), checks.season_advice(times, rules)
        if source.chunks is None:
            values = _eagerly(source, plan, rules, season)
        else:
            lazy = _lazily(source.data, plan, rules)
            # The values are not known yet, but the times alone show which years are cut short.
            found = each_year(np.ones((len(times), 1)), plan, rules, drop_codes=False)
            flags = _lazy_doubts(lazy, found.coverage >= rules.min_coverage, rules.sign)
            name = STATUS_COORDINATE if array.name is None else f"{STATUS_COORDINATE}_{array.name}"
            values, about = (
                lazy[..., 0],
                {"long_name": "doubts about the values behind each extreme"},
            )
            coords[name] = (dims, flags, about)
            short = checks.left_out(plan, found.extreme[:, 0], found.coverage[:, 0], rules, season)
            checks.say(*short, *plan.notes)
        attrs = annual_attrs(attrs, plan, rules, None if source.chunks else values)

    coords["year"] = years.to_numpy()
    result = require("xarray").DataArray(values, coords, dims, array.name, attrs)
    result = result.transpose(*("year" if each == dim else each for each in array.dims))
    result.encoding = {key: value for key, value in array.encoding.items() if key == "grid_mapping"}
    return result
