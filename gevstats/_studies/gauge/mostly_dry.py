"""A stream that is dry so often that no GEV can be fitted, but whose levels are plainly 0."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats
from scipy.stats import FitError

from gevstats._curve.observations import observation_section
from gevstats._distributions.gev import GEV
from gevstats._distributions.levels import FrozenGEV
from gevstats._fitting.methods import method_label, require_observations
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._intervals.percentiles import Predictive
from gevstats._messages import record_notes
from gevstats._messages.notes import Note
from gevstats._record.observations import Record
from gevstats._record.values import fewest_values
from gevstats._report.sections import Section, Statement
from gevstats._studies.gauge import limit_notes
from gevstats._studies.gauge.diagnostics import history_picture
from gevstats._studies.gauge.model import StationaryModel, fit_stationary, gauge_request
from gevstats._types import Array, Estimate

_MOSTLY = 0.5  # of the years
_NO_GEV = "Too few years have flow for a GEV. Use return_levels, or plot_return_levels."


class MostlyDryModel(StationaryModel):
    """A level is 0 where the share of dry years settles it, and otherwise NaN."""

    @property
    def kinds(self) -> tuple[str, ...]:
        return ("fiducial",)

    @property
    def drawn(self) -> tuple[str, ...]:
        return ()

    def why_not(self, kind: str) -> str | None:
        return None if kind in self.kinds else "too few years have flow"

    @property
    def _zero_share(self) -> Any:
        """Jeffreys' distribution, from which `zero_shares` draws for other fits."""
        record = self.record
        return stats.beta(record.n_zero + 0.5, record.n - record.n_zero + 0.5)

    def _levels_at(self, zero_share: float, periods: Array) -> Array:
        return np.asarray(self.estimate._replace(zero_share=zero_share).levels(periods))

    def limits(self, kind: str, options: IntervalOptions) -> Limits:
        if options.periods is None:
            return Limits(np.full(3, np.nan), np.full(3, np.nan))
        least, most = self._zero_share.interval(options.confidence)
        low = self._levels_at(most, options.periods)
        return Limits(low, self._levels_at(least, options.periods))

    def period_limits(self, kind: str, options: IntervalOptions, levels: Array) -> Limits:
        return Limits(np.full(levels.size, np.nan), np.full(levels.size, np.nan))

    def predictive(self, options: IntervalOptions) -> Predictive:
        assert options.periods is not None
        levels = self._levels_at(self._zero_share.mean(), options.periods)
        return Predictive(levels, np.zeros(levels.size), ())

    @property
    def distribution(self) -> FrozenGEV:
        raise ValueError(_NO_GEV)

    def probabilities(self) -> Array:
        raise ValueError(_NO_GEV)

    def scores(self, plotting_position: str) -> tuple[float, float]:
        return np.nan, np.nan

    def fit_warnings(self) -> list[Note]:
        return []

    def notes(self) -> list[Note]:
        record = self.record
        others = [note for note in record.all_notes() if note.name != record_notes.ZERO_YEARS.name]
        return [*others, limit_notes.NO_GEV(n_zero=record.n_zero, n=record.n)]

    def interval_warnings(self) -> list[Note]:
        return []

    def level_warnings(self, levels: Array) -> list[Note]:
        n_wet = self.record.n - self.record.n_zero
        return [limit_notes.UNSETTLED(n_wet=n_wet)] if np.isnan(levels).any() else []

    def parameter_statement(self) -> str:
        return "No GEV was fitted."

    def method_statement(self) -> Statement:
        return Statement(
            "Too few years have flow for a distribution to be fitted. A level is given as 0 where "
            "the share of dry years settles it."
        )

    def checks(self, design: IntervalOptions) -> list[Section]:
        return [observation_section(self.ranked_values(), history_picture(self))]


def is_mostly_dry(record: Record) -> bool:
    return record.n_zero > _MOSTLY * record.n


def without_gev(dist: GEV, record: Record, method: str, kwds: Mapping[str, Any]) -> MostlyDryModel:
    """Return the model that knows only the share of dry years."""
    request = gauge_request(dist, record, method, kwds)
    no_fit = Estimate(np.nan, np.nan, np.nan)
    return MostlyDryModel(dist, request, record, method_label(request.name, kwds), no_fit)


def fit_gauge(dist: GEV, record: Record, method: str, kwds: Mapping[str, Any]) -> StationaryModel:
    """Return the fit of one record, even if its stream is too often dry for a GEV."""
    if not (is_mostly_dry(record) and record.n_exact < fewest_values(shape_free=True)):
        return fit_stationary(dist, record, method, kwds)
    require_observations(method)
    try:
        return fit_stationary(dist, record, method, kwds)
    except (ValueError, FitError):
        return without_gev(dist, record, method, kwds)
