"""The risk over a life in which the climate changes."""

from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root

from gevstats._curve.design_life import (
    LONGEST_LIFE,
    DesignLife,
    life_heading,
    life_table,
    risks_or_levels,
)
from gevstats._curve.limits import interval_fields
from gevstats._curve.model import interval_of
from gevstats._formulas.standardized import split_columns
from gevstats._input.values import as_floats
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions
from gevstats._messages.raising import warn
from gevstats._messages.wording import year_ranges
from gevstats._record.spacing import whole_years
from gevstats._record.years import years_of
from gevstats._studies.covariates.fit import CovariateModel
from gevstats._studies.covariates.matching import own_years, places_by_year
from gevstats._types import Array, Values


def _risk(years: Draws, level: Values) -> Array:
    """`years` has a row for each draw, and a column for each year."""
    return np.asarray(-np.expm1(-np.exp(-years.variate_of(level)).sum(axis=1)))


def _level(years: Draws, risk: float) -> Array:
    # Were every year like the mildest, or like the worst, the level would be one of these.
    alike = years.level_at(np.log(years.level.shape[1] / -np.log1p(-risk)))
    low, span = alike.min(axis=1), np.ptp(alike, axis=1)

    def excess(place: Array, rows: Array) -> Array:
        some = years._replace(
            kappa=years.kappa[rows], level=years.level[rows], scale=years.scale[rows]
        )
        return _risk(some, (low[rows] + place * span[rows])[:, None]) / risk - 1

    root = find_root(excess, (0, 1), args=(np.arange(low.size),), tolerances={"xatol": 1e-8})
    # Where the years differ only by rounding, there is no change of sign to find.
    return np.asarray(low + span * np.where(root.success, root.x, 0.5))


def _on_its_years(model: CovariateModel, given: Any) -> tuple[dict[str, Any], Array | None]:
    """Return the path with each covariate that has years matched to the life's, and those years."""
    path = {name: given[name] for name in given.keys()}  # noqa: SIM118
    dated = {name: own_years(path[name], path) for name in path if name != "year"}
    own = {
        name: years
        for name, years in dated.items()
        if years is not None and name in model.record.covariates
    }
    life = np.atleast_1d(as_floats(path["year"], "year")) if "year" in path else None
    if life is None and hasattr(given, "columns"):
        life = years_of(given.index)
    life = next(iter(own.values()), None) if life is None else life
    if life is None:
        return path, None
    if (np.diff(np.sort(life)) < 0.5).any():
        raise ValueError(
            "years has several values in a year. Give one for each, such as their mean."
        )
    for name, years in own.items():
        if ((places := places_by_year(name, years, life)) < 0).any():
            lacking = year_ranges(whole_years(life)[places < 0])
            raise ValueError(f"{name!r} has no value for {lacking}. Give one for every year.")
        path[name] = np.asarray(path[name])[places]
    return {"year": whole_years(life), **path}, life


def _checked_path(model: CovariateModel, years: Any) -> tuple[dict[str, Values], int]:
    life: Values = None
    if hasattr(years, "keys"):
        years, life = _on_its_years(model, years)
        years = {name: years[name] for name in model.record.covariates if name in years}
    path = model.formula.checked_climates(years, "years")
    shapes = {np.shape(values) for values in (*path.values(), life)} - {()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not 0 < shape[0] <= LONGEST_LIFE:
        raise ValueError(
            f"years must list one value a year, for up to {LONGEST_LIFE} years, such as "
            "{'year': range(2030, 2080)}. Other covariates need as many, or one number."
        )
    if life is not None and (np.diff(np.sort(life)) > 1.5).any():
        warn(f"The path skips years, so the risk is that of its {shape[0]} years alone. List all.")
    return {name: np.broadcast_to(values, shape) for name, values in path.items()}, shape[0]


@np.errstate(all="ignore")
def changing_life(
    model: CovariateModel, options: IntervalOptions, years: Any, risk: Any, level: Any
) -> DesignLife:
    given, (path, length) = risks_or_levels(model, risk, level), _checked_path(model, years)

    def answers(draws: Draws) -> Array:
        theta, found = np.reshape(draws.parameters(), (len(model.formula.coefficients), -1)), []
        for part in split_columns(theta, length):
            moved = model.along(Draws(draws.sign, part[0], part[1], part[2], slopes=part[3:]), path)
            loc, scale = np.broadcast_arrays(moved.level, moved.scale)
            moved = moved._replace(level=loc, scale=scale, block_years=draws.block_years).annual()
            found.append([(_level if level is None else _risk)(moved, each) for each in given])
        return np.hstack(found)

    estimate = answers(model.coefficients)[:, 0]
    found = interval_of(model, options, answers)
    # A design life lies in the future, so only a path that goes very far out is a surprise.
    far = any(
        np.max(abs(path[k] - v.mean())) > 2 * np.ptp(v) for k, v in model.record.covariates.items()
    )
    beyond = model.extrapolation(path)
    warnings, remarks = (beyond, []) if far else ([], beyond)
    if level is None:
        warnings += model.negative_warnings("A level", estimate)
    what = life_heading(length, risk is None)
    fields = interval_fields(model, options, found, what, estimate, warnings, remarks)
    return life_table(fields, given, risk is None)
