"""How surprising the largest or the smallest value is, given the others.

The others give fiducial draws of the GEV, and each draw says where the last value would have
fallen. Screening does not know whether it has maxima or minima, so a value is surprising only if
it surprises both. `benchmarks/false_warnings.py` measures the size and the power.
"""

import numpy as np

from gevstats._fitting.request import make_request
from gevstats._formulas.gev import quantile, reduced_from_cdf, reduced_from_sf
from gevstats._intervals.matching import matching_draws, sample_statistics
from gevstats._record.values import rounding_step
from gevstats._types import Array

_DRAWS = 999
_NEAREST = 100  # values that take part, so that a long record costs no more
_SHARE = 0.9  # that takes part at most, so that an outlier at the other end does not
_FEWEST = 8


def _top_chances(n: int, count: int) -> Array:
    """Draw the chances of exceeding each of the `count` largest of n values, largest first."""
    rng = np.random.default_rng(0)
    sums = np.cumsum(rng.exponential(size=(_DRAWS, count)), axis=1)
    return np.asarray(sums / (sums[:, -1:] + rng.gamma(n + 1 - count, size=(_DRAWS, 1))))


def _gaps(others: Array, y: Array, y_last: Array, y_next: Array) -> Array:
    """Return the gap between two variates, in each GEV that turns variates `y` into `others`."""
    request = make_request(1.0, "pwm", (), {})
    kappa, _, scale, anchor = matching_draws(y, sample_statistics(others, request), request)
    return np.asarray(
        scale * abs(quantile(y_last - anchor, kappa) - quantile(y_next - anchor, kappa))
    )


def _chance_of_largest(ascending: Array, rounding: float) -> float:
    """Return the chance of so large a largest value; NaN if the others are too alike to say."""
    top = ascending[-min(_NEAREST, int(_SHARE * ascending.size)) :]
    others = top[:-1] - top[-2]
    gap = top[-1] - top[-2] - rounding
    if not (others[0] < others[-2] and others[1] < others[-1]):
        return np.nan
    chances = _top_chances(ascending.size, top.size)
    y = reduced_from_sf(chances[:, ::-1])
    as_maxima = _gaps(others, y[:, :-1], y[:, -1], y[:, -2])
    y = reduced_from_cdf(chances)
    as_minima = _gaps(-others[::-1], y[:, 1:], y[:, 0], y[:, 1])
    # A draw that failed is NaN, and counts as wider.
    wider = max(np.count_nonzero(~(gaps < gap)) for gaps in (as_maxima, as_minima))
    return float((1 + wider) / (1 + _DRAWS))


@np.errstate(all="ignore")
def find_outlier(values: Array) -> tuple[int, float]:
    """Return the position of the more surprising extreme and its two-sided p-value, or NaN."""
    if values.size < _FEWEST:
        return 0, np.nan
    x = np.sort(values)
    rounding = 0.0 if np.diff(x).all() else rounding_step(x)
    high = _chance_of_largest(x, rounding)
    low = _chance_of_largest(-x[::-1], rounding)
    position = values.argmin() if low < high or np.isnan(high) else values.argmax()
    return int(position), float(np.minimum(2 * np.fmin(high, low), 1))
