"""Shrinking the fits of a grid's cells towards one another."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from gevstats._grid.cells import refuse_clashes
from gevstats._grid.metadata import Kind, describe
from gevstats._grid.records import pooled, without_sure_codes
from gevstats._grid.tiles import Tile, tiling_of
from gevstats._input.extras import require
from gevstats._messages import statuses
from gevstats._studies.sites import shrinkage
from gevstats._studies.sites.jackknife import jackknife
from gevstats._studies.sites.model import beyond_end_point
from gevstats._studies.sites.neighbours import (
    REACH,
    Neighbours,
    as_degrees,
    in_box,
    nearest_stations,
    position_names,
)
from gevstats._studies.sites.network import require_enough_series
from gevstats._types import PARAMETERS, Array

# These names are stored.
OWN = tuple(f"own_{name}" for name in PARAMETERS)
DIMS_OF = {
    "shrinkage_covariance": ("l_moment", "other_l_moment"),
    "shrinkage_steps": ("l_moment", "shrinkage_direction"),
    "shrinkage_gains": ("shrinkage_direction",),
}
_LONG_NAMES = {
    "shrinkage_covariance": "covariance of one cell's L-moments, times n",
    "shrinkage_steps": "step of the L-moments in each direction of shrinkage",
    "shrinkage_gains": "share of the variance that shrinkage removes in each direction",
}
_KINDS: tuple[Kind, ...] = ("number", "level", "difference")  # of the parameters

# The rows that each cell has after the survey, and after shrinkage.
_N, _MOMENTS, _FEATURES, _RANGE, _SURVEY_ROWS = 0, slice(1, 4), slice(4, 10), slice(10, 12), 12
_BEYOND, _GAINS, _SHRUNK_ROWS = 3, slice(4, 8), 8


class Shrinking(NamedTuple):
    """How a grid is to be shrunk."""

    dims: list[Hashable]
    sign: float
    relative: bool
    omits_gaps: bool
    places: tuple[Array, Array] | None  # of stations along a single dimension

    @property
    def with_neighbours(self) -> bool:
        return len(self.dims) == 2 or self.places is not None

    def neighbours(self, n: Array) -> Neighbours | None:
        """Return those of a tile's cells. Stations are a map of one row, in one tile."""
        if self.places is not None:
            return nearest_stations(*self.places, usable=n[0] > 0)
        return in_box if self.with_neighbours else None


def _places(grid: Any, dim: Hashable) -> tuple[Array, Array] | None:
    names = position_names(name for name, coord in grid.coords.items() if coord.dims == (dim,))
    return None if names is None else as_degrees(*(grid[name].to_numpy() for name in names))


def shrinking_of(
    grid: Any, dims: Sequence[Hashable], shrink: Any, sign: float, relative: bool, nan_policy: str
) -> Shrinking:
    """Return the caller's options, checked."""
    if len(dims) > 1:
        raise ValueError(
            "Shrinkage takes one dimension of years. Pass only that as dim; members are then "
            "shrunk apart."
        )
    others = [dim for dim in grid.dims if dim not in dims]
    named = list(dict.fromkeys(shrink)) if isinstance(shrink, list | tuple) else [shrink]
    if not (1 <= len(named) <= 2 and all(dim in others for dim in named)):
        raise ValueError(f"shrink must name one or two of the dimensions {others}; got {shrink!r}.")
    require_enough_series(int(np.prod([grid.sizes[dim] for dim in named])) if grid.size else 0)
    refuse_clashes(grid, [*OWN, *DIMS_OF, *sum(DIMS_OF.values(), ())], dims)
    places = _places(grid, named[0]) if len(named) == 1 else None
    return Shrinking(named, sign, bool(relative), nan_policy != "propagate", places)


def _survey(values: Array, tile: Tile, how: Shrinking) -> tuple[Array, shrinkage.Totals]:
    by_cell = without_sure_codes(pooled(np.moveaxis(values, 0, -1), n_dims=1)).values
    maxima = np.ascontiguousarray(np.moveaxis(how.sign * by_cell.astype(float), -1, 0))
    if not how.omits_gaps:
        maxima[:, np.isnan(maxima).any(axis=0)] = np.nan
    series = jackknife(maxima, how.relative)
    surveyed = shrinkage.survey(series, how.relative, how.neighbours(series.n), tile.inner)
    ends = np.array([np.fmin.reduce(maxima), np.fmax.reduce(maxima)])[tile.inner]
    rows = np.concatenate([surveyed.n[None], surveyed.moments, surveyed.features, ends])
    return rows, surveyed.totals


