"""Generalized maximum likelihood: the mode of the likelihood times the priors."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import special, stats

from gevstats._estimators.likelihood import Bounds, likelihood_problem, maximize, pwm_start
from gevstats._formulas.standardized import Standardized
from gevstats._likelihood.newton import minimize
from gevstats._likelihood.objectives import Likelihood
from gevstats._likelihood.priors import Prior
from gevstats._likelihood.search import NEARLY_ONE
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Fixed, Values

_CONFLICT = 0.01  # the chance of so wide a disagreement, if the priors describe the site
UNAIDED_SHAPES = (-1.5, 0.95)  # Without a prior the likelihood is unbounded further out.
# The search sees each prior smoothed over a share of its width, which then shrinks step by step.
# A level moves along a curve, so its prior must start softer than kappa's.
_SMOOTHINGS = (0.1, 0.02, 3e-3, 3e-4, 3e-5, 3e-6)
_FIRST_FOR_KAPPA = 2
_STILL = 1e-6  # After so small a move, no corner is near.


@cache
def flood_prior() -> Any:
    """Martins and Stedinger's (2000) prior for the kappa of floods."""
    return stats.beta(6, 9, loc=-0.5)


def _sharpened(
    likelihood: Likelihood,
    bounds: Bounds,
    fixed: Fixed,
    best: Estimate,
    smoothings: Sequence[float],
) -> Estimate:
    theta = np.array(best[:3])
    low, high = (bounds[0], min(bounds[1], NEARLY_ONE)) if fixed.kappa is None else [theta[0]] * 2
    for likelihood.smoothing in smoothings:
        found = minimize(likelihood, likelihood.rows, theta, fixed, low, high)
        last, theta = theta, np.where((found.value < np.inf) & (theta[0] < 1), found.theta, theta)
        if not (abs(theta - last) > _STILL).any():
            break
    return Estimate(theta[0], theta[1], theta[2], best.status)


@lru_cache(maxsize=8)
def _highest_log_density(distribution: Any) -> float:
    return float(distribution.logpdf(distribution.ppf(np.linspace(0.01, 0.99, 99))).max())


def conflicts(loss: Values, priors: Sequence[Prior], subjects: Iterable[Values]) -> Values:
    """Do the record and the priors give up more log density, to agree, than chance explains?

    `loss` is the record's part. Twice the whole is about chi-square, with a degree of freedom for
    each prior.
    """
    for prior, subject in zip(priors, subjects, strict=True):
        # On the edge of a flat prior, rounding may put the mode just outside.
        at = np.clip(subject, *_central(prior.distribution))
        loss = loss + _highest_log_density(prior.distribution) - prior.distribution.logpdf(at)
    return special.chdtrc(len(priors), 2 * np.maximum(loss, 0)) < _CONFLICT


def _conflict(
    batch: Standardized, fixed: Fixed, priors: tuple[Prior, ...], best: Estimate
) -> Values:
    priors = tuple(
        prior
        for prior in priors
        if hasattr(prior.distribution, "ppf") and (prior.period or fixed.kappa is None)
    )
    if not priors:
        return False
    likelihood, theta = Likelihood(batch), np.array(best[:3])
    shapes = UNAIDED_SHAPES if fixed.kappa is None else (fixed.kappa, fixed.kappa)
    start = pwm_start(batch, fixed, UNAIDED_SHAPES, likelihood)
    alone = minimize(likelihood, likelihood.rows, start, fixed, *shapes).value
    theta[0] = np.minimum(theta[0], NEARLY_ONE)
    loss = likelihood(theta, likelihood.rows)[0] - alone
    return conflicts(loss, priors, (prior.subject(batch, theta) for prior in priors))


@lru_cache(maxsize=8)
def _central(distribution: Any) -> Array:
    return np.asarray(distribution.ppf([1e-12, 1 - 1e-12]))


def gmle(batch: Standardized, fixed: Fixed, prior: Any, **search: Any) -> Estimate:
    likelihood, bounds = likelihood_problem(batch, prior=prior)
    likelihood.smoothing, *finer = _SMOOTHINGS[0 if likelihood.on_levels else _FIRST_FOR_KAPPA :]
    if "optimizer" in search:  # Its result stands as it is.
        likelihood.smoothing, finer = _SMOOTHINGS[_FIRST_FOR_KAPPA], []
    best = maximize(likelihood, bounds, batch, fixed, **search)
    best = _sharpened(likelihood, bounds, fixed, best, finer)
    conflict = _conflict(batch, fixed, likelihood.priors, best)
    return best._replace(status=best.status | statuses.PRIOR_CONFLICT * conflict)
