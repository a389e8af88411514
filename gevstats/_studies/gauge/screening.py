"""Is a record fit for a frequency analysis?"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from gevstats._display.table import Result, Table
from gevstats._formulas.standardized import l_moment_weights, sample_moments
from gevstats._messages.wording import worded
from gevstats._record.intake import make_record
from gevstats._record.observations import Record
from gevstats._studies.gauge.checks import (
    NOT_TESTED,
    OUTLIER_SIZE,
    count_checks,
    outlier_check,
    shape_checks,
    time_checks,
)
from gevstats._studies.gauge.diagnostics import draw_trend
from gevstats._types import Check

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SUMMARY = ("n", "mean", "std", "cv", "min", "max", "l_cv", "l_skewness", "l_kurtosis")
_CHECKS = ("trend", "shift", "skewness", "kurtosis", "lag1", "ties", "zeros", "missing", "outliers")


@dataclass(frozen=True, eq=False, repr=False)
class Screening(Result):
    """A record's summary, and checks of what a frequency analysis assumes.

    Attributes
    ----------
    n : int
    mean, std, cv, min, max, l_cv, l_skewness, l_kurtosis : float
        The summary; `std` has the divisor n - 1.
    trend, shift, skewness, kurtosis, lag1, ties, zeros, missing, outliers : tuple
        Each has a ``statistic``, a ``pvalue``, a plain ``verdict``, and ``flagged`` if it casts
        doubt on the analysis. The statistics are Kendall's tau against time, Student's t between
        the two halves, the z-scores of the skewness and the excess kurtosis (Fisher's g1 and g2
        over their standard errors), the correlation of successive years, three counts, and the
        more surprising of the largest and the smallest value.
    """

    n: int
    mean: float
    std: float
    cv: float
    min: float
    max: float
    l_cv: float
    l_skewness: float
    l_kurtosis: float
    trend: Check
    shift: Check
    skewness: Check
    kurtosis: Check
    lag1: Check
    ties: Check
    zeros: Check
    missing: Check
    title: str
    notes: tuple[str, ...]
    _record: Record
    outliers: Check = NOT_TESTED

    def _measures(self) -> list[str]:
        """Say what each check's statistic is."""
        x = (self._record.values - self.mean) / self.std
        return [
            "Kendall's tau",
            "Student's t",
            f"z-score of skewness {stats.skew(x, bias=False):.2f}",
            f"z-score of kurtosis {stats.kurtosis(x, bias=False):.2f}",
            "correlation",
            *["count"] * 3,
            "value",
        ]

    def _tables(self) -> list[Table]:
        units = {
            **dict.fromkeys(_SUMMARY, 0.1),
            **dict.fromkeys(("mean", "std", "min", "max"), self.std),
        }
        statistic, pvalue, _, verdict = zip(*(getattr(self, name) for name in _CHECKS), strict=True)
        checks = {
            "check": _CHECKS,
            "measure": self._measures(),
            "statistic": statistic,
            "pvalue": pvalue,
            "verdict": verdict,
        }
        return [
            Table({name: [getattr(self, name)] for name in _SUMMARY}, units),
            Table(checks, {"statistic": [1.0] * (len(_CHECKS) - 1) + [self.std], "pvalue": 0.1}),
        ]

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        rows: list[tuple[Any, ...]] = [
            (name, getattr(self, name), np.nan, False, "") for name in _SUMMARY
        ]
        rows += [(name, *getattr(self, name)) for name in _CHECKS]
        columns = dict(zip(("check", *Check._fields), zip(*rows, strict=True), strict=True))
        return {**columns, "measure": [""] * len(_SUMMARY) + self._measures()}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the record in time, with Sen's trend line. Needs the ``plot`` extra.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default, in a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from gevstats import screen
        >>> ax = screen([709, 1005, 1099, 577, 727, 1789, 646]).plot()
        """
        return draw_trend(ax, self._record, self.trend.pvalue)


def screen(data: Any, *, block_years: float | None = None) -> Screening:
    """Summarise a record, and check it for trend, shift, persistence, gaps and outliers.

    Verdicts are at the 5% level, and that on outliers at 3%.
    The trend test is Mann-Kendall's, corrected for ties.

    Parameters
    ----------
    data : array_like
        One value for each year, in the order of time, or a pandas Series indexed by year or date.
        Missing years are left out and counted.
    block_years : float, optional
        As in `analyze`.

    Returns
    -------
    Screening

    Examples
    --------
    >>> from gevstats import screen
    >>> screen([3.1, 2.9, 3.4, 3.6, 3.5, 4.0, 4.2, 4.1, 4.7]).trend.verdict
    'rising trend'
    """
    return screen_record(make_record(data, block_years=block_years, takes_censored=False))


@np.errstate(divide="ignore", invalid="ignore")
def screen_record(record: Record) -> Screening:
    values = record.values
    if values.size < 4 or values.min() == values.max():
        raise ValueError(
            f"Screening needs at least 4 values that are not all equal; "
            f"got {values.tolist()!r:.60}."
        )
    origin, unit = np.median(values), np.ptp(values)
    x = (values - origin) / unit
    mean, std, _ = sample_moments(x, adjusted=True)
    mean, std = origin + unit * mean, unit * std
    _, l2, l3, l4 = l_moment_weights(x.size) @ np.sort(x)
    summary = (
        mean,
        std,
        std / mean,
        values.min(),
        values.max(),
        unit * l2 / mean,
        l3 / l2,
        l4 / l2,
    )

    trend, shift, lag1 = time_checks(x, record)
    checks = (trend, shift, *shape_checks(x), lag1, *count_checks(record), outlier_check(record))
    notes = [
        f"An outlier is flagged where p is under {OUTLIER_SIZE:g}, and the others under 0.05.",
        *record.all_notes(),
    ]
    if trend.flagged or shift.flagged:
        notes.append(
            "The record changes with time, which analyze assumes that it does not. To allow for a "
            "trend, use regress(dist, data, loc='year')."
        )
    if lag1.flagged:
        notes.append("Intervals and tests assume independent years.")
    return Screening(
        **dict(zip(_SUMMARY, (values.size, *map(float, summary)), strict=True)),  # type: ignore[arg-type]
        **dict(zip(_CHECKS, checks, strict=True)),  # type: ignore[arg-type]
        title=f"Screening of {record.name or 'the record'}, n = {values.size}",
        notes=tuple(notes),
        _record=record,
    )


def screening_warnings(screening: Screening, of_time: bool = True) -> list[str]:
    """Return a sentence for each check that is flagged. `analyze` speaks for the zeros."""
    names = _CHECKS if of_time else ("ties", "missing")
    checks = {name: getattr(screening, name) for name in names if name != "zeros"}
    assumed = ", but the fit assumes that years are independent and alike"
    return [
        f"Screening, {name}: {check.verdict}"
        + ("" if np.isnan(check.pvalue) else f" (p = {check.pvalue:.2g})")
        + (f"{assumed}." if name in ("trend", "shift", "lag1") else ".")
        + worded(" To allow for it, use regress.", " To allow for it, pass --trend.")
        * (name == "trend")
        for name, check in checks.items()
        if check.flagged
    ]
