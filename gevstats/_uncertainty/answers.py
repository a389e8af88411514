"""The limits of levels, parameters and return periods, by whichever kind of interval applies."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._types import Array, Values
from gevstats._uncertainty.draws import Draws
from gevstats._uncertainty.inversion import period_limits
from gevstats._uncertainty.limits import DRAWN, KINDS, Limits, Question
from gevstats._uncertainty.percentiles import percentile_limits
from gevstats._uncertainty.predictive import Predictive, predictive_levels
from gevstats._uncertainty.source import Source
from gevstats._wording import Message, suited, try_method


class Answer(NamedTuple):
    kind: str | None  # None for a fit that has no limits
    limits: Limits
    draws: Draws | None = None
    predictive: Predictive | None = None


def _checked_draws(source: Source, kind: str, question: Question) -> Draws:
    draws = source.draws(kind, question)
    if draws.n_failed and (draws.weight.size + 1) * question.tail < 1 - 1e-9:
        count = draws.n_failed + draws.weight.size
        message = f"{draws.n_failed} of {count} refits failed, so there is no interval."
        raise FitError(suited(Message(message, try_method("pwm")), source.scope))
    return draws


@np.errstate(all="ignore")
def find_answer(
    source: Source,
    question: Question,
    functions: Callable[[Draws], Iterable[Values]],
    without_draws: Callable[[str], Limits] | None = None,
) -> Answer:
    """Return the limits of some functions of the parameters.

    `without_draws` gives them for a kind of interval that has no draws, if there is a way.
    """
    if not source.kinds and question.interval is None:
        low, high = np.full((2, len(list(functions(source.best)))), np.nan)
        return Answer(None, Limits(low, high))
    kind = source.choose(question.interval, KINDS if without_draws else DRAWN)
    if without_draws and kind not in DRAWN:
        return Answer(kind, without_draws(kind))
    draws = _checked_draws(source, kind, question)
    return Answer(kind, percentile_limits(draws, functions(draws), question.tail), draws)


@np.errstate(all="ignore")
def level_answer(source: Source, question: Question, predictive: bool = False) -> Answer:
    """The predictive levels come from the default draws, whatever the kind of interval."""
    periods = question.periods
    assert periods is not None
    answer = find_answer(
        source,
        question,
        lambda draws: map(draws.levels, periods),
        lambda kind: source.limits(kind, question),
    )
    if not predictive:
        return answer
    kind, draws = source.choose(None, DRAWN), answer.draws
    if draws is None or answer.kind != kind:
        draws = _checked_draws(source, kind, question)
    return answer._replace(predictive=predictive_levels(draws, periods))


def parameter_answer(source: Source, question: Question) -> Answer:
    return find_answer(
        source, question, Draws.parameters, lambda kind: source.limits(kind, question)
    )


def period_answer(source: Source, question: Question, levels: Array) -> Answer:
    def level_limits(kind: str, periods: Array) -> Limits:
        return source.limits(kind, question._replace(periods=periods))

    return find_answer(
        source,
        question,
        lambda draws: map(draws.periods, levels),
        lambda kind: period_limits(partial(level_limits, kind), source.best, levels),
    )
