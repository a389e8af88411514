"""The records of a region's sites, checked."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from gevstats import _cautions
from gevstats._input import require_all
from gevstats._record.intake import make_record
from gevstats._record.observations import Record
from gevstats._record.values import runs_dry
from gevstats._record.years import stray_labels, year_column, years_of
from gevstats._standardized import l_moment_weights
from gevstats._types import Array
from gevstats._wording import listing

FEWEST_VALUES = 5


class SiteSummaries(NamedTuple):
    """The sites that are pooled."""

    names: tuple[Any, ...]
    lengths: Array
    means: Array
    ratios: Array  # L-CV, L-skewness and L-kurtosis, a column for each site
    records: tuple[Record, ...]

    @property
    def regional(self) -> Array:
        """The ratios' means, weighted by the lengths of the records."""
        return np.asarray(np.average(self.ratios, axis=1, weights=self.lengths))


def summarized(records: Mapping[Any, Record]) -> SiteSummaries:
    values = [np.sort(record.values) for record in records.values()]
    means = np.array([each.mean() for each in values])
    _, l2, l3, l4 = np.transpose([l_moment_weights(x.size) @ (x / x.mean()) for x in values])
    ratios, lengths = np.array([l2, l3 / l2, l4 / l2]), np.array([each.size for each in values])
    return SiteSummaries(tuple(records), lengths, means, ratios, tuple(records.values()))


def _columns(table: Any) -> list[tuple[Any, Any]]:
    """A column of years is no site, and a table must not lie on its side."""
    if column := year_column(table.loc[:, ~table.columns.duplicated()]):
        table = table.drop(columns=column[0]).set_axis(column[1])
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
    return [(name, column.dropna()) for name, column in table.items()]


def _site_record(name: Any, data: Any) -> Record:
    try:
        record = make_record(
            data, prefix=f"Site {name}: ", takes_blocks=False, takes_censored=False
        )
    except (ValueError, TypeError) as error:
        raise type(error)(f"Site {name}: {error}") from None
    require_all(
        record.values >= 0,
        record.values,
        f"Site {name}: dividing by the mean needs a true zero, so no value may be negative",
        "Put NaN for a code. For temperatures, fit each site by analyze, with one fkappa for all.",
    )
    return record


def site_records(sites: Any) -> tuple[SiteSummaries, list[str]]:
    """Return the sites that can be pooled, and the doubts about the set."""
    if not (hasattr(sites, "columns") or isinstance(sites, Mapping)):
        raise TypeError(
            "sites must be a DataFrame with a column for each site, or a mapping from names to "
            f"records; got {type(sites).__name__}."
        )
    pairs = sites.items() if isinstance(sites, Mapping) else _columns(sites)
    records = {name: _site_record(name, data) for name, data in pairs}
    usable = {
        name: record
        for name, record in records.items()
        if record.values.size >= FEWEST_VALUES and np.ptp(record.values)
    }
    if len(usable) < 2:
        raise ValueError(
            f"Pooling needs two sites or more, each with {FEWEST_VALUES} values that differ; got "
            f"{len(usable)}. For one site, use analyze."
        )
    doubts = []
    if left_out := [name for name in records if name not in usable]:
        doubts.append(_cautions.SITES_LEFT_OUT(fewest=FEWEST_VALUES, names=listing(left_out, 100)))
    if dry := [name for name, record in usable.items() if runs_dry(record.values)]:
        doubts.append(_cautions.DRY_SITES(names=listing(dry)))
    return summarized(usable), doubts
