"""From delimited text to a table of cells that know their line numbers."""

import csv
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd

from gevstats._files.body import Part, compacted, joined, parse_lines, parse_regular, stamp_column
from gevstats._files.cells import (
    CLOCK_OF,
    DATE,
    LAST_WORD,
    NUMBER_LIKE,
    SAMPLE_ROWS,
    Spelling,
    mostly,
)
from gevstats._files.decoding import check_size
from gevstats._files.layout import (
    count_footer,
    find_separator,
    find_start,
    header_in_comment,
    split,
)
from gevstats._files.messages import skip_remedy
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import option
from gevstats._types import Array

_SKIPPED = re.compile(
    r"""(?:[\s,;|]|"")*+$                                       # an empty row
    | [\s"]*+\#(?![A-Z/0]+[!?]|N/A|\#+"?(?:$|[,;\t]+[^,;\t]))   # a comment, but not #DIV/0!
    | sep=.$                                                    # a hint for Excel
    | ```                                                       # the fence of a pasted table
    | "?\d++s(?:[\s,;"]++\d++[sdn]\b){2}                        # the column widths of USGS RDB
    """,
    re.VERBOSE,
)


_PIECE = 1 << 22  # characters that are parsed at a time; the first piece has a sixteenth of it
_LONGEST_FOOTER = 40  # rows


@dataclass(frozen=True)
class TextTable:
    """Cells as text, indexed by line number, with their separator and what stood above them."""

    cells: pd.DataFrame
    separator: str
    above: tuple[str, ...] = ()  # every line before the first row, comments too
    below_header: tuple[list[str], ...] = ()  # the rows between the header and the first row
    short: tuple[tuple[int, int], ...] = ()  # the line and width of each row that lacks cells

    def refuse_short(self) -> None:
        """Between spaces nothing shows which cell is lacking, unless the table's shape does."""
        for line, width in self.short:
            _refuse_row(line, width, len(self.cells.columns.drop(LAST_WORD, errors="ignore")))


