"""The delta method: the estimate plus or minus a multiple of its large-sample standard error."""

import numpy as np
from scipy import special, stats

from gevstats._estimators import variance
from gevstats._formulas.gev import reduced_from_sf
from gevstats._formulas.periods import among_flowing, block_chance
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._types import Array, Values


@np.errstate(all="ignore")
def standard_errors(estimate: Draws, matrix: Array, n: int, periods: Array | None) -> Array:
    """Return the standard errors of the levels, NaN for a zero year, or of the parameters.

    `matrix` is a covariance as `gevstats._estimators.variance` defines it, from `n` values.
    """
    if periods is None:
        return np.asarray(np.sqrt(np.diag(matrix)) * [1, estimate.scale, estimate.scale])
    chance = block_chance(periods, estimate.block_years)
    zero_share = estimate.zero_share or 0.0
    errors = level_errors(matrix, estimate.kappa, estimate.sign, chance, zero_share, n)
    return np.asarray(estimate.scale * errors)


def level_errors(
    matrix: Array, kappa: Values, sign: float, chance: Values, zero_share: float, n: int
) -> Array:
    """Return the standard errors, in scales, of the levels that one block passes by `chance`."""
    y = reduced_from_sf(among_flowing(sign, chance, zero_share))
    # The share of zero years moves the level along the curve: dx = d(chance) / density.
    exceedance = 1 - chance if sign < 0 else chance
    chance_slope = exceedance / (1 - zero_share) ** 2
    inverse_density = np.exp(np.exp(-y) + (1 - kappa) * y)
    share_error = np.sqrt(zero_share * (1 - zero_share) / n)
    from_share = chance_slope * inverse_density * share_error
    from_parameters = variance.level_error(matrix, y, kappa)
    return np.asarray(np.hypot(from_parameters, from_share))


def delta_limits(estimate: Draws, se: Array, n: int, options: IntervalOptions) -> Limits:
    """Return the limits of the levels, or of the parameters, that have these standard errors."""
    periods = options.periods
    margin = -special.ndtri(options.tail) * np.nan_to_num(se)
    centre = np.array(estimate.parameters()) if periods is None else estimate.levels(periods)
    low = centre - margin
    high = centre + margin
    if periods is not None and estimate.zero_share is not None:
        # At a level of zero there is no slope, so also move the share itself to its limits.
        n_zeros = round(estimate.zero_share * n)
        shares = stats.binomtest(n_zeros, n).proportion_ci(options.confidence, "wilson")
        highest = estimate._replace(zero_share=shares.low).levels(periods)
        lowest = estimate._replace(zero_share=shares.high).levels(periods)
        low = np.where(lowest > 0, np.maximum(low, 0), 0)
        high = np.where(centre > 0, high, highest)
    return Limits(low, high, se)
