"""The parametric percentile bootstrap. For rare levels it errs on the unsafe side."""

import numpy as np

from gevstats._model.model import Model
from gevstats._uncertainty.draws import Draws, equally_weighted
from gevstats._uncertainty.limits import Question
from gevstats._uncertainty.percentiles import draw_count

_USUAL_REFITS = 9999


def obstacle(model: Model) -> str | None:
    return "it cannot simulate the censoring" if model.sample.censored else None


def draws(model: Model, question: Question) -> Draws:
    rng, sample = question.fresh_rng(), model.sample
    refits = model.resamples(draw_count(question, _USUAL_REFITS), rng)
    rows = np.hstack([[*refit[:3], np.zeros(len(records))] for records, refit in refits])
    found = equally_weighted(model.sign, rows)
    if not sample.zeros:
        return found
    zeros = rng.binomial(sample.n, sample.zero_share, found.weight.size)
    return found._replace(zero_share=zeros / sample.n)
