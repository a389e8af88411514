"""From a model to its tables of levels, periods and parameters, with their notes and warnings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gevstats._curve.intervals import level_interval, parameter_interval, period_interval
from gevstats._curve.model import FittedModel
from gevstats._curve.tables import ParameterIntervals, ReturnLevels, ReturnPeriods
from gevstats._display.names import interval_name
from gevstats._input.values import as_floats, require_all
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._intervals.percentiles import Interval
from gevstats._messages import curve_notes
from gevstats._messages.notes import Note
from gevstats._messages.raising import warn_each
from gevstats._record.provenance import unit_warnings
from gevstats._types import Array, Values

_MEANINGS = {"fiducial": curve_notes.FIDUCIAL_MEANING, "posterior": curve_notes.POSTERIOR_MEANING}
_FAR_PREDICTIVE = 3.0  # times as far from the median as the estimate is
_RARE = 10  # years. A commoner level lies too near the median for such a ratio.
_ROUNDING = 1e-9  # by which a period may fall short of the valid range


def _raise_warnings(
    model: FittedModel, interval: Interval, estimate: Array, more: Sequence[Note]
) -> list[Note]:
    """Raise and return what the model, the interval and the caller have to warn of."""
    limits = interval.limits
    warnings = [*model.interval_warnings(), *limits.warnings, *more]
    if ((estimate < limits.low) | (estimate > limits.high)).any():
        warnings.append(curve_notes.OUTSIDE_INTERVAL(kind=interval.kind))
    warnings = [warning._within(model.scope) for warning in dict.fromkeys(warnings)]
    warn_each(warnings)
    return warnings


def interval_fields(
    model: FittedModel,
    options: IntervalOptions,
    interval: Interval,
    what: str,
    estimate: Array,
    warnings: Sequence[Note] = (),
    notes: Sequence[Note] = (),
    *,
    after_comma: bool = False,
) -> dict[str, Any]:
    """Raise the warnings, and return the fields of `Intervals`.

    The heading is `what` and then the kind of interval, `after_comma` or not.
    """
    kind, limits = interval.kind, interval.limits
    notes = [*limits.notes, *notes]
    all_notes = []
    if kind in _MEANINGS:
        all_notes.append(_MEANINGS[kind](percent=100 * options.confidence))
    all_notes += model.notes()
    all_notes += _raise_warnings(model, interval, estimate, warnings)
    if limits.n_failed:
        failures = curve_notes.REFITS_LEFT_OUT(failed=limits.n_failed, count=limits.n_resamples)
        all_notes.append(failures)
    if kind is None:
        heading = what
        all_notes.append(curve_notes.NO_DRAWS() if model.kinds else curve_notes.NO_INTERVAL())
    else:
        comma = "," if after_comma else ""
        heading = f"{what}{comma} with {interval_name(kind, options.confidence)}s"
    return {
        "estimate": estimate,
        "low": limits.low,
        "high": limits.high,
        "se": limits.se,
        "interval": kind,
        "confidence_level": options.confidence,
        "n_failed": limits.n_failed,
        "title": f"{model.title}\n{heading}",
        "notes": (*all_notes, *notes),
        "_scale": model.spread,
        "_noise": limits.noise,
        "_heading": heading,
        "_own_notes": tuple(notes),
    }


def _infinite_limits(limits: Limits) -> list[Note]:
    endless = np.isinf([limits.low, limits.high]).any()
    return [curve_notes.INFINITE_LIMIT()] if endless else []


def level_warnings(model: FittedModel, interval: Interval, estimate: Array) -> list[Note]:
    """Return the warnings of infinite limits and of negative levels, and the model's own."""
    limits = interval.limits
    return [
        *_infinite_limits(limits),
        *model.negative_warnings("A level", estimate),
        *model.level_warnings(np.array([estimate, limits.low, limits.high])),
    ]


def far_predictive(
    periods: Array, median: Values, estimate: Array, predictive: Array
) -> list[Note]:
    """Return a warning if a rare predictive level lies much further out than its estimate."""
    times = abs(predictive - median) / abs(estimate - median)
    far = (periods >= _RARE) & (estimate != median) & (times > _FAR_PREDICTIVE)
    if not far.any():
        return []
    first = np.flatnonzero(far)[periods[far].argmin()]
    return [curve_notes.FAR_PREDICTIVE(period=periods[first], times=times[first])]


def require_valid(model: FittedModel, periods: Array) -> None:
    """Refuse periods short of the valid range, if the model is one that refuses them."""
    shortest, reason, refuses = model.valid_range
    if refuses:
        valid = periods >= shortest * (1 - _ROUNDING)
        rule = f"The return period must be {shortest:.4g} years or more, since {reason}"
        require_all(valid, periods, rule, "For those, fit one duration by analyze.")


