"""Raising notes as warnings, and recording those that were raised."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import NamedTuple

from gevstats._messages.notes import UNNAMED, Note, new_notes

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class NamedWarning(UserWarning):
    """A warning that has the name of its note."""

    name: str = UNNAMED
    _note: Note


class FitWarning(NamedWarning):
    """A fit or an interval was returned, but it needs care.

    Attributes
    ----------
    name : str
        The name of its entry in the manual, such as "short_record". Its text ends with that name in
        square brackets.

    Examples
    --------
    To treat a doubtful fit as an error:

    >>> import warnings
    >>> from gevstats import FitWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", FitWarning)
    """

    __module__ = "gevstats"


class RecordWarning(NamedWarning):
    """Reading or blocking a record left something out, or found it doubtful.

    Attributes
    ----------
    name : str
        As for `FitWarning`.

    Examples
    --------
    To silence one kind, once you have checked the record:

    >>> import warnings
    >>> from gevstats import RecordWarning
    >>> with warnings.catch_warnings():
    ...     warnings.filterwarnings("ignore", ".*value_far_from_rest", RecordWarning)
    """

    __module__ = "gevstats"


class _Recording(NamedTuple):
    notes: list[Note]
    quiet: bool  # It keeps them from the user.


_RECORDINGS: ContextVar[tuple[_Recording, ...]] = ContextVar("recordings", default=())


@contextmanager
def recorded_warnings(earlier: Iterable[Note] = (), quiet: bool = False) -> Iterator[list[Note]]:
    """Yield a list of the `earlier` warnings, which gains ours whatever the user's filters.

    While it lasts, nothing that the list holds is warned of again.
    """
    recording = _Recording(list(earlier), quiet)
    token = _RECORDINGS.set((*_RECORDINGS.get(), recording))
    try:
        yield recording.notes
    finally:
        _RECORDINGS.reset(token)


def recorded_so_far() -> list[Note]:
    """Return the warnings of every open recording, such as the command line's."""
    return [note for recording in _RECORDINGS.get() for note in recording.notes]


def _with_name(note: Note) -> str:
    """Return a warning's text. A filter looks only at the first line, so that has the name too."""
    first_line, _, rest = note.partition("\n")
    text = f"{first_line} [{note.name}]"
    return f"{text}\n{rest}\n[{note.name}]" if rest else text


def _depth_of_caller() -> int:
    """Return the stack level of the user's own line, as counted from our caller."""
    frame: FrameType | None = sys._getframe()
    depth = 1
    outermost = 1
    while frame is not None:  # Frames of numpy and xarray can lie between ours.
        if frame.f_code.co_filename.startswith(_PACKAGE):
            outermost = depth
        frame = frame.f_back
        depth += 1
    return outermost


def warn(note: Note, category: type[NamedWarning] = FitWarning) -> None:
    """Raise a note as a warning, at the caller's own line, unless it would be a repeat."""
    if not new_notes([note], recorded_so_far()):
        return
    for recording in reversed(_RECORDINGS.get()):
        recording.notes.append(note)
        if recording.quiet:
            return
    warning = category(_with_name(note))
    warning.name = note.name
    warning._note = note
    warnings.warn(warning, stacklevel=_depth_of_caller())


def warn_each(notes: Iterable[Note], category: type[NamedWarning] = FitWarning) -> None:
    """Raise each note as a warning of its own, so that each can be filtered by its name."""
    for note in notes:
        warn(note, category)
