"""The notes on the arguments of a call, and on fits to many series."""

from gevstats._messages.notes import WarningEntry

BY_POSITION = WarningEntry(
    "matched_by_position",
    "{what} have different labels that are not known as years, and were matched by position.",
    "If they are years, name both indexes 'year'. If position is meant, pass one as .values.",
)
ONE_LABEL_FOR_ALL = WarningEntry(
    "one_label_for_all",
    "One array has only {dim} = {label}, but is used for every {dim} of another.",
    "If that is meant, squeeze it first.",
)
NO_STANDARD_ERROR = WarningEntry("standard_error_undefined", "{rule}: {count} of {size} are NaN.")
# Each bullet is a status's own note, with its remedies and its name.
SERIES_NEED_CARE = WarningEntry(
    "series_need_care",
    "Of {size} series, {n_failed} have no fit and are NaN, and {n_flagged} need care.\n{bullets}",
)
