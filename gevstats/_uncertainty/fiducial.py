"""The fiducial interval: draw the randomness, and ask which parameters then give this record.

For each draw of n reduced variates, find the kappa at which they have the record's ratio (such
as t3), and the loc and scale at which they have its centre and spread.
"""

from collections.abc import Iterator

import numpy as np

from gevstats import _status
from gevstats._gev import quantile
from gevstats._model.model import Model, blocks
from gevstats._types import Array, Estimate
from gevstats._uncertainty.limits import Limits, Question
from gevstats._uncertainty.matching import matching_draws
from gevstats._uncertainty.percentiles import draw_count, percentile_limits


def obstacle(model: Model) -> str | None:
    method = model.request.method
    if method.needs_origin or (method.reads == "sample" and not method.gumbel):
        return "it is for PWMs, moments, 'entropy' and 'cml'"
    return None if all(model.free[1:]) else "it needs loc and scale free"


def _draws(model: Model, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """Yield blocks of reduced variates, with the draws that `percentile_limits` describes."""
    block = model.block()
    for rows in blocks(count, block.x.size):
        variates = np.sort(rng.gumbel(size=(rows, block.x.size)))
        kappa, level, scale, anchor = matching_draws(variates, block.x, model.request)
        level = model.sign * (block.origin + block.unit * level)
        yield variates, np.array([kappa, level, block.unit * scale, anchor])


def matching_records(
    model: Model, count: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Estimate]]:
    """Like `Model.resamples`, but each record is one whose refit is the model's own fit."""
    for variates, draws in _draws(model, count, rng):
        kappa, level, scale, anchor = draws[..., None]
        records = level + model.sign * scale * quantile(variates - anchor, kappa)
        status = _status.NO_CONVERGENCE * np.isnan(draws).any(axis=0)
        refits = Estimate(*np.outer(model.params, np.ones(len(records))))
        yield records, refits._replace(status=status)


def limits(model: Model, question: Question) -> Limits:
    rng, sample = question.rng, model.sample
    draws = np.hstack([draws for _, draws in _draws(model, draw_count(question, 3999), rng)])
    # The share of zero years has Jeffreys' distribution, the usual fiducial one for a proportion.
    zeros, others = sample.n_zero + 0.5, sample.n - sample.n_zero + 0.5
    return percentile_limits(model, question, draws, lambda size: rng.beta(zeros, others, size))
