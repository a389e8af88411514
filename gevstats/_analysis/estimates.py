"""Return levels and parameters with their intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats._display.table import Result, Table
from gevstats._model.model import Model
from gevstats._types import PARAMETERS, Array
from gevstats._uncertainty.choice import NO_INTERVAL, find_limits
from gevstats._warnings import warn


@dataclass(frozen=True, eq=False, repr=False)
class _Intervals(Result):
    estimate: Array
    low: Array
    high: Array
    se: Array | None
    interval: str | None
    confidence_level: float
    n_failed: int
    title: str
    notes: tuple[str, ...]
    _scale: float

    def _table(self, first: dict[str, Any], unit: Any) -> list[Table]:
        numbers = {"estimate": self.estimate, "low": self.low, "high": self.high}
        if self.se is not None:
            numbers["se"] = self.se
        return [Table({**first, **numbers}, dict.fromkeys(numbers, unit))]


@dataclass(frozen=True, eq=False, repr=False)
class ReturnLevels(_Intervals):
    """Return levels with their confidence intervals.

    Attributes
    ----------
    period, estimate, low, high : ndarray
        One entry for each return period. A limit that does not exist is infinite.
    se : ndarray or None
        Standard errors, with the "delta" interval.
    interval : str or None
        The kind of interval; None for a fit from quantiles.
    confidence_level : float
    n_failed : int
        How many refits failed.
    """

    period: Array

    def _tables(self) -> list[Table]:
        return self._table({"period": self.period}, self._scale)


@dataclass(frozen=True, eq=False, repr=False)
class ParameterIntervals(_Intervals):
    """The parameters with their confidence intervals. A fixed one is its own interval.

    Attributes
    ----------
    parameter : tuple of str
        "kappa", "loc" and "scale". The other attributes are those of `ReturnLevels`.
    """

    parameter: tuple[str, ...] = PARAMETERS

    def _tables(self) -> list[Table]:
        return self._table({"parameter": self.parameter}, [0.1, self._scale, self._scale])


def _negative(model: Model, levels: Array) -> list[str]:
    values = model.sample.record.values
    if model.from_quantiles or not (values.size and values.min() >= 0 and (levels < 0).any()):
        return []
    return [
        "A level is negative, although the record never is. If it cannot be, as with a stream "
        "that runs dry, pass zeros=True."
    ]


def with_intervals(model: Model, periods: Array | None, confidence_level: float, *how: Any) -> Any:
    """Return the levels at `periods`, or with None the parameters; `how` is for `find_limits`."""
    kind, limits = find_limits(model, periods, confidence_level, *how)
    estimate = np.array(model.params) if periods is None else model.levels(periods)
    cautions = [*limits.cautions, *([] if periods is None else _negative(model, estimate))]
    if kind == "bootstrap" and ((estimate < limits.low) | (estimate > limits.high)).any():
        cautions.append(
            "An estimate lies outside its own bootstrap interval, so the estimator is too biased "
            "here for that interval to hold. Try method='pwm'."
        )
    if cautions:
        warn(" ".join(cautions))

    notes = [*model.sample.notes(), *model.cautions(), *cautions]
    if periods is not None and (
        kind in ("bootstrap", "delta") or (kind == "profile" and model.params[0] > 0.5)
    ):
        notes.append("For rare levels this interval tends to stop short on the extreme side.")
    if limits.n_failed:
        notes.append(
            f"Refits that failed and are left out: {limits.n_failed} of {limits.n_resamples}."
        )
    title = "Parameters" if periods is None else "Return levels"
    if kind is None:
        notes.append(NO_INTERVAL)
    else:
        title += f" with {100 * confidence_level:.10g}% {kind} intervals"
    fields = (estimate, *limits[:3], kind, confidence_level, limits.n_failed)
    words = (f"{model.describe()}\n{title}", tuple(notes), model.params[2])
    if periods is None:
        return ParameterIntervals(*fields, *words)
    return ReturnLevels(*fields, *words, periods)
