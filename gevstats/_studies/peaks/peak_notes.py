"""The notes on peaks over a threshold."""

from gevstats._messages.notes import WarningEntry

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
