"""The .AM and .PT files of the UK's National River Flow Archive: sections, each closed by [END]."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from gevstats._files.cells import Spelling, month_number
from gevstats._files.dates import parse_dates
from gevstats._files.delimited import TextTable
from gevstats._files.selection import Choice, select_rows
from gevstats._files.series import make_series
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import year_ranges
from gevstats._record.provenance import dates_of, listed_peaks, note_origin
from gevstats._record.years import read_year

_VALUES = re.compile(r'(?im)^[\s"]*\[(AM|POT) Values\]')
_HEADING = re.compile(r'[\s"]*\[(.*)\][\s",;]*')
Rows = dict[int, list[str]]  # the fields of a section, by line
_DAYS_A_YEAR = 365.25
_UNITS = {"flow": "m3/s", "stage": "m"}


def is_uk(text: str) -> bool:
    return bool(_VALUES.search(text[:20_000]))


def _sections(text: str) -> dict[str, dict[int, list[str]]]:
    """Return each section's rows of fields, by line."""
    sections: dict[str, dict[int, list[str]]] = {}
    rows: dict[int, list[str]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if heading := _HEADING.fullmatch(line):
            name = heading[1].strip().lower()
            if name in sections and name != "end":
                raise ValueError(
                    f"Line {number} starts [{heading[1]}] again. Save one station to a file."
                )
            rows = sections[name] = {}
        elif any(fields := [field.strip(' "') for field in re.split(r"[,;\t]", line)]):
            rows[number] = fields
    return sections


def _first_month(details: dict[int, list[str]]) -> int:
    for key, *stated in details.values():
        if key.lower() == "year type" and stated:
            if "calendar" in stated[0].lower():
                return 1
            if len(stated) > 1 and (month := month_number(stated[1])):
                return month
    return 10


def _water_years(times: pd.DatetimeIndex, first_month: int) -> pd.Index:
    """The UK's water day begins at 09:00, so a peak on a year's first date may end the last."""
    timed = (times != times.normalize()).any()
    times = times - pd.Timedelta(hours=9 * timed)
    years = np.asarray(times.year - (times.month < first_month), dtype=np.int64)
    if not timed:
        shared = pd.Index(years).duplicated(keep=False)
        years = years - (
            (times.month == first_month) & (times.day == 1) & shared & ~np.isin(years - 1, years)
        )
    return pd.Index(years, name="year")


def _rejected(rows: dict[int, list[str]], years: pd.Index) -> np.ndarray:
    rejected = np.zeros(len(years), dtype=bool)
    for number, fields in rows.items():
        ends = [read_year(field) for field in fields if field]
        if len(ends) > 2 or ends[0] is None or ends[-1] is None or ends[0] > ends[-1]:
            raise ValueError(f"Line {number} is not a first and a last rejected year. Correct it.")
        rejected |= (years >= ends[0]) & (years <= ends[-1])
    return rejected


def _days(rows: Rows, spelling: Spelling) -> list[pd.DatetimeIndex]:
    """Return the days of each period, whose first and last end its row."""
    periods = []
    for number, fields in rows.items():
        ends = pd.Series([field for field in fields if field][-2:], dtype=object, name="period")
        dates = parse_dates(ends.set_axis([number] * len(ends)), spelling).normalize()
        if dates[0] > dates[-1]:
            raise ValueError(f"The period on line {number} ends before it begins. Correct it.")
        periods.append(pd.date_range(dates[0], dates[-1], unit="us"))
    return periods


def _read_peaks(
    sections: dict[str, Rows],
    table: TextTable,
    column: str,
    times: pd.DatetimeIndex,
    spelling: Spelling,
) -> pd.Series[float]:
    details = {
        fields[0].lower(): (line, fields)
        for line, fields in sections.get("pot details", {}).items()
    }
    lost = _days(sections.get("pot gaps", {}) | sections.get("pot rejected", {}), spelling)
    gaps = pd.DatetimeIndex([day for period in lost for day in period])
    kept = ~times.normalize().isin(gaps)
    if not kept.all():
        warn(
            f"{(~kept).sum()} peaks lie in the file's gaps or rejected periods, and are left out.",
            RecordWarning,
        )
    cells = table.cells[kept]
    series = make_series(replace(table, cells=cells), cells[column], times[kept], spelling)
    series.attrs["units"] = _UNITS[column]
    threshold = pd.to_numeric([*details.get("threshold", (0, []))[1], "", ""][1], errors="coerce")
    if column == "flow" and "record period" in details and threshold > 0:
        (period,) = _days(dict([details["record period"]]), spelling)
        if not times.normalize().isin(period).all():
            raise ValueError("Some peaks lie outside the file's record period. Correct either.")
        years = np.count_nonzero(~period.isin(gaps)) / _DAYS_A_YEAR
        series.attrs |= listed_peaks(series.to_numpy(), float(threshold), float(years))
    return series


def read_uk(text: str, choice: Choice, spelling: Spelling) -> pd.Series[float]:
    sections = _sections(text)
    if spelling.dayfirst is None:
        spelling = replace(spelling, dayfirst=True)
    rows = sections.get("am values") or sections.get("pot values")
    if not rows:
        raise ValueError("The values of the file are empty; check that it is the right one.")
    for number, fields in rows.items():
        if any(fields[3:]):
            raise ValueError(f"Line {number} has more than a date, a flow and a stage. Correct it.")
    padded = [[*fields, "", ""][:3] for fields in rows.values()]
    cells = pd.DataFrame(padded, index=list(rows), columns=["date", *_UNITS], dtype=object)
    cells = select_rows(cells, choice.where)
    column = choice.heading(cells) or "flow"

    times = parse_dates(cells["date"], spelling)
    if "am values" not in sections:
        return _read_peaks(sections, TextTable(cells, ","), column, times, spelling)
    years = _water_years(times, _first_month(sections.get("am details", {})))
    rejected = _rejected(sections.get("am rejected", {}), years)
    series = make_series(TextTable(cells, ","), cells[column].mask(rejected, ""), years, spelling)
    if rejected.any():
        warn(
            f"The file rejects the water years {year_ranges(years[rejected])}: they are NaN.",
            RecordWarning,
        )
    series.attrs |= {"units": _UNITS[column], "peaks": True}
    note_origin(series, dates=dates_of(years, times.strftime("%Y-%m-%d"), series))
    return series
