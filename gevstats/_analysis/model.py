"""A record with its fit: what intervals, tests and figures all start from."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import CensoredData

from gevstats import _gev
from gevstats._analysis.entries import method_label
from gevstats._analysis.record import Record, make_record
from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.batch import BLOCK, fit_batch
from gevstats._fitting.block import censored_block
from gevstats._fitting.report import cautions
from gevstats._fitting.request import Request, make_request
from gevstats._fitting.single import fit_single, uncensored
from gevstats._input import as_choice, as_periods, require_all
from gevstats._sample import Block, make_block
from gevstats._types import Array, Estimate, Values

RETURN_PERIODS = (2, 5, 10, 20, 50, 100)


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
        return [
            f"{self.record.n_zero} of the {self.n} values are zero, which one GEV describes badly. "
            "If the stream runs dry, pass zeros=True."
        ]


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


def period_array(return_periods: Any) -> Array:
    return np.array(as_periods(return_periods), ndmin=1).ravel()


def blocks(count: int, n: int) -> Iterator[int]:
    """Split `count` resamples of n values so that memory does not grow with their number."""
    step = max(1, BLOCK // n)
    return (min(step, count - done) for done in range(0, count, step))


def tail_chance(sign: float, periods: Values, zero_share: Values) -> Values:
    """Return a period's chance in the tail of interest among the years with flow; NaN if dry."""
    in_tail = zero_share * (sign < 0)
    chance = (1 / periods - in_tail) / (1 - zero_share)
    # Where 1 / period is the share of zero years, rounding can leave a trace of a chance.
    return np.where((chance > 1e-14 * in_tail) & (chance < 1), chance, np.nan)


class Model(NamedTuple):
    dist: GEV
    request: Request
    sample: Sample
    estimate: Estimate
    label: str  # the method with its options

    @property
    def sign(self) -> float:
        return self.request.sign

    @property
    def params(self) -> tuple[float, float, float]:
        return self.estimate[:3]

    @property
    def free(self) -> tuple[bool, bool, bool]:
        return self.request.fixed.free

    @property
    def from_quantiles(self) -> bool:
        return self.request.variates is not None

    def describe(self) -> str:
        name = self.sample.record.name
        count = f"{self.sample.n} quantiles" if self.from_quantiles else f"n = {self.sample.n}"
        return f"{name + ': ' if name else ''}{self.dist.name} by {self.label}, {count}"

    def cautions(self) -> list[str]:
        return [*cautions(self.estimate), *self.sample.doubts()]

    def block(self) -> Block:
        if self.sample.censored:
            return censored_block(self.sample.fitted, self.sign)
        return make_block(np.sort(self.sign * self.sample.fitted), self.sign)

    def variate(self, periods: Values, zero_share: Values) -> Values:
        """Return the reduced variate of each level; NaN where the level is a zero year."""
        return _gev.reduced_from_sf(tail_chance(self.sign, periods, zero_share))

    def level_at(self, y: Values) -> Values:
        kappa, loc, scale = self.params
        return self.sample.floored(loc + self.sign * scale * _gev.quantile(y, kappa), y)

    def levels(self, periods: Values) -> Values:
        return self.level_at(self.variate(periods, self.sample.zero_share))

    def resamples(self, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, Estimate]]:
        """Yield blocks of records simulated from the fit, each refitted by the same estimator."""
        kappa, loc, scale = self.params
        n = len(self.sample.fitted)
        for rows in blocks(count, n):
            records = loc + self.sign * scale * _gev.quantile(rng.gumbel(size=(rows, n)), kappa)
            yield records, fit_batch(self.request.for_refits(), records)[0]


def make_model(dist: GEV, sample: Sample, method: str, kwds: Mapping[str, Any]) -> Model:
    request = make_request(sign_of(dist), method, (), kwds)
    try:
        estimate = fit_single(request, sample.fitted)
    except ValueError as error:
        if not sample.n_zero:
            raise
        raise ValueError(f"{error} This is without the {sample.n_zero} zero years.") from None
    return Model(dist, request, sample, estimate, method_label(request.name, kwds))
