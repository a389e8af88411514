"""Return periods, and the chances that they stand for."""

from typing import Any

import numpy as np

from gevstats._input import as_periods
from gevstats._types import Array, Values

RETURN_PERIODS = (2, 5, 10, 20, 50, 100)


def period_array(return_periods: Any) -> Array:
    return np.array(as_periods(return_periods), ndmin=1).ravel()


def tail_chance(sign: float, periods: Values, zero_share: Values) -> Values:
    """Return a period's chance in the tail of interest among the years with flow; NaN if dry."""
    in_tail = zero_share * (sign < 0)
    chance = (1 / periods - in_tail) / (1 - zero_share)
    # Where 1 / period is the share of zero years, rounding can leave a trace of a chance.
    return np.where((chance > 1e-14 * in_tail) & (chance < 1), chance, np.nan)
