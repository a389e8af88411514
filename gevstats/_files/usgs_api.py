"""The CSV of the USGS Water Data API: daily values, continuous values and peaks.

The fields are those of USGS's client `dataretrieval`. Qualifiers come as words, joined by commas
or written as a list.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import pandas as pd

from gevstats._files.cells import Spelling
from gevstats._files.columns import stripped
from gevstats._files.dates import parse_years
from gevstats._files.delimited import TextTable
from gevstats._files.rows import check_one_series, select_rows
from gevstats._files.series import Choice, make_series
from gevstats._files.times import build_index, find_time
from gevstats._files.usgs import highest_since, kept_as_they_stand, tidied, years_marked
from gevstats._record.peak_codes import PeakCodes
from gevstats._warnings import RecordWarning, warn

_DISCHARGE = 60  # parameter 00060, with or without its zeros
_NAMES = {_DISCHARGE: "discharge", 65: "gage height"}
_SERIES = [
    "monitoring_location_id",
    "parameter_code",
    "statistic_id",
    "time_series_id",
    "unit_of_measure",
]
_NO_FLOW = r"\b(?:ZEROFLOW|DRY)\b"


def is_api(cells: pd.DataFrame) -> bool:
    names = set(tidied(cells.head(0)))
    if len(names) < cells.shape[1]:
        return False
    return {"parameter_code", "value"} <= names and bool({"time", "water_year"} & names)


def qualifiers(cell: str) -> list[str]:
    return [word for word in re.findall(r"[A-Z][\w-]*", cell.upper()) if word not in ("NA", "NONE")]


def read_api(table: TextTable, choice: Choice, spelling: Spelling) -> pd.Series[float]:
    cells = select_rows(tidied(table.cells), choice.where)
    codes = pd.to_numeric(cells["parameter_code"], errors="coerce")
    if choice.unsettled(cells, ["parameter_code"]) and (codes == _DISCHARGE).any():
        cells, codes = cells[codes == _DISCHARGE], codes[codes == _DISCHARGE]
    column, peaks = choice.heading(cells) or "value", "water_year" in cells
    if peaks and not choice.date_columns:
        index: pd.Index = parse_years(stripped(cells, "water_year"))
    else:
        time = find_time(cells, choice.date_columns or ["time"], column)
        index = build_index(
            cells,
            {part: name for part, name in time.items() if part == "date"} or time,
            spelling.dayfirst,
        )
    check_one_series(cells, choice.unsettled(cells, _SERIES), column, index)

    text = stripped(cells, column)
    marks = cells["qualifier"] if "qualifier" in cells else pd.Series("", cells.index)
    dry = (text == "") & marks.str.upper().str.contains(_NO_FLOW) & (codes == _DISCHARGE)
    series = make_series(
        replace(table, cells=cells), text.mask(dry, "0"), index, spelling, flags=not peaks
    )
    if peaks:
        _peak_codes(cells, marks, series).store(series)
    _report(marks, int(dry.sum()), series)
    if column == "value":
        series.name = _NAMES.get(codes.iloc[0], f"parameter {cells['parameter_code'].iloc[0]}")
    return series.sort_index(kind="stable")  # The service gives its rows in no order.


def _peak_codes(cells: pd.DataFrame, marks: pd.Series[str], values: pd.Series[float]) -> PeakCodes:
    if values.index.name != "year":
        return PeakCodes([], [], [], [])
    return PeakCodes(
        historic=years_marked(marks, r"\bHISTORIC", values),
        less_than=years_marked(marks, r"\bLESS[ _]?THAN", values),
        greater_than=years_marked(marks, r"\bGREATER[ _]?THAN", values),
        highest_since=highest_since(cells, "peak_since", values),
    )


def _report(marks: pd.Series[str], n_dry: int, values: pd.Series[float]) -> None:
    what = "peaks" if values.attrs.get("peaks") else "values"
    counts: Counter[str] = Counter()
    for cell, count in marks.value_counts().items():
        counts.update(dict.fromkeys(qualifiers(str(cell)), count))
    if counts:
        blanks = f"{n_dry} blanks marked dry are 0, and others" if n_dry else "Blanks"
        warn(
            f"Of {len(marks)} {what}, USGS marks "
            f"{', '.join(f'{count} {word}' for word, count in counts.most_common())}. {blanks} are "
            f"missing. The rest {kept_as_they_stand(values)}",
            RecordWarning,
        )
