"""The limits of a model's levels, periods and parameters, by whichever kind of interval."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from scipy.stats import FitError

from gevstats._curve.model import FittedModel
from gevstats._intervals.draws import CurveDraws
from gevstats._intervals.options import DRAWN, KINDS, IntervalOptions, Limits
from gevstats._intervals.percentiles import Interval, percentile_limits, predictive_levels
from gevstats._messages import curve_notes
from gevstats._messages.wording import Message, option, try_method
from gevstats._types import Array, Values


def _applicable(model: FittedModel, among: tuple[str, ...]) -> Iterator[str]:
    return (kind for kind in model.kinds if kind in among and not model.why_not(kind))


def choose_interval(model: FittedModel, asked: str | None, among: tuple[str, ...] = KINDS) -> str:
    """Return the kind that was asked for, or else the first that applies."""
    if not model.kinds:
        raise ValueError(f"{curve_notes.NO_INTERVAL()} Leave interval and predictive out.")
    if asked is None:
        first = next(_applicable(model, among), None)
        if first is None:
            raise ValueError(
                f"There are no draws for {model.labels.subject}: too few values are exact."
            )
        return first
    reason = model.why_not(asked) if asked in among else "this needs draws"
    if reason:
        others = ", ".join(map(repr, _applicable(model, among)))
        raise ValueError(
            f"{option:interval={asked!r}} does not apply to {model.labels.subject}, since "
            f"{reason}. These do: {others}."
        )
    return asked


def checked_draws(model: FittedModel, kind: str, options: IntervalOptions) -> CurveDraws:
    """Return the draws, unless so many failed that none lies beyond a limit."""
    draws = model.draws(kind, options)
    if draws.n_failed and (draws.weight.size + 1) * options.tail < 1 - 1e-9:
        count = draws.n_failed + draws.weight.size
        finding = f"{draws.n_failed} of {count} refits failed, so there is no interval."
        raise FitError(Message(finding, try_method("pwm"), scope=model.scope))
    return draws


@np.errstate(all="ignore")
def interval_of(
    model: FittedModel,
    options: IntervalOptions,
    functions: Callable[[Any], Iterable[Values]],
    without_draws: Callable[[str], Limits] | None = None,
) -> Interval:
    """Return the limits of some `functions` of the model's draws.

    `without_draws` gives them for a kind of interval that has no draws, if there is a way.
    """
    if not model.kinds and options.interval is None:
        count = len(list(functions(model.estimate)))
        return Interval(None, Limits(np.full(count, np.nan), np.full(count, np.nan)))
    kind = choose_interval(model, options.interval, KINDS if without_draws else DRAWN)
    if without_draws and kind not in model.drawn:
        return Interval(kind, without_draws(kind))
    draws = checked_draws(model, kind, options)
    return Interval(kind, percentile_limits(draws, functions(draws), options.tail), draws)


@np.errstate(all="ignore")
def level_interval(
    model: FittedModel, options: IntervalOptions, predictive: bool = False
) -> Interval:
    """Return the limits of the levels at the options' periods, and any predictive levels."""
    periods = options.periods
    assert periods is not None
    interval = interval_of(
        model,
        options,
        lambda draws: map(draws.levels, periods),
        lambda kind: model.limits(kind, options),
    )
    if not predictive:
        return interval
    if not model.drawn:
        return interval._replace(predictive=model.predictive(options))
    # Predictive levels come from the default draws, whatever the kind of interval.
    default = choose_interval(model, None, DRAWN)
    draws = interval.draws
    if draws is None or interval.kind != default:
        draws = checked_draws(model, default, options)
    return interval._replace(predictive=predictive_levels(draws, periods))


def parameter_interval(model: FittedModel, options: IntervalOptions) -> Interval:
    """Return the limits of the parameters."""
    return interval_of(
        model, options, lambda draws: draws.parameters(), lambda kind: model.limits(kind, options)
    )


def period_interval(model: FittedModel, options: IntervalOptions, levels: Array) -> Interval:
    """Return the limits of the levels' return periods."""
    return interval_of(
        model,
        options,
        lambda draws: map(draws.periods, levels),
        lambda kind: model.period_limits(kind, options, levels),
    )
