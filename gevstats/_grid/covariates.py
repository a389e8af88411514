"""The covariates that a caller passes, matched to a grid's years and cells."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._grid.records import time_dim
from gevstats._input.extras import require
from gevstats._input.labelled import as_series, following, labels_along, matched, plain_values
from gevstats._messages.notes import Note
from gevstats._messages.raising import RecordWarning, warn_each
from gevstats._messages.wording import year_ranges
from gevstats._record.provenance import join_warnings, provenance_of
from gevstats._record.spacing import whole_years
from gevstats._record.years import years_of
from gevstats._studies.covariates import covariate_notes
from gevstats._studies.covariates.matching import (
    covariate_values,
    own_years,
    places_by_year,
    without_codes,
)
from gevstats._types import Array

if TYPE_CHECKING:
    import xarray as xr


def _covariates_time_dim(
    grid: xr.DataArray, dims: list[Hashable], covariates: list[Any]
) -> Hashable:
    """Return the pooled dimension along which the covariates run."""
    time = time_dim(grid, dims)
    if len(dims) == 1 or years_of(labels_along(grid, time)) is not None:
        return time
    for dim in dims:
        if all(dim in getattr(covariate, "dims", ()) for covariate in covariates):
            return dim
    raise ValueError(
        f"None of {dims} is labelled by year, so a covariate could run along any. Label the "
        "years, or give each covariate as a DataArray that names its dimension."
    )


def _with_grids_dims(values: xr.DataArray, grid: xr.DataArray, time: Hashable) -> xr.DataArray:
    """Give a covariate's own dimension of time the grid's name, and drop its dimensions of one."""
    extra = [dim for dim in values.dims if dim not in grid.dims]
    values = values.squeeze([dim for dim in extra if values.sizes[dim] == 1])
    extra = [dim for dim in extra if dim in values.dims]
    if time in values.dims or len(extra) != 1 or values.ndim == 1:
        return values
    if years_of(labels_along(values, extra[0])) is None:
        return values
    return values.drop_vars([time], errors="ignore").rename({extra[0]: time})


def _as_data_array(
    name: str, values: Any, given: Mapping[Any, Any], grid: xr.DataArray, time: Hashable
) -> tuple[xr.DataArray, Array | None]:
    """Return a covariate with the grid's dimension of time, and its own years if it has any."""
    dims = set(getattr(values, "dims", ()))
    if np.ndim(values) == 1 and dims.isdisjoint(grid.dims):
        years = own_years(values, given) if name in given else None
        return require("xarray").DataArray(covariate_values(name, values), dims=[time]), years
    if time in dims and dims <= set(grid.dims):
        return plain_values(values), years_of(labels_along(values, time))
    raise ValueError(
        f"The covariate {name!r} must be one series, or a DataArray with the dimension {time!r} "
        f"and no others than the grid's, {grid.dims}."
    )


def _in_years(
    name: str, values: xr.DataArray, time: Hashable, own: Array, wanted: Array
) -> xr.DataArray:
    """Return a covariate in the wanted years, with NaN for those that are not among its own."""
    places = places_by_year(name, own, wanted)
    unlabelled = values.drop_vars([key for key in values.coords if time in values[key].dims])
    selected = unlabelled.isel({time: places})
    present = places >= 0
    if present.all():
        return selected
    return selected.where(require("xarray").DataArray(present, dims=[time]))


def _lacking_year_notes(name: str, own: Array, wanted: Array) -> list[Note]:
    """Return a note on any wanted years that are not among a covariate's own."""
    labels = whole_years(wanted)
    lacking = labels[~np.isin(labels, whole_years(own))]
    if not lacking.size:
        return []
    return [covariate_notes.NO_COVARIATE(name=name, which=year_ranges(lacking))]


def _checked_series(
    name: str, array: xr.DataArray, years: Array | None
) -> tuple[xr.DataArray, Sequence[Note]]:
    """Return a covariate that all cells share without its codes, and notes on codes and gaps."""
    column = array.to_numpy().astype(float)
    if years is None:
        column, notes = without_codes(name, column, np.arange(1, array.size + 1), "the values ")
    else:
        column, notes = without_codes(name, column, whole_years(years))
    return array.copy(data=column), notes


def _matched_covariate(
    name: str, given: Mapping[Any, Any], grid: xr.DataArray, time: Hashable
) -> xr.DataArray:
    """Return a covariate along the grid's years, shared or with the grid's other dimensions."""
    labels = labels_along(grid, time)
    years = years_of(labels)
    # The year itself need not be given.
    values: Any = given[name] if name in given else whole_years(np.asarray(years))
    if hasattr(values, "dims"):
        values = _with_grids_dims(values, grid, time)
    elif years is None and labels is not None:
        values = following(as_series(values), labels, what=f"The grid and {name!r}")
    array, own = _as_data_array(name, values, given, grid, time)

    notes: list[Note] = []
    if own is not None and years is not None:
        array = _in_years(name, array, time, own, years)
        notes += join_warnings(provenance_of(grid), whole_years(years), name, values)
        if array.ndim > 1:  # The gaps of one series are named below, with its codes.
            notes += _lacking_year_notes(name, own, years)
    elif array.sizes[time] != grid.sizes[time]:
        raise ValueError(
            f"The covariate {name!r} has {array.sizes[time]} values, and the grid "
            f"{grid.sizes[time]}. Give as many, or label both by year."
        )
    if array.ndim == 1:
        array, series_notes = _checked_series(name, array, years)
        notes += series_notes
    warn_each(notes, RecordWarning)
    on_grid: xr.DataArray = matched(array, grid)
    return on_grid.reset_coords(drop=True)


def matched_covariates(
    names: Sequence[str], given: Mapping[Any, Any], grid: xr.DataArray, dims: list[Hashable]
) -> dict[str, xr.DataArray]:
    """Return each named covariate as a DataArray that matches the grid, and warn of its gaps."""
    time = _covariates_time_dim(grid, dims, [given[name] for name in names if name in given])
    return {name: _matched_covariate(name, given, grid, time) for name in names}
