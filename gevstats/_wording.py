"""What messages share: lists, and options spelled as their reader would type them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)


@contextmanager
def for_command_line() -> Iterator[None]:
    """Word every message for someone who types flags."""
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def worded(python: str, command_line: str) -> str:
    return command_line if _ON_COMMAND_LINE.get() else python


class _Option:
    """In a message, `{option:year_start=10}` is that in Python, and `--year-start 10` as a flag."""

    def __format__(self, keyword: str) -> str:
        name, _, value = keyword.partition("=")
        flag = name.replace("_", "-")
        switches = {"True": f"--{flag}", "False": f"--no-{flag}", "": f"--{flag}"}
        return worded(keyword, switches.get(value, f"--{flag} {value}"))


option = _Option()


def listing(items: Iterable[object], most: int = 10) -> str:
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def year_ranges(years: Iterable[int]) -> str:
    """Every year, with runs shortened: 1943, 1950-1953."""
    ordered = np.unique(list(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else listing(run) for run in runs)
