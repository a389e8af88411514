"""The one table in a gzip or zip archive, unpacked in memory."""

import gzip
import io
import re
import zipfile
import zlib

from gevstats._files.decoding import CHUNK, OTHER_DATA, check_size
from gevstats._files.messages import choose
from gevstats._messages import file_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option

ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}
_HIDDEN = re.compile(r"__MACOSX/.*|(?:.*/)?\.[^/]*|.*/")
_SAMPLE_BYTES = 20_000  # of a member, by which it is judged
_FEWEST_ROWS = 5  # of numbers, that make a member a table
_DIGIT = re.compile(rb"\d")
_MARKUP = re.compile(rb"<[A-Za-z/!?]")  # unlike a bound, such as <5
_NUMBER_IN_A_CELL = re.compile(rb'(?:^|[,;\t|>])[ "]{0,20}[-+]?\d')
_DEEPEST = 2  # archives, one within the other
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, UnicodeError)


def _gunzipped(content: bytes) -> bytes:
    """Return what a gzip file holds."""
    # Its stated size cannot be trusted, so it is measured before any of it is held in memory.
    size = 0
    with gzip.open(io.BytesIO(content)) as file:
        while chunk := file.read(CHUNK):
            size += len(chunk)
            check_size(size, "The unpacked file")
    return gzip.decompress(content)


def _read_member(archive: zipfile.ZipFile, name: str, size: int) -> bytes:
    """Return the first `size` bytes of a member."""
    entry = archive.getinfo(name)
    # Other methods unpack without a bound on memory.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("The archive is packed by an unusual method; unpack it first.")
    if entry.header_offset < 0:
        raise zipfile.BadZipFile("its start is missing")
    with archive.open(name) as file:
        return file.read(size)


def _first_lines(start: bytes) -> list[bytes]:
    """Return the lines at the start of a member, also if it is UTF-16. A PDF has none."""
    if start.startswith(b"%PDF"):
        return []
    return start.replace(b"\0", b"").splitlines()


def _may_be_table(start: bytes) -> bool:
    """Return whether a member starts with rows of numbers, or is itself packed."""
    if start.startswith((ZIP, _GZIP)):
        return True
    rows = [line for line in _first_lines(start) if _DIGIT.search(line)]
    return sum(not _MARKUP.search(row) for row in rows) >= _FEWEST_ROWS


def _may_hold_values(start: bytes) -> bool:
    """Return whether a member may be a record, if only a short one or one that we cannot read."""
    if start.startswith(OTHER_DATA):
        return True
    rows = [row for line in _first_lines(start) for row in line.split(b"</")]  # or XML's elements
    return sum(bool(_NUMBER_IN_A_CELL.search(row)) for row in rows) > 1  # One describes a station.


def _choose_member(archive: zipfile.ZipFile, wanted: str | None) -> str:
    """Return the name of the wanted member, or else of the only table."""
    names = [name for name in archive.namelist() if not _HIDDEN.fullmatch(name)]
    if wanted is not None:
        in_any_folder = [name for name in names if name.rpartition("/")[2] == wanted]
        if len(in_any_folder) == 1:
            return in_any_folder[0]
        return choose(wanted, names, "member")
    if not names:
        raise ValueError("The archive is empty; check that it is the right one.")
    tables = []
    others = []
    for name in names:
        start = _read_member(archive, name, _SAMPLE_BYTES)
        if _may_be_table(start):
            tables.append(name)
        elif _may_hold_values(start):
            others.append(name)
    tables = tables or names
    if len(tables) > 1:
        raise ValueError(
            f"Several members of the archive may hold the record: {listing(map(repr, tables))}. "
            f"Choose one with {option:member=}."
        )
    if left_out := [repr(name) for name in others if name not in tables]:
        warn(file_notes.MEMBERS_LEFT_OUT(member=tables[0], others=listing(left_out)), RecordWarning)
    return tables[0]


def _unzipped(content: bytes, member: str | None) -> bytes | None:
    """Return a zip archive's table, or None for a workbook, which is a zip too."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return None
        name = _choose_member(archive, member)
        size = archive.getinfo(name).file_size
        check_size(size, "The unpacked file")
        return _read_member(archive, name, size + 1)


def unpacked(content: bytes | str, member: str | None) -> bytes | str:
    """Return what an archive holds, and any other content as it is."""
    for depth in range(_DEEPEST + 1):
        if isinstance(content, str) or not content.startswith((ZIP, _GZIP)):
            break
        is_zip = content.startswith(ZIP)
        try:
            inner = _unzipped(content, member) if is_zip else _gunzipped(content)
        except _DAMAGE as error:
            raise ValueError(
                f"The file is not a readable xlsx workbook or archive ({error}). Fetch it again, "
                "or save its table as CSV."
            ) from None
        if inner is None:
            break
        if depth == _DEEPEST:
            raise ValueError("The file is an archive within archives; unpack it first.")
        content = inner
        if is_zip:
            member = None  # It has been used.
    if member is not None:
        raise ValueError(f"The file is not a zip archive; leave out {option:member={member!r}}.")
    return content
