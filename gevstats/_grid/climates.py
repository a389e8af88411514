"""A grid that was fitted with covariates, in one climate."""

import json
from functools import partial
from typing import Any

import numpy as np

from gevstats._extras import require
from gevstats._grid.cells import on_the_grid
from gevstats._grid.loop import Output, over_cells
from gevstats._models.covariates.batch import in_climate
from gevstats._models.covariates.formula import Formula, extrapolation_doubts
from gevstats._types import Array
from gevstats._warnings import warn
from gevstats._wording import listing

MATRIX_DIMS = ("coefficient", "other_coefficient")
MATRIX_AXES = ("_parameter", "_other_parameter")  # of a climate's own three


def _warn_of_extrapolation(name: str, value: Any, params: Any) -> None:
    """Each cell has its own range. While that is lazy, the range of all years must do."""
    for prefix in ("cell_", ""):
        low, high = params.get(f"{prefix}min_{name}"), params.get(f"{prefix}max_{name}")
        if low is None or high is None or low.chunks or getattr(value, "chunks", None):
            continue
        arrays = require("xarray").broadcast(0 * low + value, low, high)
        for doubt in extrapolation_doubts(name, *(each.to_numpy() for each in arrays)):
            warn(doubt)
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


def at_climate(params: Any, sign: float, at: Any) -> tuple[Any, Any]:
    """Return the grid's parameters at `at`, and their covariance; None if it has no covariates."""
    if "covariates" not in params.attrs:
        if "covariance" in params:
            raise ValueError("The Dataset has lost its attribute 'covariates'. Copy it back.")
        if at is not None:
            raise ValueError("This grid has no covariates. Leave at out, or use regress_grid.")
        return params, None
    stored = json.loads(params.attrs["covariates"])
    formula = Formula(tuple(stored["loc"]), tuple(stored["scale"]), stored["proportional"])
    formula.require_given({} if at is None else at, "at")
    needed = {*formula.coefficients, *(f"reference_{name}" for name in formula.terms), "covariance"}
    if absent := needed - set(params.data_vars):
        raise ValueError(
            f"The Dataset lacks {listing(sorted(absent))}. Pass all that regress_grid returned."
        )

    source = params["loc"]
    values = {name: on_the_grid(at[name], name, source) for name in formula.covariates}
    for name, value in values.items():
        _warn_of_extrapolation(name, value, params)
    covariance = params["covariance"]
    covariance = covariance.sel(
        {dim: list(formula.coefficients) for dim in MATRIX_DIMS if dim in covariance.indexes}
    )
    maps = [params[name] for name in formula.coefficients]
    maps += [values[name] - params[f"reference_{name}"] for name in formula.terms]
    loc, scale, matrix = over_cells(
        partial(_cell_climates, sign=sign, formula=formula),
        [(covariance, MATRIX_DIMS), *((each, ()) for each in maps)],
        {
            "loc": Output(),
            "scale": Output(),
            "matrix": Output(float, dict.fromkeys(MATRIX_AXES, 3)),
        },
    ).values()
    loc.attrs, loc.encoding = source.attrs, source.encoding
    return params.drop_dims(MATRIX_DIMS).assign(loc=loc, scale=scale), matrix
