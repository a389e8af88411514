"""What a report says of where a record came from, and of its years."""

import calendar
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gevstats._messages.wording import listing, year_ranges
from gevstats._record.observations import Record
from gevstats._record.spacing import annual_labels, as_fraction
from gevstats._report.sections import Content


class Source(NamedTuple):
    facts: Mapping[str, Any]
    contents: Sequence[Content] = ()  # that follow the facts


def season_and_window(provenance: Mapping[str, Any], with_window: bool = True) -> list[str]:
    """Return a phrase for the season and one for the window, where there is one."""
    phrases = []
    if len(provenance["months"]) < 12:
        months = [calendar.month_abbr[month] for month in provenance["months"]]
        phrases.append(f"{listing(months, 12)} only")
    if with_window and provenance["window"] != "1":
        phrases.append(f"{provenance['statistic']} over a window of {provenance['window']}")
    return phrases


def blocks_in_words(
    provenance: Mapping[str, Any], with_window: bool = True, with_tail: bool = True
) -> str:
    """Return how the annual extremes were taken, if we took them."""
    if "year_start" not in provenance:
        return ""
    start = calendar.month_name[provenance["year_start"]]
    years = f"years from {start}, labelled by their {provenance['label'] or 'start'}"
    if with_tail:
        years = f"{provenance['tail']} of {years}"
    phrases = [years, *season_and_window(provenance, with_window)]
    if provenance.get("min_coverage", "1") != "1":
        phrases.append(f"least coverage {provenance['min_coverage']}")
    return "; ".join(phrases)


def year_facts(record: Record) -> dict[str, Any]:
    """Return the years that were used, those that were left out, and any thresholds."""
    if record.block_years != 1:
        count = f"{record.n}, with {as_fraction(record.block_years)} years of record for each"
        return {"Values used": count, "Left out": record.n_missing or "none"}
    kinds = record.kinds_of_year()
    count = f"{record.n} ({kinds})" if kinds else str(record.n)
    if not record.dated:
        return {"Years used": count, "Left out": record.n_missing or "none"}

    used = annual_labels(record.years).astype(int)
    blank = map(int, record.provenance.get("blank", ()))
    absent = np.setdiff1d([*range(used.min(), used.max()), *blank], used)
    partial = np.intersect1d(record.provenance.get("partial", []), used).astype(int)
    periods = record.history.periods if record.history else ()
    thresholds = [
        f"{period.threshold:g} from {period.first} to {period.last}" for period in periods
    ]
    return {
        "Years used": f"{count}: {year_ranges(used)}",
        "Left out": year_ranges(absent) if absent.size else "none",
        "Kept with gaps": year_ranges(partial) if partial.size else None,
        "Thresholds": "; ".join(thresholds),
    }


def record_facts(record: Record, with_window: bool = True) -> dict[str, Any]:
    """Return the facts of one record of block extremes."""
    taken = blocks_in_words(record.provenance, with_window)
    return {"Series": record.name, "Unit": record.units, "Taken as": taken, **year_facts(record)}
