"""The risk that a level is passed at least once during a life, and its inverse."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root

from gevstats._input import as_count, as_floats, require_all
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._models.base import FittedModel, interval_of, level_interval, period_interval
from gevstats._models.covariates.model import CovariateModel
from gevstats._record.covariates import own_years, places_by_year
from gevstats._record.spacing import whole_years
from gevstats._record.years import years_of
from gevstats._results.limits import (
    Intervals,
    as_levels,
    interval_fields,
    level_doubts,
    stops_short,
    within_reach,
)
from gevstats._results.table import Table
from gevstats._standardized import split_columns
from gevstats._types import Array, Values
from gevstats._warnings import warn
from gevstats._wording import year_ranges

_LONGEST = 1000  # years


@dataclass(frozen=True, eq=False, repr=False)
class DesignLife(Intervals):
    """The levels for given risks over a path of years, or the risks of given levels.

    Attributes
    ----------
    risk, level : ndarray
        One is what was given, and the other is `estimate`. A risk is the chance that the level is
        passed in at least one of the years.
    estimate, low, high : ndarray
        The other attributes are those of `ReturnLevels`.
    """

    risk: Array
    level: Array
    _of_level: bool

    def _tables(self) -> list[Table]:
        if self._of_level:
            return [self._table({"level": self.level}, None)]
        return [self._table({"risk": self.risk}, self._scale)]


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
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not 0 < shape[0] <= _LONGEST:
        raise ValueError(
            f"years must list one value a year, for up to {_LONGEST} years, such as "
            "{'year': range(2030, 2080)}. Other covariates need as many, or one number."
        )
    if life is not None and (np.diff(np.sort(life)) > 1.5).any():
        warn(f"The path skips years, so the risk is that of its {shape[0]} years alone. List all.")
    return {name: np.broadcast_to(values, shape) for name, values in path.items()}, shape[0]


def _given(model: FittedModel, risk: Any, level: Any) -> Array:
    if (risk is None) == (level is None):
        raise ValueError("Give either risk=, to get its level, or level=, to get its risk.")
    if risk is None:
        return as_levels(level, model, "level")
    risks = np.array(as_floats(risk, "risk"), ndmin=1).ravel()
    require_all((risks > 0) & (risks < 1), risks, "risk is a chance, such as 0.05 for 5%")
    return risks


def _result(fields: dict[str, Any], given: Array, of_level: bool) -> DesignLife:
    risk, level = (fields["estimate"], given) if of_level else (given, fields["estimate"])
    return DesignLife(**fields, risk=risk, level=level, _of_level=of_level)


def _heading(length: int, of_level: bool) -> str:
    return f"{'Risks' if of_level else 'Levels'} for a life of {length} years,"


@np.errstate(all="ignore")
def steady_life(
    model: FittedModel, options: IntervalOptions, years: Any, risk: Any, level: Any
) -> DesignLife:
    """Where every year is alike, a risk is a return period in other words."""
    given = _given(model, risk, level)
    if hasattr(years, "keys"):
        raise TypeError(
            "years is the length of the life, such as 50. A path of covariates goes to the "
            "design_life of what regress returns."
        )
    if (length := as_count(years, "years", 1)) > _LONGEST:
        raise ValueError(f"years is the length of the life, up to {_LONGEST}; got {length}.")

    def risks(periods: Values) -> Values:
        return -np.expm1(length * np.log1p(-1 / periods))

    if level is None:
        periods = -1 / np.expm1(np.log1p(-given) / length)
        estimate = model.estimate.levels(periods)
        found = level_interval(model, options._replace(periods=periods))
    else:
        estimate = risks(periods := model.estimate.periods(given))

        def swapped(kind: str) -> Limits:
            limits = period_interval(model, options._replace(interval=kind), given).limits
            return limits._replace(low=risks(limits.high), high=risks(limits.low))

        found = interval_of(
            model, options, lambda draws: (risks(draws.periods(x)) for x in given), swapped
        )
    estimate, found, doubts = within_reach(model, periods, estimate, found, level is None)
    doubts += level_doubts(model, found, estimate)
    what, remarks = _heading(length, risk is None), stops_short(model, found.kind)
    fields = interval_fields(model, options, found, what, estimate, doubts, remarks)
    return _result(fields, given, risk is None)


@np.errstate(all="ignore")
def changing_life(
    model: CovariateModel, options: IntervalOptions, years: Any, risk: Any, level: Any
) -> DesignLife:
    given, (path, length) = _given(model, risk, level), _checked_path(model, years)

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
    doubts, remarks = (beyond, []) if far else ([], beyond)
    if level is None:
        doubts += model.negative_doubts("A level", estimate)
    what = _heading(length, risk is None)
    fields = interval_fields(model, options, found, what, estimate, doubts, remarks)
    return _result(fields, given, risk is None)
