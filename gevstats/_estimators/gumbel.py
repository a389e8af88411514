"""Estimators for the Gumbel distribution alone (Singh, Krishnakumar and Abraham)."""

import numpy as np

from gevstats._estimators import likelihood, moments
from gevstats._formulas.standardized import Moments, Standardized, sample_moments
from gevstats._messages import statuses
from gevstats._types import Estimate, Fixed


def entropy(batch: Standardized, fixed: Fixed) -> Estimate:
    """Maximum entropy: the reduced values z have mean(z) = Euler's constant, mean(exp(-z)) = 1."""
    sample = sample_moments(batch.x, adjusted=False)
    above = batch.x - batch.x[..., :1]
    mean = sample.mean - batch.x[..., 0]
    # The equation left is convex and rising in 1 / scale, so Newton's method cannot fail.
    rate = 1 / moments.exact(sample, fixed).scale
    for _ in range(100):
        weights = np.exp(-rate[..., None] * above)
        total = weights.mean(axis=-1)
        slope = mean - (weights * above).mean(axis=-1) / total
        step = (np.log(total) + rate * mean - np.euler_gamma) / slope
        rate = rate - step
        unsettled = abs(step) > 1e-9 * rate
        if not np.count_nonzero(unsettled):
            break
    status = statuses.NO_CONVERGENCE * unsettled
    return Estimate(fixed.kappa, sample.mean - np.euler_gamma / rate, 1 / rate, status)


def mixed_moments(sample: Moments, fixed: Fixed) -> Estimate:
    """Mixed moments. It truncates a series, so the mean must be measured from the true origin."""
    kappa, moment_loc, scale, status = moments.exact(sample, fixed)
    mean, std = sample.mean / scale, sample.std / scale
    loc = scale * np.log(1 + mean + (std * std + mean * mean) / 2)
    return Estimate(
        kappa, loc, scale, status | statuses.MIX_BIASED * (abs(loc - moment_loc) > scale)
    )


def corrected_likelihood(batch: Standardized, fixed: Fixed) -> Estimate:
    """Maximum likelihood with the bias correction of Fiorentino and Gabriele (1984)."""
    kappa, _, scale, status = likelihood.mle(batch, fixed)
    n, lowest = batch.x.shape[-1], batch.x[..., 0]
    scale = scale * n / (n - 0.8)
    weights = np.exp((lowest[..., None] - batch.x) / scale[..., None])
    return Estimate(
        kappa, lowest - scale * (np.log(weights.mean(axis=-1)) + 0.7 / n), scale, status
    )
