"""Is a record fit for a frequency analysis?"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from gevstats._display.table import Result, Table
from gevstats._formulas.standardized import l_moment_weights, sample_moments
from gevstats._messages.notes import Note, value_subjects
from gevstats._record.intake import make_record
from gevstats._record.observations import Record
from gevstats._report.sections import Section, SmallPrint, attempted
from gevstats._studies.gauge import gauge_notes
from gevstats._studies.gauge.checks import (
    NOT_TESTED,
    OUTLIER_SIZE,
    SIZE,
    missing_check,
    outlier_check,
    persistence_check,
    shape_checks,
    shift_check,
    ties_check,
    trend_check,
    zeros_check,
)
from gevstats._studies.gauge.diagnostics import draw_trend
from gevstats._types import Array, Check

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SUMMARY = ("n", "mean", "std", "cv", "min", "max", "l_cv", "l_skewness", "l_kurtosis")
_CHECKS = ("trend", "shift", "skewness", "kurtosis", "lag1", "ties", "zeros", "missing", "outliers")
# The fit itself warns of zeros, and the checks of shape are never flagged.
_WARNINGS = {
    "trend": gauge_notes.TREND,
    "shift": gauge_notes.SHIFT,
    "lag1": gauge_notes.PERSISTENCE,
    "ties": gauge_notes.MANY_TIES,
    "missing": gauge_notes.MANY_MISSING,
    "outliers": gauge_notes.OUTLIER,
}
_FEWEST = 4  # values
SCREENING = "Screening"  # the heading in a report


@dataclass(frozen=True, eq=False, repr=False)
class Screening(Result):
    """A record's summary, and checks of what a frequency analysis assumes.

    Attributes
    ----------
    n : int
    mean, std, cv, min, max, l_cv, l_skewness, l_kurtosis : float
        The summary; `std` has the divisor n - 1.
    trend, shift, skewness, kurtosis, lag1, ties, zeros, missing, outliers : tuple
        Each has a ``statistic``, a ``pvalue``, a plain ``verdict``, and ``flagged`` if it speaks
        against the analysis. The statistics are Kendall's tau against time, Student's t between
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
    notes: tuple[Note, ...]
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
        checks: list[Check] = [getattr(self, name) for name in _CHECKS]
        columns: dict[str, Iterable[Any]] = {
            "check": _CHECKS,
            "measure": self._measures(),
            "statistic": [check.statistic for check in checks],
            "pvalue": [check.pvalue for check in checks],
            "verdict": [check.verdict for check in checks],
        }
        return [
            Table({name: [getattr(self, name)] for name in _SUMMARY}, units),
            Table(columns, {"statistic": [1.0] * (len(_CHECKS) - 1) + [self.std], "pvalue": 0.1}),
        ]

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        # A number of the summary is a row too, with no p-value, flag or verdict.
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

    See Also
    --------
    analyze : Fit a record that passes.
    regress : Fit one that has a trend or a shift.

    Notes
    -----
    The check of persistence takes the correlation r of successive years. With n values that make m
    such pairs, ``(r + 1 / n) * sqrt(m)`` is about standard normal if the years are independent.

    The check of outliers asks how often a GEV that suits the other values would put the largest or
    the smallest so far from its neighbour.

    Examples
    --------
    >>> from gevstats import screen
    >>> screen([3.1, 2.9, 3.4, 3.6, 3.5, 4.0, 4.2, 4.1, 4.7]).trend.verdict
    'rising trend'
    """
    return screen_record(make_record(data, block_years=block_years, takes_censored=False))


def can_screen(values: Array) -> bool:
    return bool(values.size >= _FEWEST and np.ptp(values))


@np.errstate(divide="ignore", invalid="ignore")
def screen_record(record: Record) -> Screening:
    """Return the summary and the checks of a record's exact values."""
    values = record.values
    if not can_screen(values):
        raise ValueError(
            f"Screening needs at least {_FEWEST} values that are not all equal; "
            f"got {values.tolist()!r:.60}."
        )
    # The checks work on values of modest size, whatever the record's origin and unit.
    origin = np.median(values)
    unit = np.ptp(values)
    x = (values - origin) / unit
    x_mean, x_std, _ = sample_moments(x, adjusted=True)
    mean = origin + unit * x_mean
    std = unit * x_std
    _, l2, l3, l4 = l_moment_weights(x.size) @ np.sort(x)

    trend = trend_check(x, record.years)
    shift = shift_check(x)
    lag1 = persistence_check(x, record.successive())
    skewness, kurtosis = shape_checks(x)
    notes = [gauge_notes.SCREENING_KEY(outlier_size=OUTLIER_SIZE, size=SIZE), *record.all_notes()]
    if trend.flagged or shift.flagged:
        notes.append(gauge_notes.CHANGES_WITH_TIME())
    if lag1.flagged:
        notes.append(gauge_notes.INDEPENDENCE_ASSUMED())
    return Screening(
        n=values.size,
        mean=float(mean),
        std=float(std),
        cv=float(std / mean),
        min=float(values.min()),
        max=float(values.max()),
        l_cv=float(unit * l2 / mean),
        l_skewness=float(l3 / l2),
        l_kurtosis=float(l4 / l2),
        trend=trend,
        shift=shift,
        skewness=skewness,
        kurtosis=kurtosis,
        lag1=lag1,
        ties=ties_check(values),
        zeros=zeros_check(values),
        missing=missing_check(record),
        outliers=outlier_check(record),
        title=f"Screening of {record.name or 'the record'}, n = {values.size}",
        notes=tuple(notes),
        _record=record,
    )


def screening_warnings(screening: Screening, names: Iterable[str] = tuple(_WARNINGS)) -> list[Note]:
    """Return a warning for each of these checks that is flagged."""
    warnings = []
    for name in names:
        check: Check = getattr(screening, name)
        if check.flagged:
            chance = "" if np.isnan(check.pvalue) else f" (p = {check.pvalue:.2g})"
            subjects = value_subjects([check.statistic]) if name == "outliers" else []
            warnings.append(_WARNINGS[name](subjects, verdict=check.verdict + chance))
    return warnings


def gauged_record(record: Record | None) -> Record | None:
    """Return what was measured year by year; None where censoring has left no such record."""
    if record is None or (record.censored and not record.history):
        return None
    return record.gauged()


def screen_fitted(record: Record) -> Screening:
    """Screen the years that a GEV describes, which leaves out any that count as dry."""
    if record.zeros:
        record = record.keeping(record.lower > 0)._replace(n_missing=record.n_missing)
    return screen_record(record)


def screening_section(record: Record | None, warned: Iterable[str] = tuple(_WARNINGS)) -> Section:
    """Return a report's screening of a record, which warns of the checks in `warned`."""
    gauged = gauged_record(record)
    if gauged is None:
        return Section(SCREENING)

    def make() -> Section:
        screening = screen_fitted(gauged)
        key = SmallPrint(gauge_notes.SCREENING_KEY.among(screening.notes))
        return Section(
            SCREENING, [*screening._tables(), key], screening_warnings(screening, warned)
        )

    return attempted(SCREENING, make)
