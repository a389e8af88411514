"""The fiducial interval: draw the randomness, and ask which parameters then give this record.

For each draw of n reduced variates, find the kappa at which they have the record's ratio (such
as t3), and the loc and scale at which they have its centre and spread.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gevstats import _status
from gevstats._fitting.request import Request
from gevstats._gev import quantile
from gevstats._model.model import Model
from gevstats._types import Array, Estimate
from gevstats._uncertainty.limits import Limits, Question
from gevstats._uncertainty.matching import matching_draws, ordered_variates, sample_statistics
from gevstats._uncertainty.percentiles import draw_count, percentile_limits


def matches_summary(request: Request) -> bool:
    method = request.method
    by_summary = method.reads in ("pwms", "moments") or method.gumbel
    return by_summary and not method.needs_origin and all(request.fixed.free[1:])


def obstacle(model: Model) -> str | None:
    if matches_summary(model.request):
        return None
    return "it is for PWMs, moments, 'entropy' and 'cml', with loc and scale free"


def _draws(model: Model, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """Yield blocks of reduced variates, with the draws that `percentile_limits` describes."""
    block = model.block()
    observed = sample_statistics(block.x, model.request)
    for variates in ordered_variates(block.x.size, count, rng):
        kappa, level, scale, anchor = matching_draws(variates, observed, model.request)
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
    return percentile_limits(
        model, question, draws, partial(zero_shares, sample.n, sample.n_zero, rng=rng)
    )


def zero_shares(n: int, n_zero: int, count: int, rng: np.random.Generator) -> Array:
    """Draw the share of zero years from Jeffreys' distribution, the fiducial one of a share."""
    return rng.beta(n_zero + 0.5, n - n_zero + 0.5, count)
