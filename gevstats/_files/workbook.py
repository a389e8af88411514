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

from gevstats._extras import require
from gevstats._files.cells import NUMBER_LIKE, SAMPLE_ROWS
from gevstats._files.decoding import check_size
from gevstats._files.messages import choose
from gevstats._wording import listing

SIGNATURE = b"PK\x03\x04"
_FEWEST_ROWS = 3


def sheet_text(content: bytes, sheet: str | None) -> str:
    openpyxl = require("openpyxl")
    with _reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    check_size(unpacked, "The unpacked workbook")
    with _reading():
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    with closing(book):
        sheets = {each.title: each for each in book.worksheets}
        name = _only_table(sheets) if sheet is None else choose(sheet, sheets, "sheet")
        return "\n".join(_lines(sheets[name]))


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
        name: sum(any(map(NUMBER_LIKE.fullmatch, line.split("\t"))) for line in lines)
        for name, sheet in sheets.items()
        if (lines := _lines(sheet, SAMPLE_ROWS))
    }
    if not any(counts.values()):
        raise ValueError("No sheet of the workbook holds a table of numbers; check the file.")
    names = [name for name in counts if counts[name] >= min(_FEWEST_ROWS, max(counts.values()))]
    if len(names) > 1:
        raise ValueError(
            f"Several sheets hold numbers: {listing(map(repr, names))}. Choose one with sheet=."
        )
    return names[0]


def _lines(sheet: Any, limit: int | None = None) -> list[str]:
    # Some programs state too small an extent, which would cut the table short.
    sheet.reset_dimensions()
    lines, size = [], 0
    with _reading():
        for row in islice(sheet.iter_rows(values_only=True), limit):
            lines.append("\t".join(map(_text, row)))
            size += len(lines[-1]) + 1
            check_size(size, "The sheet")
    width = max((line.count("\t") for line in lines), default=0)
    check_size(size + width * len(lines), "The sheet")
    return [line + "\t" * (width - line.count("\t")) for line in lines]


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from looking like a thousand.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    if isinstance(value, datetime.datetime):
        # Times filled down a column drift by milliseconds.
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return " ".join(str(value).replace('"', "'").split())
