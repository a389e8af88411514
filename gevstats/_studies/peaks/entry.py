"""The way in for peaks: ``peaks_over`` and ``peaks_under``."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import Any

import numpy as np

from gevstats._input.extras import require
from gevstats._input.labelled import as_series
from gevstats._input.values import as_floats
from gevstats._messages.wording import option, worded
from gevstats._record.provenance import provenance_of, stated_list
from gevstats._series.rules import Rules
from gevstats._studies.peaks.result import Peaks, peaks_of

_USUAL_RATE = 1.5  # peaks a year; of 22 real records, more gave worse levels


def _one_number(value: Any, name: str, positive: bool = True) -> float:
    number = as_floats(value, name)
    if np.ndim(number) or not (np.isfinite(number) and (number > 0 or not positive)):
        raise ValueError(f"{option:{name}={value!r}} must be one {'positive ' * positive}number.")
    return float(number)


def _peaks(
    record: Any, threshold: Any, per_year: Any, separation: Any, years: Any, rules: Rules
) -> Peaks:
    rules.check()
    record, stated = as_series(record), worded("a threshold", "--peak-threshold")
    if threshold is not None and per_year is not None:
        raise ValueError(f"Give {stated} or {option:per_year=}, but not both.")
    if threshold is not None:
        threshold = _one_number(threshold, worded("threshold", "peak_threshold"), positive=False)
    complete = threshold
    if (years is None or threshold is None) and rules.sign > 0 and (filed := stated_list(record)):
        complete, years = filed[0], filed[1] if years is None else years
        if threshold is not None and threshold < complete:
            raise ValueError(
                f"The file lists only the peaks over {complete:g}. Give {stated} of that or more."
            )
        threshold = complete if threshold is None and per_year is None else threshold
    if years is not None and complete is None:
        raise ValueError(
            f"{option:years=} needs {stated}: the level beyond which the list is complete."
        )
    require("pandas")
    from gevstats._series import steps
    from gevstats._studies.peaks import sources

    if years is not None:
        series, warnings = sources.of_list(
            record, complete, _one_number(years, "years"), separation, rules
        )
    else:
        series, warnings = sources.of_record(record, separation, rules)
    if threshold is None:
        threshold = series.threshold_at(
            _USUAL_RATE if per_year is None else _one_number(per_year, "per_year")
        )
    provenance = {
        "warnings": provenance_of(record).get("warnings", []),
        "months": [month + 1 for month in series.season],
        "window": str(rules.window),
        "statistic": rules.statistic,
        "separation": series.separation and steps.duration_in_words(series.separation),
    }
    return peaks_of(series, threshold, warnings, provenance)


def peaks_over(
    record: Any,
    threshold: float | None = None,
    *,
    per_year: float | None = None,
    separation: str | datetime.timedelta | int | None = None,
    years: float | None = None,
    window: int | str | datetime.timedelta = 1,
    statistic: str = "mean",
    absent: str = "missing",
    months: Sequence[int] | None = None,
) -> Peaks:
    """Take the peak of every event above a threshold, for `analyze`. Needs the ``records`` extra.

    Parameters
    ----------
    record : pandas.Series or array_like
        Values at even steps of time, with NaN for a gap. With `years`, any list of values.
    threshold : float, optional
        A peak lies strictly above it.
    per_year : float, optional
        In its place, how many peaks a year to take: 1.5 if neither is given.
    separation : str or timedelta, optional
        A value that comes over this long after the last one above the threshold starts a new
        event. By default 7 days, or the window if that is longer. 0 keeps every value, as a list
        with `years` does by default.
    years : float, optional
        For a ready list, or uneven times: for how many years every peak was recorded. A UK
        ``.PT`` file gives this and the threshold by itself.
    window, statistic, absent, months
        As in `annual_maxima`, but a window may span the turn of a year.

    Returns
    -------
    Peaks

    Warns
    -----
    RecordWarning
        Of seldom observed months, a peak beside a gap, and peaks that do not come by chance.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from gevstats import analyze, genextreme_kappa, peaks_over
    >>> days = pd.date_range("2001", "2020-12-31")
    >>> simulated = pd.Series(np.random.default_rng(0).exponential(6, len(days)), days)
    >>> peaks = peaks_over(simulated, per_year=2)
    >>> len(peaks), round(peaks.years)
    (40, 20)
    >>> analysis = analyze(genextreme_kappa, peaks, "mle")
    """
    rules = Rules(1, window, statistic, 1, 0, absent, months)
    return _peaks(record, threshold, per_year, separation, years, rules)


def peaks_under(
    record: Any,
    threshold: float | None = None,
    *,
    per_year: float | None = None,
    separation: str | datetime.timedelta | int | None = None,
    years: float | None = None,
    window: int | str | datetime.timedelta = 1,
    statistic: str = "mean",
    absent: str = "missing",
    months: Sequence[int] | None = None,
) -> Peaks:
    """Take the lowest value of every event below a threshold, for `analyze` with `gevmin`.

    Parameters
    ----------
    record, threshold, per_year, separation, years, window, statistic, absent, months
        As in `peaks_over`.

    Returns
    -------
    Peaks

    Examples
    --------
    >>> from gevstats import peaks_under
    >>> peaks_under([-12.5, -15.1, -11.2, -19.0, -13.4, -10.6], -10, years=4).rate
    1.5
    """
    rules = Rules(-1, window, statistic, 1, 0, absent, months)
    return _peaks(record, threshold, per_year, separation, years, rules)
