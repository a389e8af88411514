"""The rows below a table's start, parsed by pandas.

A long table is held as categories, so that later stages read each distinct cell only once.
"""

import csv
import io
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from gevstats._files.cells import CLOCK, CLOCK_OF
from gevstats._files.decoding import check_size
from gevstats._files.layout import split
from gevstats._types import Array

_DAY_AND_CLOCK = re.compile(r"([\d./-]{6,10})[ T](\d\d:\d\d\S*)")
_PLAIN_START = np.array([chr(code).isalnum() and code < 128 for code in range(256)])


class Part(NamedTuple):
    """Some rows. The columns are named by their places, and the rows by their lines."""

    cells: pd.DataFrame
    widths: Array  # how many cells each row has


def _read(content: bytes, separator: str, names: list[str], dtype: str) -> pd.DataFrame:
    # A first row of words makes pandas pad the short rows, and keep categories as text.
    cells = pd.read_csv(
        io.BytesIO(separator.join("x" * len(names)).encode() + b"\n" + content),
        sep=separator,
        header=None,
        dtype=dtype,
        na_filter=False,
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
    )
    return cells.iloc[1:].set_axis(names, axis="columns")


def parse_lines(lines: list[str], numbers: list[int], separator: str) -> Part:
    widths = [
        len(split(line, separator))
        if '"' in line or separator == " "
        else line.count(separator) + 1
        for line in lines
    ]
    check_size(max(widths) * len(lines), "The table")
    names = list(map(str, range(max(widths))))
    cells = _read("\n".join(lines).encode(errors="replace"), separator, names, "object")
    if len(cells) != len(lines):
        raise csv.Error("a quotation mark is not closed")
    return Part(cells.set_axis(pd.Index(numbers)), np.array(widths, dtype=np.int32))


def stamp_column(row: list[str]) -> str | None:
    """The place of a row's only time, if that is a day with its clock. Apart, both repeat."""
    timed = [str(place) for place, cell in enumerate(row) if CLOCK.search(cell)]
    return timed[0] if len(timed) == 1 and _DAY_AND_CLOCK.fullmatch(row[int(timed[0])]) else None


def parse_regular(
    text: str, line: int, separator: str, width: int, stamps: str | None
) -> Part | None:
    """Parse whole lines at once. Return None unless each is plainly a row of this width."""
    if '"' in text or separator == " " or width < 2:
        return None
    data = np.frombuffer(
        bytearray(text.removesuffix("\n").encode(errors="replace") + b"\n"), np.uint8
    )
    ends, gaps = np.flatnonzero(data == ord("\n")), np.flatnonzero(data == ord(separator))
    starts, names = np.append(0, ends[:-1] + 1), list(map(str, range(width)))
    if gaps.size != ends.size * (width - 1) or not _PLAIN_START[data[starts]].all():
        return None
    edges = np.column_stack([starts - 1, gaps.reshape(ends.size, -1), ends])
    if (edges[:, 1] < starts).any() or (edges[:, -2] > ends).any():
        return None
    if stamps is not None:
        place, colons = int(stamps), np.append(np.flatnonzero(data == ord(":")), data.size)
        between = colons[np.searchsorted(colons, edges[:, place] + 1)] - 3
        inside = (between > edges[:, place]) & (between + 3 < edges[:, place + 1])
        if not (inside.all() and np.isin(data[between], list(b" T")).all()):
            return None
        data[between] = ord(separator)
        names.insert(place + 1, stamps + CLOCK_OF)
    cells = _read(data.tobytes(), separator, names, "category")
    return Part(
        cells.set_axis(pd.RangeIndex(line, line + ends.size)), np.full(ends.size, width, np.int32)
    )


def compacted(part: Part, stamps: str | None) -> Part:
    """Give rows that were parsed line by line the form of `parse_regular`."""
    cells = part.cells
    if stamps is not None and stamps in cells:
        pairs = [
            match.groups() if (match := _DAY_AND_CLOCK.fullmatch(word.strip())) else (word, "")
            for word in cells[stamps]
        ]
        days, clocks = zip(*pairs, strict=True)
        cells = cells.assign(**{stamps: list(days), stamps + CLOCK_OF: list(clocks)})
    return part._replace(cells=cells.astype("category"))


def _categories(cells: pd.DataFrame, name: str) -> Any:
    if name not in cells:
        return pd.Categorical.from_codes(
            np.zeros(len(cells), np.int8), pd.Index([""], dtype=object)
        )
    column = cells[name].cat
    return pd.Categorical.from_codes(column.codes.to_numpy(), column.categories.astype(object))


def joined(parts: list[Part]) -> Part:
    """`parts` is emptied, to free its memory. Any times of day come last."""
    if len(parts) == 1:
        return parts.pop()
    widths, frames = np.concatenate([each.widths for each in parts]), [each.cells for each in parts]
    parts.clear()
    check_size(int(widths.max()) * widths.size, "The table")
    names = [
        *map(str, range(widths.max())),
        *(name for name in frames[0].columns if CLOCK_OF in name),
    ]
    lines = frames[0].index.append([each.index for each in frames[1:]])
    columns = {
        name: union_categoricals([_categories(each, name) for each in frames]) for name in names
    }
    return Part(pd.DataFrame(columns, lines, copy=False), widths)
