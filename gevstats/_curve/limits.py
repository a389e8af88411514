"""Return levels, return periods and parameters with their intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from gevstats._curve.model import (
    NO_INTERVAL,
    FittedModel,
    level_interval,
    parameter_interval,
    period_interval,
)
from gevstats._display.table import Result, Table
from gevstats._input.values import as_floats, require_all
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._intervals.percentiles import Interval
from gevstats._messages import curve_notes
from gevstats._messages.raising import warn, warn_each
from gevstats._record.provenance import unit_warnings
from gevstats._types import PARAMETERS, Array

_MEANINGS = {
    "fiducial": "If the model is right, low to high holds the true value for {} of records.",
    "posterior": "Given record and priors, low to high holds the true value with chance {}.",
}


@dataclass(frozen=True, eq=False, repr=False)
class Intervals(Result):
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
    _: KW_ONLY
    _noise: Array | None = None  # of the low and the high limits
    _remarks: tuple[str, ...] = ()  # the notes that no warning has given

    def _table(self, first: dict[str, Any], unit: Any) -> Table:
        numbers = {"estimate": self.estimate, "low": self.low, "high": self.high}
        if self.se is not None:
            numbers["se"] = self.se
        noise = {} if self._noise is None else {"low": self._noise[0], "high": self._noise[1]}
        return Table({**first, **numbers}, dict.fromkeys(numbers, unit), noise)


@dataclass(frozen=True, eq=False, repr=False)
class ReturnLevels(Intervals):
    """Return levels with their confidence intervals.

    Attributes
    ----------
    period, estimate, low, high : ndarray
        One entry for each return period. A limit that does not exist is infinite.
    aep, ari : ndarray or None
        Whichever was asked for in place of the return periods.
    predictive : ndarray or None
        If asked for, the levels that are passed once in each period when the uncertainty of the
        parameters is counted in.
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
    predictive: Array | None = None
    _predictive_noise: Array | None = None

    def _tables(self) -> list[Table]:
        first = {"period": self.period, "aep": self.aep, "ari": self.ari}
        table = self._table({k: v for k, v in first.items() if v is not None}, self._scale)
        if self.predictive is None:
            return [table]
        return [
            table.with_column("predictive", self.predictive, self._scale, self._predictive_noise)
        ]


@dataclass(frozen=True, eq=False, repr=False)
class ReturnPeriods(Intervals):
    """How rare some levels are: their return periods in years, with confidence intervals.

    Attributes
    ----------
    level, estimate, low, high : ndarray
        One entry for each level. A period is infinite where the level lies beyond the end point.
        The other attributes are those of `ReturnLevels`.
    """

    level: Array

    def _tables(self) -> list[Table]:
        table = self._table({"level": self.level}, None)
        return [table._replace(units={**table.units, "level": self._scale})]


@dataclass(frozen=True, eq=False, repr=False)
class ParameterIntervals(Intervals):
    """The parameters with their confidence intervals. A fixed one is its own interval.

    Attributes
    ----------
    parameter : tuple of str
        "kappa", "loc" and "scale", then any covariates' coefficients. The other attributes are
        those of `ReturnLevels`.
    """

    parameter: tuple[str, ...] = PARAMETERS

    def _tables(self) -> list[Table]:
        slopes = (self.high - self.low)[3:]
        units = [0.1, self._scale, self._scale, *slopes]
        return [self._table({"parameter": self.parameter}, units)]


def interval_name(kind: str, confidence: float) -> str:
    return f"{100 * confidence:.10g}% {'credible' if kind == 'posterior' else kind} interval"


def interval_fields(
    model: FittedModel,
    options: IntervalOptions,
    found: Interval,
    what: str,
    estimate: Array,
    warnings: Sequence[str] = (),
    remarks: Sequence[str] = (),
) -> dict[str, Any]:
    """Warn of the doubts and of any in the interval, and return the fields of `Intervals`."""
    kind, limits = found[:2]
    warnings = [*model.interval_warnings(), *limits.warnings, *warnings]
    if ((estimate < limits.low) | (estimate > limits.high)).any():
        warnings.append(curve_notes.OUTSIDE_INTERVAL(kind=kind))
    warnings = [warning.within(model.scope) for warning in dict.fromkeys(warnings)]
    if warnings:
        warn_each(warnings)

    notes = [*model.notes(), *warnings]
    if limits.n_failed:
        notes.append(
            f"Refits that failed and are left out: {limits.n_failed} of {limits.n_resamples}."
        )
    if kind is None:
        what = what.removesuffix(",")
        notes.append(NO_INTERVAL)
    else:
        what += f" with {interval_name(kind, options.confidence)}s"
        if kind in _MEANINGS:
            notes.insert(0, _MEANINGS[kind].format(f"{100 * options.confidence:.10g}%"))
    return {
        "estimate": estimate,
        "low": limits.low,
        "high": limits.high,
        "se": limits.se,
        "interval": kind,
        "confidence_level": options.confidence,
        "n_failed": limits.n_failed,
        "title": f"{model.title}\n{what}",
        "notes": (*notes, *remarks),
        "_scale": model.estimate.scale,
        "_noise": limits.noise,
        "_remarks": tuple(remarks),
    }


