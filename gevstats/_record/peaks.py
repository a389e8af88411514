"""From a record's course to its peaks: their rate, their rounding, and the doubts about them."""

import calendar
import math
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from gevstats import _cautions
from gevstats._record.codes import far_doubts
from gevstats._record.events import event_peaks, threshold_for
from gevstats._record.observations import Exceedance, Record
from gevstats._record.values import TIED, rounding_step, untied
from gevstats._record.years import day_of, fractional_years
from gevstats._types import Array
from gevstats._wording import listing, option

FEWEST_PEAKS = 5
# Rounding steps, in mean excesses: from which ties are spread, and from which that fails.
_COARSE, _TOO_COARSE = 0.1, 0.5
_SHOW_STEP = 50  # peaks, from which they show their rounding step by themselves
_SHIFT = 0.15  # of the mean excess, in its standard errors, from which the threshold is moved
_DISPERSED = 0.01  # the chance of so high, or of so low, a variance of Poisson counts
_WHOLE, _FEWEST_YEARS = 0.98, 5  # the share of a year that makes it whole; and how many are needed


class Course(NamedTuple):
    """The values from which peaks are taken, in the order of time and mirrored to maxima."""

    sign: float
    values: Array  # without NaN
    times: Array  # in milliseconds
    months: Array | None  # counted from the year 0; None for a list without dates
    labels: Any  # the dates, or None
    separation: int
    name: str | None
    units: str | None
    # For a regular record, the share of each month that was observed, a row for each calendar year:
    observed: Array | None = None
    first_year: int = 0
    season: tuple[int, ...] = tuple(range(12))
    beside_gap: Array | None = None
    # For a ready list:
    years: float = np.nan
    lowest: float = -np.inf  # the threshold, as maxima, above which it is complete

    @property
    def usual_years(self) -> float:
        """For how long a month of the season was observed, on average."""
        if self.observed is None:
            return self.years
        lengths = self.observed.sum(axis=0)
        return float(lengths[lengths > 0].mean())

    def threshold_at(self, per_year: float) -> float:
        """Return the level that this many events pass in a year."""
        count = math.floor(per_year * self.usual_years + 0.5)
        threshold, most = threshold_for(self.values, self.times, count, self.separation)
        if np.isnan(threshold):
            raise ValueError(
                f"No threshold gives over {most / self.usual_years:.2f} peaks a year, since events "
                f"merge as it falls. Lower {option:per_year=}, or shorten {option:separation=}."
            )
        return self.sign * float(f"{threshold:.12g}")


def _length(course: Course, rows: Array) -> float:
    """Each month's peaks count against that month's own years, so a gap is never quiet time."""
    if course.observed is None or course.months is None:
        return course.years
    rate = (1 / course.observed.sum(axis=0)[course.months[rows] % 12]).sum()
    return float(rows.size / rate)


def _thin_months(course: Course) -> list[str]:
    if course.observed is None:
        return []
    lengths = course.observed.sum(axis=0)
    thin = [calendar.month_abbr[m + 1] for m in course.season if lengths[m] < lengths.max() / 2]
    return [_cautions.THIN_MONTHS(months=listing(thin, 12))] if thin else []


