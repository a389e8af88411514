"""From whatever a user passes to a record. Every entry point comes through `make_record`."""

from typing import Any

import numpy as np
from scipy.stats import CensoredData

from gevstats._fitting.censoring import bounds_of, uncensored
from gevstats._input.labelled import STATUS_COORDINATE, as_series, valid_range
from gevstats._input.values import as_choice, as_numbers, filled, refuse_nonfinite, require_all
from gevstats._messages import record_notes, statuses
from gevstats._messages.notes import Note
from gevstats._messages.wording import option, year_ranges
from gevstats._record.codes import code_warning, far_warnings, find_codes
from gevstats._record.observations import Record
from gevstats._record.peak_codes import peak_codes
from gevstats._record.provenance import dates_of, one_line, provenance_of, tail_warnings, units_of
from gevstats._record.quality import (
    invalid_warnings,
    isolated_extremes,
    mostly_empty,
    persistence,
)
from gevstats._record.spacing import (
    annual_labels,
    as_block_years,
    block_length,
    label_warnings,
    spacing_warnings,
)
from gevstats._record.years import day_of, holds_dates, years_of
from gevstats._types import Array

_MOST_DATES = 5000  # that are kept for the table of observations


def one_series(data: Any, nan_policy: str) -> Array:
    """Return the values of one series as a flat array, with NaN where one is missing."""
    numbers, mask = as_numbers(data)
    if sum(length > 1 for length in numbers.shape) > 1:
        raise ValueError(
            f"The data have shape {numbers.shape}, but one record is needed. Select one column, "
            "or use analyze_sites for a table of sites, or fit(data, axis=...) for many series."
        )
    refuse_nonfinite(numbers, mask, as_choice(nan_policy, "nan_policy", ("omit", "raise")))
    return filled(numbers, mask).ravel()


def _carried_warnings(data: Any) -> list[Note]:
    """Return a note for each status that lazy annual blocks gave these values."""
    flags = getattr(data, "attrs", {}).get(STATUS_COORDINATE, 0)
    if not isinstance(flags, int):
        return []
    return [
        status(sentence=f"In the lazy blocks behind this record, {status.meaning}.")
        for flag, status in statuses.STATUSES.items()
        if flags & flag
    ]


def _value_warnings(values: Array, data: Any) -> list[Note]:
    """Return the notes on values that may not be measurements."""
    certain, suspected = find_codes(values)
    codes = certain + suspected
    warnings = [code_warning(codes)] if codes else []
    warnings += invalid_warnings(values, valid_range(data))
    return warnings + _carried_warnings(data) + far_warnings(values, codes)


def _persistence_warnings(values: Array) -> list[Note]:
    """Return a note if values without dates follow one another as days do."""
    correlation = persistence(values[None])[0]
    return [record_notes.NOT_INDEPENDENT(n=values.size, r=correlation)] if correlation else []


def selected(
    record: Record, sign: float | None, gaps_stated: bool = False
) -> tuple[Array, list[Note]]:
    """Mark the annual values that may be on record only for being extreme, with a note on them."""
    none = np.zeros(record.n, dtype=bool)
    if not (record.dated and record.block_years == 1 and block_length(record.years) == 1):
        return none, []
    years = annual_labels(record.years)
    values = record.lower[None]
    alone = isolated_extremes(years, values, sign)[0]
    if alone.any():
        return alone, [record_notes.ISOLATED(years=year_ranges(years[alone]))]
    if not gaps_stated and mostly_empty(years, values)[0]:
        note = record_notes.MOSTLY_EMPTY(n=record.n, span=np.ptp(years) + 1)
        return np.ones(record.n, dtype=bool), [note]
    return none, []


def _selection_warnings(
    record: Record, data: Any, sign: float | None, gaps_stated: bool
) -> list[Note]:
    """Return a note on values selected for being extreme, as their codes or their years show."""
    historic = [year for year in peak_codes(data).historic if year in record.years]
    if historic:
        return [record_notes.HISTORIC_PEAKS(years=year_ranges(historic))]
    _, warnings = selected(record, sign, gaps_stated)
    return warnings


def is_peaks(data: Any) -> bool:
    """Is this a result of `peaks_over` or `peaks_under`?"""
    record = getattr(data, "_record", None)
    return bool(getattr(record, "exceedance", None))


def _require_measured(data: Any) -> None:
    if is_peaks(data):
        raise TypeError(
            "Peaks go to analyze alone: not with history, covariates or regions, nor to screen or "
            "compare. For those, take annual extremes."
        )
    if isinstance(data, CensoredData):
        raise TypeError("This takes measured values, not censored data. Give the gauged record.")


