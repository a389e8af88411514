"""What the estimators that match a summary have in common."""

import numpy as np

from gevstats._messages import statuses
from gevstats._types import Estimate, Fixed, Values


def shape_from_rises(ratio: Values, first: Values, second: Values) -> Values:
    """Return the kappa whose quantiles rise in a given ratio over two adjacent spans.

    `first` and `second` are the spans' lengths in the reduced variate, and `ratio` is the first
    rise over the second. Its logarithm is convex or concave in kappa, with a slope between the
    two lengths, so Newton's method always converges. For equal spans the start is exact.
    """
    middle = (first + second) / 2
    kappa = np.log(ratio * second / first) / middle
    kappa = kappa - (first - second) * kappa * kappa / (12 + 2 * middle * abs(kappa))
    # Very near zero the slope's two quotients cancel, but there the start needs no correction.
    settled, start, minus_ratio = abs(kappa) < 1e-6, kappa, -ratio
    for _ in range(50):
        up, down = np.expm1(first * kappa), np.expm1(-second * kappa)
        step = np.log(up / (down * minus_ratio)) / (2 * middle + first / up + second / down)
        kappa = kappa - step
        if not np.count_nonzero((abs(step) > 1e-7) & ~settled):
            break
    return np.where(settled, start, kappa)[()]


def locate(
    kappa: Values, scale: Values, centre: Values, offset: Values, fixed: Fixed, status: Values
) -> Estimate:
    """Take the last step, `loc = centre - scale * offset`; a fixed value replaces its own step."""
    if fixed.scale is not None:
        status = status | far_from_free(Fixed(scale=fixed.scale), None, scale)
        scale = fixed.scale
    loc = centre - scale * offset
    if fixed.loc is not None:
        status = status | far_from_free(Fixed(loc=fixed.loc), loc, scale)
        loc = fixed.loc
    return Estimate(kappa, loc, scale, status)


def far_from_free(fixed: Fixed, loc: Values, scale: Values) -> Values:
    """Flag a fixed location or scale that the free estimates contradict."""
    far = False
    if fixed.scale is not None:
        far = abs(np.log2(fixed.scale / scale)) > 1
    if fixed.loc is not None:
        far = far | (abs(fixed.loc - loc) > scale)
    return statuses.FIXED_FAR * far
