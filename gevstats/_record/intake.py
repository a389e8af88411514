"""From whatever a user passes to a record. Every entry point comes through `make_record`."""

from typing import Any

import numpy as np
from scipy.stats import CensoredData

from gevstats._fitting.censoring import bounds_of, uncensored
from gevstats._input.labelled import STATUS_COORDINATE, as_series, valid_range
from gevstats._input.values import as_choice, as_numbers, filled, refuse_nonfinite, require_all
from gevstats._messages import record_notes, statuses
from gevstats._messages.wording import option, year_ranges
from gevstats._record.codes import code_warning, far_warnings, find_codes
from gevstats._record.observations import Record
from gevstats._record.peak_codes import peak_codes
from gevstats._record.provenance import dates_of, provenance_of, tail_warnings, units_of
from gevstats._record.quality import isolated_extremes, mostly_empty, outside, persistence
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
    numbers, mask = as_numbers(data)
    if sum(length > 1 for length in numbers.shape) > 1:
        raise ValueError(
            f"The data have shape {numbers.shape}, but one record is needed. Select one column, "
            "or use fit(data, axis=...) for many series."
        )
    refuse_nonfinite(numbers, mask, as_choice(nan_policy, "nan_policy", ("omit", "raise")))
    return filled(numbers, mask).ravel()


def _value_warnings(values: Array, data: Any) -> list[str]:
    certain, doubtful = find_codes(values)
    warnings = [code_warning(certain + doubtful)] if certain or doubtful else []
    if outside(values, valid := valid_range(data)):
        warnings.append(record_notes.INVALID(low=valid[0], high=valid[1]))
    carried = getattr(data, "attrs", {}).get(STATUS_COORDINATE, 0)
    warnings += [
        status(sentence=f"In the lazy blocks behind this record, {status.meaning}.")
        for flag, status in statuses.STATUSES.items()
        if isinstance(carried, int) and carried & flag
    ]
    return warnings + far_warnings(values, certain + doubtful)


def selected(
    record: Record, sign: float | None, gaps_stated: bool = False
) -> tuple[Array, list[str]]:
    """Mark and doubt the annual values that may be on record only because they were extreme."""
    marked = np.zeros(record.n, dtype=bool)
    if not (record.dated and record.block_years == 1 and block_length(record.years) == 1):
        return marked, []
    years, values = annual_labels(record.years), record.lower[None]
    if (alone := isolated_extremes(years, values, sign)[0]).any():
        return alone, [record_notes.ISOLATED(years=year_ranges(years[alone]))]
    if not gaps_stated and mostly_empty(years, values)[0]:
        return ~marked, [record_notes.MOSTLY_EMPTY(n=record.n, span=np.ptp(years) + 1)]
    return marked, []


def is_peaks(data: Any) -> bool:
    return bool(getattr(getattr(data, "_record", None), "exceedance", None))


def measured_record(
    data: Any,
    sign: float | None = None,
    nan_policy: str = "omit",
    block_years: float | None = None,
    takes_blocks: bool = True,
    prefix: str | None = "",
) -> Record:
    """Check exact values, put them in the order of time, and warn of doubts after `prefix`."""
    length = as_block_years(block_years)
    if is_peaks(data):
        raise TypeError(
            "Peaks go to analyze alone: not with history, covariates or regions, nor to screen or "
            "compare. For those, take annual extremes."
        )
    if isinstance(data, CensoredData):
        raise TypeError("This takes measured values, not censored data. Give the gauged record.")
    values, index = one_series(data, nan_policy), getattr(data, "index", None)
    present, years, provenance = ~np.isnan(values), years_of(index), provenance_of(data)
    dated, n_missing = years is not None, int((~present).sum())
    warnings, notes = label_warnings(index, present, block_years and length, takes_blocks)

    if years is None:
        years = np.arange(1.0, values.size + 1)
        if block_years is None and (r := persistence(values[None, present])[0]):
            warnings.append(record_notes.NOT_INDEPENDENT(n=present.sum(), r=r))
    elif length == 1 and not spacing_warnings(years[present], block_years and length):
        labels = annual_labels(years)
        n_missing = max(n_missing, int(np.ptp(labels)) + 1 - np.unique(labels[present]).size)
    warnings = [*_value_warnings(values, data), *warnings, *tail_warnings(provenance, sign, values)]
    if dated:
        provenance["blank"] = np.floor(years[~present]).tolist()
        if holds_dates(index) and values.size <= _MOST_DATES:
            provenance["dates"] = dates_of(years, map(day_of, data.index), values)
    if units := units_of(data):
        notes.append(f"The record states its unit as {units}.")

    positions = np.flatnonzero(present)[np.argsort(years[present], kind="stable")]
    name = getattr(data, "name", None)
    record = Record(
        lower=values[positions],
        upper=values[positions],
        years=years[positions],
        dated=dated,
        name=None if name is None else " ".join(str(name).split()),
        n_missing=n_missing,
        block_years=length,
        positions=positions,
        n_given=values.size,
        units=units,
        provenance=provenance,
    ).with_warnings(warnings, prefix)
    return record._replace(notes=(*record.notes, *notes))


def _censored_record(data: Any, block_years: float | None) -> Record:
    lower, upper = bounds_of(data)
    # A bound counts once, however many years share it.
    bounds = np.unique([lower[lower < upper], upper[lower < upper]])
    known = np.append(lower[lower == upper], bounds[np.isfinite(bounds)])
    return measured_record(known, block_years=block_years).of_bounds(lower, upper)


def _with_dry_years(record: Record) -> Record:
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
    """Return the record, and warn of what is doubtful in it.

    `sign` is that of the distribution that is to be fitted, if there is one.
    """
    data = as_series(data)
    made = takes_censored and not is_peaks(data)
    record: Record | None = getattr(data, "_record", None) if made else None
    if record is not None:  # `with_history` has made it, and has given its warnings.
        if block_years not in (None, 1):
            raise ValueError("A history counts in years. Leave block_years out.")
    elif takes_censored and isinstance(data := uncensored(data), CensoredData):
        record = _censored_record(data, block_years)
    else:
        record = measured_record(data, sign, nan_policy, block_years, takes_blocks, prefix)
        if years := [year for year in peak_codes(data).historic if year in record.years]:
            record = record.with_warnings(
                [record_notes.HISTORIC_PEAKS(years=year_ranges(years))], prefix
            )
        else:
            record = record.with_warnings(
                selected(record, sign, block_years is not None)[1], prefix
            )
    if judge_seasons:
        record = record.with_warnings(record.season_warnings(record.lower), prefix)
    return _with_dry_years(record) if zeros else record
