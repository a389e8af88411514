"""One GEV for every year of a record, by any estimator."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats._curve.block_model import BlockModel
from gevstats._curve.record_model import uniform
from gevstats._distributions.gev import GEV, sign_of
from gevstats._estimators import variance
from gevstats._estimators.likelihood import likelihood_problem
from gevstats._fitting.batch import fit_batch
from gevstats._fitting.chunk import fit_censored_rows
from gevstats._fitting.methods import method_label, takes_quantiles
from gevstats._fitting.request import Request, make_request
from gevstats._fitting.single import fit_single
from gevstats._fitting.status_words import scope_of
from gevstats._formulas import gev
from gevstats._formulas.standardized import Standardized, chunk_lengths
from gevstats._input.values import require_all
from gevstats._intervals.delta import standard_errors
from gevstats._intervals.deviance import HIGHEST_KAPPA, Profile
from gevstats._intervals.draws import Draws, equally_weighted, zero_shares
from gevstats._intervals.matching import matches, matches_summary
from gevstats._intervals.options import IntervalOptions, draw_count, usual_count
from gevstats._intervals.weights import Evidence
from gevstats._likelihood.objectives import Likelihood
from gevstats._likelihood.priors import at_corner
from gevstats._likelihood.profile import StationaryProfile
from gevstats._likelihood.search import at_shapes
from gevstats._likelihood.terms import HESSIAN
from gevstats._messages import statuses
from gevstats._messages.wording import Scope, remedies_within
from gevstats._record.observations import Record
from gevstats._record.positions import MEASURED, PlottingPoints
from gevstats._types import Array, Estimate, Fixed, Values

_USUAL_REFITS = 9999
_MORE_DRAWS = 4  # times as many, where the uncertain kappa gives the levels a very long tail


@dataclass(frozen=True, eq=False)
class StationaryModel(BlockModel):
    fit: Estimate

    @property
    def status(self) -> int:
        return int(self.fit.status)

    @property
    def estimate(self) -> Draws:
        share = self.record.zero_share if self.record.zeros else None
        return Draws(
            self.sign, *self.fit[:3], zero_share=share, block_years=self.record.block_years
        )

    @property
    def scope(self) -> Scope:
        return scope_of(self.request.name, self.record.fitted)

    def levels(self, periods: Values) -> Values:
        return self.estimate.levels(periods)

    def _standardized(self) -> tuple[Standardized, Array]:
        """Return the record and the fit in the units that the likelihood works in."""
        batch = self.record.standardized(self.sign)
        return batch, np.array(batch.standardize(Fixed(*self.params)))

    def evidence(self) -> tuple[Evidence, Array]:
        batch, theta = self._standardized()
        bounds = self.request.options.get("kappa_bounds", (-np.inf, np.inf))
        return Evidence(batch, batch.standardize(self.request.fixed), bounds), theta

    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        rng, record = options.fresh_rng(), self.record
        if kind == "bootstrap":  # For rare levels it errs on the unsafe side.
            refits = self._resamples(draw_count(options, _USUAL_REFITS), rng)
            rows = np.hstack([[*refit[:3], np.zeros(len(records))] for records, refit in refits])
            draws = equally_weighted(self.sign, rows)
        elif matches_summary(self.request):
            usual = usual_count(record.n_exact) * (_MORE_DRAWS if self.request.poor_shape else 1)
            found = matches(self._standardized()[0], self.request, draw_count(options, usual), rng)
            draws = equally_weighted(self.sign, np.hstack([rows for _, rows in found]))
        else:
            draws = self.likelihood_draws(kind, options, rng)

        draws, count = draws._replace(block_years=record.block_years), draws.weight.size
        if not record.zeros:
            return draws
        if kind == "bootstrap":
            return draws._replace(
                zero_share=rng.binomial(record.n, record.zero_share, count) / record.n
            )
        return draws._replace(zero_share=zero_shares(record.n, record.n_zero, count, rng))

    def profile(self) -> Profile:
        (batch, best), options = self._standardized(), self.request.options
        settings = {key: options[key] for key in ("kappa_bounds", "prior") if key in options}
        likelihood, (low, high) = likelihood_problem(batch, **settings)
        fixed, series = batch.standardize(self.request.fixed), np.zeros(2, dtype=int)
        high = min(high if fixed.kappa is None else fixed.kappa, HIGHEST_KAPPA)
        floor = min(max(0.75 * likelihood.kappa_floor(series)[0], -10), best[0])
        low = max(low, floor) if fixed.kappa is None else high

        # A fit does not leave its resting place at kappa = 1, so a second start lies well below it.
        shapes = np.minimum(best[0], [high, max(0.7, (low + min(best[0], high)) / 2)])
        held = at_shapes(likelihood, series, shapes, fixed.map(np.atleast_1d)).theta
        starts = np.where(shapes < best[0], held, best[:, None])
        return Profile(StationaryProfile(likelihood, fixed, low, high), starts, batch, floor)

    @np.errstate(all="ignore")
    def _covariance(self, expected: bool) -> Array:
        request, kappa, free = self.request, self.params[0], self.request.fixed.free
        gumbel = kappa == 0 and free == (False, True, True)
        by_formula = (gumbel or expected) and request.name == "mle" and not self.record.censored
        if not request.method.likelihood or by_formula:
            return variance.covariance(
                request.name, request.orders, kappa, self.record.n_exact, free
            )

        exists, rule = variance.where_variance_exists(request.name, kappa, free[0])
        require_all(exists, kappa, rule)
        if self.status & statuses.ON_BOUND:
            raise ValueError("The likelihood's standard errors do not hold on a bound of kappa.")
        batch, theta = self._standardized()
        active = [each for each in self.priors if each.period or free[0]]
        if any(at_corner(each, each.subject(batch, theta)) for each in active):
            raise ValueError("Standard errors do not hold at a corner or an edge of a prior.")
        likelihood = Likelihood(batch, self.priors)
        return variance.inverse_information(likelihood(theta, likelihood.rows)[HESSIAN], free)

    def standard_errors(self, periods: Array | None, expected: bool = False) -> Array:
        """The likelihood's are from the observed information, or the `expected` where it can be."""
        return standard_errors(self.estimate, self._covariance(expected), self.record.n, periods)

    def _resamples(self, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, Estimate]]:
        """Yield blocks of records simulated from the fit, each refitted by the same estimator."""
        n = self.record.n - self.record.n_zero
        for rows in chunk_lengths(count, n):
            records = self.estimate.level_at(rng.gumbel(size=(rows, n)))
            yield records, fit_batch(self.request.for_refits(), records)[0]

    def _censored_records(
        self, count: int, rng: np.random.Generator
    ) -> Iterator[tuple[Array, Estimate]]:
        """Like `_resamples`, but as the bounds that the record's own thresholds would leave."""
        for rows in chunk_lengths(count, self.record.n):
            values = self.estimate.level_at(rng.gumbel(size=(rows, self.record.n)))
            bounds = self.record.as_recorded(values, self.sign)
            yield np.array(bounds), fit_censored_rows(self.request.for_refits(), *bounds)

    def _matching_records(
        self, count: int, rng: np.random.Generator
    ) -> Iterator[tuple[Array, Estimate]]:
        """Like `_resamples`, but each record is one whose refit is this very fit."""
        for variates, rows in matches(self._standardized()[0], self.request, count, rng):
            kappa, level, scale, anchor = rows[..., None]
            records = Draws(self.sign, kappa, level, scale, anchor).level_at(variates)
            status = statuses.NO_CONVERGENCE * np.isnan(rows).any(axis=0)
            refits = Estimate(*np.outer(self.params, np.ones(len(records))))
            yield records, refits._replace(status=status)

    def simulated(self, count: int, rng: np.random.Generator) -> Iterator[tuple[int, Array]]:
        # Moments and higher PWMs give so poor a kappa that records drawn from their fit would
        # reject a true model up to one time in three. Matching allows for that error.
        simulate = self._matching_records if self.request.poor_shape else self._resamples
        censored = self.record.censored
        for records, refit in (self._censored_records if censored else simulate)(count, rng):
            good = refit.status < statuses.FAILED
            kappa, loc, scale = (each[good, None] for each in refit[:3])
            z = self.sign * (records[..., good, :] - loc) / scale
            yield good.size, uniform(z, kappa, censored)


