"""The notes that only the command line gives."""

from gevstats._messages.notes import WarningEntry

HISTORIC_PEAKS_LEFT_OUT = WarningEntry(
    "historic_peaks_left_out",
    "The historic peaks of {years} are left out, since the file lists them only because they were "
    "large.",
    "To use them, cover them with --threshold FIRST:LAST:LEVEL.",
)
COVERAGE_RELAXED = WarningEntry(
    "coverage_relaxed",
    "Only {complete} years are complete, so --min-coverage auto was used, which keeps {kept}.",
    "To use complete years alone, pass --min-coverage 1.",
)
