"""`with_history`, and the censored data that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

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
        known = history.years, history.lower, history.upper, history.historic
        rows = [
            (int(year), int(year), "historic event" if historic else "gauged", 1, low, high)
            for year, low, high, historic in zip(*known, strict=True)
            if historic or low < high
        ]
        for first, last, threshold, n_quiet in history.periods:
            bounds = sorted([-history.sign * np.inf, threshold])
            rows.append((first, last, "other years", n_quiet, bounds[0], bounds[1]))
        names = ("first_year", "last_year", "kind", "count", "low", "high")
        return [Table({name: [row[i] for row in sorted(rows)] for i, name in enumerate(names)})]


def with_history(
    dist: GEV,
    gauged: Any,
    events: Mapping[int, Any] | None = None,
    thresholds: Iterable[tuple[int, int, float]] | None = None,
    censor: float | str | None = None,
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
    censor : float or "mgbt", optional
        Less extreme values count only as being so. "mgbt" finds the level for floods by the
        multiple Grubbs-Beck test.

    Returns
    -------
    History
        A `scipy.stats.CensoredData`, for `analyze` or ``fit`` by "mle" or "gmle".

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
