"""A grid that was fitted with covariates, in one climate."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from gevstats._grid.cells import on_the_grid, refuse_clashes
from gevstats._grid.loop import Input, Output, over_cells
from gevstats._grid.stored import StoredFit
from gevstats._input.extras import require
from gevstats._messages.raising import warn_each
from gevstats._studies.covariates.batch import in_climate
from gevstats._studies.covariates.formula import Formula, extrapolation_warnings
from gevstats._studies.covariates.matching import covariate_values
from gevstats._types import Array

# The dimensions of the covariance: that of all coefficients, and of a climate's three parameters.
COEFFICIENT_DIMS = ("coefficient", "other_coefficient")
PARAMETER_DIMS = ("_parameter", "_other_parameter")
_LONGEST_LIST = 500  # of a covariate's values, in an attribute


def _fitted_range(name: str, params: Any) -> tuple[Any, Any] | None:
    """Return a covariate's range in each cell's own years or, while that is lazy, in all years."""
    for prefix in ("cell_", ""):
        low = params.get(f"{prefix}min_{name}")
        high = params.get(f"{prefix}max_{name}")
        if low is not None and high is not None and not low.chunks:
            return low, high
    return None


def _warn_of_extrapolation(name: str, value: Any, params: Any, counterfactual: bool) -> None:
    """Warn of a value outside the fitted range, unless it would take computing to tell."""
    fitted_range = _fitted_range(name, params)
    if fitted_range is None or getattr(value, "chunks", None):
        return
    low, high = fitted_range
    by_cell = 0 * low + value  # a DataArray, with NaN where there is no range
    arrays = require("xarray").broadcast(by_cell, low, high)
    values, lows, highs = (array.to_numpy() for array in arrays)
    warn_each(extrapolation_warnings(name, values, lows, highs, counterfactual))


def _list_as_dimension(name: str, value: Any, params: Any) -> Any:
    """Return a list along a dimension that is named after its covariate, and the rest as is."""
    if hasattr(value, "dims") or hasattr(value, "iloc") or np.ndim(value) != 1:
        return value
    refuse_clashes(params, [name])
    numbers = covariate_values(name, value)
    return require("xarray").DataArray(numbers, {name: numbers}, [name])


def climate_values(params: Any, fit: StoredFit, at: Any, argument: str = "at") -> dict[str, Any]:
    """Return each covariate's value as a number, or as a DataArray that matches the grid."""
    if fit.formula is None:
        if at is not None:
            raise ValueError(
                f"This grid has no covariates. Leave {argument} out, or use regress_grid."
            )
        return {}
    fit.formula.require_given({} if at is None else at, argument)
    climate = {}
    for name in fit.formula.covariates:
        value = _list_as_dimension(name, at[name], params)
        climate[name] = on_the_grid(value, name, params["loc"])
    for name, value in climate.items():
        _warn_of_extrapolation(name, value, params, argument == "counterfactual")
    return climate


def climate_attrs(climate: Mapping[str, Any], argument: str = "at") -> dict[str, str]:
    """Return the attribute that records a climate. A map is too large, and is only named."""
    if not climate:
        return {}
    written = {}
    for name, value in climate.items():
        is_map = np.size(value) > _LONGEST_LIST or getattr(value, "chunks", None)
        written[name] = "a map" if is_map else np.asarray(value).tolist()
    return {argument: json.dumps(written)}


def _chunk_in_climate(
    covariance: Array, *maps: Array, sign: float, formula: Formula
) -> dict[str, Array]:
    """Return loc, scale and the covariance of each cell in a chunk, in one climate.

    `maps` are the coefficients, and then each slope's covariate less its reference.
    """
    shape = np.broadcast_shapes(*map(np.shape, maps))
    size = len(formula.coefficients)
    rows = np.array([np.broadcast_to(chunk, shape).ravel() for chunk in maps], dtype=float)
    theta = rows[:size]
    offsets = rows[size:]
    design = formula.design(offsets.T[..., None])  # Each cell is a series of one year.
    matrices = np.broadcast_to(covariance, (*shape, size, size)).reshape(-1, size, size).T
    loc, scale, matrix = in_climate(sign, design, theta, matrices)
    return {
        "loc": loc.reshape(shape),
        "scale": scale.reshape(shape),
        "covariance": matrix.reshape(*shape, 3, 3),
    }


def at_climate(params: Any, fit: StoredFit, climate: Mapping[str, Any]) -> tuple[Any, Any]:
    """Return the grid's parameters in a climate, and their covariance if it has covariates."""
    formula = fit.formula
    if formula is None:
        return params, None
    covariance = params["covariance"]
    labelled = [dim for dim in COEFFICIENT_DIMS if dim in covariance.indexes]
    covariance = covariance.sel({dim: list(formula.coefficients) for dim in labelled})
    inputs = [
        Input(covariance, COEFFICIENT_DIMS),
        *(Input(params[name]) for name in formula.coefficients),
        *(Input(climate[name] - params[f"reference_{name}"]) for name in formula.terms),
    ]
    outputs = {
        "loc": Output(),
        "scale": Output(),
        "covariance": Output(float, dict.fromkeys(PARAMETER_DIMS, 3)),
    }
    moved = over_cells(partial(_chunk_in_climate, sign=fit.sign, formula=formula), inputs, outputs)
    # The results take their units and projection from loc.
    moved["loc"].attrs = params["loc"].attrs
    moved["loc"].encoding = params["loc"].encoding
    params = params.drop_dims(COEFFICIENT_DIMS).assign(loc=moved["loc"], scale=moved["scale"])
    return params, moved["covariance"]
