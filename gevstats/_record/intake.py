"""From whatever a user passes to a record. Every entry point comes through `make_record`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import CensoredData

from gevstats import _cautions, _status
from gevstats._input import as_choice, as_numbers, filled, refuse_nonfinite, require_all
from gevstats._labelled import DOUBTS, as_series, valid_range
from gevstats._record.censoring import bounds_of, uncensored
from gevstats._record.codes import code_caution, far_doubts, find_codes
from gevstats._record.covariates import refuse_zeros, with_covariates
from gevstats._record.meaning import dates_of, meaning_of, tail_doubts, units_of
from gevstats._record.observations import Record
from gevstats._record.peak_codes import peak_codes
from gevstats._record.signs import isolated_extremes, mostly_empty, outside, persistence
from gevstats._record.spacing import (
    annual_labels,
    as_block_years,
    block_length,
    label_doubts,
    spacing_doubts,
)
from gevstats._record.years import day_of, holds_dates, years_of
from gevstats._types import Array
from gevstats._wording import Message, option, year_ranges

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


def _value_doubts(values: Array, data: Any) -> list[str]:
    certain, doubtful = find_codes(values)
    doubts = [code_caution(certain + doubtful)] if certain or doubtful else []
    if outside(values, valid := valid_range(data)):
        doubts.append(_cautions.INVALID(low=valid[0], high=valid[1]))
    carried = getattr(data, "attrs", {}).get(DOUBTS, 0)
    doubts += [
        Message(f"In the lazy blocks behind this record, {cause.meaning}.", *cause.remedies)
        for flag, cause in _status.CAUSES.items()
        if isinstance(carried, int) and carried & flag
    ]
    return doubts + far_doubts(values, certain + doubtful)


def selected(
    record: Record, sign: float | None, gaps_stated: bool = False
) -> tuple[Array, list[str]]:
    """Mark and doubt the annual values that may be on record only because they were extreme."""
    marked = np.zeros(record.n, dtype=bool)
    if not (record.dated and record.block_years == 1 and block_length(record.years) == 1):
        return marked, []
    years, values = annual_labels(record.years), record.lower[None]
    if (alone := isolated_extremes(years, values, sign)[0]).any():
        return alone, [_cautions.ISOLATED(years=year_ranges(years[alone]))]
    if not gaps_stated and mostly_empty(years, values)[0]:
        return ~marked, [_cautions.MOSTLY_EMPTY(n=record.n, span=np.ptp(years) + 1)]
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
    present, years, meaning = ~np.isnan(values), years_of(index), meaning_of(data)
    dated, n_missing = years is not None, int((~present).sum())
    doubts, remarks = label_doubts(index, present, block_years and length, takes_blocks)

    if years is None:
        years = np.arange(1.0, values.size + 1)
        if block_years is None and (r := persistence(values[None, present])[0]):
            doubts.append(_cautions.NOT_INDEPENDENT(n=present.sum(), r=r))
    elif length == 1 and not spacing_doubts(years[present], block_years and length):
        labels = annual_labels(years)
        n_missing = max(n_missing, int(np.ptp(labels)) + 1 - np.unique(labels[present]).size)
    doubts = [*_value_doubts(values, data), *doubts, *tail_doubts(meaning, sign, values)]
    if dated:
        meaning["blank"] = np.floor(years[~present]).tolist()
        if holds_dates(index) and values.size <= _MOST_DATES:
            meaning["dates"] = dates_of(years, map(day_of, data.index), values)
    if units := units_of(data):
        remarks.append(f"The record states its unit as {units}.")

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
        meaning=meaning,
    ).doubting(doubts, prefix)
    return record._replace(remarks=(*record.remarks, *remarks))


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
    covariates: Any = None,
    names: Sequence[str] = (),
    takes_blocks: bool = True,
    takes_censored: bool = True,
    prefix: str | None = "",
) -> Record:
    """Return the record with the covariates of these `names`, and warn of any doubts.

    `sign` is that of the distribution that is to be fitted, if there is one.
    """
    data = as_series(data)
    refuse_zeros(zeros and bool(names))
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
            record = record.doubting([_cautions.HISTORIC_PEAKS(years=year_ranges(years))], prefix)
        else:
            record = record.doubting(selected(record, sign, block_years is not None)[1], prefix)
    if names:  # Covariates may explain the seasons, so the fit judges what they leave.
        return with_covariates(record, names, covariates, data)
    record = record.doubting(record.season_doubts(record.lower), prefix)
    return _with_dry_years(record) if zeros else record
