"""`with_history`, and the censored data that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
from scipy.stats import CensoredData

from gevstats._display.table import Result, Table
from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.censoring import as_censored
from gevstats._record.history import HistoricRecord
from gevstats._record.observations import Record
from gevstats._studies.gauge.assembly import historic_record


class History(Result, CensoredData):  # type: ignore[misc]
    """A `scipy.stats.CensoredData` that remembers its years, as `with_history` returns it.

    It prints what is known besides the exact gauged values.
    """

    def __init__(self, record: Record) -> None:
        title = f"{record.name or 'The record'} with its history, n = {record.n}"
        plain = vars(as_censored(record.lower, record.upper))
        self.__dict__.update(plain, title=title, notes=tuple(record.all_notes()), _record=record)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("A history cannot be changed. Call with_history again.")

    __str__ = Result.__repr__

    def _tables(self) -> list[Table]:
        history: HistoricRecord = self._record.history
        names = ("first_year", "last_year", "kind", "count", "low", "high")
        rows = []
        for i in np.flatnonzero(history.historic | (history.lower < history.upper)):
            year = int(history.years[i])
            kind = "historic event" if history.historic[i] else "gauged"
            rows.append((year, year, kind, 1, history.lower[i], history.upper[i]))
        for period in history.periods:
            low, high = sorted([-history.sign * np.inf, period.threshold])
            rows.append((period.first, period.last, "other years", period.n_quiet, low, high))
        rows.sort()
        return [Table({name: [row[i] for row in rows] for i, name in enumerate(names)})]


def with_history(
    dist: GEV,
    gauged: Any,
    events: Mapping[int, Any] | None = None,
    thresholds: Iterable[tuple[int, int, float]] | None = None,
    censor: float | Literal["mgbt", "median"] | None = None,
) -> History:
    """Add to a gauged record what is known of other years, or set its mildest values aside.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        Says which values are extreme: the large ones, or the small.
    gauged : pandas.Series or array_like
        One value for each year, indexed by year. USGS peaks from `read_record` bring their codes:
        4 and 8 are bounds, 7 needs a threshold, and "highest since" is one.
    events : mapping, optional
        From a year to its value, or to a range ``(low, high)`` with None for an open end. Each
        must lie in a period of `thresholds`, or else counts as an ordinary year in a gap of the
        gauged ones.
    thresholds : list of (first year, last year, threshold), optional
        Periods in which any value beyond the threshold would be known. Each year in one that has
        no event and no gauged value counts as less extreme. A period includes both its years.
    censor : float, "mgbt" or "median", optional
        Less extreme values count only as being so. "mgbt" finds the level for floods by the
        multiple Grubbs-Beck test. "median" sets aside the milder half of the gauged values.

    Returns
    -------
    History
        A `scipy.stats.CensoredData`, for `analyze` or ``fit`` by "mle" or "gmle".

    See Also
    --------
    analyze : Fit the result.
    read_record : Read USGS peaks with their codes.

    Notes
    -----
    With f the density and F the distribution function, each year adds a factor to the likelihood:
    ``f(x)`` for an exact value, and ``F(high) - F(low)`` for a range. A year that stayed below a
    perception threshold adds ``F(threshold)``; for minima, one that stayed above it adds
    ``1 - F(threshold)``.

    References
    ----------
    Stedinger, J. R. and Cohn, T. A. (1986). Flood frequency analysis with historical and paleoflood
    information. *Water Resources Research* 22(5), 785-793.

    Cohn, T. A. and others (2013). A generalized Grubbs-Beck test statistic for detecting multiple
    potentially influential low outliers in flood series. *Water Resources Research* 49(8),
    5047-5058.

    England, J. F. and others (2018). *Guidelines for Determining Flood Flow Frequency: Bulletin
    17C*. US Geological Survey Techniques and Methods 4-B5.

    Examples
    --------
    >>> import pandas as pd
    >>> from gevstats import genextreme_kappa, with_history
    >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=30, random_state=0)
    >>> gauged = pd.Series(simulated, index=range(1991, 2021))
    >>> with_history(genextreme_kappa, gauged, {1910: (2800, 3400)}, [(1850, 1990, 2600)])
    The record with its history, n = 171
    first_year  last_year  kind            count   low  high
          1850       1990  other years       140  -inf  2600
          1910       1910  historic event      1  2800  3400
    Gauged years: 30. Historic events: 1. Other years, known to be below a threshold: 140.
    Values known only as a range or a bound: 1.
    """
    return History(historic_record(sign_of(dist), gauged, events, thresholds, censor))
