"""The notes on a time series, and on its annual blocks."""

from gevstats._messages.notes import WarningEntry

RUNNING_TOTALS = WarningEntry(
    "running_totals",
    "In {years} the values hardly ever fall, as running totals do, and a sum counts those many "
    "times.",
    "If they are, take their differences first, and the value itself after each reset.",
)
