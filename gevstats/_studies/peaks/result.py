"""What `peaks_over` and `peaks_under` return."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._display.table import Result, Table
from gevstats._distributions.gev import GEV, genextreme_kappa, gevmin
from gevstats._formulas.periods import period_array
from gevstats._intervals.options import interval_options
from gevstats._messages.notes import Note
from gevstats._record.observations import Record
from gevstats._record.years import day_of
from gevstats._studies.peaks.figures import draw_peaks, outline
from gevstats._studies.peaks.model import ThresholdModel, fit_threshold
from gevstats._studies.peaks.record import FEWEST_PEAKS, exceedance_of
from gevstats._studies.peaks.selection import selected_record
from gevstats._studies.peaks.series import TimeSeries
from gevstats._studies.peaks.thresholds import Thresholds, records_at_rates, threshold_table
from gevstats._types import Array, IntervalKind, MethodName, Seed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
    notes: tuple[Note, ...]
    _record: Record
    # Of the whole series, which may be very long, it keeps only these:
    _outline: Array | None  # for the figure; None for a list
    _at_other_rates: tuple[Record, ...] | None  # for `thresholds`; None after a selection
    _years_observed: Mapping[int, bool]

    def __len__(self) -> int:
        return self._record.n

    def _fit(self, dist: GEV, method: str, kwds: Mapping[str, Any]) -> ThresholdModel:
        """Return the model of these peaks, for `analyze`."""
        return fit_threshold(dist, self._record, method, kwds)

    def _columns(self) -> dict[str, Any]:
        exceedance = exceedance_of(self._record)
        if exceedance.dates:
            return {"date": exceedance.dates, "value": exceedance.peaks}
        return {"value": exceedance.peaks}

    def _tables(self) -> list[Table]:
        exceedance = exceedance_of(self._record)
        rows = np.argsort(-exceedance.sign * exceedance.peaks, kind="stable")[:FEWEST_PEAKS]
        columns: dict[str, Iterable[Any]] = {"rank": range(1, FEWEST_PEAKS + 1)}
        if exceedance.dates:
            columns["date"] = [day_of(exceedance.dates[row]) for row in rows]
        return [Table({**columns, "value": exceedance.peaks[rows]})]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the record with its threshold and its peaks, on `ax`, and return it.

        Examples
        --------
        >>> from gevstats import peaks_over
        >>> ax = peaks_over([31, 35, 52, 33, 40, 38], 30, years=4).plot()
        """
        return draw_peaks(ax, self._record, self._outline)

    def select(self, mask: Any) -> Peaks:
        """Return the peaks at whose times a mask is true, such as those of one wind sector.

        The threshold and the observed time stay: each peak counts against the years in which its
        month was observed. Masking the record instead would count the other sectors as gaps.

        Parameters
        ----------
        mask : pandas.Series or xarray.DataArray
            True or False by time. It must have the time of every peak.

        Returns
        -------
        Peaks

        Examples
        --------
        >>> import numpy as np, pandas as pd
        >>> from gevstats import peaks_over
        >>> days = pd.date_range("1991", "2020-12-31")
        >>> rng = np.random.default_rng(0)  # simulated
        >>> speed = pd.Series(8 * rng.weibull(2, days.size), days)
        >>> direction = pd.Series(rng.uniform(0, 360, days.size), days)
        >>> peaks = peaks_over(speed, per_year=3)
        >>> peaks.select(direction.between(225, 315)).years == peaks.years
        True
        """
        record = selected_record(self._record, mask)
        return replace(self, **_record_fields(record), _at_other_rates=None)

    def thresholds(
        self,
        period: float = 100,
        method: MethodName = "pwm",
        *,
        fkappa: float | None = None,
        confidence_level: float = 0.9,
        interval: IntervalKind | None = None,
        rng: Seed = 0,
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
        if self._at_other_rates is None:
            raise ValueError("Selected peaks keep their threshold. Ask before select.")
        periods = period_array(period)
        if periods.size != 1:
            raise ValueError("period must be one number. Ask once for each.")
        options = interval_options(periods, confidence_level, interval, rng, n_resamples)
        dist = genextreme_kappa if exceedance_of(self._record).sign > 0 else gevmin
        fit = partial(fit_threshold, dist, method=method, kwds={"fkappa": fkappa})
        return threshold_table(fit(self._record), list(map(fit, self._at_other_rates)), options)


def digest(series: TimeSeries) -> dict[str, Any]:
    """Return the fields in which `Peaks` keeps what it needs of a series."""
    return {
        "_outline": None if series.observed is None else outline(series),
        "_at_other_rates": records_at_rates(series),
        "_years_observed": series.years_observed(),
    }


def _record_fields(record: Record) -> dict[str, Any]:
    """Return the fields that follow from the record of the peaks."""
    exceedance = exceedance_of(record)
    return {
        "threshold": exceedance.threshold,
        "years": exceedance.years,
        "rate": record.n / exceedance.years,
        "title": f"{record.name or 'The record'}: the most extreme of {record.n} peaks",
        "notes": tuple(record.all_notes()),
        "_record": record,
    }


def peaks_of(record: Record, series: TimeSeries) -> Peaks:
    """Return the record of a series' peaks as a result."""
    return Peaks(**_record_fields(record), **digest(series))
