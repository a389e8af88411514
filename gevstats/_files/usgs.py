"""The conventions of the USGS National Water Information System.

The peak codes are those listed at the head of every peak file. The words that stand in place
of a value are the status codes of daily and instantaneous values.
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from gevstats._files.cells import Spelling
from gevstats._files.columns import find_values, stripped
from gevstats._files.dates import parse_dates
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing

_STATUS = ["ice", "ssn", "bkw", "pr", "rat", "eqp", "fld", "dis", "mnt", "pmp", "tst", "nd", "***"]
_DISCHARGE = "00060"
_PEAK_CODES = {
    "historic (code 7)": "7",
    "affected by regulation or diversion (code 5 or 6)": "[56]",
    "only a bound (code 4 or 8)": "[48]",
    "affected by dam failure (code 3)": "3",
    "outside the systematic record (code O)": "O",
}
_VALUE_CODES = {"only a bound (code < or >)": "[<>]"}
_PARTIAL_DATE = r"^(\d{4})-(0\d|1[0-2])-00$"
_FIRST_MONTH = 10


def recognise(cells: pd.DataFrame) -> pd.DataFrame | None:
    """The table with headings in lower case if it is from USGS, however it was saved since."""
    cells = cells.rename(columns=lambda name: name.lower().replace(" ", "_"))
    if not (
        {"peak_dt", "peak_va"} <= set(cells) or {"agency_cd", "site_no", "datetime"} <= set(cells)
    ):
        return None
    if not cells.columns.is_unique:
        raise ValueError("Two columns of the USGS file have the same heading; remove one.")
    if "site_no" in cells:
        sites = {site.strip() for site in cells["site_no"].unique()} - {"site_no", ""}
        if len(sites) > 1:
            raise ValueError(
                f"The file holds several sites: {listing(sorted(sites))}. Save one site to a file."
            )
    return cells


def value_column(cells: pd.DataFrame) -> str:
    if "peak_va" in cells:
        return "peak_va"
    names = [name for name in cells.columns if not re.fullmatch(r".*_cd|site_no|datetime", name)]
    return find_values(cells, names)


def date_column(cells: pd.DataFrame) -> str:
    return "peak_dt" if "peak_dt" in cells else "datetime"


def replace_words(cells: pd.Series[str], spelling: Spelling) -> pd.Series[str]:
    """Blank the words that mean no value, and write 0 for those that mean no flow."""
    dry = "0" if _DISCHARGE in str(cells.name) else ""
    meanings = dict.fromkeys(_STATUS, "") | {"zfl": dry, "dry": dry}
    found = {
        word: meanings[word.lower()]
        for word in cells.unique()
        if word.lower() in meanings and not spelling.is_missing(word)
    }
    if not found:
        return cells
    notes = (
        f"{(cells == word).sum()} marked {word} read as {meaning or 'missing'}"
        for word, meaning in found.items()
    )
    warn(f"The USGS file has words in place of values: {', '.join(notes)}.", RecordWarning)
    return cells.map(lambda word: found.get(word, word))


def report_codes(cells: pd.DataFrame, values: pd.Series[float]) -> None:
    """Count the values that a frequency analysis should not take at face value."""
    peaks = "peak_dt" in cells
    name = "peak_cd" if peaks else f"{values.name}_cd"
    if name not in cells:
        return
    codes = cells[name][values.notna()].value_counts()
    counts = {
        meaning: codes[[bool(re.search(pattern, code)) for code in codes.index]].sum()
        for meaning, pattern in (_PEAK_CODES if peaks else _VALUE_CODES).items()
    }
    if notes := [f"{count} {meaning}" for meaning, count in counts.items() if count]:
        warn(
            f"Of {values.count()} {'peaks' if peaks else 'values'}, USGS marks "
            f"{', '.join(notes)}. They are kept as they stand; check that they belong in the fit.",
            RecordWarning,
        )


def build_index(cells: pd.DataFrame, name: str, dayfirst: bool | None) -> pd.Index:
    text = stripped(cells, name)
    if "peak_dt" in cells:
        # An unknown day or month is written 00. With no month, the year stands as it is written.
        text = text.str.replace(_PARTIAL_DATE, r"\1-\2-01", regex=True).str.replace("-00-", "-01-")
        days = parse_dates(text, dayfirst)
        return pd.Index(days.year + (days.month >= _FIRST_MONTH), dtype=np.int64, name="year")
    times = parse_dates(text, dayfirst)
    if "tz_cd" not in cells:
        return times
    # Standard time has no repeated hour in autumn.
    daylight = stripped(cells, "tz_cd").str.endswith("DT").to_numpy(dtype=np.int64)
    return pd.DatetimeIndex(times - daylight * np.timedelta64(1, "h"), name="date")
