"""One sheet of an xlsx workbook, as tab-separated text with a line for each row."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from gevstats._files import decoding
from gevstats._files.cells import NUMBER_LIKE, SAMPLE_ROWS, UNCALCULATED
from gevstats._files.messages import choose
from gevstats._files.serials import meant_time
from gevstats._input.extras import require
from gevstats._messages.wording import listing, option

Rows = dict[int, dict[int, str]]  # the cells that hold something, by row and column

_FEWEST_ROWS = 3  # of numbers, that make a sheet a table
_FEWEST_ZEROS = 3  # that show formulas to be uncalculated, if none has another result
_NEAR = 256  # columns; an empty one further right is dropped, so that a stray cell costs nothing
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


class _Number(str):
    """A cell that the workbook holds as a number, and not as text that looks like one."""


def sheet_text(
    content: bytes, sheet: str | None, decimal: str | None
) -> tuple[str, datetime.datetime]:
    """Return the text of the named sheet, or else of the only table, and the workbook's epoch."""
    with _reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    decoding.check_size(unpacked, "The unpacked workbook")
    with closing(_open(content, results=True)) as book:
        sheets = {worksheet.title: worksheet for worksheet in book.worksheets}
        name = _only_table(sheets) if sheet is None else choose(sheet, sheets, "sheet")
        rows = _rows(sheets[name])
        epoch = book.epoch
    if _has_formulas(content):
        with closing(_open(content, results=False)) as book:
            _mark_uncalculated(rows, _rows(book[name]))
    _spell_numbers(rows, decimal)
    return _as_lines(rows), epoch


def _open(content: bytes, results: bool) -> Any:
    """Open a workbook to read the results of its formulas, or the formulas themselves."""
    openpyxl = require("openpyxl")
    with _reading():
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results)


def _has_formulas(content: bytes) -> bool:
    with _reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [name for name in archive.namelist() if "worksheets/" in name]
        return any(_FORMULA.search(archive.read(name)) for name in names)


def _mark_uncalculated(results: Rows, written: Rows) -> None:
    """Put `UNCALCULATED` among the `results` wherever a formula has none.

    A program that writes formulas without calculating them leaves no result, or 0 for all.
    """
    formula_results = {
        (row, column): results.get(row, {}).get(column)
        for row, cells in written.items()
        for column, text in cells.items()
        if text.startswith("=")
    }
    all_zero = len(formula_results) >= _FEWEST_ZEROS and set(formula_results.values()) == {"0"}
    for (row, column), result in formula_results.items():
        if result is None or all_zero:
            results.setdefault(row, {})[column] = UNCALCULATED


@contextmanager
def _reading() -> Iterator[None]:
    """Silence openpyxl's warnings about styles, and reword its many errors for a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except MemoryError:
        raise
    except Exception as error:
        raise ValueError(
            f"The file is a zip archive, but not a readable xlsx workbook ({error}). "
            "Unpack it, or save it again as xlsx or CSV."
        ) from error


def _only_table(sheets: dict[str, Any]) -> str:
    """Return the one sheet with rows of numbers. A sheet of notes may hold a number or two."""
    counts = {}
    for name, sheet in sheets.items():
        rows = _rows(sheet, SAMPLE_ROWS)
        if rows:
            counts[name] = sum(
                any(map(NUMBER_LIKE.fullmatch, row.values())) for row in rows.values()
            )
    if len(counts) == 1:
        return next(iter(counts))
    if not any(counts.values()):
        raise ValueError("No sheet of the workbook holds a table of numbers; check the file.")
    fewest = min(_FEWEST_ROWS, max(counts.values()))
    names = [name for name, count in counts.items() if count >= fewest]
    if len(names) > 1:
        raise ValueError(
            f"Several sheets hold numbers: {listing(map(repr, names))}. "
            f"Choose one with {option:sheet=}."
        )
    return names[0]


def _rows(sheet: Any, limit: int | None = None) -> Rows:
    """Return the text of a sheet's cells, in at most `limit` rows from the top."""
    # Some programs state too small an extent, which would cut the table short.
    sheet.reset_dimensions()
    padding = require("openpyxl.cell.read_only").EMPTY_CELL
    rows = {}
    size = 0
    with _reading():
        for number, row in enumerate(islice(sheet.iter_rows(), limit)):
            # Styled cells that are empty may reach to the far corner of a sheet.
            stored = [cell for cell in row if cell is not padding]
            # A formula whose result is empty text has the type "str".
            cells = {
                cell.column - 1: _text(cell)
                for cell in stored
                if cell.value is not None or cell.data_type == "str"
            }
            if cells:
                rows[number] = cells
                size += sum(map(len, cells.values()))
            if size > decoding.SIZE_LIMIT:
                break
    decoding.check_size(size, "The sheet")
    return rows


def _spell_numbers(rows: Rows, decimal: str | None) -> None:
    """Rewrite stored numbers without a point, wherever text may mark decimals by a comma.

    A stored number says nothing of how the text beside it marks decimals.
    """
    columns_with_commas = {
        column
        for cells in rows.values()
        for column, text in cells.items()
        if "," in text and NUMBER_LIKE.fullmatch(text)
    }
    for cells in rows.values():
        for column, text in cells.items():
            if isinstance(text, _Number) and (decimal == "," or column in columns_with_commas):
                cells[column] = _without_point(text)


def _without_point(number: str) -> str:
    """Return a number such as 2.5 as 25e-1."""
    mantissa, _, power = number.removesuffix(".0").partition("e")
    whole, _, decimals = mantissa.partition(".")
    exponent = int(power or 0) - len(decimals)
    digits = whole + decimals
    return f"{digits}e{exponent}" if exponent else digits


def _as_lines(rows: Rows) -> str:
    """Return a line for every row, empty or not, so that messages give the sheet's own numbers."""
    used = {column for cells in rows.values() for column, text in cells.items() if text}
    last_near = max((column for column in used if column < _NEAR), default=0)
    columns = sorted(used | set(range(last_near)))
    decoding.check_size(len(columns) * len(rows), "The sheet")
    lines = [""] * (max(rows, default=0) + 1)
    for number, cells in rows.items():
        lines[number] = "\t".join(cells.get(column, "") for column in columns)
    return "\n".join(lines)


def _is_end_of_day(time: datetime.datetime, cell: Any) -> bool:
    """Return whether a cell's date is really 24:00, which is stored as one whole day.

    That comes back as the first day of the workbook's calendar, which starts in 1900 or 1904.
    """
    if time.year > 1904 or time.month != 1:
        return False
    first_day = 1 if time.year == 1900 else 2
    if time.day != first_day or time.hour:
        return False
    number_format = re.sub(r"\[.*?\]", "", cell.number_format.lower())
    shows_date = re.search("[yd]", number_format)
    return not shows_date


def _text(cell: Any) -> str:
    """Return a cell's value as it would stand in a text file."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        if _is_end_of_day(value, cell):
            return "24:00:00"
        # Times filled down a column drift by milliseconds.
        return meant_time(value).isoformat(" ", "seconds")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        hours, minutes = divmod(minutes, 60)
        return f"{hours:02}:{minutes:02}:{seconds:02}"
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from looking like a thousand.
        return _Number(re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value)))
    return " ".join(str(value).replace('"', "'").split())
