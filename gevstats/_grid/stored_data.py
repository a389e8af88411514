"""The values and covariates that a fitted grid stores, so that its cells can be sampled later."""

import json
import math
import zlib
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gevstats._grid.loop import Input, Output, over_cells, spread_along
from gevstats._grid.metadata import describe
from gevstats._grid.records import pooled, without_sure_codes
from gevstats._grid.stored import StoredFit, read_stored_fit
from gevstats._record.codes import mark_codes
from gevstats._types import Array

# Users' files have these names.
_VALUES = "kept_values"
_CHECKSUM = "kept_check"
_SIGNED_CHECKSUM = "kept_signed_check"  # Grids of version 0.3 lack it.
_COVARIATE_PREFIX = "kept_covariate_"
_DIMS = "kept_dims"

_TOLERANCE = 1e-3  # how far storage in single precision may move a checksum


class StoredData(NamedTuple):
    """What `keep_data=True` added to a fitted grid."""

    dims: list[Hashable]  # along which each series lies
    values: Any
    covariates: list[Any]  # one for each slope
    checksum: Any = None  # of each cell, when it was fitted
    signed_checksum: Any = np.nan


class Cell(NamedTuple):
    """One series as it was fitted."""

    values: Array
    columns: Array  # a row for each slope
    theta: Array  # kappa, loc, scale and the slopes

    @property
    def _centred(self) -> Array:
        return np.asarray(self.columns - self.columns.mean(axis=1, keepdims=True))

    def _standard_values(self, fit: StoredFit) -> Array:
        """Return each value's distance from its year's location, in scales."""
        loc, scale = self.theta[1:3]
        if fit.formula is not None:
            slopes = self.theta[3:, None]
            loc, scale = fit.formula.design(self._centred).moved(loc, scale, slopes)
        return np.ravel((self.values - loc) / scale)

    def checksum(self, fit: StoredFit) -> float:
        """Return a number that changes with the values or the fit, but not with their unit."""
        squares = float(np.sum(self._standard_values(fit) ** 2))
        # Joined grids keep the attributes of the first, so those count too, by a factor of 1 to 10.
        stamp = zlib.crc32(f"{fit.sign} {fit.method} {fit.fixed} {fit.options}".encode())
        return squares * (1 + 9 * stamp / 2**32)

    def signed_checksum(self, fit: StoredFit) -> float:
        """Return one that shows what squares hide: kappa, and a small change to a slope."""
        scores = self._centred / self.columns.std(axis=1, keepdims=True)
        weights = 1 + scores.sum(axis=0)
        return float(self.theta[0] + np.mean(weights * self._standard_values(fit)))

    def is_as_fitted(self, fit: StoredFit, checksum: float, signed_checksum: float) -> bool:
        """Does the cell still have the checksums that were stored? The signed one may be NaN."""
        if not math.isclose(self.checksum(fit), checksum, rel_tol=_TOLERANCE):
            return False
        if np.isnan(signed_checksum):
            return True
        signed = self.signed_checksum(fit)
        return math.isclose(signed, signed_checksum, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)


def cell_inputs(params: Any, fit: StoredFit, data: StoredData) -> list[Input]:
    """Return what `cells_of` reads: the coefficients, the values, and then the covariates."""
    sizes = {dim: data.values.sizes[dim] for dim in data.dims}
    inputs = [Input(params[name]) for name in fit.coefficients]
    for array in (data.values, *data.covariates):
        inputs.append(Input(spread_along(array, sizes), data.dims))
    return inputs


def _covariate_without_codes(column: Array) -> Array:
    sure, _ = mark_codes(column.T)
    return np.where(sure.T, np.nan, column)


