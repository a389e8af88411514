"""A case shows that a note's remedy works. Each `cases_*.py` here lists some as `CASES`."""

import contextlib
import functools
import io
import re
from collections.abc import Callable
from typing import NamedTuple

from gevstats.__main__ import main
from gevstats._messages.notes import Entry


class InPython(NamedTuple):
    """`provoke` gives the entry's note. `follow` does as it says, and gets no note of that name."""

    entry: Entry
    provoke: Callable
    follow: Callable


class ByCommand(NamedTuple):
    """The command on a file gives the entry's note. With the `remedy` added, it does not.

    `text` returns the file's contents, and `words` are the command with any flags. Each flag of
    the remedy must stand in the warning. Any that the warning says to leave out are dropped.
    """

    entry: Entry
    text: Callable
    words: str
    remedy: str


class Unfollowed(NamedTuple):
    """An entry whose remedy no program can follow, such as one to look at the gauge."""

    entry: Entry
    reason: str


@functools.cache
def flags_in_help(command):
    """Return the flags that a command's own help lists."""
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main([command, "--help"])
    usage, _, _ = printed.getvalue().partition("\n\n")
    return set(re.findall(r"--[a-z][a-z-]*", usage))


def assert_fits_the_command(text, command):
    """Fail if a text names a flag that the command lacks, or a Python keyword."""
    assert set(re.findall(r"(?<!\S)--[a-z][a-z-]*", text)) <= flags_in_help(command), text
    # The title of a fit, such as pwm(fkappa=0), advises nothing.
    advice = re.sub(r"--where \S+|--[a-z-]+=|by [a-z-]+\(.*\)", "", text)
    assert not re.search(r"[a-z]=", advice), text