def _endless(limits: Limits) -> list[str]:
    return [curve_notes.INFINITE_LIMIT()] if np.isinf(limits[:2]).any() else []


def level_warnings(model: FittedModel, found: Interval, estimate: Array) -> list[str]:
    return [*_endless(found.limits), *model.negative_warnings("A level", estimate)]


def require_valid(model: FittedModel, periods: Array) -> None:
    shortest, reason, refuses = model.reach
    if refuses:
        rule = f"The return period must be {shortest:.4g} years or more, since {reason}"
        require_all(
            periods >= shortest * (1 - 1e-9),
            periods,
            rule,
            "For those, fit one duration by analyze.",
        )


def within_valid_range(
    model: FittedModel, periods: Array, estimate: Array, found: Interval, of_levels: bool
) -> tuple[Array, Interval, list[str]]:
    """Put NaN for the answers at periods that the curve does not reach, and say why."""
    shortest, reason, _ = model.reach
    if not (short := periods < shortest * (1 - 1e-9)).any():
        return estimate, found, []
    if of_levels:
        require_valid(model, periods)
    blank, (low, high) = np.where(short, np.nan, 1), found.limits[:2]
    found = found._replace(limits=found.limits._replace(low=blank * low, high=blank * high))
    if found.predictive:
        levels = blank * found.predictive.levels
        found = found._replace(predictive=found.predictive._replace(levels=levels))
    return blank * estimate, found, [curve_notes.TOO_FREQUENT(shortest=shortest, reason=reason)]


def _limits_out_of_reach(model: FittedModel, limits: Limits) -> list[str]:
    shortest, _, refuses = model.reach
    if shortest == 1 or refuses:
        return []
    edge = model.estimate.levels(shortest)
    beyond = (model.sign * (np.array(limits[:2]) - edge) < 0).any()
    return [f"A limit lies past {edge:.6g}, where the curve ends, and is extrapolated."] * bool(
        beyond
    )


def stops_short(model: FittedModel, kind: str | None) -> list[str]:
    if kind in ("bootstrap", "delta") or (kind == "profile" and model.estimate.kappa > 0.5):
        return ["For rare levels this interval tends to stop short on the extreme side."]
    return []


@np.errstate(all="ignore")
def level_table(
    model: FittedModel,
    options: IntervalOptions,
    asked: Mapping[str, Array],
    predictive: bool = False,
) -> ReturnLevels:
    periods, found = options.periods, level_interval(model, options, predictive)
    assert periods is not None
    estimate = model.estimate.levels(periods)
    estimate, found, warnings = within_valid_range(model, periods, estimate, found, of_levels=True)
    warnings += level_warnings(model, found, estimate)
    remarks = stops_short(model, found.kind) + _limits_out_of_reach(model, found.limits)
    # A short record's limit is often negative, and sound for all that, so it is only noted.
    if not (estimate < 0).any():
        remarks += model.negative_warnings("A lower limit", found.limits.low)
    if "aep" in asked and model.estimate.sign < 0:
        remarks.append("For minima, aep is the yearly chance of a value below the level.")
    levels = noise = None
    if found.predictive:
        levels, noise, of_draws = found.predictive
        warnings += [*of_draws, *model.negative_warnings("A predictive level", levels)]
        remarks.append(
            "A predictive level is passed once in its period, counting in the error of the fit."
        )
    return ReturnLevels(
        **interval_fields(model, options, found, "Return levels", estimate, warnings, remarks),
        period=periods,
        aep=asked.get("aep"),
        ari=asked.get("ari"),
        predictive=levels,
        _predictive_noise=noise,
    )


def as_levels(levels: Any, model: FittedModel, name: str = "levels") -> Array:
    for warning in unit_warnings(name, levels, "record", model.units):
        warn(warning)
    values = np.array(as_floats(levels, name), ndmin=1).ravel()
    require_all(np.isfinite(values), values, f"{name} must be finite, in the units of the record")
    return values


@np.errstate(all="ignore")
def period_table(model: FittedModel, options: IntervalOptions, levels: Array) -> ReturnPeriods:
    found, estimate = period_interval(model, options, levels), model.estimate.periods(levels)
    estimate, found, warnings = within_valid_range(
        model, estimate, estimate, found, of_levels=False
    )
    remarks = stops_short(model, found.kind)
    if np.isinf(estimate).any():
        remarks.append("An infinite period is that of a level which the fit calls impossible.")
    elif np.isinf(found.limits.high).any():
        remarks.append("An infinite limit means that the level may be impossible.")
    fields = interval_fields(model, options, found, "Return periods", estimate, warnings, remarks)
    return ReturnPeriods(**fields, level=levels)


def parameter_table(model: FittedModel, options: IntervalOptions) -> ParameterIntervals:
    found, estimate = parameter_interval(model, options), np.array(model.estimate.parameters())
    limits, free = found.limits, list(model.free.values())
    if found.kind:
        low, high = (np.where(free, limit, estimate) for limit in limits[:2])
        noise = None if limits.noise is None else limits.noise * free
        found = found._replace(limits=limits._replace(low=low, high=high, noise=noise))
    fields = interval_fields(model, options, found, "Parameters", estimate, _endless(found.limits))
    return ParameterIntervals(**fields, parameter=tuple(model.free))
