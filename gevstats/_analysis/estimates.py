"""Return levels and parameters with their intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats import _cautions
from gevstats._display.table import Result, Table
from gevstats._model.model import Model
from gevstats._types import PARAMETERS, Array
from gevstats._uncertainty.choice import NO_INTERVAL, find_limits
from gevstats._uncertainty.limits import Question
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
    aep, ari : ndarray or None
        Whichever was asked for in place of the return periods.
    se : ndarray or None
        Standard errors, with the "delta" interval.
    interval : str or None
        The kind of interval; None for a fit from quantiles.
    confidence_level : float
    n_failed : int
        How many refits failed.
    """

    period: Array
    aep: Array | None = None
    ari: Array | None = None
    _remarks: tuple[str, ...] = ()  # the notes that no warning has given

    def _tables(self) -> list[Table]:
        first = {"period": self.period, "aep": self.aep, "ari": self.ari}
        return self._table({k: v for k, v in first.items() if v is not None}, self._scale)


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


def _shared_fields(model: Model, question: Question, what: str, estimate: Array) -> dict[str, Any]:
    """Find the limits, give any warning, and return the fields of `_Intervals`."""
    kind, limits = find_limits(model, question)
    of_levels = question.periods is not None
    cautions = list(limits.cautions)
    if ((estimate < limits.low) | (estimate > limits.high)).any():
        cautions.append(_cautions.OUTSIDE_INTERVAL(kind=kind))
    if of_levels and not model.from_quantiles:
        cautions += model.sample.negative_doubts("A level", estimate)
    cautions = [model.suited(caution) for caution in cautions]
    if cautions:
        warn(" ".join(cautions))

    notes = [*model.sample.notes(), *model.cautions(), *cautions]
    if of_levels and (
        kind in ("bootstrap", "delta") or (kind == "profile" and model.params[0] > 0.5)
    ):
        notes.append("For rare levels this interval tends to stop short on the extreme side.")
    if limits.n_failed:
        notes.append(
            f"Refits that failed and are left out: {limits.n_failed} of {limits.n_resamples}."
        )
    if kind is None:
        notes.append(NO_INTERVAL)
    else:
        what += f" with {100 * question.confidence:.10g}% {kind} intervals"
    return {
        "estimate": estimate,
        "low": limits.low,
        "high": limits.high,
        "se": limits.se,
        "interval": kind,
        "confidence_level": question.confidence,
        "n_failed": limits.n_failed,
        "title": f"{model.describe()}\n{what}",
        "notes": tuple(notes),
        "_scale": model.params[2],
    }


def return_levels(model: Model, question: Question, asked: dict[str, Array]) -> ReturnLevels:
    assert question.periods is not None
    fields = _shared_fields(model, question, "Return levels", model.levels(question.periods))
    remarks = []
    # A short record's limit is often negative, and sound for all that, so it is only noted.
    if not (fields["estimate"] < 0).any():
        remarks += model.sample.negative_doubts("A lower limit", fields["low"])
    if "aep" in asked and model.sign < 0:
        remarks.append("For minima, aep is the yearly chance of a value below the level.")
    fields["notes"] += tuple(remarks)
    return ReturnLevels(
        **fields,
        period=question.periods,
        aep=asked.get("aep"),
        ari=asked.get("ari"),
        _remarks=tuple(remarks),
    )


def parameter_intervals(model: Model, question: Question) -> ParameterIntervals:
    fields = _shared_fields(model, question, "Parameters", np.array(model.params))
    return ParameterIntervals(**fields)
