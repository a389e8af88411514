"""A case shows that a note's remedy works. Each `cases_*.py` here lists some as `CASES`."""

from collections.abc import Callable
from typing import NamedTuple

from gevstats._messages.notes import Entry


class InPython(NamedTuple):
    """`provoke` gives the entry's note. `follow` does as it says, and gets no note of that name."""

    entry: Entry
    provoke: Callable
    follow: Callable


class ByCommand(NamedTuple):
    """The command on a file gives the entry's note. With the `remedy` added, it does not.

    `text` returns the file's contents, and `words` are the command with any flags. Each flag of
    the remedy must stand in the warning.
    """

    entry: Entry
    text: Callable
    words: str
    remedy: str


class Unfollowed(NamedTuple):
    """An entry whose remedy no program can follow, such as one to look at the gauge."""

    entry: Entry
    reason: str
