"""The notes on the arguments of a call, and on fits to many series."""

from gevstats._messages.notes import WarningEntry

BY_POSITION = WarningEntry(
    "matched_by_position",
    "{what} have different labels that are not known as years, and were matched by position.",
    "If they are years, name both indexes 'year'. If position is meant, pass one as .values.",
)
