"""From delimited text to a table of cells that know their line numbers."""

import csv
import io
import re
from dataclasses import dataclass

import pandas as pd

from gevstats._files.cells import (
    DATE,
    NUMBER_LIKE,
    SAMPLE_ROWS,
    YEAR,
    Spelling,
    is_run_of_years,
    mostly,
    time_part,
)
from gevstats._files.decoding import check_size
from gevstats._files.layout import find_start

_SKIPPED = re.compile(
    r"""(?:[\s,;|]|"")*+$                                       # an empty row
    | [\s"]*+\#(?![A-Z/0]+[!?]|N/A|\#+"?(?:$|[,;\t]+[^,;\t]))   # a comment, but not #DIV/0!
    | sep=.$                                                    # a hint for Excel
    | ```                                                       # the fence of a pasted table
    | "?\d++s(?:[\s,;"]++\d++[sdn]\b){2}                        # the column widths of USGS RDB
    """,
    re.VERBOSE,
)
_GROUPED = {
    ",": re.compile(r"[-+]?(?:[\d.\s]+(?:,\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d*)?)"),
    " ": re.compile(r"[-+]?\d{1,3}(?: \d{3})*(?:[.,]\d+)?"),
}
# A control character that no table holds, so it leaves each line in one piece.
_NO_SEPARATOR = "\x1f"


@dataclass(frozen=True)
class TextTable:
    """Cells as text, indexed by line number, and the separator that stood between them."""

    cells: pd.DataFrame
    separator: str


def read_table(text: str, spelling: Spelling, separator: str | None = None) -> TextTable:
    lines = text.split("\n")
    numbers = [number for number, line in enumerate(lines, 1) if not _SKIPPED.match(line)]
    lines = [lines[number - 1] for number in numbers]
    if not lines:
        raise ValueError("The file is empty, or holds only comments; check that it was saved.")
    try:
        separator = separator or _find_separator(lines[:SAMPLE_ROWS], spelling.decimal)
        if separator == " ":
            lines = [line.replace("\t", " ").strip() for line in lines]
        if '"' in text and any(line.count('"') % 2 for line in lines):
            lines, numbers = _join_quoted(lines, numbers, separator)
        rows = [_split(line, separator) for line in lines[:SAMPLE_ROWS]]
        header, start = find_start(rows, spelling)
        headings = [] if header is None else rows[header]
        cells = _parse(lines[start:], numbers[start:], separator, headings)
    except (csv.Error, pd.errors.ParserError) as error:
        raise ValueError(f"The file is not a readable table ({error}); save it as CSV.") from None
    return TextTable(cells, separator)


def _split(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _find_separator(lines: list[str], decimal: str | None) -> str:
    """The first of the usual separators that splits most of the lines with numbers."""
    lines = [line.strip(" ") for line in lines]
    body = [line for line in lines if re.search(r"\d", line)]
    body = body[len(body) // 2 :]
    for separator in "\t;|, ":
        rows = [_split(line, separator) for line in body]
        is_split = 2 * sum(len(row) > 1 for row in rows) >= len(rows) > 0
        if is_split and not _is_one_column(lines, separator, decimal):
            return separator
    return _NO_SEPARATOR


def _is_one_column(lines: list[str], separator: str, decimal: str | None) -> bool:
    """Whether the commas or spaces stand inside the cells of a bare column, as in 12,5."""
    if separator not in _GROUPED:
        return False
    if mostly(DATE, lines):
        return True
    start = next((i for i, line in enumerate(lines) if NUMBER_LIKE.fullmatch(line)), len(lines))
    body = [line for line in lines[start:] if NUMBER_LIKE.fullmatch(line)]
    if 2 * len(body) <= len(lines) - start or not all(map(_GROUPED[separator].fullmatch, body)):
        return False
    above = [_split(line, separator) for line in lines[:start]]
    if any(len(row) > 1 and (time_part(row[0]) or NUMBER_LIKE.fullmatch(row[0])) for row in above):
        return False
    if decimal == "," or (separator == " " and any(" " not in line for line in body)):
        return True
    leading = [line.split(separator)[0] for line in body]
    if is_run_of_years(leading) or (above and len(above[-1]) > 1):
        return False
    if decimal or any(separator not in line for line in body):
        return True
    if above and not mostly(YEAR, leading):
        return True
    raise ValueError(
        f"A line such as {body[0]!r} may be one number or two columns. For one number, pass "
        "decimal=',' or decimal='.' to name its decimal mark. For two columns, add a header."
    )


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


def _parse(
    lines: list[str], numbers: list[int], separator: str, headings: list[str]
) -> pd.DataFrame:
    if not lines:
        raise ValueError("The file holds no rows of numbers; check that it is the right one.")
    widths = pd.Series(
        [
            len(_split(line, separator))
            if '"' in line or separator == " "
            else line.count(separator) + 1
            for line in lines
        ],
        index=numbers,
    )
    if len(headings) == 1 < widths.min():
        headings = []  # A title, above a table without a header.
    if separator == " " and len(headings) != widths.max():
        headings = []  # Headings of several words cannot be matched with their columns.
    width = max(int(widths.max()), len(headings))
    check_size(width * len(lines), "The table")
    # A first line of full width makes pandas pad the short rows.
    padding = separator.join(map(str, range(width)))
    cells = pd.read_csv(
        io.BytesIO("\n".join([padding, *lines]).encode(errors="replace")),
        sep=separator,
        dtype=object,
        na_filter=False,
        skipinitialspace=True,
        skip_blank_lines=False,
    ).set_axis(widths.index)
    _check_alignment(cells, widths, separator, len(headings))
    names = _distinct(headings + [""] * (width - len(headings)))
    return cells.set_axis(names, axis="columns")


def _check_alignment(
    cells: pd.DataFrame, widths: "pd.Series[int]", separator: str, n_headings: int
) -> None:
    """Refuse a row whose cells may have slid into the wrong columns."""
    expected = n_headings or int(widths.min())
    wrong = (cells.iloc[:, expected:] != "").any(axis="columns") & bool(n_headings)
    if separator == ",":
        wrong |= widths > max(expected, widths.min())
    elif separator == " ":
        expected = int(widths.mode().max())
        wrong |= widths != expected
    if wrong.any():
        line = widths.index[wrong][0]
        raise ValueError(
            f"The row on line {line} has {widths.loc[line]} cells where {expected} are expected. "
            "Give every row the same columns, and put quotes round a cell that holds the "
            'separator, such as "1,234".'
        )


def _distinct(headings: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for position, heading in enumerate(headings, 1):
        name = " ".join(heading.split()) or f"column {position}"
        names[f"{name} (column {position})" if name in names else name] = None
    return list(names)
