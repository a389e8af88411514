"""One record of annual extremes, with its name, its years, and what is missing from it."""

from typing import Any, NamedTuple

import numpy as np

from gevstats import _cautions
from gevstats._input import as_numbers, filled, refuse_nonfinite
from gevstats._record.codes import find_codes
from gevstats._types import Array
from gevstats._warnings import RecordWarning, warn


class Record(NamedTuple):
    values: Array  # in the order of time, without the missing ones
    years: Array  # or positions from 1, if `dated` is false
    dated: bool
    n_missing: int  # NaN, masked, or absent from the index
    name: str | None

    @property
    def n_zero(self) -> int:
        return int((self.values == 0).sum())

    @property
    def seems_to_run_dry(self) -> bool:
        """Are there several zeros, and nothing below them?"""
        return self.n_zero > 1 and bool(self.values.min() == 0)

    def notes(self) -> list[str]:
        return [f"Missing years left out: {self.n_missing}."] if self.n_missing else []


def heavily_tied(values: Array) -> bool:
    """Is one value so common that its step in the empirical distribution rivals sampling error?"""
    commonest = np.unique(values, return_counts=True)[1].max()
    return bool(commonest > max(2, 0.75 * np.sqrt(values.size)))


def _years(index: Any) -> Array | None:
    """Return the years of a pandas index, if it holds dates or what can only be years."""
    if hasattr(index, "year") and hasattr(index, "day_of_year"):
        years = np.asarray(index.year + (index.day_of_year - 1) / 366, dtype=float)
        return None if np.isnan(years).any() else years
    if not (hasattr(index, "dtype") and index.dtype.kind in "iuf" and len(index)):
        return None
    years = np.asarray(index, dtype=float)
    named = "year" in str(index.name).lower() and np.isfinite(years).all()
    return years if named or (years.min() >= 1500 and years.max() <= 2500) else None


def make_record(data: Any, nan_policy: str = "omit") -> Record:
    if hasattr(data, "columns") and data.shape[1] == 1:
        data = data[data.columns[0]]
    if hasattr(data, "to_series") and data.ndim == 1:
        data = data.to_series()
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
    # Larger numbers could be a choice of units, which must make no difference here.
    if codes := [f"{code:g}" for code in find_codes(values)[0] if abs(code) < 1e10]:
        warn(_cautions.CODE(codes=" and ".join(codes)), RecordWarning)

    years = _years(getattr(data, "index", None))
    dated = years is not None
    if years is None:
        years = np.arange(1.0, values.size + 1)
    else:
        span = int(years.max()) - int(years.min()) + 1
        if values.size > 3 * span:
            warn(_cautions.NOT_ANNUAL(n=values.size, span=span), RecordWarning)
        n_missing = max(n_missing, span - np.unique(years[present]).size)
    order = np.argsort(years[present], kind="stable")
    name = getattr(data, "name", None)
    name = None if name is None else " ".join(str(name).split())
    return Record(values[present][order], years[present][order], dated, n_missing, name)
