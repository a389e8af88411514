"""The two kinds of warning that reach a user."""

import os
import sys
import warnings
from types import FrameType

_PACKAGE = os.path.dirname(__file__) + os.sep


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


def warn(message: str, category: type[Warning] = FitWarning) -> None:
    """Warn at the caller's own line, however deep in the package we are."""
    frame: FrameType | None = sys._getframe()
    depth = outermost = 1
    while frame is not None:  # Frames of numpy and xarray can lie between ours.
        if frame.f_code.co_filename.startswith(_PACKAGE):
            outermost = depth
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, category, stacklevel=outermost + 1)
