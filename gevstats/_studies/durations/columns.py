"""A table as it was given: its columns, their headings, and whatever states their units."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.extras import require
from gevstats._record.durations import Heading, as_heading, is_duration
from gevstats._record.provenance import units_of
from gevstats._record.units import as_rain_unit, is_quotient
from gevstats._record.years import year_column, years_of
from gevstats._studies.durations.published import refuse_return_periods


class Column(NamedTuple):
    """One duration's values."""

    label: Any  # in the table
    heading: Heading
    values: Any
    own_units: tuple[str, ...]  # from a row of units
    carried_units: str | None  # They may be the whole table's, and older than its values.


def _is_text(cell: Any) -> bool:
    return isinstance(cell, str) and not _is_number(cell) and bool(cell.strip())


def _is_number(cell: Any) -> bool:
    try:
        return not np.isnan(float(cell))
    except (TypeError, ValueError):
        return False


def _unbracketed(cell: str) -> str:
    text = cell.strip()
    return text[1:-1] if text[0] + text[-1] in ("()", "[]") else text


def _as_numbers_if_possible(column: Any) -> Any:
    try:
        return require("pandas").to_numeric(column)
    except (TypeError, ValueError):  # It holds dates, or text that a later check names.
        return column


def _without_unit_row(table: Any) -> tuple[Any, dict[Any, str]]:
    """Return the table without a first row that names units and has no number, and those units."""
    first_row = dict(table.iloc[0].items()) if len(table) else {}
    units = {label: _unbracketed(cell) for label, cell in first_row.items() if _is_text(cell)}
    names_unit = any(as_rain_unit(text) or is_quotient(text) for text in units.values())
    if not names_unit or any(map(_is_number, first_row.values())):
        return table, {}
    numbers = table.iloc[1:].apply(_as_numbers_if_possible)
    numbers.attrs = table.attrs
    return numbers, units


def _as_frame(table: Any) -> Any:
    """Return a mapping of Series as a DataFrame, and anything else that is a table as it is."""
    if isinstance(table, Mapping):
        is_labelled = any(hasattr(column, "iloc") for column in table.values())
        return require("pandas").DataFrame(table) if is_labelled else table
    if not hasattr(table, "columns"):
        raise TypeError(
            "table must be a DataFrame with a column for each duration, or a mapping; got "
            f"{type(table).__name__}. From a rain record, make it by annual_maxima with a list of "
            "windows."
        )
    return table


def _by_year(table: Any) -> Any:
    """Return a DataFrame with any column of years as its index. Refuse one that is turned."""
    if column := year_column(table.loc[:, ~table.columns.duplicated()]):
        label, years = column
        table = table.drop(columns=label).set_axis(years)
    across = years_of(table.columns)
    if across is not None and across.size > 2 and np.median(np.diff(across)) == 1:
        raise ValueError(
            "The table's columns are years. Give a column for each duration: pass table.T."
        )
    if table.index.inferred_type == "string" and all(map(is_duration, table.index)):
        raise ValueError(
            "The table's rows are durations. If its columns are years, pass table.T. If they are "
            "return periods, do not refit them: use from_quantiles on each duration."
        )
    return table


def columns_of(given: Any, unit: str | None) -> tuple[list[Column], bool]:
    """Return the durations' columns, and whether their rows are surely the same years."""
    table = _as_frame(given)
    unit_row: dict[Any, str] = {}
    if isinstance(table, Mapping):
        refuse_return_periods(table, unit)
        pairs = [(label, values) for label, values in table.items() if str(label).lower() != "year"]
    else:
        table, unit_row = _without_unit_row(table)
        refuse_return_periods(table, unit)
        pairs = list(_by_year(table).items())

    from_file = getattr(given, "attrs", {}).get("column_units", {})
    columns = []
    for label, values in pairs:
        own_units = tuple(str(row[label]) for row in (unit_row, from_file) if row.get(label))
        carrier = given[label] if isinstance(given, Mapping) else given
        columns.append(Column(label, as_heading(label, unit), values, own_units, units_of(carrier)))
    return columns, len({np.size(values) for _, values in pairs}) == 1
