"""The notes on rainfall across durations."""

from gevstats._messages.notes import WarningEntry

REORDERED = WarningEntry(
    "durations_out_of_order",
    "Keeping the curves from crossing moved the 100-year depth of {label} by {share:.0%}.",
    "Check that column and its neighbours: their headings, their units and their years.",
)
BEYOND_CURVES = WarningEntry(
    "observation_beyond_end_point",
    "A recorded depth lies beyond the fitted end point, so the rare depths are not safe.",
    "Look for an outlier, or fix the shape with {option:fkappa}.",
)
