"""Fitting every cell of a grid with covariates."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._distributions.gev import GEV
from gevstats._fitting.batch import progress_bar
from gevstats._fitting.request import Request
from gevstats._formulas.standardized import CHUNK_SIZE
from gevstats._grid.cells import checked_array
from gevstats._grid.climates import MATRIX_DIMS
from gevstats._grid.kept import with_kept
from gevstats._grid.loop import Output, is_lazy, spread_along
from gevstats._grid.metadata import describe
from gevstats._grid.records import checks_of, fit_cells, pooled, time_dim
from gevstats._grid.stored import stored_attrs
from gevstats._input.extras import require
from gevstats._input.labelled import as_series, following, labels_along, matched, plain_values
from gevstats._input.values import refuse_nonfinite
from gevstats._messages import statuses
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import WITH_COVARIATES, year_ranges
from gevstats._record.codes import mark_codes
from gevstats._record.provenance import join_warnings, provenance_of
from gevstats._record.spacing import whole_years
from gevstats._record.years import years_of
from gevstats._studies.covariates import covariate_notes
from gevstats._studies.covariates.batch import fit_rows
from gevstats._studies.covariates.fit import likelihood_request
from gevstats._studies.covariates.formula import Formula, Names, make_formula
from gevstats._studies.covariates.matching import (
    as_mapping,
    covariate_values,
    own_years,
    places_by_year,
    refuse_zeros,
    require_named,
    without_codes,
)
from gevstats._types import Array

if TYPE_CHECKING:
    import xarray as xr


_PER_COVARIATE = ("reference", "cell_min", "cell_max")


def _fit(
    values: Array,
    *chunks: Array,
    request: Request,
    formula: Formula,
    n_dims: int,
    advance: Callable[[int], Any] | None,
) -> dict[str, Any]:
    columns = [pooled(each, n_dims) for each in chunks]
    refuse_nonfinite(values, None, "omit")
    shape, n = values.shape[:-1], values.shape[-1]
    shared = all(column.size == n for column in columns)
    full, count = (1, *shape), math.prod(shape)
    size = len(formula.coefficients)
    theta, covariance = np.empty((size, count)), np.empty((size, size, count))
    reference, pvalue = np.empty((size - 3, count)), np.empty(count)
    (used, status), n_codes = np.empty((2, count), dtype=np.int64), 0
    lowest, highest = np.empty((2, size - 3, count))

    step = max(1, CHUNK_SIZE // max(n * size // 2, 1))
    for start in range(0, count, step):
        rows = slice(start, start + step)
        index = np.unravel_index(np.arange(count)[rows], full)
        own = [
            np.ravel(each) if shared else np.broadcast_to(each, (*full, n))[index]
            for each in columns
        ]
        design = np.stack(own, axis=-2).astype(float)
        sure, doubtful = (marks.T for marks in mark_codes(design.T))
        design[sure | np.isinf(design)] = np.nan
        series = values[None][index].astype(float)
        fits = fit_rows(request, formula, series, design, errors=True)
        seen = np.where((np.isnan(series) | np.isnan(design).any(axis=-2))[:, None], np.nan, design)
        lowest[:, rows], highest[:, rows] = (
            f.reduce(seen, axis=-1, initial=np.nan).T for f in (np.fmin, np.fmax)
        )
        theta[:, rows], covariance[..., rows], reference[:, rows] = fits[:3]
        pvalue[rows], used[rows], status[rows] = fits.pvalue, fits.n, fits.status
        if advance:
            advance(len(series))
        if n_dims > 1 or not shared:  # One series for all cells was checked beforehand.
            warnings = statuses.DOUBTFUL_CODE * (doubtful & (design != -1)).any(axis=(-1, -2))
            warnings = np.broadcast_to(warnings, len(series)).copy()
            warnings |= statuses.NO_COVARIATE * (fits.n < (~np.isnan(series)).sum(axis=1))
            status[rows] |= warnings * (fits.status < statuses.FAILED)
            n_codes += int(sure.sum())

    maps: dict[str, Array] = dict(zip(formula.coefficients, theta, strict=True))
    for kind, found in zip(_PER_COVARIATE, (reference, lowest, highest), strict=True):
        maps |= {f"{kind}_{name}": each for name, each in zip(formula.terms, found, strict=True)}
    maps |= {"pvalue": pvalue, "n": used, "status": status}
    matrices = covariance.T.reshape(*shape, size, size)
    return {k: v.reshape(shape) for k, v in maps.items()} | {
        "covariance": matrices,
        "codes": n_codes,
    }


def _by_year(
    name: str, values: xr.DataArray, dim: Hashable, own: Array, wanted: Array
) -> xr.DataArray:
    places = places_by_year(name, own, wanted)
    found = values.drop_vars([key for key in values.coords if dim in values[key].dims])
    found = found.isel({dim: places})
    if (places >= 0).all():
        return found
    return found.where(require("xarray").DataArray(places >= 0, dims=[dim]))


def _along(values: xr.DataArray, grid: xr.DataArray, dim: Hashable) -> xr.DataArray:
    """Give a covariate's own dimension of time the grid's name, and drop its dimensions of one."""
    values = values.squeeze(
        [each for each in values.dims if each not in grid.dims and values.sizes[each] == 1]
    )
    strangers = [each for each in values.dims if each not in grid.dims]
    if dim in values.dims or len(strangers) != 1 or values.ndim == 1:
        return values
    if years_of(labels_along(values, strangers[0])) is None:
        return values
    return values.drop_vars([dim], errors="ignore").rename({strangers[0]: dim})


def _covariate(
    name: str, given: Mapping[Any, Any], grid: xr.DataArray, dim: Hashable
) -> xr.DataArray:
    """Return a covariate along the grid's years, shared or with the grid's other dimensions."""
    xarray, labels = require("xarray"), labels_along(grid, dim)
    years = years_of(labels)
    values: Any = given[name] if name in given else whole_years(np.asarray(years))
    if hasattr(values, "dims"):
        values = _along(values, grid, dim)
    elif years is None and labels is not None:
        values = following(as_series(values), labels, what=f"The grid and {name!r}")
    if np.ndim(values) == 1 and not (hasattr(values, "dims") and values.dims[0] in grid.dims):
        own = own_years(values, given) if name in given else None
        array = xarray.DataArray(covariate_values(name, values), dims=[dim])
    elif dim in getattr(values, "dims", ()) and set(values.dims) <= set(grid.dims):
        array, own = plain_values(values), years_of(labels_along(values, dim))
    else:
        raise ValueError(
            f"The covariate {name!r} must be one series, or a DataArray with the dimension {dim!r} "
            f"and no others than the grid's, {grid.dims}."
        )
    warnings = []
    if own is not None and years is not None:
        array = _by_year(name, array, dim, own, years)
        warnings = join_warnings(provenance_of(grid), whole_years(years), name, values)
        if array.ndim > 1 and (lacking := ~np.isin(whole_years(years), whole_years(own))).any():
            warnings.append(
                covariate_notes.NO_COVARIATE(
                    name=name, which=year_ranges(whole_years(years)[lacking])
                )
            )
    elif array.sizes[dim] != grid.sizes[dim]:
        raise ValueError(
            f"The covariate {name!r} has {array.sizes[dim]} values, and the grid "
            f"{grid.sizes[dim]}. Give as many, or label both by year."
        )
    if array.ndim == 1:
        counted = np.arange(1, array.size + 1) if years is None else whole_years(years)
        among = "the values " * (years is None)
        column, more = without_codes(name, array.to_numpy().astype(float), counted, among)
        array, warnings = array.copy(data=column), warnings + more
    for warning in warnings:
        warn(warning, RecordWarning)
    found: xr.DataArray = matched(array, grid).reset_coords(drop=True)
    return found


def _time_among(grid: xr.DataArray, dims: list[Hashable], covariates: list[Any]) -> Hashable:
    """Return the pooled dimension along which the covariates run."""
    time = time_dim(grid, dims)
    if len(dims) == 1 or years_of(labels_along(grid, time)) is not None:
        return time
    common = [dim for dim in dims if all(dim in getattr(each, "dims", ()) for each in covariates)]
    if not common:
        raise ValueError(
            f"None of {dims} is labelled by year, so a covariate could run along any. Label the "
            "years, or give each covariate as a DataArray that names its dimension."
        )
    return common[0]


def regress_grid(
    dist: GEV,
    data_array: xr.DataArray,
    dim: Hashable | Sequence[Hashable],
    covariates: Any = None,
    *,
    loc: Names = None,
    scale: Names = None,
    proportional: Names = None,
    fkappa: float | None = None,
    zeros: bool = False,
    prior: Any = None,
    keep_data: bool = False,
    progress: bool = False,
) -> xr.Dataset:
    """Fit every cell of a grid with covariates, as `regress` fits one. Needs the ``grid`` extra.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        The distribution.
    data_array : xarray.DataArray
        Annual maxima or minima. If dask holds it or a covariate, the result is lazy.
    dim : str or list of str
        The dimension of the years, and any others to pool, such as ensemble members.
    covariates : mapping, pandas.DataFrame or xarray.Dataset, optional
        Each is one series for all cells, or a DataArray that varies by cell or by member.
    loc, scale, proportional, fkappa, zeros, prior
        As in `regress`.
    keep_data : bool
        Store the values and covariates too, which the limits need.
    progress : bool
        As in `fit_grid`.

    Returns
    -------
    xarray.Dataset
        The coefficients, each covariate's mean and range (``reference_year``, ``min_year``,
        ``max_year``) and that in each cell's own years (``cell_min_year``, ``cell_max_year``), the
        ``pvalue`` against no covariates, ``n``, ``status`` and the coefficients' ``covariance``.
        `grid_levels`, `grid_periods` and `grid_attribution` take it.

    Examples
    --------
    >>> import xarray as xr
    >>> from gevstats import genextreme_kappa, grid_levels, regress_grid
    >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(60, 3), random_state=0)
    >>> rain = xr.DataArray(simulated, {"year": range(1961, 2021)}, ("year", "station"))
    >>> params = regress_grid(genextreme_kappa, rain, "year", loc="year", keep_data=True)
    >>> grid_levels(params, 100, at={"year": 2020}).high.dims
    ('period', 'station')
    """
    xarray, request = require("xarray"), likelihood_request(dist, fkappa, prior)
    formula, given = make_formula(loc, scale, proportional), as_mapping(covariates)
    refuse_zeros(zeros)
    references = [f"reference_{name}" for name in formula.terms]
    outputs = dict.fromkeys([*formula.coefficients, *references, "pvalue"], Output()) | {
        "n": Output(np.int32),
        "status": Output(np.int8),
        "covariance": Output(float, dict.fromkeys(MATRIX_DIMS, len(formula.coefficients))),
    }
    ranges = [f"{kind}_{name}" for name in formula.covariates for kind in _PER_COVARIATE[1:]]
    outputs |= dict.fromkeys(ranges, Output())
    grid, dims = checked_array(data_array, dim, [*outputs, *MATRIX_DIMS])
    checks = checks_of(grid, dims, request.sign, None, takes_blocks=False)
    require_named(formula.covariates, given, checks.years is not None)
    time = _time_among(grid, dims, [given[name] for name in formula.covariates if name in given])
    columns = {name: _covariate(name, given, grid, time) for name in formula.covariates}

    sizes = {each: grid.sizes[each] for each in dims}
    inputs = [(grid, dims), *((spread_along(columns[name], sizes), dims) for name in formula.terms)]
    shown = progress and not is_lazy(inputs)
    with progress_bar(shown, grid.size // max(math.prod(sizes.values()), 1), "cells") as advance:
        work = partial(
            _fit,
            request=request,
            formula=formula,
            n_dims=len(dims),
            advance=advance if shown else None,
        )
        variables = fit_cells(work, inputs, outputs, checks, WITH_COVARIATES)
    describe(variables["pvalue"], grid, "p-value of the likelihood ratio against no covariates")
    for slope, name in zip(formula.coefficients[3:], formula.terms, strict=True):
        describe(variables[slope], grid, f"slope for one unit of {name}", "other")
        describe(variables[f"reference_{name}"], grid, f"{name} for loc and scale", "other")
    for name, column in columns.items():
        own = [each for each in dims if each in column.dims]
        variables[f"min_{name}"] = describe(column.min(own), grid, f"lowest {name}", "other")
        variables[f"max_{name}"] = describe(column.max(own), grid, f"highest {name}", "other")
    variables["covariance"] = describe(
        variables.pop("covariance"), grid, "covariance of the coefficients", "other"
    )
    for name in ranges:
        variables[name] = describe(
            variables.pop(name), grid, f"{name[5:]} in the cell's own years", "other"
        )
    dataset: xr.Dataset = xarray.Dataset(
        variables,
        coords={each: list(formula.coefficients) for each in MATRIX_DIMS},
        attrs=stored_attrs(dist, request, False, 1.0)
        | {"covariates": json.dumps(formula._asdict())},
    )
    if keep_data:
        dataset = with_kept(dataset, grid, dims, columns)
    return dataset
