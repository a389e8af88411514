"""Maximum likelihood, and the maximum product of spacings."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gevstats._estimators import pwm
from gevstats._estimators.approximations import HOSKING, quadratic_shape
from gevstats._estimators.steps import far_from_free
from gevstats._formulas.standardized import Standardized, sample_pwms
from gevstats._likelihood.custom import run_optimizer
from gevstats._likelihood.objectives import Likelihood, Objective, Spacings
from gevstats._likelihood.priors import as_priors
from gevstats._likelihood.search import HEAVIEST_TRUSTED, best_maximum, cover
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Fixed

Bounds = tuple[float, float]


def likelihood_problem(
    batch: Standardized, kappa_bounds: Bounds = (-np.inf, np.inf), prior: Any = None
) -> tuple[Likelihood, Bounds]:
    """Return the objective and the range of kappa, which a prior narrows to its support."""
    priors = as_priors(prior)
    low, high = next((p.distribution.support() for p in priors if p.period is None), kappa_bounds)
    return Likelihood(batch, priors), (float(low), min(float(high), 1.0))


def pwm_start(batch: Standardized, fixed: Fixed, bounds: Bounds, objective: Objective) -> Array:
    """Return the PWM fit, with a moderate shape, moved to cover every observation."""
    pwms = sample_pwms(batch.x, (0, 1, 2) if fixed.kappa is None else (0, 1))
    kappa = fixed.kappa
    if kappa is None:
        kappa = quadratic_shape(pwms, *HOSKING)  # close enough for a start
        kappa = np.minimum(np.maximum(kappa, HEAVIEST_TRUSTED), objective.highest_start)
        kappa = np.minimum(np.maximum(kappa, bounds[0]), bounds[1])
    _, loc, scale, _ = pwm.exact(
        pwms, Fixed(np.maximum(kappa, HEAVIEST_TRUSTED), fixed.loc, fixed.scale)
    )
    return cover(objective, objective.rows, np.array([kappa + 0 * loc, loc, scale]), fixed)


def maximize(
    objective: Objective,
    bounds: Bounds,
    batch: Standardized,
    fixed: Fixed,
    start: Fixed | None = None,
    optimizer: Callable[..., Any] | None = None,
) -> Estimate:
    first = pwm_start(batch, fixed, bounds, objective)
    if start is not None:
        for i, (held, value) in enumerate(zip(fixed, batch.standardize(start), strict=True)):
            if held is None and value is not None:
                first[i] = value
        first[0] = first[0].clip(*bounds)
        impossible = ~np.isfinite(objective(first, objective.rows)[0])
        first = np.where(impossible, cover(objective, objective.rows, first, fixed), first)
    kappa, loc, scale, status = best_maximum(objective, first, fixed, bounds, start is not None)
    if fixed.kappa is None:
        status = status | statuses.NO_MEAN * (kappa < -1)
    if not all(fixed.free[1:]):
        free = maximize(objective, bounds, batch, Fixed(fixed.kappa))
        status = status | far_from_free(fixed, free.loc, free.scale) * (
            free.status < statuses.FAILED
        )
    best = Estimate(kappa, loc, scale, status)
    if optimizer is None:
        return best
    return run_optimizer(optimizer, objective, bounds, batch, fixed, first, best)


def mle(
    batch: Standardized, fixed: Fixed, kappa_bounds: Bounds = (-np.inf, np.inf), **search: Any
) -> Estimate:
    return maximize(*likelihood_problem(batch, kappa_bounds), batch, fixed, **search)


def mps(
    batch: Standardized, fixed: Fixed, kappa_bounds: Bounds = (-np.inf, np.inf), **search: Any
) -> Estimate:
    return maximize(Spacings(batch), kappa_bounds, batch, fixed, **search)