def _pieces(text: str) -> Iterator[tuple[str, int]]:
    """Yield whole lines, with the number of the first. No piece ends inside quotes."""
    start, number = 0, 1
    while start < len(text):
        stop, quotes = start, 0
        while stop < len(text) and (stop == start or quotes % 2):
            end = text.find("\n", stop + (_PIECE if start else _PIECE // 16)) + 1 or len(text)
            stop, quotes = end, quotes + text.count('"', stop, end)
        yield text[start:stop], number
        start, number = stop, number + text.count("\n", start, stop)


def _filled(piece: str, first: int, skip: int) -> tuple[list[str], list[int]]:
    """Return the lines that may be rows, and their numbers."""
    lines = piece.split("\n")
    numbers = [n for n, line in enumerate(lines, first) if n > skip and not _SKIPPED.match(line)]
    return [lines[n - first] for n in numbers], numbers


def _as_rows(lines: list[str], numbers: list[int], separator: str) -> tuple[list[str], list[int]]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    if any(line.count('"') % 2 for line in lines):
        return _join_quoted(lines, numbers, separator)
    return lines, numbers


def read_table(
    text: str, spelling: Spelling, skip: int = 0, separator: str | None = None
) -> TextTable:
    pieces = _pieces(text)
    lines, numbers = next(filter(any, (_filled(*piece, skip) for piece in pieces)), ([], []))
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
        stamps = None if spelling.date_format else stamp_column(rows[-1])
        first = parse_lines(lines[start:], numbers[start:], separator)
        body = _body(first, pieces, separator, stamps)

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
    cells, short = _named(_without_footer(body, separator), commented or headings, separator)
    return TextTable(cells, separator, tuple(above), between, short)


def _body(
    first: Part, pieces: Iterator[tuple[str, int]], separator: str, stamps: str | None
) -> Part:
    parts = [first]
    for piece, line in pieces:
        if part := parse_regular(piece, line, separator, int(first.widths[-1]), stamps):
            parts.append(part)
        elif any(rows := _filled(piece, line, 0)):
            parts.append(compacted(parse_lines(*_as_rows(*rows, separator), separator), stamps))
    if len(parts) > 1:
        parts[0] = compacted(first, stamps)
    return joined(parts)


def _without_footer(body: Part, separator: str) -> Part:
    cells, widths = body
    length = min(_LONGEST_FOOTER, len(cells) // 2)
    if cells.shape[1] < 2 or length < 2:
        return body
    top, end = (
        [[cell.strip() for cell in row] for row in part.to_numpy()]
        for part in (cells.head(length), cells.tail(length))
    )
    if not (count := count_footer(top, end)):
        return body
    shown = separator.join(filter(None, end[-count]))
    warn(
        f"From line {cells.index[-count]} on there is no date or year, so that is left out as a "
        f"legend or totals: {shown[:60]!r}. If it holds values, give them their time.",
        RecordWarning,
    )
    spare = list(map(str, range(widths[:-count].max(), widths.max())))
    return Part(cells.iloc[:-count].drop(columns=spare), widths[:-count])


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


def _named(
    body: Part, headings: list[str], separator: str
) -> tuple[pd.DataFrame, tuple[tuple[int, int], ...]]:
    """Put the cells under their headings. Also return the rows that are short between spaces."""
    cells, widths = body
    clocks = {name: cells.pop(name) for name in cells.columns if CLOCK_OF in name}
    short: tuple[tuple[int, int], ...] = ()
    if len(headings) == 1 < widths.min():
        headings = []  # A title, above a table without a header.
    if separator == " ":
        cells, usual = _spaced(cells, widths)
        # Headings of several words cannot be matched with their columns.
        headings = headings if len(headings) == usual else [""] * usual
        headings = [*headings, LAST_WORD][: cells.shape[1]]
        short = tuple(
            zip(cells.index[widths < usual], widths[widths < usual].tolist(), strict=True)
        )
    else:
        check_size(len(headings) * len(widths), "The table")
        cells = cells.assign(**dict.fromkeys(map(str, range(cells.shape[1], len(headings))), ""))
        _check_alignment(cells, widths, separator, len(headings))
    names = _distinct(headings + [""] * (cells.shape[1] - len(headings)))
    cells.columns = pd.Index(names)
    for place, clock in clocks.items():
        cells[names[int(place.removesuffix(CLOCK_OF))] + CLOCK_OF] = clock
    return cells, short


def _refuse_row(line: int, width: int, expected: int) -> NoReturn:
    raise ValueError(
        f"The row on line {line} has {width} cells where {expected} are expected. "
        "Give every row the same columns, and put quotes round a cell that holds the "
        'separator, such as "1,234". ' + skip_remedy()
    )


def _spaced(cells: pd.DataFrame, widths: Array) -> tuple[pd.DataFrame, int]:
    """Return cells between spaces with any last words in one column, and the usual width."""
    usual = int(pd.Series(widths).mode().max())
    if not (longer := widths > usual).any():
        return cells, usual
    if not _ends_in_marks(cells, usual, longer):
        _refuse_row(cells.index[longer][0], widths[longer][0], usual)
    words = np.full(len(cells), "", dtype=object)
    words[longer] = [" ".join(row).strip() for row in cells[longer].iloc[:, usual:].to_numpy()]
    return cells.iloc[:, :usual].assign(**{str(usual): words}), usual


def _check_alignment(cells: pd.DataFrame, widths: Array, separator: str, n_headings: int) -> None:
    """Refuse a row whose cells may have slid into the wrong columns."""
    expected = n_headings or int(widths.min())
    wrong = (cells.iloc[:, expected:] != "").any(axis="columns").to_numpy() & bool(n_headings)
    if separator == ",":
        wrong |= widths > max(expected, widths.min())
        if wrong.any() and not n_headings and _ends_in_marks(cells, expected, wrong):
            return
    if wrong.any():
        _refuse_row(cells.index[wrong][0], widths[wrong][0], expected)


def _ends_in_marks(cells: pd.DataFrame, expected: int, longer: Array) -> bool:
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
