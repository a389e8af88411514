"""The parametric percentile bootstrap. For rare levels it errs on the unsafe side."""

import numpy as np

from gevstats._model.model import Model
from gevstats._uncertainty.limits import Limits, Question
from gevstats._uncertainty.percentiles import draw_count, percentile_limits


def obstacle(model: Model) -> str | None:
    return "it cannot simulate the censoring" if model.sample.censored else None


def limits(model: Model, question: Question) -> Limits:
    rng, sample = question.rng, model.sample
    refits = model.resamples(draw_count(question, 1999), rng)
    draws = np.hstack([[*refit[:3], np.zeros(len(records))] for records, refit in refits])
    return percentile_limits(
        model,
        question,
        draws,
        lambda size: rng.binomial(sample.n, sample.zero_share, size) / sample.n,
    )
