"""How alike the sites are in any one year."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gevstats._input.values import as_floats
from gevstats._messages.notes import Note
from gevstats._record.observations import Record
from gevstats._record.values import normal_scores
from gevstats._studies.region import region_notes
from gevstats._studies.region.sites import SiteSummaries
from gevstats._types import Array

_HIGHEST = 0.99


def _turn_of_year(records: Sequence[Record]) -> float:
    """Return one start of the year for all sites whose peaks have dates, as a share of the year.

    It leaves the fewest years with two peaks, and of equals, has the fewest peaks beside it.
    """
    dates = [record.years for record in records if (record.years % 1).any()]
    if not dates:
        return 0.0
    shares = np.concatenate(dates) % 1

    def cost(start: float) -> tuple[int, int]:
        repeats = sum(own.size - np.unique(np.floor(own - start)).size for own in dates)
        within_a_month = (shares - start + 1 / 12) % 1 < 2 / 12
        return repeats, int(within_a_month.sum())

    start = min((month / 12 - 1e-9 for month in range(12)), key=cost)
    return start - round(float(np.mean(shares < start)))  # Most peaks keep their calendar year.


def _year_numbers(records: Sequence[Record]) -> list[Array]:
    """Number the region's years from 0. A record without years is taken to end with the last."""
    turn = _turn_of_year(records)
    years = []
    for record in records:
        has_dates = (record.years % 1).any()
        years.append(np.floor(record.years - turn if has_dates else record.years))
    ends = [own[-1] for own, record in zip(years, records, strict=True) if record.dated]
    last = max(ends, default=0)
    years = [
        own if record.dated else own - own[-1] + last
        for own, record in zip(years, records, strict=True)
    ]
    every = np.unique(np.concatenate(years))
    return [np.searchsorted(every, own) for own in years]


def site_years(sites: SiteSummaries) -> Array:
    """Return the number of each value's year, for one site after another."""
    if sites.records:
        return np.concatenate(_year_numbers(sites.records))
    last = sites.lengths.max()
    return np.concatenate([np.arange(last - n, last) for n in sites.lengths])


def _mean_correlation(records: Sequence[Record]) -> float | None:
    """Average the products of normal scores over every two sites in every common year.

    None if no two sites have a year in common.
    """
    dated = [record for record in records if record.dated]
    if len(dated) < 2:
        return None
    years = np.concatenate(_year_numbers(dated))
    scores = np.concatenate([normal_scores(record.values) for record in dated])
    counts = np.bincount(years)
    pairs = counts @ (counts - 1)
    if not pairs:
        return None
    products = np.sum(np.bincount(years, scores) ** 2) - scores @ scores
    return float(np.clip(products / pairs, 0, _HIGHEST))


def _checked(correlation: Any) -> float:
    value = as_floats(correlation, "correlation")
    if np.ndim(value) or not 0 <= value <= 1:
        raise ValueError(
            "correlation must be one number from 0 to 1, the mean over all pairs of sites; got "
            f"{correlation!r:.60}."
        )
    return float(value)


def site_correlation(records: Sequence[Record], given: float | None) -> tuple[float, Note]:
    """Return the correlation, with a note that says where it came from."""
    dated = bool(records) and all(record.dated for record in records)
    overlap = "" if dated else " Records without years are taken to end in the same year."
    if given is not None:
        value = _checked(given)
        return value, region_notes.GIVEN_CORRELATION(value=value, overlap=overlap if value else "")
    estimated = _mean_correlation(records)
    if estimated is not None:
        return estimated, region_notes.FOUND_CORRELATION(value=estimated, overlap=overlap)
    remedy = "index the records by year, or pass correlation=" if records else "pass correlation="
    return 0.0, region_notes.NO_CORRELATION(remedy=remedy)