def _years_without_value(years: Array, present: Array) -> int:
    """Count the years of an annual record's span that are NaN, or absent from its index."""
    labels = annual_labels(years)
    return int(np.ptp(labels)) + 1 - np.unique(labels[present]).size


def _date_facts(index: Any, years: Array, values: Array) -> dict[str, Any]:
    """Return what the table of observations needs of a dated record."""
    facts: dict[str, Any] = {"blank": np.floor(years[np.isnan(values)]).tolist()}
    if holds_dates(index) and values.size <= _MOST_DATES:
        facts["dates"] = dates_of(years, map(day_of, index), values)
    return facts


def name_of(data: Any) -> str | None:
    """Return the data's name on one line, if they have one."""
    name = getattr(data, "name", None)
    return None if name is None else one_line(name)


def measured_record(
    data: Any,
    sign: float | None = None,
    nan_policy: str = "omit",
    block_years: float | None = None,
    takes_blocks: bool = True,
    prefix: str | None = "",
) -> Record:
    """Return the record of exact values in the order of time, and raise its warnings.

    `prefix` is as for `Record.with_warnings`.
    """
    length = as_block_years(block_years)
    stated_length = None if block_years is None else length
    _require_measured(data)
    values = one_series(data, nan_policy)
    present = ~np.isnan(values)
    n_missing = int((~present).sum())
    index = getattr(data, "index", None)
    years = years_of(index)
    dated = years is not None
    provenance = provenance_of(data)

    time_warnings, notes = label_warnings(index, present, stated_length, takes_blocks)
    if years is None:
        years = np.arange(1.0, values.size + 1)
        if block_years is None:
            time_warnings += _persistence_warnings(values[present])
    else:
        provenance |= _date_facts(index, years, values)
        if length == 1 and not spacing_warnings(years[present], stated_length):
            n_missing = max(n_missing, _years_without_value(years, present))
    warnings = _value_warnings(values, data) + time_warnings
    warnings += tail_warnings(provenance, sign, values)
    units = units_of(data)
    if units:
        notes.append(record_notes.STATED_UNIT(units=units))

    positions = np.flatnonzero(present)[np.argsort(years[present], kind="stable")]
    record = Record(
        lower=values[positions],
        upper=values[positions],
        years=years[positions],
        dated=dated,
        name=name_of(data),
        n_missing=n_missing,
        block_years=length,
        positions=positions,
        n_given=values.size,
        units=units,
        provenance=provenance,
    )
    record = record.with_warnings(warnings, prefix)
    return record._replace(notes=(*record.notes, *notes))


def _censored_record(data: Any, block_years: float | None) -> Record:
    """Return the record of a `CensoredData`, whose values and bounds are checked together."""
    lower, upper = bounds_of(data)
    censored = lower < upper
    # A bound counts once, however many years share it.
    bounds = np.unique([lower[censored], upper[censored]])
    known = np.append(lower[lower == upper], bounds[np.isfinite(bounds)])
    return measured_record(known, block_years=block_years).of_bounds(lower, upper)


def _with_dry_years(record: Record) -> Record:
    """Return the record with its zeros as dry years, or refuse one that cannot have any."""
    if record.censored:
        raise ValueError(
            f"{option:zeros=True} cannot take censored data. Leave it out, and give each zero year "
            "as below a small level: by CensoredData(left=...), or for floods by censor."
        )
    rule = f"{option:zeros=True} is for records that cannot be negative"
    require_all(record.values >= 0, record.values, rule)
    return record._replace(zeros=True)


def make_record(
    data: Any,
    sign: float | None = None,
    *,
    zeros: bool = False,
    nan_policy: str = "omit",
    block_years: float | None = None,
    judge_seasons: bool = True,
    takes_blocks: bool = True,
    takes_censored: bool = True,
    prefix: str | None = "",
) -> Record:
    """Return the record of whatever a user passed, and raise its warnings.

    `sign` is that of the distribution that is to be fitted, if there is one.
    """
    data = as_series(data)
    record: Record | None = None
    if takes_censored and not is_peaks(data):
        record = getattr(data, "_record", None)
    if record is None and takes_censored:
        data = uncensored(data)

    if record is not None:  # `with_history` has made it, and has given its warnings.
        if block_years not in (None, 1):
            raise ValueError("A history counts in years. Leave block_years out.")
    elif takes_censored and isinstance(data, CensoredData):
        record = _censored_record(data, block_years)
    else:
        record = measured_record(data, sign, nan_policy, block_years, takes_blocks, prefix)
        warnings = _selection_warnings(record, data, sign, gaps_stated=block_years is not None)
        record = record.with_warnings(warnings, prefix)
    if judge_seasons:
        record = record.with_warnings(record.season_warnings(record.lower), prefix)
    return _with_dry_years(record) if zeros else record
