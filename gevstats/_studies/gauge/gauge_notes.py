"""The notes on one gauge's history, screening and comparison."""

from gevstats._messages.notes import WarningEntry
from gevstats._messages.wording import Remedy

UNDER_THRESHOLD = WarningEntry(
    "event_under_threshold",
    "The events of {years} lie {side} their own period's threshold, yet count as measured.",
    "If every such event was recorded, the threshold is too extreme. If not, leave them out.",
)
THRESHOLD_CONFLICT = WarningEntry(
    "threshold_conflicts_with_record",
    "From {first} to {last}, {then} of {length} years passed the threshold {threshold:g}, but "
    "{now} of the {n} gauged years did.",
    "Check its units, and that every such event would have been recorded.",
)
FAR_EVENTS = WarningEntry(
    "event_far_beyond_record",
    "The events of {years} are over {times} times the largest gauged value.",
    "Check that both are in the same units.",
)
LONE_EVENTS = WarningEntry(
    "event_without_threshold",
    "The events of {years} lie in a long gap of the gauge and count as ordinary years. If they are "
    "known because they were extreme, that overstates rare levels.",
    Remedy("Cover the gap with thresholds=.", on_command_line="Cover the gap with --threshold."),
    "If they were ordinary years, put them in the gauged record.",
)
FUTURE_PERIOD = WarningEntry(
    "period_in_the_future",
    "A period ends in {last}, so years to come count as having stayed within its threshold.",
    "Check its last year.",
)
UNKNOWN_PEAKS = WarningEntry(
    "historic_peak_without_value",
    "The file has historic peaks in {years}, but the record has no value for them, so those years "
    "are left out.",
    "If they passed the threshold, give them as events with an open range.",
)
RIVAL_ELSEWHERE = WarningEntry(
    "rival_elsewhere",
    "Its median, {median:.4g}, is far from the record's, {observed:.4g}, so it describes other "
    "data or other units.",
    "If it was fitted to logarithms, give its quantile function instead, such as "
    "lambda p: 10 ** fitted.ppf(p).",
)
