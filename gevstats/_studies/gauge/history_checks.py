"""The warnings of a history whose parts disagree, or that leaves years unexplained."""

import datetime

import numpy as np
from scipy import stats

from gevstats._messages.notes import Note
from gevstats._messages.wording import year_ranges
from gevstats._record.history import HistoricRecord, PerceptionPeriod, count_unknown, period_of
from gevstats._studies.gauge import gauge_notes

_CONFLICT_SIZE = 0.01  # the most chance that a sound history conflicts, in any of its periods
_OTHER_UNITS = 10  # times the largest gauged value; cubic feet for cubic metres make 35
_SHORT_GAP = 2  # unknown years, as when the event itself took the gauge away


def _under_threshold(history: HistoricRecord) -> list[Note]:
    """Find the historic events that fall short of their own period's threshold."""
    furthest = history.upper if history.sign > 0 else history.lower
    historic = history.historic
    short = []
    for year, value in zip(history.years[historic], furthest[historic], strict=True):
        period = period_of(year, history.periods)
        if period and history.sign * (value - period.threshold) < 0:
            short.append(int(year))
    if not short:
        return []
    return [gauge_notes.UNDER_THRESHOLD(years=year_ranges(short), side=history.side)]


def _conflict(history: HistoricRecord, period: PerceptionPeriod) -> list[Note]:
    """Hold the period's rate of passing its threshold against the gauge's, by Fisher's test."""
    beyond = history.sign * (history.central() - period.threshold)
    passed = (beyond > 0) | (history.historic & (beyond == 0))
    events = history.historic & (history.years >= period.first) & (history.years <= period.last)
    passed_then = int(passed[events].sum())
    years_then = period.n_quiet + int(events.sum())
    gauged = ~history.historic
    passed_now = int(passed[gauged].sum())
    years_now = int(gauged.sum())
    if not passed_now:
        return []
    pvalue = stats.hypergeom.sf(
        passed_now - 1, years_now + years_then, passed_now + passed_then, years_now
    )
    if pvalue >= _CONFLICT_SIZE / len(history.periods):
        return []
    warning = gauge_notes.THRESHOLD_CONFLICT(
        first=period.first,
        last=period.last,
        threshold=period.threshold,
        then=passed_then,
        length=years_then,
        now=passed_now,
        n=years_now,
    )
    return [warning]


def _far_beyond_gauge(history: HistoricRecord) -> list[Note]:
    """Find the events that are so large that they may be in other units."""
    values = history.central()
    gauged = values[~history.historic]
    if not gauged.size or gauged.min() < 0:  # Only sizes have a ratio.
        return []
    far = history.years[history.historic & (values > _OTHER_UNITS * gauged.max())].astype(int)
    return [gauge_notes.FAR_EVENTS(years=year_ranges(far), times=_OTHER_UNITS)] if far.size else []


def _alone_in_gaps(history: HistoricRecord) -> list[Note]:
    """Find the events in no period that stand among many years of which nothing is known."""
    count = history.n_gauged
    gauged = history.years[:count]
    events = history.years[count:]
    lone = []
    for year in events[~history.historic[count:]]:
        gap = range(int(gauged[gauged < year].max()) + 1, int(gauged[gauged > year].min()))
        if count_unknown(gap, events, history.periods) > _SHORT_GAP:
            lone.append(int(year))
    return [gauge_notes.LONE_EVENTS(years=year_ranges(lone))] if lone else []


def _in_the_future(history: HistoricRecord) -> list[Note]:
    """Find a period that ends after both today and the record, which may be a model's."""
    if not history.periods or np.isnan(history.years).any():
        return []
    last = history.periods[-1].last
    known = np.max(history.years, initial=datetime.date.today().year)
    return [gauge_notes.FUTURE_PERIOD(last=last)] if last > known else []


def history_warnings(history: HistoricRecord) -> list[Note]:
    """Return what a user should check in a history."""
    warnings = _under_threshold(history)
    for period in history.periods:
        warnings += _conflict(history, period)
    warnings += _far_beyond_gauge(history) + _alone_in_gaps(history) + _in_the_future(history)
    if history.unknown:
        warnings.append(gauge_notes.UNKNOWN_PEAKS(years=year_ranges(history.unknown)))
    return warnings
