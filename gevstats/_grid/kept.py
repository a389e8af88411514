"""The values and covariates that a fitted grid keeps, so that its cells can be sampled later."""

import json
import zlib
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gevstats._grid.loop import Input, Output, over_cells, spread_along
from gevstats._grid.metadata import describe
from gevstats._grid.records import pooled, without_sure_codes
from gevstats._grid.stored import Stored, read_stored
from gevstats._record.codes import mark_codes
from gevstats._types import PARAMETERS, Array

VALUES, CHECK = "kept_values", "kept_check"
_COVARIATE = "kept_covariate_"


class Kept(NamedTuple):
    dims: list[Hashable]
    arrays: list[Any]  # the values, and then each slope's covariate
    check: Any


class Cell(NamedTuple):
    """One series as it was fitted."""

    values: Array
    columns: Array  # a row for each slope
    theta: Array

    def check(self, stored: Stored) -> float:
        """Return a number that changes with the values or the fit, but not with their unit."""
        _, loc, scale = self.theta[:3]
        if stored.formula is not None:
            design = stored.formula.design(self.columns - self.columns.mean(axis=1, keepdims=True))
            loc, scale = design.moved(loc, scale, self.theta[3:, None])
        # Joined grids keep the attributes of the first, so those count too.
        stamp = zlib.crc32(
            f"{stored.sign} {stored.method} {stored.fixed} {stored.options}".encode()
        )
        return float(np.sum(((self.values - loc) / scale) ** 2)) * (1 + 9 * stamp / 2**32)


def cell_inputs(params: Any, stored: Stored, kept: Kept) -> list[Input]:
    """Return the coefficients, and then the series: what `cells_of` reads."""
    names = PARAMETERS if stored.formula is None else stored.formula.coefficients
    sizes = {dim: kept.arrays[0].sizes[dim] for dim in kept.dims}
    series = [(spread_along(each, sizes), kept.dims) for each in kept.arrays]
    return [*((params[name], ()) for name in names), *series]


def cells_of(
    chunks: Sequence[Array], shape: tuple[int, ...], stored: Stored, n_dims: int
) -> Iterator[tuple[tuple[int, ...], Cell]]:
    """Yield each cell that has a fit, after its place in the chunk."""
    size = len(PARAMETERS if stored.formula is None else stored.formula.coefficients)
    theta = np.stack([np.broadcast_to(each, shape) for each in chunks[:size]], axis=-1)
    values, *columns = (pooled(each, n_dims) for each in chunks[size:])
    if not values.size:
        return
    columns = [np.where(mark_codes(each.T)[0].T, np.nan, each) for each in columns]
    full = (*shape, values.shape[-1])
    series = [np.broadcast_to(each, full) for each in (without_sure_codes(values)[0], *columns)]
    for place in map(tuple, np.argwhere(np.isfinite(theta).all(axis=-1))):
        rows = np.array([each[place] for each in series], dtype=float)
        rows = rows[:, np.isfinite(rows).all(axis=0) & ~((rows[0] == 0) & stored.zeros)]
        yield place, Cell(rows[0], rows[1:], theta[place].astype(float))


def _checks(*chunks: Array, stored: Stored, n_dims: int) -> dict[str, Array]:
    found = np.full(np.shape(chunks[0]), np.nan)
    for place, cell in cells_of(chunks, found.shape, stored, n_dims):
        found[place] = cell.check(stored)
    return {CHECK: found}


def with_kept(params: Any, grid: Any, dims: list[Hashable], columns: Mapping[str, Any]) -> Any:
    stored, values = read_stored(params), grid.reset_coords(drop=True)
    terms = stored.formula.terms if stored.formula else ()
    kept = Kept(dims, [values, *(columns[name] for name in terms)], None)
    work = partial(_checks, stored=stored, n_dims=len(dims))
    check = over_cells(work, cell_inputs(params, stored, kept), {CHECK: Output()})[CHECK]
    variables = {
        CHECK: describe(check, grid, "sum of squares that ties the kept values to the fit"),
        VALUES: describe(values.copy(), grid, "values that were fitted", "level"),
    }
    for name, column in columns.items():
        variables[_COVARIATE + name] = describe(column.variable.copy(), grid, name, "other")
    return params.assign(variables).assign_attrs(kept_dims=json.dumps(list(map(str, dims))))


def split_kept(params: Any, stored: Stored) -> tuple[Any, Kept | None]:
    """Return the fit alone, and whatever it kept."""
    dims = json.loads(params.attrs.get("kept_dims", "[]"))
    terms = stored.formula.terms if stored.formula else ()
    names = [VALUES, *(_COVARIATE + name for name in terms), CHECK]
    alone = params.drop_vars(names, errors="ignore").drop_dims(dims, errors="ignore")
    if not (dims and set(names) <= set(params.data_vars)):
        return alone, None
    *arrays, check = (params[name].reset_coords(drop=True) for name in names)
    # A selection of one member took its dimension. The check then finds the values altered.
    arrays[0] = spread_along(arrays[0], dict.fromkeys(dims, 1))
    # An event, or a list in `at`, may have years of its own.
    private = {dim: f"_kept_{dim}" for dim in dims}
    arrays = [
        each.drop_vars(dims, errors="ignore").rename(
            {k: v for k, v in private.items() if k in each.dims}
        )
        for each in arrays
    ]
    return alone, Kept(list(private.values()), arrays, check)
