"""A fit with covariates, at one set of their values."""

from dataclasses import dataclass
from typing import Any

from gevstats._analysis.estimates import parameter_table
from gevstats._analysis.tables import TableMethods
from gevstats._covariates.fit import CovariateFit
from gevstats._covariates.source import CovariateSource
from gevstats._display.table import Result, Table
from gevstats._distributions.levels import FrozenGEV
from gevstats._uncertainty.source import Source
from gevstats._warnings import warn


@dataclass(frozen=True, eq=False, repr=False)
class Climate(TableMethods, Result):
    """The GEV at given covariates, as `Regression.at` returns it.

    It has the ``return_levels`` and ``return_periods`` of an `Analysis`.

    Attributes
    ----------
    params : tuple
        kappa, loc and scale.
    distribution : frozen distribution
    """

    params: tuple[float, float, float]
    title: str
    notes: tuple[str, ...]
    _fit: CovariateFit
    _climate: dict[str, float]

    @property
    def distribution(self) -> FrozenGEV:
        return self._fit.model.dist.freeze(*self.params)

    def _source(self) -> Source:
        return CovariateSource(self._fit, self._climate)

    def _tables(self) -> list[Table]:
        return [parameter_table(self.params)]


def make_climate(fit: CovariateFit, at: Any) -> Climate:
    climate = fit.checked_climate(at, "at")
    if doubts := fit.extrapolation(climate):
        warn(" ".join(doubts))
    source = CovariateSource(fit, climate)
    kappa, loc, scale = map(float, source.best.parameters())
    return Climate((kappa, loc, scale), source.title, tuple(source.notes()), fit, climate)
