"""Whether peaks arrive as the model assumes: by chance, steadily, and as separate events."""

import calendar

import numpy as np
from scipy import special

from gevstats._messages.notes import Note
from gevstats._messages.wording import listing
from gevstats._studies.peaks import peak_notes
from gevstats._studies.peaks.series import TimeSeries
from gevstats._types import Array

_YEAR = 365.25 * 86_400_000  # milliseconds
_TRENDING = 2.326  # standard normal: 1% on each side
# The share of the other values that follow a peak closely. There the 100-year level is 3% to 4%
# too mild, and no real series passed 0.061 at the default rate.
_CHAINING = 0.10
# The default rate alone reaches that in a season of three months, or with a window of one. At this
# share the level is 7% too mild.
_CHAINING_BY_DEFAULT = 0.20
_DISPERSED = 0.01  # the chance of so high, or of so low, a variance of Poisson counts
_WHOLE, _FEWEST_YEARS = 0.98, 5  # the share of a year that makes it whole; and how many are needed


def _thin_months(series: TimeSeries) -> list[Note]:
    if series.observed is None:
        return []
    lengths = series.observed.sum(axis=0)
    thin = [calendar.month_abbr[m + 1] for m in series.season if lengths[m] < lengths.max() / 2]
    return [peak_notes.THIN_MONTHS(months=listing(thin, 12))] if thin else []


def _yearly_counts(series: TimeSeries, rows: Array) -> Array:
    """Return the count of peaks in each whole year, from the first month that has the fewest."""
    if series.months is None:
        return np.zeros(0)
    months = series.months[rows]
    start = int(np.bincount(months % 12, minlength=12).argmin())
    if series.observed is None:
        counts = np.bincount((months - start) // 12 - (months[0] - start) // 12)
        return counts[1:-1] if counts.size <= series.years + 2 else np.zeros(0)  # It has gaps.
    shares = np.pad(series.observed.ravel(), (12 - start, start)).reshape(-1, 12).sum(axis=1)
    counts = np.bincount((months - start) // 12 - series.first_year + 1, minlength=shares.size)
    return np.asarray(counts[shares >= _WHOLE * np.count_nonzero(series.observed.sum(axis=0))])


def _dispersion_warnings(counts: Array) -> list[Note]:
    if counts.size < _FEWEST_YEARS or not counts.any():
        return []
    ratio = counts.var(ddof=1) / counts.mean()
    higher = special.chdtrc(counts.size - 1, (counts.size - 1) * ratio)
    if higher < _DISPERSED:
        return [peak_notes.CLUSTERED(ratio=ratio)]
    return [peak_notes.REGULAR(ratio=ratio)] if 1 - higher < _DISPERSED else []


def _exposure(series: TimeSeries) -> tuple[Array, int] | None:
    """Return the share of each month that was observed, a row for each year, and the first year."""
    if series.observed is not None:
        return series.observed, series.first_year
    if series.months is None:
        return None
    # A list is taken to be whole between its first and last peaks, if its length allows that.
    first, last = series.months[[0, -1]]
    if (last - first) / 12 > series.years + 1:
        return None
    months = np.arange(first // 12 * 12, last // 12 * 12 + 12)
    return ((months > first) & (months < last)).reshape(-1, 12).astype(float), int(first // 12)


@np.errstate(divide="ignore", invalid="ignore")
def trend_score(series: TimeSeries, rows: Array) -> float:
    """Return the z-score of a trend in the rate of peaks; NaN if it cannot be tested.

    Each calendar month's peaks are held against the years in which that month was observed. The
    score is divided by the root of the counts' dispersion, lest clusters pass for a trend.
    """
    exposure = _exposure(series)
    if exposure is None or series.months is None:
        return np.nan
    observed, first_year = exposure
    counts = np.bincount(series.months[rows] - 12 * first_year, minlength=observed.size)
    counts = np.where(observed > 0, counts.reshape(observed.shape), 0)
    shares = np.nan_to_num(observed / observed.sum(axis=0))
    expected = shares * counts.sum(axis=0)
    years = np.arange(len(observed))[:, None]
    t = years - (shares * years).sum(axis=0)
    z = (counts * t).sum() / np.sqrt((expected * t**2).sum())

    used = expected.sum(axis=1) > 0
    if used.sum() < _FEWEST_YEARS:
        return np.nan
    yearly, yearly_expected = counts.sum(axis=1)[used], expected.sum(axis=1)[used]
    pearson = ((yearly - yearly_expected) ** 2 / yearly_expected).sum()
    dispersion = max(1.0, (pearson - z**2) / (used.sum() - 2))
    return float(z / np.sqrt(dispersion))


def chained_share(series: TimeSeries, threshold: float) -> float:
    """Return the share of the values short of a threshold that closely follow one beyond it."""
    if series.observed is None or not series.separation:
        return 0.0
    passes = series.values > series.sign * threshold
    beyond = series.times[passes]
    if series.dry_step:  # Most steps are not listed, so they are counted and not looked at.
        following = np.append(np.diff(beyond) // series.dry_step - 1, np.inf)
        n_close = np.minimum(following, series.separation // series.dry_step).sum()
        n_steps = series.observed.sum() / 12 * _YEAR / series.dry_step
        return float(n_close / max(n_steps - beyond.size, 1))
    rows = np.flatnonzero(passes)
    reached = np.searchsorted(series.times, beyond + series.separation, "right")
    n_close = (np.minimum(reached, np.append(rows[1:], passes.size)) - rows - 1).sum()
    return float(n_close / max(passes.size - rows.size, 1))


def arrival_warnings(
    series: TimeSeries, rows: Array, threshold: float, z: float, by_default: bool
) -> list[Note]:
    """Return the warnings on when the peaks came.

    `z` is their `trend_score`. The threshold is `by_default` if the caller chose none, nor a rate.
    """
    warnings = _thin_months(series)
    share = chained_share(series, threshold)
    # Either of the next two explains whatever the counts show.
    if share > (_CHAINING_BY_DEFAULT if by_default else _CHAINING):
        direction = "higher" if series.sign > 0 else "lower"
        return [*warnings, peak_notes.STORMS_CHAIN(share=share, direction=direction)]
    if abs(z) > _TRENDING:
        is_whole_record = series.observed is not None and not series.dry_step
        takes_baseline = is_whole_record and series.baseline is None
        often, off = ("more", "mild") if z > 0 else ("less", "extreme")
        return [
            *warnings,
            peak_notes.TREND(often=often, off=off, z=z, takes_baseline=takes_baseline),
        ]
    return warnings + _dispersion_warnings(_yearly_counts(series, rows))
