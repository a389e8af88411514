"""Where a history's events, thresholds and gauged record disagree."""

from scipy import stats

from gevstats import _cautions
from gevstats._analysis.history.entries import period_of
from gevstats._record.past import Past, Period
from gevstats._wording import year_ranges

_SURE = 1e-4  # a p-value that a sound history hardly ever gives, even with many periods


def _under_threshold(past: Past) -> list[str]:
    furthest = past.upper if past.sign > 0 else past.lower
    short = [
        int(year)
        for year, value in zip(past.years[past.historic], furthest[past.historic], strict=True)
        if (period := period_of(year, past.periods)) and past.sign * (value - period.threshold) < 0
    ]
    return [_cautions.UNDER_THRESHOLD(years=year_ranges(short), side=past.side)] if short else []


def _conflict(past: Past, period: Period) -> list[str]:
    """Hold the period's rate of passing its threshold against the gauge's, by Fisher's test."""
    first, last, threshold, n_quiet = period
    passed = past.sign * (past.central() - threshold) > 0
    events = past.historic & (past.years >= first) & (past.years <= last)
    then, length = int(passed[events].sum()), n_quiet + int(events.sum())
    now, n = int(passed[~past.historic].sum()), int((~past.historic).sum())
    if not now or stats.hypergeom.sf(now - 1, n + length, now + then, n) >= _SURE:
        return []
    facts = {"first": first, "last": last, "threshold": threshold}
    return [_cautions.THRESHOLD_CONFLICT(**facts, then=then, length=length, now=now, n=n)]


def history_doubts(past: Past) -> list[str]:
    doubts = _under_threshold(past) + [each for p in past.periods for each in _conflict(past, p)]
    if past.unknown:
        doubts.append(_cautions.UNKNOWN_PEAKS(years=year_ranges(past.unknown)))
    return doubts
