"""Limits as percentiles of drawn parameters, for the fiducial and bootstrap intervals."""

import math
from collections.abc import Callable

import numpy as np
from scipy.stats import FitError

from gevstats import _cautions
from gevstats._gev import quantile
from gevstats._model.model import Model
from gevstats._types import Array
from gevstats._uncertainty.limits import Limits, Question

_MOST_DRAWS = 10**6
_TOLERATED_FAILURES = 0.01


def draw_count(question: Question, usual: int) -> int:
    """Return how many draws to make: by default, enough to put 20 beyond each limit."""
    count = question.n_resamples or min(max(usual, math.ceil(20 / question.tail)), _MOST_DRAWS)
    if (count + 1) * question.tail < 1 - 1e-9:
        raise ValueError(
            f"{count} resamples cannot show a limit at confidence_level={question.confidence}. "
            "Raise n_resamples or lower the level."
        )
    return count


def percentile_limits(
    model: Model, question: Question, draws: Array, zero_shares: Callable[[int], Array]
) -> Limits:
    """Take percentiles. The rows of `draws` are kappa, a level, a scale and a reduced variate.

    The level and the scale are those at that reduced variate, so they are loc and scale where it
    is 0. A draw with NaN is a failure.
    """
    count, good = draws.shape[1], ~np.isnan(draws).any(axis=0)
    kappa, level, scale, anchor = draws[:, good]
    n_failed = count - kappa.size
    rank = math.floor((kappa.size + 1) * question.tail + 1e-9)
    if rank < 1:
        message = f"{n_failed} of {count} refits failed, so there is no interval. Try method='pwm'."
        raise FitError(model.suited(message))

    def at(y: Array | float) -> Array:
        return np.asarray(level + model.sign * scale * quantile(y - anchor, kappa))

    if question.periods is None:
        targets = iter([kappa, at(0.0), scale * np.exp(kappa * anchor)])
    else:
        share = zero_shares(kappa.size) if model.sample.zeros else 0.0
        variates = (model.variate(period, share) for period in question.periods)
        targets = (model.sample.floored(at(y), y) for y in variates)
    low, high = np.reshape([np.sort(values)[[rank - 1, -rank]] for values in targets], (-1, 2)).T
    cautions = (_cautions.FAILED_REFITS(failed=n_failed, count=count),)
    return Limits(
        low,
        high,
        n_resamples=count,
        n_failed=n_failed,
        cautions=cautions if n_failed > _TOLERATED_FAILURES * count else (),
    )
