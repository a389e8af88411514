"""A table with a row for each year and a column for each site."""

from typing import Any

import numpy as np

from gevstats._messages.wording import listing
from gevstats._record.years import stray_labels, year_column, years_of


def site_columns(table: Any) -> dict[Any, Any]:
    """Return each site's values by its name. A column of years becomes their index."""
    if column := year_column(table.loc[:, ~table.columns.duplicated()]):
        heading, years = column
        table = table.drop(columns=heading).set_axis(years)
    elif "year" in table.columns:
        table = table.set_index("year")
    if strays := stray_labels(table.index):
        raise ValueError(f"The rows {listing(map(repr, strays))} are no years. Drop or mend them.")
    across = years_of(table.columns)
    if across is not None and years_of(table.index) is None and np.median(np.diff(across)) == 1:
        raise ValueError(
            "The table's columns are years. Give a column for each site: pass table.T."
        )
    if not table.columns.is_unique:
        twice = listing(table.columns[table.columns.duplicated()].unique())
        raise ValueError(f"Several columns are named {twice}. Give each site its own name.")
    return dict(table.items())
