"""The profile-likelihood interval."""

import numpy as np
from scipy import optimize, special

from gevstats import _cautions
from gevstats._estimators.likelihood import likelihood_problem
from gevstats._likelihood.priors import as_priors
from gevstats._likelihood.search import at_shapes
from gevstats._likelihood.spring import LEVEL, StationaryProfile, Targets, find_ends
from gevstats._model.model import Model
from gevstats._types import Array, Given, Values
from gevstats._uncertainty.limits import Limits, Question

HIGHEST_KAPPA = 0.9999


def _profile(
    model: Model, kind: Array, y: Array, side: Array, root: Array
) -> tuple[Array, tuple[str, ...]]:
    """Return limits in the caller's units, below (`side` -1) or above (1), and any caution."""
    block, options = model.block(), model.request.options
    settings = {key: options[key] for key in ("kappa_bounds", "prior") if key in options}
    likelihood, (low, high) = likelihood_problem(block, **settings)
    fixed, series = block.standardize(model.request.fixed), np.zeros(2, dtype=int)
    high = min(high if fixed.kappa is None else fixed.kappa, HIGHEST_KAPPA)
    best = np.array(block.standardize(Given(*model.params)))
    # Keep clear of the shapes, far below zero, at which the likelihood is unbounded.
    floor = min(max(0.75 * likelihood.kappa_floor(series)[0], -10), best[0])
    low = max(low, floor) if fixed.kappa is None else high

    # Kappa = 1 is a resting place that a fit does not leave, so a second start lies well below it.
    shapes = np.minimum(best[0], [high, max(0.7, (low + min(best[0], high)) / 2)])
    held = fixed.map(np.atleast_1d)
    starts = np.where(
        shapes < best[0], at_shapes(likelihood, series, shapes, held).theta, best[:, None]
    )
    targets = Targets(kind, y, np.where(kind == LEVEL, model.sign * side, side), root)
    ends = find_ends(StationaryProfile(likelihood, fixed, low, high), starts, targets)

    # A limit that only the floor holds back is no limit. A falling level has the data to hold it.
    on_floor = (ends[0] < floor + 1e-9) & (root > 0) & ((kind != LEVEL) | (targets.side > 0))
    endless = np.isnan(ends[0]) | (on_floor & (fixed.kappa is None))
    limit = np.where(endless, np.inf * targets.side, targets.terms(ends, ...)[0])
    level = model.sign * (block.origin + block.unit * limit)
    at_one = bool(low < high and (ends[0] > HIGHEST_KAPPA - 1e-9).any())
    return np.choose(kind, [limit, level, block.unit * np.exp(limit)]), (
        _cautions.LIMIT_AT_ONE(),
    ) * at_one


def _zero_shares(model: Model, root: float) -> tuple[Array, Array]:
    """Return shares of zero years, above and below the estimate, and the root each leaves over."""
    sample = model.sample
    share, n = sample.zero_share, sample.n
    if not sample.zeros:
        return np.zeros((2, 1)), np.full((2, 1), root)

    def spare(p: Values) -> Values:
        return root**2 - 2 * n * (special.rel_entr(share, p) + special.rel_entr(1 - share, 1 - p))

    ends = [
        optimize.brentq(spare, share, 1 - 1e-15),
        share and optimize.brentq(spare, 1e-300, share),
    ]
    shares = share + np.outer(np.subtract(ends, share), np.sin(np.linspace(0, np.pi / 2, 13)))
    return shares, np.sqrt(np.maximum(spare(shares), 0).round(9))


def obstacle(model: Model) -> str | None:
    if not model.request.method.likelihood:
        return "it is for 'mle' and 'gmle'"
    for prior in as_priors(model.request.options.get("prior")):
        if prior.period and np.isfinite(prior.distribution.support()).all():
            return "it cannot follow the ends of a bounded prior on a level"
    return None


def limits(model: Model, question: Question) -> Limits:
    root = -special.ndtri(question.tail)
    sides = np.array([-1.0, 1.0])
    if question.periods is None:
        kind, side, roots = np.broadcast_arrays(
            np.arange(3), sides[:, None], root * np.array(model.free)
        )
        found, cautions = _profile(model, kind.ravel(), np.zeros(6), side.ravel(), roots.ravel())
        low, high = found.reshape(2, 3)
        return Limits(low, high, cautions=cautions)

    # The share of zero years spends part of the deviance. More of them always lower the level.
    shares, roots = _zero_shares(model, root)
    y = model.variate(question.periods[:, None, None], shares)
    side, roots = (np.broadcast_to(part, y.shape) for part in (sides[:, None], roots))
    wet, found = ~np.isnan(y), np.zeros(y.shape)
    cautions = ()
    if wet.any():
        found[wet], cautions = _profile(
            model, np.full(wet.sum(), LEVEL), y[wet], side[wet], roots[wet]
        )
    found = model.sample.floored(found, y)
    return Limits(found[:, 0].min(axis=1), found[:, 1].max(axis=1), cautions=cautions)
