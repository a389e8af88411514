"""The way in for files: ``read_record`` and its options."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import IO, TYPE_CHECKING

from gevstats._extras import require

if TYPE_CHECKING:
    import pandas as pd


def read_record(
    source: str | os.PathLike[str] | IO[bytes] | IO[str],
    *,
    column: str | None = None,
    date_column: str | None = None,
    sheet: str | None = None,
    missing: float | str | Iterable[float | str] = (),
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
) -> pd.Series[float]:
    r"""Read one series from a USGS file, delimited text or an xlsx workbook.

    The format is recognised by content. The options are needed only where the file is
    ambiguous, and the error then names the one that settles it.

    Parameters
    ----------
    source : path or open file
        At most 500 MB; a workbook counts unpacked.
    column : str, optional
        The heading of the values, in any letter case. A column without a heading is
        ``"column 1"``, ``"column 2"`` and so on, by its position.
    date_column : str, optional
        The heading of the dates or years.
    sheet : str, optional
        The name of the sheet, in a workbook with numbers on several.
    missing : number, str or a sequence of them, optional
        Codes that mean no value, such as ``-9999`` or ``"M"``. Blanks and the usual
        spellings of ``NA`` always do.
    decimal : {".", ","}, optional
        The decimal mark. The other mark may group thousands.
    dayfirst : bool, optional
        Whether ``01/02/2024`` is the first of February.
    encoding : str, optional
        For text that is not UTF-8, UTF-16 or Windows-1252.

    Returns
    -------
    pandas.Series
        Floats in the order of the file, named after their column, with NaN for missing
        values. The index holds dates for a dated record, integers named ``"year"`` for a
        table by year, and row counts for a bare column. USGS peaks are indexed by water
        year as USGS labels it: by the year in which it *ends*.

    Raises
    ------
    ValueError
        If the file is ambiguous or too large, or a cell is unreadable.

    Warns
    -----
    RecordWarning
        For a year listed twice, a value that may be a missing-value code, USGS words in
        place of values, and USGS values that are historic, regulated or only a bound.

    See Also
    --------
    annual_maxima, annual_minima

    Examples
    --------
    >>> import io
    >>> from gevstats import read_record
    >>> file = io.StringIO("Year;Peak\n2001;1.204,5\n2002;-9999\n2003;987,0\n")
    >>> read_record(file, missing=-9999)
    year
    2001    1204.5
    2002       NaN
    2003     987.0
    Name: Peak, dtype: float64
    """
    require("pandas")
    from gevstats._files import cells, decoding, delimited, series, workbook

    if decimal not in (None, ".", ","):
        raise ValueError(
            f"decimal={decimal!r} is no decimal mark; pass decimal='.' or decimal=','."
        )
    if dayfirst not in (None, True, False):
        raise TypeError(f"dayfirst={dayfirst!r} is not understood; pass True or False.")
    spelling = cells.Spelling(cells.missing_codes(missing), decimal, dayfirst)

    content = decoding.load(source)
    if isinstance(content, bytes) and content.startswith(workbook.SIGNATURE):
        table = delimited.read_table(workbook.sheet_text(content, sheet), spelling, separator="\t")
    elif sheet is not None:
        raise ValueError(f"The file is not an xlsx workbook; leave out sheet={sheet!r}.")
    else:
        table = delimited.read_table(decoding.decode(content, encoding), spelling)
    return series.from_table(table, column, date_column, spelling)
