"""The notes on one gauge's history, screening and comparison."""

from gevstats._messages.notes import Entry, WarningEntry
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

# Of a history:
HIGHEST_SINCE = Entry(
    "highest_since", "By the file's 'highest since', unrecorded years lie: {spans}."
)
GAUGE_WITHOUT_YEARS = Entry(
    "gauge_without_years", "The gauged values have no years, so they are taken to be in no period."
)

# Of a comparison:
ERRORS_MEANING = Entry(
    "standard_error_meaning",
    "Standard errors (se) hold for long records. Do not choose by them: a lighter tail always "
    "has a smaller one. Efficiency (eff) is the variance of {first} over each method's, "
    "both at its fit.",
)
NO_FIT = Entry("method_without_fit", "{reason}")

# Of a screening:
SCREENING_KEY = Entry(
    "screening_meaning",
    "An outlier is flagged where p is under {outlier_size:g}, and the others under {size:g}.",
)
CHANGES_WITH_TIME = Entry(
    "changes_with_time",
    "The record changes with time, which analyze assumes that it does not.",
    "To allow for a trend, use regress(dist, data, loc='year').",
)
INDEPENDENCE_ASSUMED = Entry(
    "independence_assumed", "Intervals and tests assume independent years."
)
_ASSUMED = "but the fit assumes that years are independent and alike"
TREND = WarningEntry(
    "trend",
    "Screening, trend: {verdict}, " + _ASSUMED + ".",
    Remedy("To allow for it, use regress.", on_command_line="To allow for it, pass --trend."),
)
SHIFT = WarningEntry("shift", "Screening, shift: {verdict}, " + _ASSUMED + ".")
PERSISTENCE = WarningEntry("persistence", "Screening, lag1: {verdict}, " + _ASSUMED + ".")
MANY_TIES = WarningEntry("many_ties", "Screening, ties: {verdict}.")
MANY_MISSING = WarningEntry("many_missing_years", "Screening, missing: {verdict}.")
OUTLIER = WarningEntry("outlier", "Screening, outliers: {verdict}.")
