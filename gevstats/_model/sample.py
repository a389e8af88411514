"""A record as an estimator is given it."""

import copy
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import CensoredData

from gevstats import _cautions
from gevstats._fitting.block import censored_block
from gevstats._fitting.single import uncensored
from gevstats._input import as_choice, as_floats, require_all
from gevstats._model.periods import among_flowing, block_chance
from gevstats._record.dry import dry_caution, runs_dry
from gevstats._record.length import FEWEST_WITH_KNOWN_SHAPE, fewest_values
from gevstats._record.past import Past
from gevstats._record.peak_codes import peak_codes
from gevstats._record.record import Record, make_record
from gevstats._types import Array, Values
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import option, year_ranges


class Sample(NamedTuple):
    """What is analysed. With `zeros`, the GEV describes only the years with flow."""

    record: Record
    zeros: bool
    fitted: Any  # what the estimator is given: an array, or `CensoredData`
    past: Past | None = None  # if the data came from `with_history`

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
    def n_exact(self) -> int:
        return len(self.fitted) - (self.fitted.num_censored() if self.censored else 0)

    @property
    def n_measured(self) -> int:
        """How many values are exact, or lie between two bounds."""
        return self.n_exact + (len(self.fitted._interval) if self.censored else 0)

    @property
    def zero_share(self) -> float:
        return self.n_zero / self.n

    def floored(self, levels: Values, at: Values) -> Values:
        """Apply the rule that a flow is never negative, and is zero where `at` is NaN."""
        return np.where(np.isnan(at), 0, np.maximum(levels, 0)) if self.zeros else levels

    def notes(self) -> list[str]:
        notes = self.record.notes()
        if self.past:
            notes += self.past.notes()
        elif self.censored:
            notes.append(f"Censored values: {self.fitted.num_censored()} of {self.n}.")
        if self.zeros and not self.n_zero:
            notes.append(
                f"Zero years: 0 of {self.n}. Limits and predictive levels still allow for a rare "
                f"one. If there can be none, leave {option:zeros=True} out."
            )
        elif self.zeros:
            notes.append(
                f"Zero years: {self.n_zero} of {self.n} ({self.zero_share:.1%}). The GEV is fitted "
                "to the others, and levels allow for both."
            )
        return notes

    def doubts(self) -> list[str]:
        values = self.fitted._uncensored if self.censored and self.past else self.record.values
        if self.zeros or not runs_dry(values):
            return []
        remedy = f"pass {option:zeros=True}"
        if self.censored and self.past:
            floods = self.past.sign > 0
            remedy = "give censor a level above 0" if floods else f"{remedy} and no history"
        return [dry_caution(int((values == 0).sum()), self.n, remedy)]

    def length_doubts(self, shape_free: bool) -> list[str]:
        n, fewest = len(self.fitted), fewest_values(shape_free)
        if self.past:  # Years under a threshold say little of the curve's shape.
            n -= self.past.n_quiet + int(self.past.set_aside().sum())
        if n >= fewest:
            return []
        or_fix = f", or fix the shape with {option:fkappa}" if n >= FEWEST_WITH_KNOWN_SHAPE else ""
        return [_cautions.SHORT(n=n, fewest=fewest, or_fix=or_fix)]

    def stand_ins(self) -> Array:
        """Return the fitted values in ascending order, with a bound for each censored one."""
        if not self.censored:
            return np.sort(self.fitted)
        block = censored_block(self.fitted, 1.0)
        return np.asarray(block.origin + block.unit * block.x)

    def negative_doubts(self, what: str, levels: Array, takes_zeros: bool = True) -> list[str]:
        """Say so if a record that is never negative got a negative level or limit."""
        if not (levels < 0).any():
            return []
        values = self.stand_ins()
        if values[0] < -1e-12 * values[-1]:  # Standardising can round a zero to either side.
            return []
        takes_zeros = takes_zeros and not self.censored
        remedy = (
            f"pass {option:zeros=True}, which stops levels at 0" if takes_zeros else "take it as 0"
        )
        return [_cautions.NEGATIVE(what=what, remedy=remedy)]

    def tail_chance(self, sign: float, periods: Values, zero_share: Values) -> Values:
        """Return a period's chance in the tail of interest, for one value with flow; NaN if dry."""
        return among_flowing(sign, block_chance(periods, self.record.block_years), zero_share)


def _censored_record(data: Any, block_years: float | None) -> Record:
    # A bound counts once, however many years share it.
    bounds = np.unique(np.concatenate([data._left, data._right, data._interval.ravel()]))
    checked = make_record(np.append(data._uncensored, bounds), block_years=block_years)
    return checked._replace(values=np.zeros(0), years=np.zeros(0))


def with_historic_doubts(data: Any, record: Record) -> Record:
    years = [year for year in peak_codes(data).historic if year in record.years]
    if not years:
        return record
    doubt = _cautions.HISTORIC_PEAKS(years=year_ranges(years))
    warn(doubt, RecordWarning)
    return record._replace(remarks=(*record.remarks, doubt))


def make_sample(
    data: Any, zeros: bool = False, nan_policy: str = "omit", block_years: float | None = None
) -> Sample:
    past, data = getattr(data, "_past", None), uncensored(data)
    if past and block_years not in (None, 1):
        raise ValueError("A history counts in years. Leave block_years out.")
    if isinstance(data, CensoredData):
        if zeros:
            raise ValueError(
                f"{option:zeros=True} cannot take censored data. Leave it out, and give each zero "
                "year as below a small level: by CensoredData(left=...), or for floods by censor."
            )
        record = past.gauged if past else _censored_record(data, block_years)
        return Sample(record, False, copy.deepcopy(data), past)
    if past:
        record = past.gauged._replace(values=data, years=past.years)
    else:
        nan_policy = as_choice(nan_policy, "nan_policy", ("omit", "raise"))
        record = with_historic_doubts(data, make_record(data, nan_policy, block_years))
    values = record.values
    if zeros:
        require_all(
            values >= 0, values, f"{option:zeros=True} is for records that cannot be negative"
        )
        values = values[values > 0]
    return Sample(record, bool(zeros), values, past)


def quantile_sample(data: Any, zeros: bool, nan_policy: str, block_years: float | None) -> Sample:
    """Quantiles stay in their given order, and with their gaps, to match their probabilities."""
    if zeros:
        raise ValueError(
            f"{option:zeros=True} needs observations, from which to count the zero years."
        )
    sample = make_sample(data, False, nan_policy, block_years)
    return sample._replace(fitted=np.ma.masked_invalid(np.ravel(as_floats(data, "data"))))
