"""Maximum likelihood, with or without a prior, and the maximum product of spacings."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import stats

from gevstats import _status
from gevstats._estimators import pwm
from gevstats._estimators.approximations import HOSKING, quadratic_shape
from gevstats._estimators.steps import far_from_free
from gevstats._likelihood.custom import run_optimizer
from gevstats._likelihood.newton import minimize
from gevstats._likelihood.objectives import Likelihood, Objective, Spacings
from gevstats._likelihood.search import HEAVIEST_TRUSTED, best_maximum, cover
from gevstats._sample import Block, sample_pwms
from gevstats._types import Array, Estimate, Given, Values

Bounds = tuple[float, float]

_CONFLICT = 6.63  # the upper 1% point of chi-square with one degree of freedom
_UNAIDED_SHAPES = (-1.5, 0.95)  # Without a prior the likelihood is unbounded further out.


@cache
def flood_prior() -> Any:
    """Martins and Stedinger's (2000) prior for the kappa of floods."""
    return stats.beta(6, 9, loc=-0.5)


def likelihood_problem(
    block: Block, kappa_bounds: Bounds = (-np.inf, 1.0), prior: Any = None
) -> tuple[Likelihood, Bounds]:
    """Return the objective and the range of kappa, which a prior narrows to its support."""
    if prior is not None:
        low, high = prior.support()
        kappa_bounds = (float(low), min(float(high), 1.0))
    return Likelihood(block, prior), kappa_bounds


def pwm_start(block: Block, fixed: Given, bounds: Bounds, objective: Objective) -> Array:
    """Return the PWM fit, with a moderate shape, moved to cover every observation."""
    pwms = sample_pwms(block.x, (0, 1, 2) if fixed.kappa is None else (0, 1))
    kappa = fixed.kappa
    if kappa is None:
        kappa = quadratic_shape(pwms, *HOSKING)  # close enough for a start
        kappa = np.minimum(np.maximum(kappa, HEAVIEST_TRUSTED), objective.highest_start)
        kappa = np.minimum(np.maximum(kappa, bounds[0]), bounds[1])
    _, loc, scale, _ = pwm.exact(
        pwms, Given(np.maximum(kappa, HEAVIEST_TRUSTED), fixed.loc, fixed.scale)
    )
    return cover(objective, objective.rows, np.array([kappa + 0 * loc, loc, scale]), fixed)


def _maximize(
    objective: Objective,
    bounds: Bounds,
    block: Block,
    fixed: Given,
    start: Given | None = None,
    optimizer: Callable[..., Any] | None = None,
) -> Estimate:
    first = pwm_start(block, fixed, bounds, objective)
    if start is not None:
        for i, (held, value) in enumerate(zip(fixed, block.standardize(start), strict=True)):
            if held is None and value is not None:
                first[i] = value
        first[0] = first[0].clip(*bounds)
        impossible = ~np.isfinite(objective(first, objective.rows)[0])
        first = np.where(impossible, cover(objective, objective.rows, first, fixed), first)
    kappa, loc, scale, status = best_maximum(objective, first, fixed, bounds, start is not None)
    if fixed.kappa is None:
        status = status | _status.NO_MEAN * (kappa < -1)
    if not all(fixed.free[1:]):
        free = _maximize(objective, bounds, block, Given(fixed.kappa))
        status = status | far_from_free(fixed, free.loc, free.scale) * (
            free.status < _status.FAILED
        )
    best = Estimate(kappa, loc, scale, status)
    if optimizer is None:
        return best
    return run_optimizer(optimizer, objective, bounds, block, fixed, first, best)


def mle(
    block: Block, fixed: Given, kappa_bounds: Bounds = (-np.inf, 1.0), **search: Any
) -> Estimate:
    return _maximize(*likelihood_problem(block, kappa_bounds), block, fixed, **search)


def _conflict(block: Block, fixed: Given, prior: Any, best: Estimate) -> Values:
    """Return twice the log density that record and prior give up, between them, to agree.

    It is about chi-square with one degree of freedom if the prior describes the site.
    """
    likelihood, theta = Likelihood(block), np.array(best[:3])
    alone = minimize(likelihood, likelihood.rows, theta, fixed, *_UNAIDED_SHAPES).value
    record = likelihood(theta, likelihood.rows)[0] - alone
    return 2 * (record + _highest_log_density(prior) - prior.logpdf(best.kappa))


@lru_cache(maxsize=8)
def _highest_log_density(prior: Any) -> float:
    return float(prior.logpdf(prior.ppf(np.linspace(0.01, 0.99, 99))).max())


def gmle(block: Block, fixed: Given, prior: Any, **search: Any) -> Estimate:
    best = _maximize(*likelihood_problem(block, prior=prior), block, fixed, **search)
    if fixed.kappa is not None or not hasattr(prior, "ppf"):
        return best
    conflict = _conflict(block, fixed, prior, best) > _CONFLICT
    return best._replace(status=best.status | _status.PRIOR_CONFLICT * conflict)


def mps(
    block: Block, fixed: Given, kappa_bounds: Bounds = (-np.inf, np.inf), **search: Any
) -> Estimate:
    return _maximize(Spacings(block), kappa_bounds, block, fixed, **search)
