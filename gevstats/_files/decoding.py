"""From a path or an open file to text."""

import codecs
import os
import re
from typing import IO, Any

from gevstats._messages.wording import option

SIZE_LIMIT = 500_000_000  # bytes
CHUNK = 1 << 20  # bytes that are read at a time
_FORMAT_SAMPLE = 4000  # characters, in which another format of text must show
_ENCODING_SAMPLE = 2000  # bytes, in which UTF-16 must show

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an xls or password-protected workbook; save it as plain xlsx or CSV",
    b"%PDF": "a PDF; save its table as CSV",
    **dict.fromkeys(
        [b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"],
        "NetCDF or HDF5; open it with xarray.open_dataset, and give one variable to "
        "annual_maxima or annual_minima",
    ),
}
OTHER_DATA = tuple(signature for signature in _OTHER_FORMATS if signature != b"%PDF")
_JSON = r'\A\s*(?:\{\s*"|\[\s*[\[{"]|\[\s*-?[\d.]+\s*,)'
_WATSTORE = r"(?m)^[ZHNY][ \d]\d{7}[ \d]{7}.*\n(?:[^3].*\n)*3[ \d]\d{7}[ \d]{7}\d{4}"
_OTHER_TEXT = {
    _JSON: "JSON; load it with pandas.read_json or pandas.json_normalize",
    _WATSTORE: "WATSTORE, the fixed-width input of PeakFQ; download the peaks as CSV, or load it "
    "with pandas.read_fwf",
}


def check_size(size: int, what: str = "The file") -> None:
    """Refuse a count of bytes or of cells that is over the limit."""
    if size > SIZE_LIMIT:
        raise ValueError(
            f"{what} is larger than the limit of {SIZE_LIMIT / 1e6:g} MB. "
            "Save only the dates and the column that you need, as CSV."
        )


def _refuse_other_formats(content: bytes) -> None:
    for signature, description in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise ValueError(f"The file is {description}.")


def load(source: str | os.PathLike[str] | IO[Any]) -> bytes | str:
    """Return everything in the source, which need not be seekable."""
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            _refuse_other_formats(file.peek())
            check_size(os.fstat(file.fileno()).st_size)
            return load(file)
    if not hasattr(source, "read"):
        raise TypeError(f"The source must be a path or an open file, not {type(source).__name__}.")
    chunks = []
    size = 0
    try:
        while chunk := source.read(CHUNK):
            chunks.append(chunk)
            size += len(chunk)
            check_size(size)
    except UnicodeError as error:
        raise ValueError(
            f"The file was opened with the wrong encoding ({error}). Open it in binary mode."
        ) from None
    return "".join(chunks) if isinstance(chunk, str) else b"".join(chunks)


def decode(content: bytes | str, encoding: str | None) -> str:
    """Return text with plain line ends and without a byte-order mark."""
    text = content if isinstance(content, str) else _decode_bytes(content, encoding)
    if "\0" in text:
        raise ValueError(
            "The file is neither text nor an xlsx workbook. "
            f"Save it as CSV, or pass {option:encoding=}."
        )
    # 0x1a is the end-of-file mark of DOS programs.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:  # Two carriage returns come of converting the line ends twice.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for pattern, description in _OTHER_TEXT.items():
        if re.search(pattern, text[:_FORMAT_SAMPLE]):
            raise ValueError(f"The file is {description}, and pass on a Series indexed by date.")
    return text


def _decode_bytes(content: bytes, encoding: str | None) -> str:
    """Return text in the stated encoding, or else in Unicode, or else in Windows-1252."""
    _refuse_other_formats(content)
    encoding = encoding or _wide_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(
            f"{option:encoding={encoding!r}} is unknown; try {option:encoding='cp1252'}."
        ) from None
    except UnicodeError as error:
        if encoding:
            raise ValueError(
                f"The file is not {encoding} ({error}); check {option:encoding=}."
            ) from None
    # The Windows code pages agree on digits and separators, so a wrong one garbles only headings.
    return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _wide_encoding(content: bytes) -> str | None:
    """Return the name of the encoding if it is UTF-16 or UTF-32."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    even = content[0:_ENCODING_SAMPLE:2]
    odd = content[1:_ENCODING_SAMPLE:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None
