"""The notes on peaks over a threshold."""

from gevstats._messages.notes import Entry, WarningEntry
from gevstats._messages.wording import Remedy

THIN_MONTHS = WarningEntry(
    "months_seldom_observed",
    "{months} were observed under half as long as the best month, so their rate of peaks is poorly "
    "known. A month that was never observed counts as having none.",
    "If only a season matters, name it with {option:months=}.",
)
BESIDE_GAP = WarningEntry(
    "peak_beside_gap",
    "The peaks of {dates} lie beside a gap, so the true ones may be more extreme. They are kept.",
    "Fill the gaps if you can.",
)
CLUSTERED = WarningEntry(
    "peaks_in_clusters",
    "The yearly counts of peaks vary {ratio:.2g} times as much as by chance, so levels under 10 "
    "years may be too extreme.",
    "Lengthen {option:separation=}, or look for a trend.",
)
REGULAR = WarningEntry(
    "peaks_too_regular",
    "The yearly counts of peaks vary only {ratio:.2g} times as much as by chance, as with one "
    "flood a year, so levels under 10 years are too mild.",
    "Take annual extremes instead.",
)
COARSE_PEAKS = WarningEntry(
    "coarse_peaks",
    "The peaks are rounded to {step:g}, over half their mean excess of {mean:.3g}, so the interval "
    "may miss.",
    "Choose a milder threshold, or values that are rounded less.",
)
BEYOND_END_POINT = WarningEntry(
    "observation_beyond_end_point",
    "An observation lies beyond the fitted end point, so the fit calls it impossible.",
    "Look for an outlier.",
    "Try {option:method='mle'}, which always covers the peaks.",
)
STORMS_CHAIN = WarningEntry(
    "events_chain",
    "The threshold is so mild that events run into one another: {share:.0%} of the other values "
    "come within the separation after one that passes it. Rare levels are then unsound.",
    "Choose a {direction} threshold, or fewer peaks a year.",
)
TREND = WarningEntry(
    "trend_in_peaks",
    "The peaks have a trend: they come {often} often in later years (z = {z:.1f}). The levels "
    "describe the whole record, and are too {off} for today.",
    Remedy(
        "To allow for it, fit annual extremes by regress.",
        on_command_line="To allow for it, fit annual extremes with --trend.",
    ),
    Remedy(
        "If the mean moves too, as a rising sea's does, pass baseline='linear'.",
        on_command_line="If the mean moves too, as a rising sea's does, pass --baseline linear.",
        only_if=lambda facts: facts["takes_baseline"],
    ),
)
LOOKS_MASKED = WarningEntry(
    "record_looks_masked",
    "The record has {count} short gaps, as if masked to one sector or cause. They count as not "
    "observed, so the rate of peaks would then be several times too high.",
    Remedy("Take the whole record's peaks, and then peaks.select(mask).", on_command_line=""),
)
ROUGH_BASELINE = WarningEntry(
    "baseline_not_smooth",
    "The baseline follows the record from year to year. That takes out changes which will come "
    "again, so the levels are too mild.",
    "Smooth it over twenty years or more, or pass baseline='linear'.",
)
UNSTEADY_MEAN = WarningEntry(
    "unsteady_mean",
    "The yearly means scatter about the baseline by {share:.0%} of the GEV's scale, so levels of "
    "up to 10 years are unreliable.",
)

# Of a ready list:
EMPTY_BAND = WarningEntry(
    "list_starts_beyond_threshold",
    "No listed value lies between the threshold {threshold:g} and {mildest:g}, where peaks should "
    "be commonest, so the levels may be far too mild.",
    "Give the threshold from which the list is complete.",
)
OTHER_LENGTH = WarningEntry(
    "list_spans_more_years",
    "The peaks fall in {seen} different years, but count as {years:g} years of record.",
    "Check {option:years=}.",
)
TOO_MILD = WarningEntry(
    "listed_values_left_out",
    "Listed values that do not pass the threshold, and are left out: {count}.",
)
MISSING = WarningEntry(
    "listed_values_left_out", "Listed values that are missing, and do not count as peaks: {count}."
)
REPEATED = WarningEntry(
    "repeated_peaks",
    "{count} rows repeat a date and its value, and count again.",
    "Remove any copies.",
)

SUMMARY = Entry(
    "peaks_taken", "{n} peaks {side} {threshold:g} in {years:.1f} years{span}: {rate:.2f} a year."
)
SELECTION = Entry(
    SUMMARY.name,
    "{n} selected of {n_all} peaks {side} {threshold:g} in {years:.1f} years: {rate:.2f} a year.",
)
BASELINE = Entry(
    "baseline_removed",
    "The levels are those of {year}. Each value was moved by the change of {what} until then.",
)
ROUNDED_THRESHOLD = Entry(
    "threshold_rounded",
    "The values are rounded to {step:.6g}, so the threshold of {threshold:g} is in effect "
    "{edge:g}.",
)
STEADY_ASSUMED = Entry(
    "steady_peaks_assumed",
    "Peaks are taken to come at a steady rate and size. No trend was tested for.",
)
THRESHOLDS_MEANING = Entry(
    "thresholds_meaning",
    "A level that drifts as the rate grows shows that the threshold is too mild.",
)
RATES_LEFT_OUT = Entry(
    "rates_left_out",
    "Rates that the record cannot give, or that give under five peaks, are left out.",
)
