"""Return periods, and the chances that they stand for."""

from typing import Any

import numpy as np

from gevstats._input.values import as_floats, as_periods, require_all
from gevstats._messages.wording import option
from gevstats._types import Array, Values

RETURN_PERIODS = (2, 5, 10, 20, 50, 100)
_SHORTEST_ARI = 0.05  # Below it the period is so near 1 that rounding decides the level.


def period_array(return_periods: Any) -> Array:
    """Return valid return periods as a flat array."""
    return np.array(as_periods(return_periods), ndmin=1).ravel()


def asked_periods(return_periods: Any, aep: Any, ari: Any) -> tuple[Array, dict[str, Array]]:
    """Return the periods, and the caller's own column if it was `aep` or `ari`."""
    given = [return_periods is not RETURN_PERIODS, aep is not None, ari is not None]
    if given.count(True) > 1:
        raise ValueError(
            f"Give only one of {option:return_periods=}, {option:aep=} and {option:ari=}."
        )
    if aep is not None:
        aep = np.array(as_floats(aep, "aep"), ndmin=1).ravel()
        rule = "aep is a yearly chance between 0 and 1, such as 0.01 for 1%"
        require_all((aep > 0) & (aep < 1), aep, rule)
        return period_array(1 / aep), {"aep": aep}
    if ari is not None:
        ari = np.array(as_floats(ari, "ari"), ndmin=1).ravel()
        rule = f"ari is a finite number of years, {_SHORTEST_ARI} or more"
        require_all((ari >= _SHORTEST_ARI) & (ari < np.inf), ari, rule)
        return period_array(-1 / np.expm1(-1 / ari)), {"ari": ari}
    return period_array(return_periods), {}


def block_chance(periods: Values, block_years: float) -> Values:
    """Return the chance that one block passes the level of each period."""
    if block_years == 1:
        return 1 / periods
    return -np.expm1(block_years * np.log1p(-1 / periods))


@np.errstate(divide="ignore")
def annual_period(chance: Values, block_years: float) -> Values:
    """Return the period in years of a level that one block passes with this chance."""
    if block_years == 1:
        return 1 / chance
    return 1 / abs(np.expm1(np.log1p(-chance) / block_years))


@np.errstate(divide="ignore", invalid="ignore")  # Every year may be dry.
def among_flowing(sign: float, chance: Values, zero_share: Values) -> Values:
    """Return a chance in the tail of interest as one among the values with flow; NaN if dry."""
    # Zero years lie in the tail of minima, and not in that of maxima.
    zeros_in_tail = zero_share if sign < 0 else 0.0
    chance = (chance - zeros_in_tail) / (1 - zero_share)
    # Where the chance is the share of zero years, rounding can leave a trace of it.
    flowing = (chance > 1e-14 * zeros_in_tail) & (chance < 1)
    return np.where(flowing, chance, np.nan)


def with_zero_years(sign: float, level: Values, chance: Values, zero_share: Values) -> Values:
    """Return a level's chance among all years, from its chance among those with flow.

    It is the inverse of `among_flowing`. No value is below zero.
    """
    if sign > 0:
        return np.where(level < 0, 1.0, (1 - zero_share) * chance)
    return np.where(level < 0, 0.0, zero_share + (1 - zero_share) * chance)


@np.errstate(divide="ignore")
def yearly_rate(period: Values) -> Values:
    """Return how often a year, on average, the level of a period is passed."""
    return -np.log1p(-1 / np.asarray(period, dtype=float))


@np.errstate(divide="ignore")
def period_of_rate(rate: Values) -> Values:
    """Return the period of a level that is passed so often a year."""
    return 1 / abs(np.expm1(-np.asarray(rate, dtype=float)))


def period_of_variate(y: Values) -> Values:
    """Return the return period of a reduced variate."""
    return -1 / np.expm1(-np.exp(-y))
