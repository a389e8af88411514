"""The notes on an event in two climates."""

from gevstats._messages.notes import Entry

CLIMATES = Entry("climates_compared", "Factual: {factual}. Counterfactual: {counterfactual}.")
BEYOND_END_POINT = Entry(
    "event_beyond_end_point", "The event lies beyond the fitted end point in {which}."
)
RATIO_WITHOUT_LIMIT = Entry(
    "ratio_without_limit",
    "Neither the ratio nor its limits put a size on the effect, since they rest on where the "
    "fitted end point lies. The change in intensity does, and is the figure to quote.",
)
UNDEFINED_RATIOS = Entry(
    "undefined_ratios",
    "{share:.0%} of the draws rule the event out in both climates, and have no say in the ratio's "
    "limits.",
)
RELATIVE_CHANGE = Entry(
    "relative_change_meaning", "relative_change is in percent, and needs values with a true zero."
)
