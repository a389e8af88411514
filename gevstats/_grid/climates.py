"""A grid that was fitted with covariates, in one climate."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from gevstats._grid.cells import on_the_grid, refuse_clashes
from gevstats._grid.loop import Output, over_cells
from gevstats._grid.stored import Stored
from gevstats._input.extras import require
from gevstats._messages.raising import warn
from gevstats._studies.covariates.batch import in_climate
from gevstats._studies.covariates.formula import Formula, extrapolation_warnings
from gevstats._studies.covariates.matching import covariate_values
from gevstats._types import Array

MATRIX_DIMS = ("coefficient", "other_coefficient")
_LONGEST_LIST = 500
MATRIX_AXES = ("_parameter", "_other_parameter")  # of a climate's own three


def _warn_of_extrapolation(name: str, value: Any, params: Any) -> None:
    """Each cell has its own range. While that is lazy, the range of all years must do."""
    for prefix in ("cell_", ""):
        low, high = params.get(f"{prefix}min_{name}"), params.get(f"{prefix}max_{name}")
        if low is None or high is None or low.chunks or getattr(value, "chunks", None):
            continue
        arrays = require("xarray").broadcast(0 * low + value, low, high)
        for warning in extrapolation_warnings(name, *(each.to_numpy() for each in arrays)):
            warn(warning)
        return


def _cell_climates(
    covariance: Array, *maps: Array, sign: float, formula: Formula
) -> dict[str, Array]:
    """`maps` are the coefficients, and then each slope's covariate less its reference."""
    shape, size = np.broadcast_shapes(*map(np.shape, maps)), len(formula.coefficients)
    flat = np.array([np.broadcast_to(each, shape).ravel() for each in maps], dtype=float)
    matrices = np.broadcast_to(covariance, (*shape, size, size)).reshape(-1, size, size).T
    design = formula.design(flat[size:].T[..., None])
    loc, scale, matrix = in_climate(sign, design, flat[:size], matrices)
    return {
        "loc": loc.reshape(shape),
        "scale": scale.reshape(shape),
        "matrix": matrix.reshape(*shape, 3, 3),
    }


def _listed(name: str, value: Any, params: Any) -> Any:
    """Give a list a dimension that is named after its covariate."""
    if hasattr(value, "dims") or hasattr(value, "iloc") or np.ndim(value) != 1:
        return value
    refuse_clashes(params, [name])
    numbers = covariate_values(name, value)
    return require("xarray").DataArray(numbers, {name: numbers}, [name])


def climate_values(params: Any, stored: Stored, at: Any, argument: str = "at") -> dict[str, Any]:
    """Return each covariate's value as a number, or as a DataArray that matches the grid."""
    if stored.formula is None:
        if at is not None:
            raise ValueError(
                f"This grid has no covariates. Leave {argument} out, or use regress_grid."
            )
        return {}
    stored.formula.require_given({} if at is None else at, argument)
    values = {
        name: on_the_grid(_listed(name, at[name], params), name, params["loc"])
        for name in stored.formula.covariates
    }
    for name, value in values.items():
        _warn_of_extrapolation(name, value, params)
    return values


def with_climate(result: Any, climate: Mapping[str, Any], argument: str = "at") -> Any:
    """Record a climate in an attribute. A map is too large for that, and is only named."""
    written = {
        name: "a map"
        if np.size(value) > _LONGEST_LIST or getattr(value, "chunks", None)
        else np.asarray(value).tolist()
        for name, value in climate.items()
    }
    return result.assign_attrs({argument: json.dumps(written)} if written else {})


def at_climate(params: Any, stored: Stored, values: Mapping[str, Any]) -> tuple[Any, Any]:
    """Return the grid's parameters in a climate, and their covariance if it has covariates."""
    if (formula := stored.formula) is None:
        return params, None
    source = params["loc"]
    covariance = params["covariance"]
    covariance = covariance.sel(
        {dim: list(formula.coefficients) for dim in MATRIX_DIMS if dim in covariance.indexes}
    )
    maps = [params[name] for name in formula.coefficients]
    maps += [values[name] - params[f"reference_{name}"] for name in formula.terms]
    loc, scale, matrix = over_cells(
        partial(_cell_climates, sign=stored.sign, formula=formula),
        [(covariance, MATRIX_DIMS), *((each, ()) for each in maps)],
        {
            "loc": Output(),
            "scale": Output(),
            "matrix": Output(float, dict.fromkeys(MATRIX_AXES, 3)),
        },
    ).values()
    loc.attrs, loc.encoding = source.attrs, source.encoding
    return params.drop_dims(MATRIX_DIMS).assign(loc=loc, scale=scale), matrix
