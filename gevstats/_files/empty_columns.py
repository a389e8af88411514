"""The thousands of empty columns that a spreadsheet saves if a far cell was ever touched."""

import re

_FEWEST = 500  # Fewer cost little time, and keep their places.
_KEPT = 2  # so that the columns on either side stay apart
_SEARCHED = 200_000  # characters, within which they must show


def without_empty_columns(text: str) -> str:
    """Return the text without any long stretch of columns that is empty in every line."""
    start = text[:_SEARCHED]
    for separator in "\t;|,":
        if separator * _FEWEST in start:
            return _shortened(text, separator)
    return text


def _shortened(text: str, separator: str) -> str:
    """Take equally many separators from each long line, so that a row that has slid still shows."""
    stretch = re.compile(f"{re.escape(separator * _FEWEST)}{re.escape(separator)}*")
    lines = text.split("\n")
    starts = []
    ends = []
    for line in lines:
        if empty := stretch.search(line):
            starts.append(line.count(separator, 0, empty.start()))
            ends.append(line.count(separator, 0, empty.end()))
        else:
            starts.append(line.count(separator))
    n_shared = min(ends) - max(starts)
    if n_shared < _FEWEST:
        return text
    surplus = n_shared - _KEPT
    return "\n".join(stretch.sub(lambda empty: empty[0][surplus:], line, 1) for line in lines)
