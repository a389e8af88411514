"""The fiducial interval: draw the randomness, and ask which parameters then give this record.

For each draw of n reduced variates, find the kappa at which they have the record's ratio (such
as t3), and the loc and scale at which they have its centre and spread.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root

from gevstats import _status
from gevstats._estimators.pwm import rise_ratio
from gevstats._fitting.block import summarize
from gevstats._fitting.request import Request
from gevstats._gev import quantile
from gevstats._model.model import Model, blocks
from gevstats._sample import Block, Moments, Pwms
from gevstats._types import Array, Estimate, Values
from gevstats._uncertainty.limits import Limits, Question
from gevstats._uncertainty.percentiles import draw_count, percentile_limits


def obstacle(model: Model) -> str | None:
    method = model.request.method
    if method.needs_origin or (method.reads == "sample" and not method.gumbel):
        return "it is for PWMs, moments, 'entropy' and 'cml'"
    return None if all(model.free[1:]) else "it needs loc and scale free"


def _statistics(x: Array, request: Request) -> tuple[Values, Values, Values]:
    """Return the centre, the spread, and the ratio that decides the shape."""
    summary: Any = summarize(Block(x, 0.0, 1.0, 1.0), request)
    if isinstance(summary, Pwms):
        ratio = rise_ratio(summary) if request.fixed.kappa is None else None
        return summary.maxima[0], summary.maxima[1] - summary.maxima[0], ratio
    if isinstance(summary, Moments):
        return summary
    _, loc, scale, _ = request.method.solve(summary, request.fixed)
    return loc, scale, None


def _standard_samples(y: Array, kappa: Array) -> tuple[Array, Array]:
    """Return samples measured from their unbounded end, where no kappa overflows, and that end."""
    anchor = np.where(kappa < 0, y[:, -1], y[:, 0])
    return quantile(y - anchor[:, None], kappa[:, None]), anchor


def _matching_shapes(y: Array, request: Request, observed: float) -> Array:
    """The ratio is monotone in kappa and takes every value, though far out for some draws."""

    def mismatch(stretched: Array, rows: Array) -> Values:
        return _statistics(_standard_samples(y[rows], np.sinh(stretched))[0], request)[2] - observed

    rows = np.arange(len(y))
    kappa = np.full(len(y), np.nan)
    for reach in (1.5, 15.0):
        root = find_root(mismatch, (-reach, reach), args=(rows,), tolerances={"xatol": 1e-6})
        kappa[rows] = np.where(root.success, np.sinh(root.x), np.nan)
        rows = rows[~root.success]
        if not rows.size:
            break
    return kappa


def _draws(model: Model, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """Yield blocks of reduced variates, with the draws that `percentile_limits` describes."""
    request, block = model.request, model.block()
    centre, spread, ratio = _statistics(block.x, request)
    unweighted = request.orders[0] if request.orders else 0
    for rows in blocks(count, block.x.size):
        variates = np.sort(rng.gumbel(size=(rows, block.x.size)))
        y = np.maximum(variates, variates[:, unweighted, None])  # Higher PWMs ignore the lowest.
        if model.free[0]:
            kappa = _matching_shapes(y, request, ratio)
        else:
            kappa = np.full(rows, model.params[0])
        samples, anchor = _standard_samples(y, kappa)
        its_centre, its_spread, _ = _statistics(samples, request)
        scale = spread / its_spread
        level = model.sign * (block.origin + block.unit * (centre - scale * its_centre))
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
