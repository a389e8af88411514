"""USGS files: the RDB of the National Water Information System, and the Water Data API's CSV.

In RDB, the codes of peaks and gage heights are those listed at the head of every peak file. The
words that stand in place of a value are the status codes of daily and instantaneous values.

The API's fields are those of USGS's client `dataretrieval`. Its qualifiers come as words, joined
by commas or written as a list.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from gevstats._files.cells import CLOCK_OF, Spelling
from gevstats._files.dates import in_stated_format, parse_dates, parse_years
from gevstats._files.delimited import TextTable
from gevstats._files.messages import choose
from gevstats._files.selection import (
    Choice,
    check_one_series,
    each_distinct,
    find_values,
    select_rows,
    stripped,
)
from gevstats._files.series import make_series
from gevstats._files.time_columns import build_index, find_time
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, worded
from gevstats._record.peak_codes import PeakCodes, peak_codes
from gevstats._record.provenance import dates_of, note_origin

_STATUS = ["ice", "ssn", "bkw", "pr", "rat", "eqp", "fld", "dis", "mnt", "pmp", "tst", "nd", "***"]
_DISCHARGE = 60  # parameter 00060, which the API gives with or without its zeros
_PEAK_CODES = {
    "historic (code 7)": "7",
    "affected by regulation or diversion (code 5 or 6)": "[56]",
    "only a bound (code 4 or 8)": "[48]",
    "affected by dam failure (code 3)": "3",
    "outside the systematic record (code O)": "O",
    "as a daily mean, not an instantaneous peak (code 1)": "1",
    "of uncertain year (code A)": "A",
    "affected by urbanization or other changes (code C)": "C",
}
_HEIGHT_CODES = {
    "affected by backwater (code 1)": "1",
    "not the highest of the year (code 2)": "2",
    "at another site or datum (code 3 or 6)": "[36]",
    "only a bound (code 4)": "4",
    "affected by debris or tides (code 7 or 8)": "[78]",
}
_VALUE_CODES = {"only a bound (code < or >)": "[<>]"}
_PARTIAL_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-00)?)?")
_FIRST_MONTH = 10

_API_NAMES = {_DISCHARGE: "discharge", 65: "gage height"}
_API_SERIES = [
    "monitoring_location_id",
    "parameter_code",
    "statistic_id",
    "time_series_id",
    "unit_of_measure",
]
_NO_FLOW = r"\b(?:ZEROFLOW|DRY)\b"


def _tidied(cells: pd.DataFrame) -> pd.DataFrame:
    """Put the headings back in lower case, however the file was saved since."""
    names = [name.lower().replace(" ", "_") for name in cells.columns]
    return cells.set_axis(names, axis="columns")


def _years_marked(marks: pd.Series[str], pattern: str, values: pd.Series[float]) -> list[int]:
    marked = marks.str.contains(pattern, case=False).to_numpy()
    return [int(year) for year in values.index[marked]]


def _highest_since(cells: pd.DataFrame, name: str, values: pd.Series[float]) -> list[list[int]]:
    if name not in cells:
        return []
    since = pd.to_numeric(cells[name], errors="coerce").to_numpy(dtype=float)
    stated = (since < values.index) & (since > 0) & values.notna().to_numpy()
    return [
        [int(year), int(then)]
        for year, then in zip(values.index[stated], since[stated], strict=True)
    ]


def _kept_as_they_stand(values: pd.Series[float]) -> str:
    """End a sentence about marked values."""
    remedy = worded("with_history", "With --threshold or --censor, the fit")
    advice = f" {remedy} allows for historic peaks and bounds." * any(peak_codes(values)[:3])
    return f"are kept as they stand; check that they belong in the fit.{advice}"


def is_rdb(cells: pd.DataFrame) -> bool:
    names = set(_tidied(cells.head(0)))
    return {"peak_dt", "peak_va"} <= names or {"agency_cd", "site_no", "datetime"} <= names


def read_rdb(table: TextTable, choice: Choice, spelling: Spelling) -> pd.Series[float]:
    cells = _tidied(table.cells)
    if not cells.columns.is_unique:
        raise ValueError("Two columns of the USGS file have the same heading; remove one.")
    if "site_no" in cells and "site_no" in (sites := set(cells["site_no"].unique())):
        raise ValueError(
            f"The file joins the tables of several sites: {listing(sorted(sites - {'site_no'}))}. "
            "Save one site to a file."
        )
    cells = select_rows(cells, choice.where)
    peaks = "peak_dt" in cells
    names = [
        name for name in cells.columns if not re.fullmatch(r".*_cd|site_no|datetime|.*:clock", name)
    ]
    column = choice.heading(cells) or ("peak_va" if peaks else find_values(cells, names))
    usual = "peak_dt" if peaks else "datetime"
    dated = choose(next(iter(choice.date_columns), usual), list(cells.columns), "date_column")
    index = _rdb_index(cells, dated, spelling)
    check_one_series(cells, choice.unsettled(cells, ["site_no"]), column, index)

    text = _replace_words(stripped(cells, column), spelling)
    series = make_series(replace(table, cells=cells), text, index, spelling, flags=not peaks)
    if peaks:
        _rdb_peak_codes(cells, series).store(series)
        note_origin(series, dates=dates_of(index, stripped(cells, dated), series))
    _report_rdb_codes(cells, series)
    return series


def _rdb_peak_codes(cells: pd.DataFrame, values: pd.Series[float]) -> PeakCodes:
    if values.name != "peak_va":  # The codes are about the flow.
        return PeakCodes([], [], [], [])
    marks = cells["peak_cd"] if "peak_cd" in cells else pd.Series("", cells.index)
    return PeakCodes(
        historic=_years_marked(marks, "7", values),
        less_than=_years_marked(marks, "4", values),
        greater_than=_years_marked(marks, "8", values),
        highest_since=_highest_since(cells, "year_last_pk", values),
    )


def _replace_words(cells: pd.Series[str], spelling: Spelling) -> pd.Series[str]:
    """Blank the words that mean no value, and write 0 for those that mean no flow."""
    dry = "0" if f"{_DISCHARGE:05}" in str(cells.name).split("_") else ""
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
    return each_distinct(lambda word: str(found.get(word, word)), cells)


def _report_rdb_codes(cells: pd.DataFrame, values: pd.Series[float]) -> None:
    """Count the values that a frequency analysis should not take at face value."""
    peaks = "peak_dt" in cells
    name, meanings = f"{values.name}_cd", _HEIGHT_CODES if peaks else _VALUE_CODES
    if values.name == "peak_va":
        name, meanings = "peak_cd", _PEAK_CODES
    if name not in cells:
        return
    codes = cells[name][values.notna().to_numpy()].value_counts()
    counts = {
        meaning: codes[[bool(re.search(pattern, code)) for code in codes.index]].sum()
        for meaning, pattern in meanings.items()
    }
    if notes := [f"{count} {meaning}" for meaning, count in counts.items() if count]:
        warn(
            f"Of {values.count()} {'peaks' if peaks else 'values'}, USGS marks "
            f"{', '.join(notes)}. They {_kept_as_they_stand(values)}",
            RecordWarning,
        )


def _whole_date(text: str) -> str:
    """An unknown day or month is 00, or left out. With no month, the year stands as written."""
    partial = _PARTIAL_DATE.fullmatch(text.removesuffix(".0"))
    return f"{partial[1]}-{int(partial[2] or 0) or 1:02}-01" if partial else text


def _rdb_index(cells: pd.DataFrame, name: str, spelling: Spelling) -> pd.Index:
    text = stripped(cells, name)
    if spelling.date_format:
        text = in_stated_format(text, spelling)
    if "peak_dt" in cells:
        days = parse_dates(each_distinct(_whole_date, text), spelling)
        return pd.Index(days.year + (days.month >= _FIRST_MONTH), dtype=np.int64, name="year")
    times = parse_dates(text, spelling, cells.get(name + CLOCK_OF))
    if "tz_cd" not in cells:
        return times
    # Standard time has no repeated hour in autumn.
    daylight = stripped(cells, "tz_cd").str.endswith("DT").to_numpy(dtype=np.int8)
    return pd.DatetimeIndex(times - daylight * np.timedelta64(1, "h"), name="date")


def is_api(cells: pd.DataFrame) -> bool:
    names = set(_tidied(cells.head(0)))
    if len(names) < cells.shape[1]:
        return False
    return {"parameter_code", "value"} <= names and bool({"time", "water_year"} & names)


def _qualifiers(cell: str) -> list[str]:
    return [word for word in re.findall(r"[A-Z][\w-]*", cell.upper()) if word not in ("NA", "NONE")]


def read_api(table: TextTable, choice: Choice, spelling: Spelling) -> pd.Series[float]:
    cells = select_rows(_tidied(table.cells), choice.where).astype(object)
    codes = pd.to_numeric(cells["parameter_code"], errors="coerce")
    if choice.unsettled(cells, ["parameter_code"]) and (codes == _DISCHARGE).any():
        cells, codes = cells[codes == _DISCHARGE], codes[codes == _DISCHARGE]
    column, peaks = choice.heading(cells) or "value", "water_year" in cells
    if peaks and not choice.date_columns:
        index: pd.Index = parse_years(stripped(cells, "water_year"))
    else:
        time = find_time(cells, choice.date_columns or ["time"], column, spelling)
        date_alone = {
            part: name for part, name in time.items() if part == "date" or CLOCK_OF in name
        }
        index = build_index(cells, date_alone or time, spelling)
    check_one_series(cells, choice.unsettled(cells, _API_SERIES), column, index)

    text = stripped(cells, column)
    marks = cells["qualifier"] if "qualifier" in cells else pd.Series("", cells.index)
    blank = text.isin([word for word in text.unique() if spelling.is_missing(word)])
    dry = blank & marks.str.upper().str.contains(_NO_FLOW) & (codes == _DISCHARGE)
    series = make_series(
        replace(table, cells=cells), text.mask(dry, "0"), index, spelling, flags=not peaks
    )
    if peaks:
        _api_peak_codes(cells, marks, series).store(series)
    if "time" in cells and index.name == "year":
        note_origin(series, dates=dates_of(index, cells["time"].str[:10], series))
    _report_qualifiers(marks, int(dry.sum()), series)
    if column == "value":
        series.name = _API_NAMES.get(codes.iloc[0], f"parameter {cells['parameter_code'].iloc[0]}")
    return series.sort_index(kind="stable")  # The service gives its rows in no order.


def _api_peak_codes(
    cells: pd.DataFrame, marks: pd.Series[str], values: pd.Series[float]
) -> PeakCodes:
    if values.index.name != "year":
        return PeakCodes([], [], [], [])
    return PeakCodes(
        historic=_years_marked(marks, r"\bHISTORIC", values),
        less_than=_years_marked(marks, r"\bLESS[ _]?THAN", values),
        greater_than=_years_marked(marks, r"\bGREATER[ _]?THAN", values),
        highest_since=_highest_since(cells, "peak_since", values),
    )


def _report_qualifiers(marks: pd.Series[str], n_dry: int, values: pd.Series[float]) -> None:
    what = "peaks" if values.attrs.get("peaks") else "values"
    counts: Counter[str] = Counter()
    for cell, count in marks.value_counts().items():
        counts.update(dict.fromkeys(_qualifiers(str(cell)), count))
    if counts:
        blanks = f"{n_dry} blanks marked dry are 0, and others" if n_dry else "Blanks"
        warn(
            f"Of {len(marks)} {what}, USGS marks "
            f"{', '.join(f'{count} {word}' for word, count in counts.most_common())}. {blanks} are "
            f"missing. The rest {_kept_as_they_stand(values)}",
            RecordWarning,
        )
