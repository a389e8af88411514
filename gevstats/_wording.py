"""Lists in messages."""

from collections.abc import Iterable

import numpy as np


def listing(items: Iterable[object], most: int = 10) -> str:
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def year_ranges(years: Iterable[int]) -> str:
    """Every year, with runs shortened: 1943, 1950-1953."""
    ordered = np.unique(list(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else listing(run) for run in runs)
