"""Limits as weighted percentiles of a function of the draws."""

import math
from collections.abc import Iterable

import numpy as np

from gevstats._types import Array
from gevstats._uncertainty.draws import Draws
from gevstats._uncertainty.limits import Limits, Question
from gevstats._wording import option

_MOST_DRAWS = 10**6
_USUAL_DRAWS, _FEWEST_USUAL = 1 << 14, 1 << 12
_USUAL_VALUES = 1 << 22  # draws times the record's length


def usual_count(n: int) -> int:
    """A long record's limits are nearly symmetric, so fewer draws place them as well."""
    return min(_USUAL_DRAWS, max(_FEWEST_USUAL, _USUAL_VALUES >> (n - 1).bit_length()))


def draw_count(question: Question, usual: int) -> int:
    """Return how many draws to make: by default, enough to put 20 beyond each limit."""
    count = question.n_resamples or min(max(usual, math.ceil(20 / question.tail)), _MOST_DRAWS)
    if (count + 1) * question.tail < 1 - 1e-9:
        raise ValueError(
            f"{count} resamples cannot show a limit at "
            f"{option:confidence_level={question.confidence}}. Raise n_resamples or lower the "
            "level."
        )
    return count


def percentiles(values: Array, weight: Array, tails: Array) -> Array:
    """Return the values with each of these shares below them, and a row with them above.

    A draw for which the function is undefined has no say.
    """
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    if not order.size:
        return np.full((2, tails.size), np.nan)
    found = []
    for inwards in (order, order[::-1]):
        beyond = np.cumsum(weight[inwards])
        # Of N equal draws, the r-th has the share r / (N + 1) beyond it on average.
        beyond *= order.size / (order.size + 1) / beyond[-1]
        rank = np.searchsorted(beyond, tails + 1e-12)
        found.append(values[inwards[np.maximum(rank - 1, 0)]])
    return np.array(found)


@np.errstate(all="ignore")
def percentile_limits(draws: Draws, functions: Iterable[Array], tail: float) -> Limits:
    """Return the limits of each function, which has a value for every draw."""
    error = math.sqrt(tail * (1 - tail) / draws.effective)
    tails = np.array([tail, tail - error, tail + error])
    found = np.reshape([percentiles(each, draws.weight, tails) for each in functions], (-1, 2, 3))
    (low, high), outer, inner = found.T
    return Limits(
        low,
        high,
        noise=abs(outer - inner) / 2,
        n_resamples=draws.weight.size + draws.n_failed,
        n_failed=draws.n_failed,
        cautions=draws.cautions,
    )
