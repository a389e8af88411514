"""The fiducial interval: draw the randomness, and ask which parameters then give this record.

An estimator that reads a summary matches it: for each draw of n reduced variates, find the kappa
at which they have the record's ratio (such as t3), and the loc and scale at which they have its
centre and spread. One that reads every value weights its draws by the likelihood.
"""

from collections.abc import Iterator

import numpy as np

from gevstats import _status
from gevstats._fitting.request import Request
from gevstats._gev import quantile
from gevstats._model.model import Model
from gevstats._types import Array, Estimate
from gevstats._uncertainty.draws import Draws, equally_weighted, with_zero_shares
from gevstats._uncertainty.limits import Question
from gevstats._uncertainty.matching import matching_draws, ordered_variates, sample_statistics
from gevstats._uncertainty.percentiles import draw_count, usual_count
from gevstats._uncertainty.weights import FEWEST_EXACT, model_draws

_MORE_DRAWS = 4  # times as many, where the uncertain kappa gives the levels a very long tail


def matches_summary(request: Request) -> bool:
    method = request.method
    by_summary = method.reads in ("pwms", "moments") or method.gumbel
    return by_summary and not method.needs_origin and all(request.fixed.free[1:])


def obstacle(model: Model) -> str | None:
    if matches_summary(model.request):
        return None
    if model.request.name not in ("mle", "mps"):
        return (
            "it is for 'mle' and 'mps', and for PWMs, moments, 'entropy' and 'cml' with loc and "
            "scale free"
        )
    return None if model.sample.n_exact >= FEWEST_EXACT else f"it needs {FEWEST_EXACT} exact values"


def _matches(model: Model, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """Yield blocks of reduced variates, with what `matching_draws` finds for them."""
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
    for variates, rows in _matches(model, count, rng):
        kappa, level, scale, anchor = rows[..., None]
        records = level + model.sign * scale * quantile(variates - anchor, kappa)
        status = _status.NO_CONVERGENCE * np.isnan(rows).any(axis=0)
        refits = Estimate(*np.outer(model.params, np.ones(len(records))))
        yield records, refits._replace(status=status)


def draws(model: Model, question: Question) -> Draws:
    rng = question.fresh_rng()
    if matches_summary(model.request):
        usual = usual_count(len(model.sample.fitted))
        count = draw_count(question, _MORE_DRAWS * usual if model.request.poor_shape else usual)
        rows = np.hstack([rows for _, rows in _matches(model, count, rng)])
        found = equally_weighted(model.sign, rows)
    else:
        found = model_draws(model, question, rng)
    return with_zero_shares(found, model.sample, rng)
