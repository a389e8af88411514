"""The risk over a life in which the climate changes."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root

from gevstats._curve.design_life import LONGEST_LIFE, DesignLife, Life, life_table, risks_or_levels
from gevstats._curve.intervals import interval_of
from gevstats._formulas.standardized import split_columns
from gevstats._input.values import as_floats
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions
from gevstats._messages.notes import Note
from gevstats._messages.raising import warn
from gevstats._messages.wording import year_ranges
from gevstats._record.spacing import whole_years
from gevstats._record.years import years_of
from gevstats._studies.covariates import covariate_notes
from gevstats._studies.covariates.matching import own_years, places_by_year
from gevstats._studies.covariates.model import CovariateModel
from gevstats._types import Array, Values


def _risk(years: Draws, level: Values) -> Array:
    """Return the chance that a level is passed. `years` has draws down, and years across."""
    return np.asarray(-np.expm1(-np.exp(-years.variate_of(level)).sum(axis=1)))


def _level(years: Draws, risk: float) -> Array:
    """Return, for each draw, the level that is passed with this risk."""
    # Were every year like the mildest, or like the worst, the level would be one of these.
    alike = years.level_at(np.log(years.level.shape[1] / -np.log1p(-risk)))
    low = alike.min(axis=1)
    span = np.ptp(alike, axis=1)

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
    life = None
    if "year" in path:
        life = np.atleast_1d(as_floats(path["year"], "year"))
    elif hasattr(given, "columns"):
        life = years_of(given.index)
    if life is None:
        life = next(iter(own.values()), None)
    if life is None:
        return path, None
    if (np.diff(np.sort(life)) < 0.5).any():
        raise ValueError(
            "years has several values in a year. Give one for each, such as their mean."
        )
    for name, years in own.items():
        places = places_by_year(name, years, life)
        if (places < 0).any():
            lacking = year_ranges(whole_years(life)[places < 0])
            raise ValueError(f"{name!r} has no value for {lacking}. Give one for every year.")
        path[name] = np.asarray(path[name])[places]
    return {"year": whole_years(life), **path}, life


def _checked_path(model: CovariateModel, years: Any) -> tuple[dict[str, Values], int]:
    """Return each covariate's value in each year of the life, and how many years that is."""
    life: Values = None
    if hasattr(years, "keys"):
        years, life = _on_its_years(model, years)
        years = {name: years[name] for name in model.record.covariates if name in years}
    path = model.formula.checked_climates(years, "years")
    shapes = {np.shape(values) for values in (*path.values(), life)} - {()}
    shape: tuple[int, ...] = shapes.pop() if len(shapes) == 1 else ()
    if len(shape) != 1 or not 0 < shape[0] <= LONGEST_LIFE:
        raise ValueError(
            f"years must list one value a year, for up to {LONGEST_LIFE} years, such as "
            "{'year': range(2030, 2080)}. Other covariates need as many, or one number."
        )
    if life is not None and (np.diff(np.sort(life)) > 1.5).any():
        warn(covariate_notes.SKIPPED_YEARS(count=shape[0]))
    return {name: np.broadcast_to(values, shape) for name, values in path.items()}, shape[0]


def _by_year(model: CovariateModel, draws: Draws, path: Mapping[str, Values]) -> Iterator[Draws]:
    """Yield chunks of annual draws, with a row for each draw and a column for each year."""
    length = len(next(iter(path.values())))
    theta = np.reshape(draws.parameters(), (len(model.formula.coefficients), -1))
    for chunk in split_columns(theta, length):
        kappa, loc, scale = chunk[:3]
        moved = model.along(Draws(draws.sign, kappa, loc, scale, slopes=chunk[3:]), path)
        loc, scale = np.broadcast_arrays(moved.level, moved.scale)
        yield moved._replace(level=loc, scale=scale, block_years=draws.block_years).annual()


def _goes_far_out(model: CovariateModel, path: Mapping[str, Values]) -> bool:
    """Does any covariate stray from its fitted mean by over twice its fitted range?"""
    return any(
        np.max(abs(path[name] - fitted.mean())) > 2 * np.ptp(fitted)
        for name, fitted in model.record.covariates.items()
    )


@np.errstate(all="ignore")
def changing_life(
    model: CovariateModel, options: IntervalOptions, years: Any, risk: Any, level: Any
) -> DesignLife:
    """Return the risks or the levels over a path of climates, one for each year."""
    given = risks_or_levels(model, risk, level)
    path, length = _checked_path(model, years)
    life = Life(length, given, of_level=risk is None)
    answer = _risk if life.of_level else _level

    def answers(draws: Draws) -> Array:
        rows = [[answer(chunk, asked) for asked in given] for chunk in _by_year(model, draws, path)]
        return np.hstack(rows)

    estimate = answers(model.coefficients)[:, 0]
    interval = interval_of(model, options, answers)
    warnings: list[Note] = []
    notes: list[Note] = []
    # A design life lies in the future, so only a path that goes very far out is a surprise.
    if _goes_far_out(model, path):
        warnings += model.extrapolation(path)
    else:
        notes += model.extrapolation(path)
    if not life.of_level:
        warnings += model.negative_warnings("A level", estimate)
    return life_table(model, options, life, interval, estimate, warnings, notes)
