"""The risk that a level is passed at least once during a life, and its inverse."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats._curve.limits import (
    Intervals,
    as_levels,
    interval_fields,
    level_warnings,
    stops_short,
    within_valid_range,
)
from gevstats._curve.model import FittedModel, interval_of, level_interval, period_interval
from gevstats._display.table import Table
from gevstats._input.values import as_count, as_floats, require_all
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._types import Array, Values

LONGEST_LIFE = 1000  # years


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


def risks_or_levels(model: FittedModel, risk: Any, level: Any) -> Array:
    if (risk is None) == (level is None):
        raise ValueError("Give either risk=, to get its level, or level=, to get its risk.")
    if risk is None:
        return as_levels(level, model, "level")
    risks = np.array(as_floats(risk, "risk"), ndmin=1).ravel()
    require_all((risks > 0) & (risks < 1), risks, "risk is a chance, such as 0.05 for 5%")
    return risks


def life_table(fields: dict[str, Any], given: Array, of_level: bool) -> DesignLife:
    risk, level = (fields["estimate"], given) if of_level else (given, fields["estimate"])
    return DesignLife(**fields, risk=risk, level=level, _of_level=of_level)


def life_heading(length: int, of_level: bool) -> str:
    return f"{'Risks' if of_level else 'Levels'} for a life of {length} years,"


@np.errstate(all="ignore")
def steady_life(
    model: FittedModel, options: IntervalOptions, years: Any, risk: Any, level: Any
) -> DesignLife:
    """Where every year is alike, a risk is a return period in other words."""
    given = risks_or_levels(model, risk, level)
    if hasattr(years, "keys"):
        raise TypeError(
            "years is the length of the life, such as 50. A path of covariates goes to the "
            "design_life of what regress returns."
        )
    if (length := as_count(years, "years", 1)) > LONGEST_LIFE:
        raise ValueError(f"years is the length of the life, up to {LONGEST_LIFE}; got {length}.")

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
    estimate, found, warnings = within_valid_range(model, periods, estimate, found, level is None)
    warnings += level_warnings(model, found, estimate)
    what, remarks = life_heading(length, risk is None), stops_short(model, found.kind)
    fields = interval_fields(model, options, found, what, estimate, warnings, remarks)
    return life_table(fields, given, risk is None)
