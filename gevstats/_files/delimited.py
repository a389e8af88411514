"""From delimited text to a table of cells that know their line numbers."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gevstats._files.cells import (
    DATE,
    NUMBER_LIKE,
    SAMPLE_ROWS,
    Spelling,
    mostly,
)
from gevstats._files.decoding import check_size
from gevstats._files.layout import find_separator, find_start, header_in_comment, split
from gevstats._files.messages import skip_remedy
from gevstats._wording import option

_SKIPPED = re.compile(
    r"""(?:[\s,;|]|"")*+$                                       # an empty row
    | [\s"]*+\#(?![A-Z/0]+[!?]|N/A|\#+"?(?:$|[,;\t]+[^,;\t]))   # a comment, but not #DIV/0!
    | sep=.$                                                    # a hint for Excel
    | ```                                                       # the fence of a pasted table
    | "?\d++s(?:[\s,;"]++\d++[sdn]\b){2}                        # the column widths of USGS RDB
    """,
    re.VERBOSE,
)


_PIECE = 1 << 20  # characters split into lines at a time, since a line costs four times its text


@dataclass(frozen=True)
class TextTable:
    """Cells as text, indexed by line number, with their separator and what stood above them."""

    cells: pd.DataFrame
    separator: str
    above: tuple[str, ...] = ()  # every line before the first row, comments too
    below_header: tuple[list[str], ...] = ()  # the rows between the header and the first row


def _pieces(text: str, skip: int) -> Iterator[tuple[list[str], list[int]]]:
    """Yield the lines that may be rows, with their numbers. No piece ends inside quotes."""
    start, number = 0, 1
    while start < len(text):
        stop, quotes = start, 0
        while stop < len(text) and (stop == start or quotes % 2):
            end = text.find("\n", stop + _PIECE) + 1 or len(text)
            stop, quotes = end, quotes + text.count('"', stop, end)
        lines = text[start:stop].split("\n")
        numbers = [
            n for n, line in enumerate(lines, number) if n > skip and not _SKIPPED.match(line)
        ]
        if numbers:
            yield [lines[n - number] for n in numbers], numbers
        start, number = stop, number + len(lines) - 1


def _as_rows(lines: list[str], numbers: list[int], separator: str) -> tuple[list[str], list[int]]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    if any(line.count('"') % 2 for line in lines):
        return _join_quoted(lines, numbers, separator)
    return lines, numbers


def read_table(
    text: str, spelling: Spelling, skip: int = 0, separator: str | None = None
) -> TextTable:
    pieces = _pieces(text, skip)
    lines, numbers = next(pieces, ([], []))
    if not lines:
        if skip:
            raise ValueError(f"Nothing is left below {option:skip={skip}} lines; skip fewer.")
        raise ValueError("The file is empty, or holds only comments; check that it was saved.")
    try:
        separator = separator or find_separator(lines[:SAMPLE_ROWS], spelling.decimal)
        lines, numbers = _as_rows(lines, numbers, separator)
        rows = [split(line, separator) for line in lines[:SAMPLE_ROWS]]
        header, start = find_start(rows, spelling)
        if start >= len(rows):
            raise ValueError("The file holds no rows of numbers; check that it is the right one.")
        parts = [_parse(lines[start:], numbers[start:], separator)]
        parts += (_parse(*_as_rows(*piece, separator), separator) for piece in pieces)

        above = [
            line.rstrip("\n") for line in itertools.islice(_lines_of(text), numbers[start] - 1)
        ]
        headings = [] if header is None else rows[header]
        comments = above[skip if header is None else max(skip, numbers[header]) :]
        commented = header_in_comment(comments, separator, len(rows[start]), headings, spelling)
    except (csv.Error, pd.errors.ParserError) as error:
        if "out of memory" in str(error):
            raise MemoryError from None
        raise ValueError(f"The file is not a readable table ({error}); save it as CSV.") from None
    between = () if header is None else tuple(rows[header + 1 : start])
    return TextTable(
        _named(parts, commented or headings, separator), separator, tuple(above), between
    )


def _lines_of(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n", text))


def _join_quoted(
    lines: list[str], numbers: list[int], separator: str
) -> tuple[list[str], list[int]]:
    """Put a row on one line where a quoted cell has line breaks."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    joined, kept, start = [], [], 0
    for _ in reader:
        parts = lines[start : reader.line_num]
        inside = (cell for part in parts[1:] for cell in part.split('"')[0].split(separator))
        if any(DATE.fullmatch(cell) or NUMBER_LIKE.fullmatch(cell) for cell in inside):
            raise ValueError(
                f"The quotation mark on line {numbers[start]} is not closed before the next "
                "row of data. Close it or remove it."
            )
        joined.append(" ".join(parts))
        kept.append(numbers[start])
        start = reader.line_num
    return joined, kept


def _parse(lines: list[str], numbers: list[int], separator: str) -> tuple[pd.DataFrame, np.ndarray]:
    """Return the cells, and how many each row has."""
    widths = [
        len(split(line, separator))
        if '"' in line or separator == " "
        else line.count(separator) + 1
        for line in lines
    ]
    check_size(max(widths) * len(lines), "The table")
    # A first line of full width makes pandas pad the short rows.
    padding = separator.join(map(str, range(max(widths))))
    cells = pd.read_csv(
        io.BytesIO("\n".join([padding, *lines]).encode(errors="replace")),
        sep=separator,
        dtype=object,
        na_filter=False,
        skipinitialspace=True,
        skip_blank_lines=False,
    )
    if len(cells) != len(lines):
        raise csv.Error("a quotation mark is not closed")
    return cells.set_axis(pd.Index(numbers)), np.array(widths, dtype=np.int32)


def _named(
    parts: list[tuple[pd.DataFrame, np.ndarray]], headings: list[str], separator: str
) -> pd.DataFrame:
    """Join the pieces of a table under its headings. `parts` is emptied, to free its memory."""
    widths = np.concatenate([each for _, each in parts])
    if len(headings) == 1 < widths.min():
        headings = []  # A title, above a table without a header.
    if separator == " " and len(headings) != widths.max():
        headings = []  # Headings of several words cannot be matched with their columns.
    width = max(int(widths.max()), len(headings))
    check_size(width * len(widths), "The table")
    numbered = list(map(str, range(width)))
    cells = pd.concat(
        part
        if part.shape[1] == width
        else part.reindex(columns=numbered, fill_value="").astype(object)
        for part, _ in parts
    )
    parts.clear()
    _check_alignment(cells, pd.Series(widths, cells.index), separator, len(headings))
    cells.columns = pd.Index(_distinct(headings + [""] * (width - len(headings))))
    return cells


def _check_alignment(
    cells: pd.DataFrame, widths: "pd.Series[int]", separator: str, n_headings: int
) -> None:
    """Refuse a row whose cells may have slid into the wrong columns."""
    expected = n_headings or int(widths.min())
    wrong = (cells.iloc[:, expected:] != "").any(axis="columns") & bool(n_headings)
    if separator == ",":
        wrong |= widths > max(expected, widths.min())
        if wrong.any() and not n_headings and _ends_in_marks(cells, expected, wrong):
            return
    elif separator == " ":
        expected = int(widths.mode().max())
        wrong |= widths != expected
    if wrong.any():
        line = widths.index[wrong][0]
        raise ValueError(
            f"The row on line {line} has {widths.loc[line]} cells where {expected} are expected. "
            "Give every row the same columns, and put quotes round a cell that holds the "
            'separator, such as "1,234". ' + skip_remedy()
        )


def _ends_in_marks(cells: pd.DataFrame, expected: int, longer: "pd.Series[bool]") -> bool:
    """Whether the longer rows only add a word, such as a flag, to rows that end in a number."""
    added = cells[longer].iloc[:, expected:].agg("".join, axis="columns")
    numeric_end = mostly(NUMBER_LIKE, cells.iloc[:SAMPLE_ROWS, expected - 1].str.strip())
    return numeric_end and bool(added.str.fullmatch(r"\D+").all())


def _distinct(headings: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for position, heading in enumerate(headings, 1):
        name = " ".join(heading.split()) or f"column {position}"
        names[f"{name} (column {position})" if name in names else name] = None
    return list(names)
