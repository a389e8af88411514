"""The risk that a level is passed at least once during a life, and its inverse."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gevstats._curve.intervals import interval_of, level_interval, period_interval
from gevstats._curve.limits import (
    as_levels,
    interval_fields,
    level_warnings,
    require_valid,
    within_valid_range,
)
from gevstats._curve.model import FittedModel
from gevstats._curve.tables import Intervals
from gevstats._display.table import Table
from gevstats._input.values import as_count, as_floats, require_all
from gevstats._intervals.draws import CurveDraws
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._intervals.percentiles import Interval
from gevstats._messages.notes import Note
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
    """Return whichever of the two the caller gave, checked."""
    if (risk is None) == (level is None):
        raise ValueError("Give either risk=, to get its level, or level=, to get its risk.")
    if risk is None:
        return as_levels(level, model, "level")
    risks = np.array(as_floats(risk, "risk"), ndmin=1).ravel()
    require_all((risks > 0) & (risks < 1), risks, "risk is a chance, such as 0.05 for 5%")
    return risks


class Life(NamedTuple):
    """What was asked about a structure's life."""

    length: int  # in years
    given: Array  # the levels whose risks are wanted, or else the risks
    of_level: bool


def life_table(
    model: FittedModel,
    options: IntervalOptions,
    life: Life,
    interval: Interval,
    estimate: Array,
    warnings: Sequence[Note],
    notes: Sequence[Note],
) -> DesignLife:
    """Raise the warnings, and return the answers as a result."""
    answers = "Risks" if life.of_level else "Levels"
    what = f"{answers} for a life of {life.length} years"
    fields = interval_fields(
        model, options, interval, what, estimate, warnings, notes, after_comma=True
    )
    if life.of_level:
        return DesignLife(**fields, risk=estimate, level=life.given, _of_level=True)
    return DesignLife(**fields, risk=life.given, level=estimate, _of_level=False)


def _length(years: Any) -> int:
    if hasattr(years, "keys"):
        raise TypeError(
            "years is the length of the life, such as 50. A path of covariates goes to the "
            "design_life of what regress returns."
        )
    length = as_count(years, "years", 1)
    if length > LONGEST_LIFE:
        raise ValueError(f"years is the length of the life, up to {LONGEST_LIFE}; got {length}.")
    return length


def _risk_of(periods: Values, length: int) -> Values:
    """Return the chance that a period's level is passed in at least one of so many years."""
    return -np.expm1(length * np.log1p(-1 / periods))


def _risk_interval(model: FittedModel, options: IntervalOptions, life: Life) -> Interval:
    def risks(draws: CurveDraws) -> Iterator[Values]:
        return (_risk_of(draws.periods(level), life.length) for level in life.given)

    def from_periods(kind: str) -> Limits:
        periods = period_interval(model, options._replace(interval=kind), life.given).limits
        # The longest period is the lowest risk.
        low = _risk_of(periods.high, life.length)
        high = _risk_of(periods.low, life.length)
        return periods._replace(low=low, high=high)

    return interval_of(model, options, risks, from_periods)


@np.errstate(all="ignore")
def steady_life(
    model: FittedModel, options: IntervalOptions, years: Any, risk: Any, level: Any
) -> DesignLife:
    """Return the risks or the levels where every year is alike, and a risk is thus a period."""
    given = risks_or_levels(model, risk, level)
    life = Life(_length(years), given, of_level=risk is None)
    if life.of_level:
        periods = model.estimate.periods(given)
        estimate = _risk_of(periods, life.length)
        interval = _risk_interval(model, options, life)
    else:
        periods = -1 / np.expm1(np.log1p(-given) / life.length)
        require_valid(model, periods)
        estimate = model.estimate.levels(periods)
        interval = level_interval(model, options._replace(periods=periods))
    estimate, interval, warnings = within_valid_range(model, periods, estimate, interval)
    warnings += level_warnings(model, interval, estimate)
    notes = model.interval_notes(interval.kind)
    return life_table(model, options, life, interval, estimate, warnings, notes)
