"""Is a record fit for a frequency analysis?"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import special, stats

from gevstats._analysis.plots import draw
from gevstats._analysis.plots.data import history
from gevstats._display.table import Result, Table
from gevstats._record.record import Record, heavily_tied, make_record
from gevstats._sample import sample_moments, sample_pwms
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIZE = 0.05
_SUMMARY = ("n", "mean", "std", "cv", "min", "max", "l_cv", "l_skewness", "l_kurtosis")
_CHECKS = ("trend", "shift", "skewness", "kurtosis", "lag1", "ties", "zeros", "missing")


class Check(NamedTuple):
    """One check. `flagged` means that it casts doubt on a plain frequency analysis."""

    statistic: float
    pvalue: float
    flagged: bool
    verdict: str


@dataclass(frozen=True, eq=False, repr=False)
class Screening(Result):
    """A record's summary, and checks of what a frequency analysis assumes.

    Attributes
    ----------
    n : int
    mean, std, cv, min, max, l_cv, l_skewness, l_kurtosis : float
        The summary; `std` has the divisor n - 1.
    trend, shift, skewness, kurtosis, lag1, ties, zeros, missing : tuple
        Each has a ``statistic``, a ``pvalue``, a plain ``verdict``, and ``flagged`` if it casts
        doubt on the analysis. The statistics are Kendall's tau against time, Student's t between
        the two halves, Fisher's g1 and g2 over their standard errors, the correlation of
        successive years, and three counts.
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

    def _tables(self) -> list[Table]:
        units = {
            **dict.fromkeys(_SUMMARY, 0.1),
            **dict.fromkeys(("mean", "std", "min", "max"), self.std),
        }
        statistic, pvalue, _, verdict = zip(*(getattr(self, name) for name in _CHECKS), strict=True)
        checks = {"check": _CHECKS, "statistic": statistic, "pvalue": pvalue, "verdict": verdict}
        return [
            Table({name: [getattr(self, name)] for name in _SUMMARY}, units),
            Table(checks, {"statistic": 1.0, "pvalue": 0.1}),
        ]

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        rows: list[tuple[Any, ...]] = [
            (name, getattr(self, name), np.nan, False, "") for name in _SUMMARY
        ]
        rows += [(name, *getattr(self, name)) for name in _CHECKS]
        return dict(zip(("check", *Check._fields), zip(*rows, strict=True), strict=True))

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
        return draw.history(ax, history(self._record, self.trend.pvalue))


def _test(statistic: float, pvalue: float, doubt: bool, calm: str, low: str, high: str) -> Check:
    if np.isnan(pvalue):
        return Check(np.nan, np.nan, False, "cannot be tested")
    significant = bool(pvalue < _SIZE)
    verdict = (high if statistic > 0 else low) if significant else calm
    return Check(float(statistic), float(pvalue), doubt and significant, verdict)


def _two_sided(z: float) -> float:
    return float(2 * special.ndtr(-abs(z)))


def _time_checks(x: Array, years: Array) -> list[Check]:
    n = x.size
    tau, p_tau = stats.kendalltau(years, x, method="asymptotic")
    early, late = x[: n // 2], x[n // 2 :]
    t, p_t = stats.ttest_ind_from_stats(
        late.mean(), late.std(ddof=1), late.size, early.mean(), early.std(ddof=1), early.size
    )
    deviations, successive = x - x.mean(), np.diff(np.floor(years)) <= 1
    pairs = successive.sum()
    r = (deviations[1:] * deviations[:-1])[successive].sum() / (pairs * x.var() * n / (n - 1))
    # For independent years r has mean -1/n and a variance of about 1 / pairs.
    p_r = _two_sided((r + 1 / n) * np.sqrt(pairs))
    return [
        _test(tau, p_tau, True, "no trend", "falling trend", "rising trend"),
        _test(
            t,
            p_t,
            True,
            "the halves agree",
            "the second half is lower",
            "the second half is higher",
        ),
        _test(r, p_r, True, "years look independent", "years alternate", "years persist"),
    ]


def _shape_checks(x: Array) -> list[Check]:
    """A departure from the normal shape is expected of extremes, so it is never flagged."""
    n = x.size
    se1 = np.sqrt(6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3)))
    se2 = 2 * se1 * np.sqrt((n * n - 1) / ((n - 3) * (n + 5)))
    z1, z2 = stats.skew(x, bias=False) / se1, stats.kurtosis(x, bias=False) / se2
    return [
        _test(
            z1, _two_sided(z1), False, "near symmetric", "skewed to the left", "skewed to the right"
        ),
        _test(
            z2,
            _two_sided(z2),
            False,
            "tails near normal",
            "tails lighter than normal",
            "tails heavier than normal",
        ),
    ]


def _counts(record: Record) -> list[Check]:
    values, missing = record.values, record.n_missing
    ties, zeros = values.size - np.unique(values).size, record.n_zero
    rounded, dry = heavily_tied(values), record.seems_to_run_dry
    gappy = missing > 0.1 * (values.size + missing)
    return [
        Check(count, np.nan, flagged, doubt if flagged else calm if count else "none")
        for count, flagged, calm, doubt in [
            (
                ties,
                rounded,
                "no value repeats often",
                "a value repeats often: tests of fit will reject too much",
            ),
            (
                zeros,
                dry,
                "no sign of dry years",
                "several: if the stream runs dry, pass zeros=True",
            ),
            (missing, gappy, "few", "over a tenth of the years: check that no extremes were lost"),
        ]
    ]


@np.errstate(divide="ignore", invalid="ignore")
def screen(data: Any) -> Screening:
    """Summarise a record, and check it for trend, shift, persistence, ties, zeros and gaps.

    Verdicts are at the 5% level. The trend test is Mann-Kendall's, corrected for ties.

    Parameters
    ----------
    data : array_like
        One value for each year, in the order of time, or a pandas Series indexed by year or date.
        Missing years are left out and counted.

    Returns
    -------
    Screening

    Examples
    --------
    >>> from gevstats import screen
    >>> screen([3.1, 2.9, 3.4, 3.6, 3.5, 4.0, 4.2, 4.1, 4.7]).trend.verdict
    'rising trend'
    """
    record = make_record(data)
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
    l2, l3, l4 = [[-1, 1, 0, 0], [1, -3, 2, 0], [-1, 6, -10, 5]] @ sample_pwms(
        np.sort(x), (0, 1, 2, 3)
    ).maxima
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

    trend, shift, lag1 = _time_checks(x, record.years)
    checks = (trend, shift, *_shape_checks(x), lag1, *_counts(record))
    notes = record.notes()
    if trend.flagged or shift.flagged:
        notes.append("The record changes with time, but every fit here assumes that it does not.")
    if lag1.flagged:
        notes.append("Intervals and tests assume independent years.")
    return Screening(
        **dict(zip(_SUMMARY, (values.size, *map(float, summary)), strict=True)),  # type: ignore[arg-type]
        **dict(zip(_CHECKS, checks, strict=True)),  # type: ignore[arg-type]
        title=f"Screening of {record.name or 'the record'}, n = {values.size}",
        notes=tuple(notes),
        _record=record,
    )


def doubts(screening: Screening) -> list[str]:
    """Return a sentence for each check that is flagged. `analyze` speaks for the zeros."""
    checks = {name: getattr(screening, name) for name in _CHECKS if name != "zeros"}
    return [
        f"Screening, {name}: {check.verdict}"
        + (
            "."
            if np.isnan(check.pvalue)
            else f" (p = {check.pvalue:.2g}), but the fit assumes that "
            "years are independent and alike."
        )
        for name, check in checks.items()
        if check.flagged
    ]
