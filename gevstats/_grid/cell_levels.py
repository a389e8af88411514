"""Levels and periods from each cell's parameters alone, without its values."""

from functools import partial
from typing import Any

import numpy as np
from scipy import special

from gevstats._estimators.variance import has_variance, level_error
from gevstats._formulas import gev
from gevstats._formulas.periods import among_flowing, annual_period, with_zero_years
from gevstats._grid.cells import event_without_codes
from gevstats._grid.climates import PARAMETER_DIMS
from gevstats._grid.loop import Input, Output, over_cells
from gevstats._grid.stored import StoredFit
from gevstats._intervals.matching import matches_summary
from gevstats._intervals.tabulated import (
    StandardFit,
    TableRequest,
    standard_errors,
    standard_limits,
    within_tables,
)
from gevstats._messages import statuses
from gevstats._types import PARAMETERS, Array, Values


def _parameter_inputs(params: Any, fit: StandardFit) -> list[Input]:
    """Return kappa, loc, scale, n and n_zero."""
    inputs = [Input(params[name]) for name in (*PARAMETERS, "n")]
    inputs.append(Input(params["n_zero"] if fit.zeros else 0))
    return inputs


def _on_bound(params: Any) -> Any:
    """Mark the cells where the likelihood's standard errors do not hold."""
    on_given_bound = params["kappa"].isin(np.ravel(params.attrs.get("kappa_bounds", [])))
    flagged = params.get("status", 0) == statuses.STATUSES[statuses.ON_BOUND].code
    return on_given_bound | flagged


def _from_tables(
    request: TableRequest, interval: str, kappa: Array, n: Array, n_zero: Array
) -> tuple[Array, Array]:
    """Return the standard GEV's limits and standard errors, by cell and chance.

    The limits are the lower one for maxima, the upper one, and the predictive level.
    """
    fit = request.fit
    errors = np.full((kappa.size, len(request.chances)), np.nan)
    limits = np.full((3, *errors.shape), np.nan)
    if fit.fixed is None:
        return limits, errors
    estimator = fit.request()
    has_limits = (interval == "fiducial" or request.predictive) and matches_summary(estimator)
    n_limits = 3 if request.predictive else 2

    # Interpolating a grid makes fractions of its counts.
    n = np.rint(n)
    n_zero = np.rint(n_zero)
    possible = (n_zero >= 0) & (n - n_zero >= estimator.fewest)
    fitted = np.flatnonzero(np.isfinite(kappa + n) & possible)

    # Cells with the same two counts share a table. One key holds both, as digits in this base.
    base = int(n[fitted].max(initial=0)) + 1
    keys = (base * n[fitted] + n_zero[fitted]).astype(np.int64)
    for key in np.unique(keys).tolist():
        cells = fitted[keys == key]
        n_years, n_dry = divmod(key, base)
        tabled = cells[within_tables(fit, kappa[cells])]
        if has_limits and tabled.size:
            limits[:n_limits, tabled] = standard_limits(request, kappa[tabled], n_years, n_dry)
        if has_variance(fit.method):
            errors[cells] = standard_errors(request, kappa[cells], n_years, n_dry)
    return limits, errors


def _chunk_levels(
    on_bound: Array,
    kappa: Array,
    loc: Array,
    scale: Array,
    n: Array,
    n_zero: Array,
    covariance: Array | None = None,
    *,
    request: TableRequest,
    interval: str,
) -> dict[str, Array]:
    """Return a chunk's levels, limits and errors. A fit with covariates has a `covariance`."""
    fit = request.fit
    maps = (kappa, loc, scale, n, n_zero)
    shape = np.broadcast_shapes(*map(np.shape, maps))
    # From here on, the cells are rows and the chances are columns.
    kappa, loc, scale, n, n_zero = (
        np.broadcast_to(chunk, shape).astype(float).reshape(-1, 1) for chunk in maps
    )
    on_bound = np.broadcast_to(on_bound, shape).reshape(-1, 1)

    def in_units(standard_level: Array) -> Values:
        return loc + fit.sign * scale * standard_level

    zero_share = n_zero / n if fit.zeros else 0.0
    y = gev.reduced_from_sf(among_flowing(fit.sign, np.array(request.chances), zero_share))
    estimate = in_units(gev.quantile(y, kappa))

    if covariance is None or not kappa.size:
        limits, errors = _from_tables(request, interval, kappa[:, 0], n[:, 0], n_zero[:, 0])
    else:
        errors = level_error(covariance.reshape(-1, 1, 3, 3), y, kappa)
        limits = np.broadcast_to(np.nan, (3, *errors.shape))  # Only sampling gives them.
    low, high, predictive = map(in_units, limits)
    if fit.sign < 0:
        low, high = high, low
    se = np.where(on_bound, np.nan, scale * errors)
    if interval == "delta":
        half_width = -special.ndtri(request.tail) * se
        low = estimate - half_width
        high = estimate + half_width

    levels = {"estimate": estimate, "low": low, "high": high, "predictive": predictive}
    if fit.zeros:
        levels["estimate"] = np.where(np.isnan(y) & (n_zero > 0), 0, estimate)
        levels = {name: np.maximum(level, 0) for name, level in levels.items()}
    results = {**levels, "se": se}
    return {name: array.reshape(*shape, len(request.chances)) for name, array in results.items()}


def level_maps(
    params: Any, covariance: Any, request: TableRequest, interval: str, names: list[str]
) -> dict[str, Any]:
    """Return the named maps, by period. Limits that only sampling can give are NaN."""
    inputs = [Input(_on_bound(params)), *_parameter_inputs(params, request.fit)]
    if covariance is not None:
        inputs.append(Input(covariance, PARAMETER_DIMS))
    outputs = dict.fromkeys(names, Output(float, {"period": len(request.chances)}))
    return over_cells(partial(_chunk_levels, request=request, interval=interval), inputs, outputs)


def _chunk_periods(
    event: Array, kappa: Array, loc: Array, scale: Array, n: Array, n_zero: Array, fit: StoredFit
) -> dict[str, Array]:
    event = event_without_codes(event)
    chance = gev.sf(fit.sign * (event - loc) / scale, kappa)
    if fit.zeros:
        chance = with_zero_years(fit.sign, event, chance, n_zero / n)
    return {"return_period": annual_period(chance, fit.block_years)}


def period_map(params: Any, fit: StoredFit, event: Any) -> Any:
    """Return the return period of an event in each cell, in years."""
    inputs = [Input(event), *_parameter_inputs(params, fit.standard)]
    maps = over_cells(partial(_chunk_periods, fit=fit), inputs, {"return_period": Output()})
    return maps["return_period"]