def _yearly_counts(course: Course, rows: Array) -> Array:
    """Count the peaks of each whole year, from the first month that has the fewest."""
    if course.months is None:
        return np.zeros(0)
    months = course.months[rows]
    start = int(np.bincount(months % 12, minlength=12).argmin())
    if course.observed is None:
        counts = np.bincount((months - start) // 12 - (months[0] - start) // 12)
        return counts[1:-1] if counts.size <= course.years + 2 else np.zeros(0)  # It has gaps.
    shares = np.pad(course.observed.ravel(), (12 - start, start)).reshape(-1, 12).sum(axis=1)
    counts = np.bincount((months - start) // 12 - course.first_year + 1, minlength=shares.size)
    return np.asarray(counts[shares >= _WHOLE * np.count_nonzero(course.observed.sum(axis=0))])


def _dispersion_doubts(counts: Array) -> list[str]:
    if counts.size < _FEWEST_YEARS or not counts.any():
        return []
    ratio = counts.var(ddof=1) / counts.mean()
    higher = special.chdtrc(counts.size - 1, (counts.size - 1) * ratio)
    if higher < _DISPERSED:
        return [_cautions.CLUSTERED(ratio=ratio)]
    return [_cautions.REGULAR(ratio=ratio)] if 1 - higher < _DISPERSED else []


def _step(values: Array, mean: float) -> float:
    """Return the usual gap if it is coarse, and otherwise the smallest."""
    gaps, step = np.diff(np.sort(values)), rounding_step(values, TIED * mean)
    # Among a few values one chance tie must not make their usual gap pass for a step.
    finer = np.count_nonzero((gaps > TIED * mean) & (gaps < 0.7 * step))
    coarse = step > _COARSE * mean and np.count_nonzero(gaps <= TIED * mean) > 2 * finer
    return step if coarse else float(gaps[gaps > TIED * mean].min())


def _rounding(values: Array, peaks: Array, threshold: float) -> tuple[float, float]:
    """Return the step of peaks that tie, or 0, and the threshold that rounding really applied."""
    mean = float(np.mean(peaks - threshold))
    if (np.diff(np.sort(peaks)) > TIED * mean).all():
        return 0.0, threshold
    near = values[values > threshold - mean]  # These show the step better than the peaks alone.
    step = _step(peaks if peaks.size >= _SHOW_STEP else np.sort(near)[-4 * _SHOW_STEP :], mean)
    distinct, counts = np.unique(peaks, return_counts=True)
    usual = distinct[counts.argmax()]
    edge = usual - step * (math.ceil((usual - threshold) / step - 1e-6) - 0.5)
    matters = step > _COARSE * mean or abs(edge - threshold) * math.sqrt(peaks.size) > _SHIFT * mean
    return step, float(f"{edge:.12g}") if matters else threshold


def _require_peaks(course: Course, peaks: Array, threshold: float) -> None:
    if peaks.size < FEWEST_PEAKS or not np.ptp(peaks):
        count = f"{peaks.size} peaks pass" + ", all equal," * (peaks.size >= FEWEST_PEAKS)
        most = "largest" if course.sign > 0 else "smallest"
        raise ValueError(
            f"{count} the threshold {threshold:g}, but a fit needs {FEWEST_PEAKS} or more that "
            f"differ. The {most} value is {course.sign * course.values.max():g}. Choose a milder "
            "threshold, or more peaks a year."
        )


def peak_record(course: Course, threshold: float) -> tuple[Record, list[str]]:
    """Return the peaks beyond a threshold as a record, and what to warn of."""
    sign, labels = course.sign, course.labels
    rows = event_peaks(course.values, course.times, sign * threshold, course.separation)
    peaks = course.values[rows]
    _require_peaks(course, peaks, threshold)
    step, edge = _rounding(course.values, peaks, sign * threshold)
    mean, remarks = float(np.mean(peaks - sign * threshold)), []
    doubts = [*_thin_months(course), *_dispersion_doubts(_yearly_counts(course, rows))]
    if abs(edge - sign * threshold) > 1e-6 * step:
        remarks.append(
            f"The values are rounded to {step:.6g}, so the threshold of {threshold:g} is in effect "
            f"{sign * edge:g}."
        )
    spread = (
        edge + mean * untied((peaks - edge) / mean, step / mean) if step > _COARSE * mean else peaks
    )
    spread = np.maximum(spread, edge + 1e-6 * mean)  # for a value that is off the step
    if step > _TOO_COARSE * np.mean(spread - edge):
        doubts.append(_cautions.COARSE_PEAKS(step=step, mean=np.mean(spread - edge)))
    dates = () if labels is None else tuple(labels[rows])
    if course.beside_gap is not None and (beside := course.beside_gap[rows]).any():
        doubts.append(_cautions.BESIDE_GAP(dates=listing(map(day_of, compress(dates, beside)), 5)))
    doubts += far_doubts(sign * peaks)

    exceedance = Exceedance(sign, sign * edge, _length(course, rows), sign * peaks, dates, step)
    record = Record(
        lower=sign * spread,
        upper=sign * spread,
        years=np.arange(1.0, rows.size + 1) if labels is None else fractional_years(labels[rows]),
        dated=labels is not None,
        name=course.name,
        remarks=(_summary(course, exceedance), *remarks, *doubts),
        positions=np.arange(rows.size),
        n_given=rows.size,
        units=course.units,
        exceedance=exceedance,
    )
    return record, doubts


def _summary(course: Course, exceedance: Exceedance) -> str:
    n, years = exceedance.peaks.size, exceedance.years
    side = "over" if course.sign > 0 else "under"
    span = ""
    if course.observed is not None:
        span = f" observed from {day_of(course.labels[0])} to {day_of(course.labels[-1])}"
    length = f"{years:.1f} years{span}"
    return f"{n} peaks {side} {exceedance.threshold:g} in {length}: {n / years:.2f} a year."
