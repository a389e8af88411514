"""The spacings fit for a kappa so large that the end point all but touches the largest value.

In kappa, loc and scale that fit is too ill-conditioned for Newton's method. But minus the
logarithm of the distance to the end point is Gumbel, with kappa as its scale. So search over the
end point alone, with an easy Gumbel fit at each one.
"""

import numpy as np
from scipy.optimize.elementwise import find_minimum

from gevstats._formulas.gev import MEDIAN_VARIATE
from gevstats._likelihood.newton import Minimum, minimize
from gevstats._likelihood.objectives import Spacings
from gevstats._types import Array, Fixed

# From the largest value to the end point, in units of the range.
_LOG_GAPS = np.arange(-60.0, 3, 3)
_SCALE_PER_STD = 0.8  # of a Gumbel, about: sqrt(6) / pi


def fit_by_end_point(objective: Spacings, rows: Array, fixed: Fixed) -> Array:
    """Return kappa, loc and scale, or NaN. A fixed kappa has an entry for each series."""

    def gumbel(log_gap: Array, rows: Array) -> Minimum:
        x = -np.log(np.exp(log_gap)[:, None] + (objective.highest[rows, None] - objective.x[rows]))
        scale = _SCALE_PER_STD * x.std(axis=1) if fixed.kappa is None else fixed.kappa[rows]
        start = np.array([0 * scale, np.median(x, axis=1) - MEDIAN_VARIATE * scale, scale])
        transformed = objective.with_values(rows, x)
        return minimize(transformed, transformed.rows, start, Fixed(scale=fixed.kappa), 0.0, 0.0)

    values = [gumbel(np.full(rows.size, log_gap), rows).value for log_gap in _LOG_GAPS]
    best = np.argmin(values, axis=0).clip(1, _LOG_GAPS.size - 2)
    bracket = (_LOG_GAPS[best - 1], _LOG_GAPS[best], _LOG_GAPS[best + 1])
    found = find_minimum(lambda *at: gumbel(*at).value, bracket, args=(rows,))
    _, centre, kappa = gumbel(found.x, rows).theta
    reach = np.exp(-centre)  # from loc to the end point
    theta = [kappa, objective.highest[rows] + np.exp(found.x) - reach, kappa * reach]
    return np.where(found.success, theta, np.nan)
