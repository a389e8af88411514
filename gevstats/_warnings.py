"""The two kinds of warning that reach a user."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_PACKAGE = os.path.dirname(__file__) + os.sep
# The lists that collect warnings, each with whether it keeps them from the user.
_LISTENERS: ContextVar[tuple[tuple[list[str], bool], ...]] = ContextVar("listeners", default=())


class FitWarning(UserWarning):
    """A fit or an interval was returned, but it needs care.

    Examples
    --------
    To treat a doubtful fit as an error:

    >>> import warnings
    >>> from gevstats import FitWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", FitWarning)
    """

    __module__ = "gevstats"


class RecordWarning(UserWarning):
    """Reading or blocking a record left something out, or found it doubtful.

    Examples
    --------
    To silence it, once you have checked the record:

    >>> import warnings
    >>> from gevstats import RecordWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", RecordWarning)
    """

    __module__ = "gevstats"


@contextmanager
def heard(quiet: bool = False) -> Iterator[list[str]]:
    """Collect our warnings for a report, whatever the user's filters."""
    said: list[str] = []
    token = _LISTENERS.set((*_LISTENERS.get(), (said, quiet)))
    try:
        yield said
    finally:
        _LISTENERS.reset(token)


def heard_so_far() -> list[str]:
    """Return what any listener has collected, as the command line's has from its start."""
    return [message for said, _ in _LISTENERS.get() for message in said]


def warn(message: str, category: type[Warning] = FitWarning) -> None:
    """Warn at the caller's own line, however deep in the package we are."""
    for said, quiet in reversed(_LISTENERS.get()):
        said.append(str(message))
        if quiet:
            return
    frame: FrameType | None = sys._getframe()
    depth = outermost = 1
    while frame is not None:  # Frames of numpy and xarray can lie between ours.
        if frame.f_code.co_filename.startswith(_PACKAGE):
            outermost = depth
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, category, stacklevel=outermost + 1)