def within_valid_range(
    model: FittedModel, periods: Array, estimate: Array, interval: Interval
) -> tuple[Array, Interval, list[Note]]:
    """Return the estimate and the interval with NaN short of the valid range, and any warning."""
    shortest, reason, _ = model.valid_range
    too_short = periods < shortest * (1 - _ROUNDING)
    if not too_short.any():
        return estimate, interval, []

    def blanked(values: Array) -> Array:
        return np.where(too_short, np.nan, values)

    limits, predictive = interval.limits, interval.predictive
    limits = limits._replace(low=blanked(limits.low), high=blanked(limits.high))
    if predictive:
        predictive = predictive._replace(levels=blanked(predictive.levels))
    warning = curve_notes.TOO_FREQUENT(shortest=shortest, reason=reason)
    return blanked(estimate), interval._replace(limits=limits, predictive=predictive), [warning]


def _extrapolated_limits(model: FittedModel, limits: Limits) -> list[Note]:
    """Return a note if a limit is milder than any level for which the curve holds."""
    valid = model.valid_range
    if valid.shortest == 1 or valid.refuses:
        return []
    edge = model.estimate.levels(valid.shortest)
    milder = model.sign * (np.array([limits.low, limits.high]) - edge) < 0
    return [curve_notes.LIMIT_EXTRAPOLATED(edge=edge)] if milder.any() else []


def level_table(
    model: FittedModel,
    options: IntervalOptions,
    asked: Mapping[str, Array],
    predictive: bool = False,
) -> ReturnLevels:
    """Return the design table. `asked` has any "aep" or "ari" that stood for the periods."""
    assert options.periods is not None
    require_valid(model, options.periods)
    return level_table_of(model, options, level_interval(model, options, predictive), asked)


@np.errstate(all="ignore")
def level_table_of(
    model: FittedModel, options: IntervalOptions, interval: Interval, asked: Mapping[str, Array]
) -> ReturnLevels:
    """Return the design table that has this interval."""
    periods = options.periods
    assert periods is not None
    estimate = model.estimate.levels(periods)
    estimate, interval, warnings = within_valid_range(model, periods, estimate, interval)
    warnings += level_warnings(model, interval, estimate)

    notes = model.interval_notes(interval.kind) + _extrapolated_limits(model, interval.limits)
    # A short record's limit is often negative, and sound for all that, so it is only noted.
    if not (estimate < 0).any():
        notes += model.negative_warnings("A lower limit", interval.limits.low)
    if "aep" in asked and model.sign < 0:
        notes.append(curve_notes.AEP_OF_MINIMA())
    predicted = interval.predictive
    if predicted:
        warnings += predicted.warnings
        median = model.estimate.levels(max(2.0, model.valid_range.shortest))
        warnings += far_predictive(periods, median, estimate, predicted.levels)
        warnings += model.negative_warnings("A predictive level", predicted.levels)
        notes.append(curve_notes.PREDICTIVE_MEANING())
    return ReturnLevels(
        **interval_fields(model, options, interval, "Return levels", estimate, warnings, notes),
        period=periods,
        aep=asked.get("aep"),
        ari=asked.get("ari"),
        predictive=predicted.levels if predicted else None,
        _predictive_noise=predicted.noise if predicted else None,
    )


def as_levels(levels: Any, model: FittedModel, name: str = "levels") -> Array:
    """Return a caller's levels as a row of finite floats, and warn if they state other units."""
    warn_each(unit_warnings(name, levels, "record", model.units))
    values = np.array(as_floats(levels, name), ndmin=1).ravel()
    require_all(np.isfinite(values), values, f"{name} must be finite, in the units of the record")
    return values


@np.errstate(all="ignore")
def period_table(model: FittedModel, options: IntervalOptions, levels: Array) -> ReturnPeriods:
    """Return the periods of some levels."""
    interval = period_interval(model, options, levels)
    periods = model.estimate.periods(levels)
    estimate, interval, warnings = within_valid_range(model, periods, periods, interval)
    notes = model.interval_notes(interval.kind)
    if np.isinf(estimate).any():
        notes.append(curve_notes.IMPOSSIBLE_LEVEL())
    elif np.isinf(interval.limits.high).any():
        notes.append(curve_notes.MAYBE_IMPOSSIBLE())
    fields = interval_fields(model, options, interval, "Return periods", estimate, warnings, notes)
    return ReturnPeriods(**fields, level=levels)


def parameter_table(model: FittedModel, options: IntervalOptions) -> ParameterIntervals:
    """Return the parameters with their limits. A fixed one is its own interval."""
    interval = parameter_interval(model, options)
    estimate = np.array(model.estimate.parameters())
    limits = interval.limits
    if interval.kind:
        free = list(model.free.values())
        limits = limits._replace(
            low=np.where(free, limits.low, estimate),
            high=np.where(free, limits.high, estimate),
            noise=None if limits.noise is None else np.where(free, limits.noise, 0),
        )
        interval = interval._replace(limits=limits)
    warnings = _infinite_limits(limits)
    fields = interval_fields(model, options, interval, "Parameters", estimate, warnings)
    return ParameterIntervals(**fields, parameter=tuple(model.free))
