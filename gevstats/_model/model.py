"""A record with its fit: what intervals, tests and figures all start from."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from gevstats import _gev
from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.batch import BLOCK, fit_batch
from gevstats._fitting.block import censored_block
from gevstats._fitting.report import fit_cautions, scope_of
from gevstats._fitting.request import Request, make_request
from gevstats._fitting.single import fit_single
from gevstats._model.entries import method_label
from gevstats._model.sample import Sample
from gevstats._sample import Block, make_block
from gevstats._types import Array, Estimate, Values
from gevstats._wording import Scope, suited_errors


def blocks(count: int, n: int) -> Iterator[int]:
    """Split `count` resamples of n values so that memory does not grow with their number."""
    step = max(1, BLOCK // n)
    return (min(step, count - done) for done in range(0, count, step))


def split_columns(draws: Array, n: int) -> list[Array]:
    """Split the columns likewise, where each will take n values."""
    return np.split(draws, np.cumsum(list(blocks(draws.shape[1], n)))[:-1], axis=1)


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

    @property
    def scope(self) -> Scope:
        return scope_of(self.request.name, self.sample.fitted)

    def fit_cautions(self) -> list[str]:
        return fit_cautions(self.estimate.status, self.estimate.kappa, self.scope)

    def cautions(self) -> list[str]:
        if self.from_quantiles:
            return self.fit_cautions()
        sample = self.sample
        return [*self.fit_cautions(), *sample.doubts(), *sample.length_doubts(self.free[0])]

    def block(self) -> Block:
        if self.sample.censored:
            return censored_block(self.sample.fitted, self.sign)
        return make_block(np.sort(self.sign * self.sample.fitted), self.sign)

    def variate(self, periods: Values, zero_share: Values) -> Values:
        """Return the reduced variate of each level; NaN where the level is a zero year."""
        return _gev.reduced_from_sf(self.sample.tail_chance(self.sign, periods, zero_share))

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


def _with_annual_priors(request: Request, sample: Sample) -> Request:
    """A prior's period is in years, so its place in the GEV allows for blocks and zero years."""
    if "prior" not in request.options:
        return request
    priors = []
    for prior in request.options["prior"]:
        if prior.period is not None:
            chance = sample.tail_chance(request.sign, prior.period, sample.zero_share)
            if np.isnan(chance):
                raise ValueError(
                    f"So many years are dry that the {prior.period:g}-year level is 0, and can "
                    "have no prior. Leave that one out."
                )
            prior = prior._replace(y=float(_gev.reduced_from_sf(chance)))
        priors.append(prior)
    return request._replace(options={**request.options, "prior": tuple(priors)})


def make_model(dist: GEV, sample: Sample, method: str, kwds: Mapping[str, Any]) -> Model:
    with suited_errors(scope_of(method, sample.fitted)):
        request = _with_annual_priors(make_request(sign_of(dist), method, (), kwds), sample)
    try:
        with suited_errors(scope_of(method, sample.fitted)):
            estimate = fit_single(request, sample.fitted)
    except ValueError as error:
        if not sample.n_zero:
            raise
        raise ValueError(f"{error} This is without the {sample.n_zero} zero years.") from None
    return Model(dist, request, sample, estimate, method_label(request.name, kwds))
