"""One record of annual extremes, with its name, its years, and what is missing from it."""

from typing import Any, NamedTuple

import numpy as np
from scipy.stats import CensoredData

from gevstats import _cautions
from gevstats._input import as_numbers, filled, refuse_nonfinite
from gevstats._labelled import plain_values
from gevstats._record.codes import code_caution, find_codes
from gevstats._record.spacing import (
    annual_labels,
    as_block_years,
    as_fraction,
    repeat_doubts,
    season_doubts,
    spacing_doubts,
    undated_doubts,
)
from gevstats._record.years import stray_labels, years_of
from gevstats._types import Array, Values
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing

_TOLERATED_REPEATS = 2  # Published annual series list a year twice now and then.


class Record(NamedTuple):
    values: Array  # in the order of time, without the missing ones
    years: Array  # or positions from 1, if `dated` is false
    dated: bool
    n_missing: int  # NaN, masked, or absent from the index
    name: str | None
    block_years: float = 1.0  # of record behind each value
    remarks: tuple[str, ...] = ()
    positions: Values = None  # of the values, in the data as they were given

    @property
    def n_zero(self) -> int:
        return int((self.values == 0).sum())

    def successive(self) -> Array:
        """Mark the neighbouring values that have no missing year between them."""
        return np.diff(np.floor(self.years)) <= max(1, 2 * self.block_years - 1)

    def notes(self) -> list[str]:
        notes = []
        if self.block_years != 1:
            notes.append(
                f"Years of record for each value: {as_fraction(self.block_years)}. The parameters "
                "describe one value, and return periods are in years."
            )
        if self.n_missing:
            what = "years" if self.block_years == 1 else "values"
            notes.append(f"Missing {what} left out: {self.n_missing}.")
        return [*notes, *self.remarks]


def heavily_tied(values: Array) -> bool:
    """Is one value so common that its step in the empirical distribution rivals sampling error?"""
    commonest = np.unique(values, return_counts=True)[1].max()
    return bool(commonest > max(2, 0.75 * np.sqrt(values.size)))


def make_record(
    data: Any,
    nan_policy: str = "omit",
    block_years: float | None = None,
    prefix: str = "",
    takes_blocks: bool = True,
) -> Record:
    """Check the data, put them in the order of time, and warn, after `prefix`, of any doubts."""
    length = as_block_years(block_years)
    if isinstance(data, CensoredData):
        raise TypeError("This takes measured values, not censored data. Give the gauged record.")
    if hasattr(data, "columns") and data.shape[1] == 1:
        data = data[data.columns[0]]
    if hasattr(data, "dims") and data.ndim == 1:
        array = plain_values(data)
        data = array.to_series() if array.indexes else array.to_series().reset_index(drop=True)
        data.attrs = {key: value for key, value in array.attrs.items() if key == "units"}
    numbers, mask = as_numbers(data)
    if sum(length > 1 for length in numbers.shape) > 1:
        raise ValueError(
            f"The data have shape {numbers.shape}, but one record is needed. Select one column, "
            "or use fit(data, axis=...) for many series."
        )
    refuse_nonfinite(numbers, mask, nan_policy)
    values = filled(numbers, mask).ravel()
    present = ~np.isnan(values)
    n_missing = int((~present).sum())
    certain, doubtful = find_codes(values)
    doubts = [code_caution(certain + doubtful)] if certain or doubtful else []
    remarks: list[str] = []

    years = years_of(getattr(data, "index", None))
    dated = years is not None
    if years is None:
        years = np.arange(1.0, values.size + 1)
        if strays := stray_labels(getattr(data, "index", None)):
            doubts.append(_cautions.STRAY_LABELS(labels=listing(map(repr, strays))))
        if block_years is None:
            doubts += undated_doubts(values[present])
    elif spacing := spacing_doubts(
        years[present], None if block_years is None else length, takes_blocks
    ):
        doubts += spacing
    elif length < 1:
        doubts += season_doubts(years[present], values[present])
    elif length == 1:
        labels = annual_labels(years)
        n_missing = max(n_missing, int(np.ptp(labels)) + 1 - np.unique(labels[present]).size)
        repeats = repeat_doubts(labels[present])
        copied = present.sum() - np.unique(labels[present]).size > _TOLERATED_REPEATS
        (doubts if copied else remarks).extend(repeats)
    for doubt in doubts:
        warn(prefix + doubt if prefix else doubt, RecordWarning)
    if unit := getattr(data, "attrs", {}).get("units"):
        remarks.append(f"The record states its unit as {unit}.")

    order = np.argsort(years[present], kind="stable")
    name = getattr(data, "name", None)
    return Record(
        values=values[present][order],
        years=years[present][order],
        dated=dated,
        n_missing=n_missing,
        name=None if name is None else " ".join(str(name).split()),
        block_years=length,
        remarks=(*doubts, *remarks),
        positions=np.flatnonzero(present)[order],
    )
