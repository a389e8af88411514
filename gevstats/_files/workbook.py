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
from gevstats._input.extras import require
from gevstats._messages.wording import listing, option

_FEWEST_ROWS = 3
Rows = dict[int, dict[int, str]]  # the cells that hold something, by row and column
_NEAR = 256  # columns; an empty one further right is dropped, so that a stray cell costs nothing
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


class _Number(str):
    """A cell that the workbook holds as a number, and not as text that looks like one."""


def sheet_text(content: bytes, sheet: str | None, decimal: str | None) -> str:
    with _reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    decoding.check_size(unpacked, "The unpacked workbook")
    with closing(_open(content, results=True)) as book:
        sheets = {each.title: each for each in book.worksheets}
        name = _only_table(sheets) if sheet is None else choose(sheet, sheets, "sheet")
        rows = _rows(sheets[name])
    if _has_formulas(content):
        with closing(_open(content, results=False)) as book:
            _mark_uncalculated(rows, _rows(book[name]))
    _spell_numbers(rows, decimal)
    return _as_lines(rows)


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
    """A program that writes formulas without calculating them leaves no result, or 0 for all."""
    formulas = [
        (row, column)
        for row, cells in written.items()
        for column, text in cells.items()
        if text.startswith("=")
    ]
    found = {place: results.get(place[0], {}).get(place[1]) for place in formulas}
    all_zero = len(found) >= _FEWEST_ROWS and set(found.values()) == {"0"}
    for (row, column), result in found.items():
        if result is None or all_zero:
            results.setdefault(row, {})[column] = UNCALCULATED


@contextmanager
def _reading() -> Iterator[None]:
    """openpyxl warns about styles, and fails on a damaged file with any kind of error."""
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
    """The one sheet with rows of numbers. A sheet of notes may hold a number or two."""
    counts = {
        name: sum(any(map(NUMBER_LIKE.fullmatch, row.values())) for row in rows.values())
        for name, sheet in sheets.items()
        if (rows := _rows(sheet, SAMPLE_ROWS))
    }
    if len(counts) == 1:
        return next(iter(counts))
    if not any(counts.values()):
        raise ValueError("No sheet of the workbook holds a table of numbers; check the file.")
    names = [name for name in counts if counts[name] >= min(_FEWEST_ROWS, max(counts.values()))]
    if len(names) > 1:
        raise ValueError(
            f"Several sheets hold numbers: {listing(map(repr, names))}. "
            f"Choose one with {option:sheet=}."
        )
    return names[0]


def _rows(sheet: Any, limit: int | None = None) -> Rows:
    """Styled cells that are empty may reach to the far corner of a sheet, and are passed over."""
    # Some programs state too small an extent, which would cut the table short.
    sheet.reset_dimensions()
    rows, size, padding = {}, 0, require("openpyxl.cell.read_only").EMPTY_CELL
    with _reading():
        for number, row in enumerate(islice(sheet.iter_rows(), limit)):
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
    """A number says nothing of how text beside it marks decimals, so write 2.5 as 25e-1 there."""
    mixed = {
        column
        for cells in rows.values()
        for column, text in cells.items()
        if "," in text and NUMBER_LIKE.fullmatch(text)
    }
    for cells in rows.values():
        for column, text in cells.items():
            if isinstance(text, _Number) and (decimal == "," or column in mixed):
                mantissa, _, power = text.removesuffix(".0").partition("e")
                whole, _, decimals = mantissa.partition(".")
                exponent = int(power or 0) - len(decimals)
                cells[column] = whole + decimals + f"e{exponent}" * bool(exponent)


def _as_lines(rows: Rows) -> str:
    used = {column for cells in rows.values() for column, text in cells.items() if text}
    columns = sorted(used | set(range(max((c for c in used if c < _NEAR), default=0))))
    decoding.check_size(len(columns) * len(rows), "The sheet")
    return "\n".join(
        "\t".join(rows[number].get(column, "") for column in columns) if number in rows else ""
        for number in range(max(rows, default=0) + 1)
    )


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    # 24:00 is stored as one whole day, which comes back as a duration or as a date in 1900.
    if isinstance(value, datetime.datetime) and value.year <= 1904 and value.month == 1:
        first_day = value.day == (1 if value.year == 1900 else 2) and not value.hour
        if first_day and not re.search("[yd]", re.sub(r"\[.*?\]", "", cell.number_format.lower())):
            return "24:00:00"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from looking like a thousand.
        return _Number(re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value)))
    if isinstance(value, datetime.datetime):
        # Times filled down a column drift by milliseconds.
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return " ".join(str(value).replace('"', "'").split())