class QuantileModel(StationaryModel):
    """A GEV through given quantiles. They do not say how many years lie behind them."""

    @property
    def title(self) -> str:
        name = f"{self.record.name}: " if self.record.name else ""
        return f"{name}{self.dist.name} by {self.method}, {self.record.n} quantiles"

    @property
    def kinds(self) -> tuple[str, ...]:
        return ()

    @property
    def own_record(self) -> None:
        return None

    def points(self, plotting_position: str, with_zeros: bool = True) -> PlottingPoints:
        values, y = self.record.values, self.request.variates.ravel()[self.record.positions]
        p, kind = np.exp(-np.exp(-y)), np.full(y.size, MEASURED)
        return PlottingPoints(
            p if self.sign > 0 else 1 - p, values, values, "Given quantiles", kind
        )

    def probabilities(self) -> Array:
        raise ValueError(
            "Goodness of fit needs exact observations, but quantiles are not observations. Look at "
            "plot()."
        )

    def fit_warnings(self) -> list[str]:
        return self.status_warnings()

    def interval_warnings(self) -> list[str]:
        return []

    def negative_warnings(self, what: str, levels: Array) -> list[str]:
        return []


def _with_annual_priors(request: Request, record: Record) -> Request:
    """A prior's period is in years, so its place in the GEV allows for blocks and zero years."""
    if "prior" not in request.options:
        return request
    priors = []
    for prior in request.options["prior"]:
        if prior.period is not None:
            chance = record.tail_chance(request.sign, prior.period)
            if np.isnan(chance):
                raise ValueError(
                    f"So many years are dry that the {prior.period:g}-year level is 0, and can "
                    "have no prior. Leave that one out."
                )
            prior = prior._replace(y=float(gev.reduced_from_sf(chance)))
        priors.append(prior)
    return request._replace(options={**request.options, "prior": tuple(priors)})


def _as_given(record: Record) -> Any:
    """Quantiles stay in their given order, and with their gaps, to match their probabilities."""
    if record.zeros:
        raise ValueError("zeros=True needs observations, from which to count the zero years.")
    values = np.full(record.n_given, np.nan)
    values[record.positions] = record.lower
    return np.ma.masked_invalid(values)


def fit_stationary(
    dist: GEV, record: Record, method: str, kwds: Mapping[str, Any]
) -> StationaryModel:
    by_quantiles = takes_quantiles(method)
    data = _as_given(record) if by_quantiles and not record.censored else record.fitted
    with remedies_within(scope_of(method, data)):
        request = _with_annual_priors(make_request(sign_of(dist), method, (), kwds), record)
    if request.method.likelihood:
        record.require_sign(request.sign)
    try:
        with remedies_within(scope_of(method, data)):
            fit = fit_single(request, data)
    except ValueError as error:
        if not record.n_zero:
            raise
        raise ValueError(f"{error} This is without the {record.n_zero} zero years.") from None
    kind = QuantileModel if by_quantiles else StationaryModel
    return kind(dist, request, record, method_label(request.name, kwds), fit)
