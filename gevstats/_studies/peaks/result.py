"""What `peaks_over` and `peaks_under` return, and how a level depends on their threshold."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._curve.limits import interval_name
from gevstats._curve.model import level_interval
from gevstats._display.table import Result, Table
from gevstats._distributions.gev import genextreme_kappa, gevmin
from gevstats._formulas.periods import period_array
from gevstats._intervals.options import interval_options
from gevstats._messages.raising import RecordWarning, warn_each
from gevstats._record.observations import Record
from gevstats._record.years import day_of
from gevstats._studies.peaks.figures import draw_peaks, draw_thresholds
from gevstats._studies.peaks.model import fit_threshold
from gevstats._studies.peaks.record import TimeSeries, peak_record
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
    notes: tuple[str, ...]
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


@dataclass(frozen=True, eq=False, repr=False)
class Peaks(Result):
    """The peaks of a record beyond a threshold, for `analyze`. It prints the most extreme ones.

    Attributes
    ----------
    threshold : float
        As rounding of the values makes it, if that matters.
    years : float
        The length of the record, without its gaps.
    rate : float
        Peaks a year.
    """

    threshold: float
    years: float
    rate: float
    title: str
    notes: tuple[str, ...]
    _record: Record
    _course: TimeSeries

    def __len__(self) -> int:
        return self._record.n

    def _columns(self) -> dict[str, Any]:
        found = self._record.exceedance
        assert found is not None
        return ({"date": found.dates} if found.dates else {}) | {"value": found.peaks}

    def _tables(self) -> list[Table]:
        columns = self._columns()
        rows = np.argsort(-self._course.sign * columns["value"], kind="stable")[:5]
        dates = (
            {"date": [day_of(columns["date"][row]) for row in rows]} if "date" in columns else {}
        )
        return [Table({"rank": range(1, 6), **dates, "value": columns["value"][rows]})]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the record with its threshold and its peaks, on `ax`, and return it.

        Examples
        --------
        >>> from gevstats import peaks_over
        >>> ax = peaks_over([31, 35, 52, 33, 40, 38], 30, years=4).plot()
        """
        return draw_peaks(ax, self._course, self._record)

    def thresholds(
        self,
        period: float = 100,
        method: str = "pwm",
        *,
        fkappa: float | None = None,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        n_resamples: int | None = None,
    ) -> Thresholds:
        """Show how one level depends on the threshold, from 0.5 to 5 peaks a year.

        Parameters
        ----------
        period : float
            The return period, in years.
        method, fkappa
            As in `analyze`.
        confidence_level, interval, rng, n_resamples
            As in `Curve.return_levels`.

        Returns
        -------
        Thresholds

        Examples
        --------
        >>> from scipy import stats
        >>> from gevstats import peaks_over
        >>> simulated = stats.genpareto.rvs(0.1, 30, 8, size=90, random_state=0)
        >>> peaks_over(simulated, 30, years=30).thresholds(100).n
        array([15, 23, 30, 45, 60, 75, 90])
        """
        if (periods := period_array(period)).size != 1:
            raise ValueError("period must be one number. Ask once for each.")
        options = interval_options(periods, confidence_level, interval, rng, n_resamples)
        dist, series = genextreme_kappa if self._course.sign > 0 else gevmin, self._course
        chosen = fit_threshold(dist, self._record, method, {"fkappa": fkappa})
        rows, notes = [], []
        for record in _records(series):
            model = fit_threshold(dist, record, method, {"fkappa": fkappa})
            level = [model.estimate.levels(periods), *level_interval(model, options).limits[:2]]
            level = [each.item() if periods >= model.reach.shortest else np.nan for each in level]
            rows.append([model.exceedance.threshold, model.rate, record.n, model.params[0], *level])
            if model.status:
                notes.append(
                    f"At {model.exceedance.threshold:g}: {' '.join(model.status_warnings())}"
                )
        if not rows:
            raise ValueError(
                "No threshold gives from 0.5 to 5 peaks a year, and five in all. Find more years."
            )
        if len(rows) < len(_RATES):
            notes.append(
                "Rates that the record cannot give, or that give under five peaks, are left out."
            )
        columns = dict(zip(_COLUMNS, np.array(rows).T, strict=True))
        kind = interval_name("fiducial", options.confidence)
        return Thresholds(
            **(columns | {"n": columns["n"].astype(int)}),
            period=periods.item(),
            title=f"{periods.item():g}-year levels by {chosen.method}, with {kind}s",
            notes=(
                "A level that drifts as the rate grows shows that the threshold is too mild.",
                *notes,
            ),
            _chosen=self.threshold,
            _words=(chosen.words.axis, kind),
            _scale=chosen.estimate.scale,
        )


def _records(series: TimeSeries) -> list[Record]:
    """Return the peaks at each of the rates, as far as the record has them."""
    thresholds, records = [], []
    for rate in _RATES:
        with suppress(ValueError):
            thresholds.append(series.threshold_at(rate))
    if len(thresholds) < len(_RATES) and series.lowest > -np.inf:
        thresholds.append(series.sign * series.lowest)
    for threshold in dict.fromkeys(thresholds):
        with suppress(ValueError):
            records.append(peak_record(series, threshold)[0])
    return records


def peaks_of(
    series: TimeSeries, threshold: float, warnings: list[str], provenance: dict[str, Any]
) -> Peaks:
    """Warn of these doubts about the course, and of any about its peaks."""
    record, more = peak_record(series, threshold)
    record = record._replace(notes=(*record.notes, *warnings), provenance=provenance)
    if warnings or more:
        warn_each([*warnings, *more], RecordWarning)
    assert record.exceedance is not None
    _, threshold, years, *_ = record.exceedance
    title = f"{series.name or 'The record'}: the most extreme of {record.n} peaks"
    return Peaks(
        threshold, years, record.n / years, title, tuple(record.all_notes()), record, series
    )