def _shrunk(cells: Array, network: shrinkage.Network, tile: Tile, how: Shrinking) -> Array:
    n = cells[_N]
    fits = shrinkage.shrunk(n, cells[_MOMENTS], cells[_FEATURES], network, how.neighbours(n))
    kappa, loc, scale = fits.parameters
    beyond = beyond_end_point(kappa, loc, scale, *cells[_RANGE])
    return np.array([kappa, how.sign * loc, scale, beyond, *fits.gains])[tile.inner]


def _shrunk_map(values: Any, how: Shrinking) -> tuple[Any, Any, Any]:
    """Return the rows of one map's cells, and its network's covariance and steps."""
    margin = REACH if len(how.dims) == 2 else 0
    tiling = tiling_of(values, margin, whole=how.places is not None)
    later = tiling.later
    surveys = [later(_survey)(tiling.part(values, tile), tile, how) for tile in tiling.tiles]
    network = later(shrinkage.network_of)([survey[1] for survey in surveys], how.with_neighbours)
    cells = tiling.joined([survey[0] for survey in surveys], _SURVEY_ROWS)
    fits = [later(_shrunk)(tiling.part(cells, tile), network, tile, how) for tile in tiling.tiles]
    return (
        tiling.joined(fits, _SHRUNK_ROWS),
        tiling.as_array(network.covariance, (3, 3)),
        tiling.as_array(network.steps, (3, shrinkage.N_CONTRASTS)),
    )


def _shrunk_maps(grid: Any, time: Hashable, how: Shrinking) -> tuple[Any, Any, Any]:
    """Return the same as DataArrays, for every map along the grid's other dimensions."""
    apart = [dim for dim in grid.dims if dim not in (time, *how.dims)]
    values = grid.transpose(*apart, time, *how.dims).data
    if len(how.dims) == 1:
        values = values[..., None, :]
    shape = values.shape[:-3]
    maps = [_shrunk_map(values[index], how) for index in np.ndindex(shape)]
    rows, covariance, steps = (
        np.stack(parts).reshape(*shape, *parts[0].shape) for parts in zip(*maps, strict=True)
    )
    if len(how.dims) == 1:
        rows = rows[..., 0, :]
    as_labelled = require("xarray").DataArray
    return (
        as_labelled(rows, dims=[*apart, "shrinkage_direction", *how.dims]),
        as_labelled(covariance, dims=[*apart, *DIMS_OF["shrinkage_covariance"]]),
        as_labelled(steps, dims=[*apart, *DIMS_OF["shrinkage_steps"]]),
    )


def _status(own: Any, is_shrunk: Any, beyond: Any) -> Any:
    """Return the cells' codes. Those of the record stand, and that of the end point is renewed."""
    end_point = statuses.STATUSES[statuses.BEYOND_END_POINT].code
    not_shrunk = statuses.STATUSES[statuses.NOT_SHRUNK].code
    renewed = (end_point * beyond).where(is_shrunk, not_shrunk)
    status = own.where((own != 0) & (own != end_point), renewed).astype(np.int8)
    return status.assign_attrs(own.attrs)


def with_shrunk_cells(params: Any, grid: Any, time: Hashable, how: Shrinking) -> Any:
    """Return a fitted grid with shrunk parameters, its own ones, and what its limits need."""
    rows, covariance, steps = _shrunk_maps(grid, time, how)

    def row(index: Any) -> Any:
        return rows.isel(shrinkage_direction=index)

    is_shrunk = row(0).notnull()
    if grid.chunks is None:
        require_enough_series(int(is_shrunk.sum(how.dims).max()))

    variables = {"status": _status(params["status"], is_shrunk, row(_BEYOND))}
    for index, (name, own_name, kind) in enumerate(zip(PARAMETERS, OWN, _KINDS, strict=True)):
        own = params[name]
        long_name = own.attrs["long_name"]
        variables[name] = describe(own.where(~is_shrunk, row(index)), grid, long_name, kind)
        variables[own_name] = describe(own.copy(), grid, f"{long_name}, before shrinkage", kind)
    for name, array in zip(DIMS_OF, [covariance, steps, row(_GAINS)], strict=True):
        variables[name] = array.assign_attrs(long_name=_LONG_NAMES[name], units="1")
    shrunk_along = " ".join(map(str, how.dims))
    return params.assign(variables).assign_attrs(shrink=shrunk_along, relative=int(how.relative))
