"""Weighted draws of the parameters, and the functions of them that tables show."""

from typing import NamedTuple, Protocol

import numpy as np

from gevstats._formulas import gev
from gevstats._formulas.periods import among_flowing, annual_period, block_chance, with_zero_years
from gevstats._messages import curve_notes
from gevstats._messages.notes import Note
from gevstats._types import Array, Values

_TOLERATED_FAILURES = 0.01


class CurveDraws(Protocol):
    """Draws of any annual distribution. An estimate is a single draw.

    Each method returns one entry for each draw, and broadcasts its argument against them.
    """

    @property
    def sign(self) -> float:
        """1 for maxima, and -1 for minima."""

    @property
    def weight(self) -> Values:
        """The weight of each draw. They sum to 1."""

    @property
    def n_failed(self) -> int:
        """How many further draws failed, and are left out."""

    @property
    def warnings(self) -> tuple[Note, ...]:
        """What any limits from these draws must warn of."""

    def levels(self, period: Values) -> Values:
        """Return the level of a return period."""

    def periods(self, level: Values) -> Values:
        """Return the return period of a level."""

    def parameters(self) -> list[Values]:
        """Return a row for each parameter."""


class Draws(NamedTuple):
    """The `CurveDraws` of one GEV, in the caller's units.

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
    warnings: tuple[Note, ...] = ()

    def level_at(self, y: Values) -> Values:
        """Return the level of a reduced variate."""
        return self.level + self.sign * self.scale * gev.quantile(y - self.anchor, self.kappa)

    def variate_of(self, level: Values) -> Values:
        """Return the reduced variate of a level."""
        return self.anchor + gev.reduced(self.sign * (level - self.level) / self.scale, self.kappa)

    def parameters(self) -> list[Values]:
        """Return kappa, loc, scale and any slopes."""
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
        return effective_count(self.weight)


def effective_count(weight: Array) -> float:
    """Return how many equally weighted draws would tell as much, by Kish's formula."""
    return float(1 / np.sum(weight**2))


def equally_weighted(sign: float, rows: Array) -> Draws:
    """Return the draws in rows of kappa, level, scale and anchor. One with NaN is a failure."""
    count = rows.shape[1]
    good = ~np.isnan(rows).any(axis=0)
    kappa, level, scale, anchor = rows[:, good]
    n_failed = count - kappa.size
    weight = np.ones(kappa.size) / kappa.size
    draws = Draws(sign, kappa, level, scale, anchor, weight=weight, n_failed=n_failed)
    if n_failed > _TOLERATED_FAILURES * count:
        return draws._replace(warnings=(curve_notes.FAILED_REFITS(failed=n_failed, count=count),))
    return draws


def zero_shares(n: int, n_zero: int, count: int, rng: np.random.Generator) -> Array:
    """Draw the share of zero years from Jeffreys' distribution, the fiducial one of a share."""
    return rng.beta(n_zero + 0.5, n - n_zero + 0.5, count)
