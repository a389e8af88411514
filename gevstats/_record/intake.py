"""From whatever a user passes to a record. Every entry point comes through `make_record`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import CensoredData

from gevstats import _cautions
from gevstats._input import as_choice, as_numbers, filled, refuse_nonfinite, require_all
from gevstats._labelled import plain_values
from gevstats._record.censoring import bounds_of, uncensored
from gevstats._record.codes import code_caution, find_codes
from gevstats._record.covariates import refuse_zeros, with_covariates
from gevstats._record.observations import Record
from gevstats._record.peak_codes import peak_codes
from gevstats._record.spacing import (
    annual_labels,
    as_block_years,
    repeat_doubts,
    spacing_doubts,
    undated_doubts,
)
from gevstats._record.years import stray_labels, years_of
from gevstats._types import Array
from gevstats._wording import listing, option, year_ranges

_TOLERATED_REPEATS = 2  # Published annual series list a year twice now and then.


def _one_series(data: Any) -> Any:
    """Return a table of one column, or a DataArray, as a Series."""
    if hasattr(data, "columns") and data.shape[1] == 1:
        return data[data.columns[0]]
    if not (hasattr(data, "dims") and data.ndim == 1):
        return data
    array = plain_values(data)
    series = array.to_series() if array.indexes else array.to_series().reset_index(drop=True)
    series.attrs = {key: value for key, value in array.attrs.items() if key == "units"}
    return series


def _numbers(data: Any, nan_policy: str) -> Array:
    numbers, mask = as_numbers(data)
    if sum(length > 1 for length in numbers.shape) > 1:
        raise ValueError(
            f"The data have shape {numbers.shape}, but one record is needed. Select one column, "
            "or use fit(data, axis=...) for many series."
        )
    refuse_nonfinite(numbers, mask, as_choice(nan_policy, "nan_policy", ("omit", "raise")))
    return filled(numbers, mask).ravel()


def _code_doubts(values: Array) -> list[str]:
    certain, doubtful = find_codes(values)
    return [code_caution(certain + doubtful)] if certain or doubtful else []


def measured_record(
    data: Any,
    nan_policy: str = "omit",
    block_years: float | None = None,
    takes_blocks: bool = True,
    prefix: str = "",
) -> Record:
    """Check exact values, put them in the order of time, and warn of doubts after `prefix`."""
    length = as_block_years(block_years)
    if isinstance(data, CensoredData):
        raise TypeError("This takes measured values, not censored data. Give the gauged record.")
    data = _one_series(data)
    values, index = _numbers(data, nan_policy), getattr(data, "index", None)
    present, years = ~np.isnan(values), years_of(index)
    dated, n_missing = years is not None, int((~present).sum())
    doubts, remarks = _code_doubts(values), []

    if years is None:
        years = np.arange(1.0, values.size + 1)
        if strays := stray_labels(index):
            doubts.append(_cautions.STRAY_LABELS(labels=listing(map(repr, strays))))
        if block_years is None:
            doubts += undated_doubts(values[present])
    elif spacing := spacing_doubts(
        years[present], None if block_years is None else length, takes_blocks
    ):
        doubts += spacing
    elif length == 1:
        labels = annual_labels(years)
        distinct = np.unique(labels[present]).size
        n_missing = max(n_missing, int(np.ptp(labels)) + 1 - distinct)
        if present.sum() - distinct > _TOLERATED_REPEATS:
            doubts += repeat_doubts(labels[present])
        else:
            remarks += repeat_doubts(labels[present])
    if unit := getattr(data, "attrs", {}).get("units"):
        remarks.append(f"The record states its unit as {unit}.")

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
    *,
    zeros: bool = False,
    nan_policy: str = "omit",
    block_years: float | None = None,
    covariates: Any = None,
    names: Sequence[str] = (),
    takes_blocks: bool = True,
    takes_censored: bool = True,
    prefix: str = "",
) -> Record:
    """Return the record with the covariates of these `names`, and warn of any doubts."""
    refuse_zeros(zeros and bool(names))
    record: Record | None = getattr(data, "_record", None) if takes_censored else None
    if record is not None:  # `with_history` has made it, and has given its warnings.
        if block_years not in (None, 1):
            raise ValueError("A history counts in years. Leave block_years out.")
    elif takes_censored and isinstance(data := uncensored(data), CensoredData):
        record = _censored_record(data, block_years)
    else:
        record = measured_record(data, nan_policy, block_years, takes_blocks, prefix)
        if years := [year for year in peak_codes(data).historic if year in record.years]:
            record = record.doubting([_cautions.HISTORIC_PEAKS(years=year_ranges(years))], prefix)
    if names:  # Covariates may explain the seasons, so the fit judges what they leave.
        return with_covariates(record, names, covariates, data)
    record = record.doubting(record.season_doubts(record.lower))
    return _with_dry_years(record) if zeros else record
