"""The notes on rainfall across durations."""

from gevstats._messages.notes import Entry, WarningEntry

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
SHRINKING_DEPTH = WarningEntry(
    "depth_below_shorter_duration",
    "At {longer}, {depths} is under half the same year's depth at {shorter}.",
    "Correct it, or put NaN there.",
)
LEFT_OUT = WarningEntry(
    "durations_left_out", "Left out for having under {fewest} values that differ: {labels}."
)
MEANS_AS_HOURLY = WarningEntry(
    "intensity_not_per_hour",
    "These are means over time steps of {step}, but count as per hour.",
    "Unless the record is a rate per hour, take statistic='sum' for depths.",
)
MAYBE_NOT_HOURLY = WarningEntry(
    "intensity_not_per_hour",
    "The values count as depths per hour, but the table says {stated}.",
    "Convert them if need be, and state their unit there, as in '1h (mm/h)'.",
)
MAYBE_NOT_DEPTHS = WarningEntry(
    "unit_not_understood",
    "The values count as depths in one unit, but the table says {stated}.",
    "Convert them if need be, and state their unit there, as in '1h (mm)'.",
)
SORTED_ROWS = WarningEntry(
    "rows_like_return_periods",
    "Every column is in order of size, as in a table of depths by return period, but the rows were "
    "fitted as years.",
    "If they are years, label them so and keep each in one row.",
    "If they are return periods, do not refit them: use from_quantiles on each duration.",
)
SHAPES_DIFFER = WarningEntry(
    "durations_differ_in_shape",
    "One kappa does not suit all durations (p = {pvalue:.2g}).",
    "Compare with a fit of each.",
)
EMPTY = Entry("empty_durations", "Empty, and left out: {labels}.")
MAYBE_CLOCK_INTERVALS = Entry(
    "clock_intervals",
    "Maxima from fixed clock intervals, such as daily readings, are up to 13% too low for a "
    "duration of few intervals.",
    "If these are such, pass {option:step=}.",
)
CLOCK_FACTORS = Entry(
    "clock_interval_factors",
    "For clock intervals of {step}, the depths were multiplied by {most:.3f} at {shortest}, down "
    "to {least:.3f}.",
)
TEST_MEANING = Entry(
    "pvalue_meaning",
    "A small p-value says that it does not. It comes from {count} simulated tables.",
)
