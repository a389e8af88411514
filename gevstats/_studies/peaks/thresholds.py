"""How a return level depends on the threshold."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from gevstats._curve.intervals import choose_interval, level_interval
from gevstats._display.names import interval_name
from gevstats._display.table import Result, Table
from gevstats._intervals.options import IntervalOptions
from gevstats._messages.notes import Note, prefixed
from gevstats._record.observations import Record
from gevstats._studies.peaks import peak_notes
from gevstats._studies.peaks.figures import draw_thresholds
from gevstats._studies.peaks.model import ThresholdModel
from gevstats._studies.peaks.record import bare_record
from gevstats._studies.peaks.series import TimeSeries
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RATES = (0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5)  # peaks a year
_COLUMNS = ("threshold", "rate", "n", "kappa", "estimate", "low", "high")


@dataclass(frozen=True, eq=False, repr=False)
class Thresholds(Result):
    """One return level, from the peaks beyond each of several thresholds.

    Attributes
    ----------
    threshold, rate, n, kappa, estimate, low, high : ndarray
        For each threshold: its peaks a year and in all, their shape, and the level with its limits.
    period : float
    """

    threshold: Array
    rate: Array
    n: Array
    kappa: Array
    estimate: Array
    low: Array
    high: Array
    period: float
    title: str
    notes: tuple[Note, ...]
    _chosen: float
    _words: tuple[str, str]  # what the values are, and the interval
    _scale: float

    def _tables(self) -> list[Table]:
        units = dict.fromkeys(_COLUMNS, self._scale) | {"rate": 1.0, "kappa": 0.1}
        return [Table({name: getattr(self, name) for name in _COLUMNS}, units)]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the level and its limits against the threshold, on `ax`, and return it.

        Examples
        --------
        >>> from scipy import stats
        >>> from gevstats import peaks_over
        >>> simulated = stats.genpareto.rvs(0.1, 30, 8, size=90, random_state=0)
        >>> ax = peaks_over(simulated, 30, years=30).thresholds().plot()
        """
        columns = self.threshold, self.rate, self.estimate, self.low, self.high
        return draw_thresholds(ax, np.array(columns), self.period, self._chosen, *self._words)


def records_at_rates(series: TimeSeries) -> tuple[Record, ...]:
    """Return the peaks at each of the rates, as far as the series has them."""
    thresholds = series.thresholds_at(_RATES)
    if len(thresholds) < len(_RATES) and series.lowest > -np.inf:
        thresholds.append(series.sign * series.lowest)  # All of a list is the most that it gives.
    records = []
    for threshold in dict.fromkeys(thresholds):
        with suppress(ValueError):  # of too few peaks
            records.append(bare_record(series, threshold))
    return tuple(records)


def _level_with_limits(model: ThresholdModel, options: IntervalOptions, period: float) -> Array:
    if period < model.valid_range.shortest:
        return np.full(3, np.nan)
    limits = level_interval(model, options).limits
    return np.array([model.estimate.levels(period), limits.low.item(), limits.high.item()])


def threshold_table(
    chosen: ThresholdModel, others: Sequence[ThresholdModel], options: IntervalOptions
) -> Thresholds:
    """Return one period's level by each of the `others`, which are fitted as the `chosen` is."""
    if not others:
        raise ValueError(
            "No threshold gives from 0.5 to 5 peaks a year, and five in all. Find more years."
        )
    assert options.periods is not None
    period = options.periods.item()
    choose_interval(chosen, options.interval)
    estimate, low, high = np.transpose([_level_with_limits(fit, options, period) for fit in others])

    notes = [peak_notes.THRESHOLDS_MEANING()]
    for fit in others:
        prefix = f"At {fit.exceedance.threshold:g}: "
        notes += [prefixed(prefix, warning) for warning in fit.status_warnings()]
    if len(others) < len(_RATES):
        notes.append(peak_notes.RATES_LEFT_OUT())
    band = interval_name("fiducial", options.confidence)
    return Thresholds(
        threshold=np.array([fit.exceedance.threshold for fit in others]),
        rate=np.array([fit.rate for fit in others]),
        n=np.array([fit.record.n for fit in others]),
        kappa=np.array([fit.params[0] for fit in others]),
        estimate=estimate,
        low=low,
        high=high,
        period=period,
        title=f"{period:g}-year levels by {chosen.method}, with {band}s",
        notes=tuple(notes),
        _chosen=chosen.exceedance.threshold,
        _words=(chosen.labels.axis, band),
        _scale=chosen.spread,
    )
