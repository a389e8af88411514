"""Where a history's events, thresholds and gauged record disagree."""

import datetime

import numpy as np
from scipy import stats

from gevstats import _cautions
from gevstats._analysis.history.entries import count_unknown, period_of
from gevstats._record.past import Past, Period
from gevstats._wording import year_ranges

_SURE = 0.01  # the most chance that a sound history is said to conflict, in any of its periods
_OTHER_UNITS = 10  # times the largest gauged value; cubic feet for cubic metres make 35
_SHORT_GAP = 2  # unknown years, as when the event itself took the gauge away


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
    sure = _SURE / len(past.periods)
    if not now or stats.hypergeom.sf(now - 1, n + length, now + then, n) >= sure:
        return []
    facts = {"first": first, "last": last, "threshold": threshold}
    return [_cautions.THRESHOLD_CONFLICT(**facts, then=then, length=length, now=now, n=n)]


def _far_beyond_gauge(past: Past) -> list[str]:
    values = past.central()
    gauged = values[~past.historic]
    if not gauged.size or gauged.min() < 0:  # Only sizes have a ratio.
        return []
    far = past.years[past.historic & (values > _OTHER_UNITS * gauged.max())].astype(int)
    return [_cautions.FAR_EVENTS(years=year_ranges(far), times=_OTHER_UNITS)] if far.size else []


def _alone_in_gaps(past: Past) -> list[str]:
    """Find the events in no period that stand among many years of which nothing is known."""
    count = past.gauged.values.size
    gauged, events, lone = past.years[:count], past.years[count:], []
    for year in events[~past.historic[count:]]:
        gap = range(int(gauged[gauged < year].max()) + 1, int(gauged[gauged > year].min()))
        if count_unknown(gap, events, past.periods) > _SHORT_GAP:
            lone.append(int(year))
    return [_cautions.LONE_EVENTS(years=year_ranges(lone))] if lone else []


def _in_the_future(past: Past) -> list[str]:
    """A model's years may run beyond today, but no period runs beyond both."""
    if not (past.periods and past.gauged.dated):
        return []
    last = past.periods[-1].last
    known = np.max(past.years, initial=datetime.date.today().year)
    return [_cautions.FUTURE_PERIOD(last=last)] if last > known else []


def history_doubts(past: Past) -> list[str]:
    doubts = _under_threshold(past) + [each for p in past.periods for each in _conflict(past, p)]
    doubts += _far_beyond_gauge(past) + _alone_in_gaps(past) + _in_the_future(past)
    if past.unknown:
        doubts.append(_cautions.UNKNOWN_PEAKS(years=year_ranges(past.unknown)))
    return doubts
