"""Weighted draws of the parameters, and the functions of them that tables show."""

from typing import NamedTuple

import numpy as np

from gevstats._formulas import gev
from gevstats._formulas.periods import among_flowing, annual_period, block_chance, with_zero_years
from gevstats._messages import curve_notes
from gevstats._types import Array, Values

_TOLERATED_FAILURES = 0.01


class Draws(NamedTuple):
    """One entry for each draw, in the caller's units. An estimate is a single draw.

    `level` and `scale` are those at the reduced variate `anchor`, so they are loc and scale where
    that is 0. Far out in kappa, only an anchor near the record keeps them from overflowing.
    """

    sign: float
    kappa: Values
    level: Values
    scale: Values
    anchor: Values = 0.0
    slopes: Values = ()  # a row for each covariate's coefficient
    weight: Values = 1.0  # They sum to 1.
    zero_share: Values = None  # None unless the GEV describes only the years with flow
    block_years: float = 1.0
    n_failed: int = 0
    warnings: tuple[str, ...] = ()

    def level_at(self, y: Values) -> Values:
        return self.level + self.sign * self.scale * gev.quantile(y - self.anchor, self.kappa)

    def variate_of(self, level: Values) -> Values:
        return self.anchor + gev.reduced(self.sign * (level - self.level) / self.scale, self.kappa)

    def parameters(self) -> list[Values]:
        scale = self.scale * np.exp(self.kappa * self.anchor)
        return [self.kappa, self.level_at(0.0), scale, *self.slopes]

    def annual(self) -> "Draws":
        """Return the GEV of a year's extreme, where this one describes another block."""
        if self.block_years == 1:
            return self
        y = -np.log(self.block_years)
        scale = self.scale * np.exp(-self.kappa * (y - self.anchor))
        return self._replace(level=self.level_at(y), scale=scale, anchor=0.0, block_years=1.0)

    def variate(self, period: Values) -> Values:
        """Return the reduced variate of a period's level; NaN where the level is a zero year."""
        chance = block_chance(period, self.block_years)
        if self.zero_share is not None:
            chance = among_flowing(self.sign, chance, self.zero_share)
        return gev.reduced_from_sf(chance)

    def levels(self, period: Values) -> Values:
        y = self.variate(period)
        if self.zero_share is None:
            return self.level_at(y)
        return np.where(np.isnan(y), 0, np.maximum(self.level_at(y), 0))

    @np.errstate(over="ignore")
    def periods(self, level: Values) -> Values:
        chance = -np.expm1(-np.exp(-self.variate_of(level)))
        if self.zero_share is not None:
            chance = with_zero_years(self.sign, level, chance, self.zero_share)
        return annual_period(chance, self.block_years)

    @property
    def effective(self) -> float:
        """How many equally weighted draws would tell as much."""
        return float(1 / np.sum(self.weight**2))


def equally_weighted(sign: float, rows: Array) -> Draws:
    """Take rows of kappa, level, scale and anchor. A draw with NaN is a failure."""
    count, good = rows.shape[1], ~np.isnan(rows).any(axis=0)
    kappa, level, scale, anchor = rows[:, good]
    failed = count - kappa.size
    many = failed > _TOLERATED_FAILURES * count
    return Draws(
        sign,
        kappa,
        level,
        scale,
        anchor,
        weight=np.ones(kappa.size) / kappa.size,
        n_failed=failed,
        warnings=(curve_notes.FAILED_REFITS(failed=failed, count=count),) if many else (),
    )


def zero_shares(n: int, n_zero: int, count: int, rng: np.random.Generator) -> Array:
    """Draw the share of zero years from Jeffreys' distribution, the fiducial one of a share."""
    return rng.beta(n_zero + 0.5, n - n_zero + 0.5, count)
