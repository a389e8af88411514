"""A record as an estimator is given it."""

import copy
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import CensoredData

from gevstats import _cautions
from gevstats._fitting.single import uncensored
from gevstats._input import as_choice, as_floats, require_all
from gevstats._record.record import Record, make_record
from gevstats._types import Values


class Sample(NamedTuple):
    """What is analysed. With `zeros`, the GEV describes only the years with flow."""

    record: Record
    zeros: bool
    fitted: Any  # what the estimator is given: an array, or `CensoredData`

    @property
    def censored(self) -> bool:
        return isinstance(self.fitted, CensoredData)

    @property
    def n_zero(self) -> int:
        return self.record.n_zero if self.zeros else 0

    @property
    def n(self) -> int:
        return len(self.fitted) if self.censored else self.record.values.size

    @property
    def zero_share(self) -> float:
        return self.n_zero / self.n

    def floored(self, levels: Values, at: Values) -> Values:
        """Apply the rule that a flow is never negative, and is zero where `at` is NaN."""
        return np.where(np.isnan(at), 0, np.maximum(levels, 0)) if self.zeros else levels

    def notes(self) -> list[str]:
        notes = self.record.notes()
        if self.censored:
            notes.append(f"Censored values: {self.fitted.num_censored()} of {self.n}.")
        if self.zeros:
            notes.append(
                f"Zero years: {self.n_zero} of {self.n} ({self.zero_share:.1%}). The GEV is fitted "
                "to the others, and levels allow for both."
            )
        return notes

    def doubts(self) -> list[str]:
        if self.zeros or not self.record.seems_to_run_dry:
            return []
        return [_cautions.DRY(count=self.record.n_zero, n=self.n)]


def make_sample(data: Any, zeros: bool = False, nan_policy: str = "omit") -> Sample:
    data = uncensored(data)
    if isinstance(data, CensoredData):
        if zeros:
            raise ValueError(
                "zeros=True cannot take censored data. Give zero years as left-censored."
            )
        return Sample(make_record([]), False, copy.deepcopy(data))
    record = make_record(data, as_choice(nan_policy, "nan_policy", ("omit", "raise")))
    values = record.values
    if zeros:
        require_all(values >= 0, values, "zeros=True is for records that cannot be negative")
        values = values[values > 0]
    return Sample(record, bool(zeros), values)


def quantile_sample(data: Any, zeros: bool, nan_policy: str) -> Sample:
    """Quantiles stay in their given order, and with their gaps, to match their probabilities."""
    if zeros:
        raise ValueError("zeros=True needs observations, from which to count the zero years.")
    sample = make_sample(data, nan_policy=nan_policy)
    return sample._replace(fitted=np.ma.masked_invalid(np.ravel(as_floats(data, "data"))))
