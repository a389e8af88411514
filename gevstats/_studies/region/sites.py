"""The records of a region's sites, checked."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from gevstats._formulas.standardized import l_moment_weights
from gevstats._input.extras import require
from gevstats._input.values import as_floats, require_all
from gevstats._messages.notes import Note
from gevstats._messages.wording import listing
from gevstats._record.intake import make_record
from gevstats._record.observations import Record
from gevstats._record.site_table import site_columns
from gevstats._record.values import FEWEST_TO_POOL, runs_dry
from gevstats._studies.region import region_notes
from gevstats._types import Array

_MOST_VALUES = 100_000
_HIGHEST_RATIO = 1 + 1e-9  # with room for rounding
# Our headings, and those of Hosking and Wallis's tables.
_HEADINGS = {
    "n": ("n",),
    "mean": ("mean", "l1"),
    "l_cv": ("lcv", "t"),
    "l_skewness": ("lskewness", "t3"),
    "l_kurtosis": ("lkurtosis", "t4"),
}


class SiteSummaries(NamedTuple):
    """The sites that are pooled."""

    names: tuple[Any, ...]
    lengths: Array
    means: Array
    ratios: Array  # L-CV, L-skewness and L-kurtosis, a column for each site
    records: tuple[Record, ...] = ()  # none, if only their summaries were published

    @property
    def regional(self) -> Array:
        """The ratios' means, weighted by the lengths of the records."""
        return np.asarray(np.average(self.ratios, axis=1, weights=self.lengths))


def summarized(records: Mapping[Any, Record]) -> SiteSummaries:
    """Return the sites with the means and L-moment ratios of their records."""
    values = [np.sort(record.values) for record in records.values()]
    lengths = np.array([x.size for x in values])
    means = np.array([x.mean() for x in values])
    _, l2, l3, l4 = np.transpose([l_moment_weights(x.size) @ (x / x.mean()) for x in values])
    ratios = np.array([l2, l3 / l2, l4 / l2])
    return SiteSummaries(tuple(records), lengths, means, ratios, tuple(records.values()))


def _plain(heading: Any) -> str:
    return re.sub(r"[ _-]", "", str(heading).lower())


def _headings(table: Any) -> dict[str, Any]:
    """Return the table's own heading for each summary that it has."""
    return {
        name: heading
        for name, spellings in _HEADINGS.items()
        for heading in reversed(list(table))
        if _plain(heading) in spellings
    }


def _require_possible(
    n: Array, mean: Array, l_cv: Array, l_skewness: Array, l_kurtosis: Array
) -> None:
    """Refuse summaries that no record could have."""

    def check(good: Array, values: Array, rule: str) -> None:
        require_all(good, values, f"In summaries, {rule}", "Mend or drop that row.")

    whole = (n % 1 == 0) & (n >= FEWEST_TO_POOL) & (n <= _MOST_VALUES)
    check(whole, n, f"n must be a whole number from {FEWEST_TO_POOL} to {_MOST_VALUES}")
    check((mean > 0) & (mean < np.inf), mean, "mean must be positive")
    check((l_cv > 0) & (l_cv <= _HIGHEST_RATIO), l_cv, "l_cv takes shares of 1, not percentages")
    check(abs(l_skewness) <= _HIGHEST_RATIO, l_skewness, "l_skewness must lie between -1 and 1")
    # A distribution's L-kurtosis is at least -0.25. A short record's can lie some way below.
    possible = (l_kurtosis >= -0.25 - 4 / np.fmax(n, 1)) & (l_kurtosis <= _HIGHEST_RATIO)
    check(possible, l_kurtosis, "l_kurtosis must lie between about -0.25 and 1")


def _site_names(table: Any, count: int) -> tuple[Any, ...]:
    """Return the table's column of names, or else its index, or else the rows' numbers."""
    for heading in table:
        if _plain(heading) in ("site", "name", "station"):
            return tuple(table[heading])
    return tuple(getattr(table, "index", range(count)))


def published_sites(table: Any) -> SiteSummaries:
    """Return the sites of a table that has a row of summaries for each."""
    if not (hasattr(table, "columns") or isinstance(table, Mapping)):
        raise TypeError(
            f"summaries must be a DataFrame with a row for each site; got {type(table).__name__}."
        )
    headings = _headings(table)
    if lacking := [name for name in _HEADINGS if name not in headings]:
        raise ValueError(
            f"summaries lacks {listing(lacking)}. It needs the columns {listing(_HEADINGS)}; the "
            "last three may be headed t, t_3 and t_4."
        )
    if not hasattr(table, "columns") and any(hasattr(column, "iloc") for column in table.values()):
        table = require("pandas").DataFrame(table)  # which matches them by label
    columns = [np.atleast_1d(as_floats(table[headings[name]], name)) for name in _HEADINGS]
    if {column.shape for column in columns} != {(columns[0].size,)} or columns[0].size < 2:
        raise ValueError(
            "Pooling needs two sites or more, with one value in every column for each."
        )
    n, mean, l_cv, l_skewness, l_kurtosis = columns
    _require_possible(n, mean, l_cv, l_skewness, l_kurtosis)
    names = _site_names(table, n.size)
    if len(set(names)) != n.size:
        raise ValueError("Several rows of summaries have the same name. Give each site its own.")
    return SiteSummaries(names, n.astype(int), mean, np.array([l_cv, l_skewness, l_kurtosis]))


def _site_record(name: Any, data: Any, sign: float) -> Record:
    try:
        record = make_record(
            data, sign, prefix=f"Site {name}: ", takes_blocks=False, takes_censored=False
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


def site_records(sites: Any, sign: float) -> tuple[SiteSummaries, list[Note]]:
    """Return the sites that can be pooled, and the warnings about the set."""
    if not (hasattr(sites, "columns") or isinstance(sites, Mapping)):
        raise TypeError(
            "sites must be a DataFrame with a column for each site, or a mapping from names to "
            f"records; got {type(sites).__name__}."
        )
    if len(_headings(sites)) > 2:
        raise ValueError(
            "This table holds the sites' summaries, not their records. Pass it as summaries=."
        )
    if not isinstance(sites, Mapping):
        sites = {name: column.dropna() for name, column in site_columns(sites).items()}
    records = {name: _site_record(name, data, sign) for name, data in sites.items()}
    usable = {
        name: record
        for name, record in records.items()
        if record.values.size >= FEWEST_TO_POOL and np.ptp(record.values)
    }
    if len(usable) < 2:
        raise ValueError(
            f"Pooling needs two sites or more, each with {FEWEST_TO_POOL} values that differ; got "
            f"{len(usable)}. For one site, use analyze."
        )
    warnings = []
    if left_out := [name for name in records if name not in usable]:
        warnings.append(
            region_notes.SITES_LEFT_OUT(fewest=FEWEST_TO_POOL, names=listing(left_out, 100))
        )
    if dry := [name for name, record in usable.items() if runs_dry(record.values)]:
        warnings.append(region_notes.DRY_SITES(names=listing(dry)))
    return summarized(usable), warnings
