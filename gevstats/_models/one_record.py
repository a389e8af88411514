"""What the fits to one record share: its observations, their scores and their test."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats import _gev
from gevstats._distributions.gev import GEV
from gevstats._fitting.methods import spelled_out
from gevstats._fitting.report import fit_cautions
from gevstats._fitting.request import Request
from gevstats._models.base import FittedModel, Words
from gevstats._record.observations import Record
from gevstats._record.positions import Marks, at_periods, observed, sef_and_mard
from gevstats._types import PARAMETERS, Array, Values

_GOLDEN = (5**0.5 - 1) / 2  # Its multiples fill the unit interval more evenly than any others.


def uniform(z: Array, kappa: Values, censored: bool) -> Array:
    """Return the standard GEV's chance below each value, or within each pair of bounds.

    The censored values are spread evenly over their ranges, by a rule that draws nothing.
    """
    p = _gev.cdf(z, kappa)
    if not censored:
        return np.asarray(p)
    p = np.sort(p, axis=0)
    low, high = np.take_along_axis(p, np.lexsort(p)[None], axis=-1)
    return np.asarray(low + (high - low) * (np.cumsum(low < high, axis=-1) * _GOLDEN % 1))


@dataclass(frozen=True, eq=False)
class RecordModel(FittedModel):
    dist: GEV
    request: Request
    record: Record
    method: str  # with its options, as a title names it

    @property
    @abstractmethod
    def status(self) -> int: ...

    @abstractmethod
    def simulated(self, count: int, rng: np.random.Generator) -> Iterator[tuple[int, Array]]:
        """Simulate records like this one, and refit each.

        Yield how many were tried, and a row of `probabilities` for each that has a fit.
        """

    @property
    def observations(self) -> Record:
        """The record as a sample of `parent`."""
        return self.record

    @property
    def parent(self) -> Any:
        """The fitted distribution of one observation, with scipy's ppf, cdf and pdf."""
        return self.dist.freeze(*self.params)

    @property
    def title(self) -> str:
        name = f"{self.record.name}: " if self.record.name else ""
        return f"{name}{self.dist.name} by {self.method}, n = {self.record.n}"

    @property
    def words(self) -> Words:
        name = self.record.label
        return Words(f"this fit by {self.method}", f"Fit by {spelled_out(self.method)}", name)

    @property
    def free(self) -> dict[str, bool]:
        return dict(zip(PARAMETERS, self.request.fixed.free, strict=True))

    @property
    def own_record(self) -> Record | None:
        return self.record

    @property
    def units(self) -> str | None:
        return self.record.units

    def points(self, plotting_position: str, with_zeros: bool = True) -> Marks:
        """Return the observations at their non-exceedance probabilities."""
        return observed(self.observations, plotting_position, with_zeros)

    def marks(self, plotting_position: str) -> Marks:
        return at_periods(self.points(plotting_position), self.sign, self.record.block_years)

    def probabilities(self) -> Array:
        """Return the fitted chance of a value milder than each: uniform, if the fit is right."""
        (kappa, loc, scale), record = self.params, self.observations
        x = np.array([record.lower, record.upper]) if record.censored else record.fitted
        return uniform(self.sign * (x - loc) / scale, kappa, record.censored)

    @property
    def n_estimated(self) -> int:
        return self.request.n_free

    def scores(self, plotting_position: str) -> tuple[float, float]:
        """Return SEF and MARD."""
        if self.record.censored:
            return np.nan, np.nan
        ppf = self.parent.ppf
        return sef_and_mard(self.observations.fitted, ppf, self.n_estimated, plotting_position)

    def fit_cautions(self) -> list[str]:
        return fit_cautions(self.status, self.params[0], self.scope)

    def cautions(self) -> list[str]:
        """Return what making this fit warns of."""
        return [*self.fit_cautions(), *self.record.fit_doubts(self.free["kappa"])]

    def notes(self) -> list[str]:
        return [*self.record.notes(), *self.cautions()]

    def doubts(self) -> list[str]:
        return self.record.interval_doubts()

    def negative_doubts(self, what: str, levels: Array) -> list[str]:
        return self.record.negative_doubts(what, levels)