def cells_of(
    chunks: Sequence[Array], shape: tuple[int, ...], fit: StoredFit, n_dims: int
) -> Iterator[tuple[tuple[int, ...], Cell]]:
    """Yield each cell that has a fit, after its place in the chunk."""
    size = len(fit.coefficients)
    theta = np.stack([np.broadcast_to(chunk, shape) for chunk in chunks[:size]], axis=-1)
    values, *columns = (pooled(chunk, n_dims) for chunk in chunks[size:])
    if not values.size:
        return
    values = without_sure_codes(values).values
    columns = [_covariate_without_codes(column) for column in columns]
    series = [np.broadcast_to(array, (*shape, values.shape[-1])) for array in (values, *columns)]

    fitted = np.isfinite(theta).all(axis=-1)
    for place in map(tuple, np.argwhere(fitted)):
        rows = np.array([array[place] for array in series], dtype=float)
        used = np.isfinite(rows).all(axis=0)
        if fit.zeros:
            used &= rows[0] != 0
        rows = rows[:, used]
        yield place, Cell(values=rows[0], columns=rows[1:], theta=theta[place].astype(float))


def _checksums(*chunks: Array, fit: StoredFit, n_dims: int) -> dict[str, Array]:
    """Return the checksums of each cell in a chunk; NaN where there is no fit."""
    checksums = np.full(np.shape(chunks[0]), np.nan)
    signed = checksums.copy()
    for place, cell in cells_of(chunks, checksums.shape, fit, n_dims):
        checksums[place] = cell.checksum(fit)
        signed[place] = cell.signed_checksum(fit)
    return {_CHECKSUM: checksums, _SIGNED_CHECKSUM: signed}


def with_stored_data(
    params: Any, grid: Any, dims: list[Hashable], columns: Mapping[str, Any]
) -> Any:
    """Return a fit with its values, its covariates, and checksums that tie them to it."""
    fit = read_stored_fit(params)
    values = grid.reset_coords(drop=True)
    data = StoredData(dims, values, [columns[name] for name in fit.terms])
    work = partial(_checksums, fit=fit, n_dims=len(dims))
    outputs = dict.fromkeys([_CHECKSUM, _SIGNED_CHECKSUM], Output())
    checksum, signed = over_cells(work, cell_inputs(params, fit, data), outputs).values()

    variables = {
        _CHECKSUM: describe(checksum, grid, "sum of squares that ties the kept values to the fit"),
        _VALUES: describe(values.copy(), grid, "values that were fitted", "level"),
    }
    for name, column in columns.items():
        variables[_COVARIATE_PREFIX + name] = describe(column.variable.copy(), grid, name, "other")
    variables[_SIGNED_CHECKSUM] = describe(
        signed, grid, "sum that ties kappa and any slopes to them"
    )
    dim_names = json.dumps([str(dim) for dim in dims])
    return params.assign(variables).assign_attrs({_DIMS: dim_names})


def _renamed(array: Any, new_names: Mapping[str, str]) -> Any:
    """Return an array with new names, and no labels, for those of some dimensions that it has."""
    own = {dim: name for dim, name in new_names.items() if dim in array.dims}
    return array.drop_vars(list(new_names), errors="ignore").rename(own)


def split_stored_data(params: Any, fit: StoredFit) -> tuple[Any, StoredData | None]:
    """Return the fit alone, and its stored data if it has all of them."""
    dims = json.loads(params.attrs.get(_DIMS, "[]"))
    covariate_names = [_COVARIATE_PREFIX + name for name in fit.terms]
    names = [_VALUES, *covariate_names, _CHECKSUM]
    alone = params.drop_vars([*names, _SIGNED_CHECKSUM], errors="ignore")
    alone = alone.drop_dims(dims, errors="ignore")
    if not dims or not set(names) <= set(params.data_vars):
        return alone, None

    if _SIGNED_CHECKSUM in params:
        names.append(_SIGNED_CHECKSUM)
    arrays = {name: params[name].reset_coords(drop=True) for name in names}
    # A selection of one member took its dimension. The checksum then shows the values altered.
    values = spread_along(arrays[_VALUES], dict.fromkeys(dims, 1))
    # An event, or a list in `at`, may have years of its own.
    private = {dim: f"_stored_{dim}" for dim in dims}
    return alone, StoredData(
        dims=list(private.values()),
        values=_renamed(values, private),
        covariates=[_renamed(arrays[name], private) for name in covariate_names],
        checksum=arrays[_CHECKSUM],
        signed_checksum=arrays.get(_SIGNED_CHECKSUM, np.nan),
    )
