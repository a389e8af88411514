"""The notes on an evaluation of models, and on a synthesis."""

from gevstats._messages.notes import Entry, WarningEntry

VERDICTS = Entry(
    "verdict_meaning",
    "A parameter is good within the observed limits, reasonable if the two intervals overlap, and "
    "otherwise bad. A model has the worse of its two.",
)
OTHER_YEARS = Entry(
    "model_of_other_years",
    "{name} was fitted to {own}, but the observations to {observed}.",
)
_LEFT_OUT = "{count} of {total} data sets have no usable {quantity}, and are left out: {names}."
LEFT_OUT = WarningEntry("data_sets_left_out", _LEFT_OUT)
MOST_LEFT_OUT = WarningEntry(
    "data_sets_left_out",
    _LEFT_OUT + " The others may not speak for them.",
    "Report the change instead, by quantity='change'.",
)
BAD_MODELS_USED = Entry("bad_models_used", "Judged bad, but used in the synthesis: {names}.")
REPLACED = Entry(
    "infinite_ratio_replaced",
    "Marked as replaced: an infinite upper limit was put three times as far from the estimate as "
    "the lower one, in logarithms. Any infinite estimate took its group's largest upper limit.",
)
NOT_CALIBRATED = Entry(
    "synthesis_not_calibrated",
    "The limits of the groups and of the synthesis follow a published protocol. How often they "
    "hold the truth is not known.",
)
