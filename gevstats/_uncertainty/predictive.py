"""The level whose yearly chance, averaged over the draws, is one over the period."""

import bisect
from typing import NamedTuple

import numpy as np
from scipy import optimize

from gevstats._types import Array
from gevstats._uncertainty.draws import Draws


class Predictive(NamedTuple):
    levels: Array
    noise: Array  # how far other draws would move each
    cautions: tuple[str, ...]


def _level_with_chance(draws: Draws, candidates: Array, chance: float) -> float:
    """`candidates` are levels that get ever rarer, the first too common and the last too rare."""

    def shortfall(level: float) -> float:
        return chance - float(draws.weight @ (1 / draws.periods(level)))

    place = bisect.bisect_left(candidates, 0.0, key=shortfall)
    if place in (0, candidates.size):
        return float(candidates[min(place, candidates.size - 1)])
    common, rare = candidates[place - 1 : place + 1]
    if not np.isfinite(rare - common):
        return float(rare)
    return float(optimize.brentq(shortfall, common, rare, xtol=1e-6 * abs(rare - common)))


@np.errstate(all="ignore")
def predictive_levels(draws: Draws, periods: Array) -> Predictive:
    levels, noise = np.empty((2, periods.size))
    for i, period in enumerate(periods):
        candidates = draws.sign * np.sort(draws.sign * draws.levels(period))
        levels[i] = _level_with_chance(draws, candidates, 1 / period)
        error = np.linalg.norm(draws.weight * (1 / draws.periods(levels[i]) - 1 / period))
        noise[i] = abs(_level_with_chance(draws, candidates, 1 / period + error) - levels[i])
    return Predictive(levels, noise, draws.cautions)
