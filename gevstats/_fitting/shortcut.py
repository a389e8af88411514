"""The plain L-moment fit of one ordinary series, in Python floats.

On one series the general route spends most of its time calling numpy. This gives the same
answer sooner, and leaves to that route whatever needs an error or a warning.
"""

import math
from typing import Any

import numpy as np

from gevstats._formulas.standardized import sample_pwms
from gevstats._input.values import as_numbers

_FIRST, _SECOND = math.log(2), math.log(1.5)


def quick_l_moment_fit(data: Any, sign: float) -> tuple[float, float, float] | None:
    values, mask = as_numbers(data)
    if mask is not None or values.ndim != 1 or values.size < 3:
        return None
    x = values.astype(float) if sign > 0 else np.negative(values, dtype=float)
    x.sort()
    lowest, origin, highest = x.item(0), x.item(x.size // 2), x.item(-1)
    if not 1e-250 < highest - lowest < 1e250:
        return None
    x -= origin
    mean, second, third = sample_pwms(x, (0, 1, 2)).maxima.tolist()
    l2, rise = second - mean, third - second
    if not 0.01 * l2 < rise < 0.99 * l2:
        return None

    # Newton's method as in `shape_from_rises`; from this start three steps reach full precision.
    ratio = l2 / rise
    kappa = 1.8205 * math.log(ratio * _SECOND / _FIRST)
    kappa -= 0.288 * kappa * kappa / (12 + 1.1 * abs(kappa))
    if abs(kappa) < 1e-3:
        return None
    for _ in range(3):
        up, down = math.expm1(_FIRST * kappa), math.expm1(-_SECOND * kappa)
        slope = _FIRST + _SECOND + _FIRST / up + _SECOND / down
        kappa -= math.log(-up / (down * ratio)) / slope

    gamma = math.gamma(1 + kappa)
    scale = -l2 * kappa / (gamma * math.expm1(-_FIRST * kappa))
    loc = origin + (mean - scale * (1 - gamma) / kappa)
    if kappa * ((highest if kappa > 0 else lowest) - loc) > scale:
        return None
    return kappa, sign * loc, scale
