"""The one table in a gzip or zip archive, unpacked in memory."""

import gzip
import io
import re
import zipfile
import zlib

from gevstats._files.decoding import CHUNK, check_size
from gevstats._files.messages import choose
from gevstats._messages.wording import listing, option

ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}
_HIDDEN = re.compile(r"__MACOSX/.*|(?:.*/)?\.[^/]*|.*/")
_FEWEST_ROWS = 5  # of numbers, that make a member a table
_ROW = re.compile(rb"(?m)^[^<\n]*\d[^<\n]*$")
_DEEPEST = 2  # archives, one within the other
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, UnicodeError)


def _gunzipped(content: bytes) -> bytes:
    """Its stated size cannot be trusted, so it is measured before any of it is kept."""
    size = 0
    with gzip.open(io.BytesIO(content)) as file:
        while chunk := file.read(CHUNK):
            check_size(size := size + len(chunk), "The unpacked file")
    return gzip.decompress(content)


def _start(archive: zipfile.ZipFile, name: str, size: int) -> bytes:
    # Other methods unpack without a bound on memory.
    if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("The archive is packed by an unusual method; unpack it first.")
    if archive.getinfo(name).header_offset < 0:
        raise zipfile.BadZipFile("its start is missing")
    with archive.open(name) as file:
        return file.read(size)


def _is_table(start: bytes) -> bool:
    if start.startswith((ZIP, _GZIP, b"%PDF")):
        return not start.startswith(b"%PDF")
    return len(_ROW.findall(start.replace(b"\r", b"\n")[:20_000])) >= _FEWEST_ROWS


def _member(archive: zipfile.ZipFile, wanted: str | None) -> str:
    names = [name for name in archive.namelist() if not _HIDDEN.fullmatch(name)]
    if wanted is not None:
        in_folder = [name for name in names if name.rpartition("/")[2] == wanted]
        return in_folder[0] if len(in_folder) == 1 else choose(wanted, names, "member")
    if not names:
        raise ValueError("The archive is empty; check that it is the right one.")
    tables = [name for name in names if _is_table(_start(archive, name, 20_000))] or names
    if len(tables) > 1:
        raise ValueError(
            f"Several members of the archive may hold the record: {listing(map(repr, tables))}. "
            f"Choose one with {option:member=}."
        )
    return tables[0]


def _unzipped(content: bytes, member: str | None) -> bytes | None:
    """Return None for a workbook, which is a zip too."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return None
        name = _member(archive, member)
        check_size(size := archive.getinfo(name).file_size, "The unpacked file")
        return _start(archive, name, size + 1)


def unpacked(content: bytes | str, member: str | None) -> bytes | str:
    """Return what an archive holds, and any other content as it is."""
    for depth in range(_DEEPEST + 1):
        if isinstance(content, str) or not content.startswith((ZIP, _GZIP)):
            break
        try:
            inner = _unzipped(content, member) if content.startswith(ZIP) else _gunzipped(content)
        except _DAMAGE as error:
            raise ValueError(
                f"The file is not a readable xlsx workbook or archive ({error}). Fetch it again, "
                "or save its table as CSV."
            ) from None
        if inner is None:
            break
        if depth == _DEEPEST:
            raise ValueError("The file is an archive within archives; unpack it first.")
        content, member = inner, None if content.startswith(ZIP) else member
    if member is not None:
        raise ValueError(f"The file is not a zip archive; leave out {option:member={member!r}}.")
    return content
