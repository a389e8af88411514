"""One GEV for every year of a record, by any estimator: its draws, errors and simulations."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gevstats._curve.block_model import BlockModel
from gevstats._curve.record_model import uniform
from gevstats._estimators import variance
from gevstats._estimators.likelihood import likelihood_problem
from gevstats._fitting.batch import fit_batch
from gevstats._fitting.chunk import fit_censored_rows
from gevstats._fitting.status_words import scope_of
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
from gevstats._messages.wording import Scope
from gevstats._types import Array, Estimate, Fixed, Values

_USUAL_REFITS = 9999
_MORE_DRAWS = 4  # times as many, where the uncertain kappa gives the levels a very long tail


@dataclass(frozen=True, eq=False)
class StationaryFit(BlockModel):
    """The numbers of a `StationaryModel`."""

    fit: Estimate

    @property
    def status(self) -> int:
        return int(self.fit.status)

    @property
    def estimate(self) -> Draws:
        fit = self.fit
        draws = Draws(self.sign, fit.kappa, fit.loc, fit.scale, block_years=self.record.block_years)
        return draws._replace(zero_share=self.record.zero_share) if self.record.zeros else draws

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

    def _bootstrap_draws(self, options: IntervalOptions, rng: np.random.Generator) -> Draws:
        rows = [
            [refit.kappa, refit.loc, refit.scale, np.zeros(len(records))]  # The anchor is 0.
            for records, refit in self._resamples(draw_count(options, _USUAL_REFITS), rng)
        ]
        return equally_weighted(self.sign, np.hstack(rows))

    def _matching_draws(self, options: IntervalOptions, rng: np.random.Generator) -> Draws:
        usual = usual_count(self.record.n_exact)
        if self.request.poor_shape:
            usual *= _MORE_DRAWS
        batch, _ = self._standardized()
        chunks = matches(batch, self.request, draw_count(options, usual), rng)
        return equally_weighted(self.sign, np.hstack([rows for _, rows in chunks]))

    def _zero_shares(self, kind: str, count: int, rng: np.random.Generator) -> Array:
        record = self.record
        if kind == "bootstrap":
            return np.asarray(rng.binomial(record.n, record.zero_share, count) / record.n)
        return zero_shares(record.n, record.n_zero, count, rng)

    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        rng = options.fresh_rng()
        if kind == "bootstrap":
            draws = self._bootstrap_draws(options, rng)
        elif matches_summary(self.request):
            draws = self._matching_draws(options, rng)
        else:
            draws = self.likelihood_draws(kind, options, rng)
        draws = draws._replace(block_years=self.record.block_years)
        if not self.record.zeros:
            return draws
        return draws._replace(zero_share=self._zero_shares(kind, draws.weight.size, rng))

    def profile(self) -> Profile:
        batch, best = self._standardized()
        options = self.request.options
        settings = {key: options[key] for key in ("kappa_bounds", "prior") if key in options}
        likelihood, (low, high) = likelihood_problem(batch, **settings)
        fixed = batch.standardize(self.request.fixed)
        both_starts = np.zeros(2, dtype=int)  # Each is for the batch's only series.
        # Kappa stays clear of where the likelihood is unbounded, on either side.
        floor = min(max(0.75 * likelihood.kappa_floor(both_starts)[0], -10), best[0])
        if fixed.kappa is None:
            low, high = max(low, floor), min(high, HIGHEST_KAPPA)
        else:
            low = high = min(fixed.kappa, HIGHEST_KAPPA)

        # A fit does not leave its resting place at kappa = 1, so a second start lies well below it.
        well_below = max(0.7, (low + min(best[0], high)) / 2)
        shapes = np.minimum(best[0], [high, well_below])
        held = at_shapes(likelihood, both_starts, shapes, fixed.map(np.atleast_1d)).theta
        starts = np.where(shapes < best[0], held, best[:, None])
        return Profile(StationaryProfile(likelihood, fixed, low, high), starts, batch, floor)

    def _observed_covariance(self) -> Array:
        """Return the inverse of the observed information, or raise where that does not hold."""
        kappa = self.params[0]
        free = self.request.fixed.free
        exists, rule = variance.where_variance_exists(self.request.name, kappa, free[0])
        require_all(exists, kappa, rule)
        if self.status & statuses.ON_BOUND:
            raise ValueError("The likelihood's standard errors do not hold on a bound of kappa.")
        batch, theta = self._standardized()
        active = [prior for prior in self.priors if prior.period or free[0]]
        if any(at_corner(prior, prior.subject(batch, theta)) for prior in active):
            raise ValueError("Standard errors do not hold at a corner or an edge of a prior.")
        likelihood = Likelihood(batch, self.priors)
        return variance.inverse_information(likelihood(theta, likelihood.rows)[HESSIAN], free)

    @np.errstate(all="ignore")
    def _covariance(self, expected: bool) -> Array:
        request = self.request
        kappa = self.params[0]
        free = request.fixed.free
        gumbel = kappa == 0 and free == (False, True, True)
        by_formula = (gumbel or expected) and request.name == "mle" and not self.record.censored
        if request.method.likelihood and not by_formula:
            return self._observed_covariance()
        return variance.covariance(request.name, request.orders, kappa, self.record.n_exact, free)

    def standard_errors(self, periods: Array | None, expected: bool = False) -> Array:
        """Return those of the likelihood from its observed information, or else the `expected`."""
        return standard_errors(self.estimate, self._covariance(expected), self.record.n, periods)

    def _resamples(self, count: int, rng: np.random.Generator) -> Iterator[tuple[Array, Estimate]]:
        """Yield chunks of records simulated from the fit, each refitted by the same estimator."""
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
        batch, _ = self._standardized()
        for variates, rows in matches(batch, self.request, count, rng):
            kappa, level, scale, anchor = rows[..., None]
            records = Draws(self.sign, kappa, level, scale, anchor).level_at(variates)
            status = np.where(np.isnan(rows).any(axis=0), statuses.NO_CONVERGENCE, 0)
            refits = Estimate(*np.outer(self.params, np.ones(len(records))))
            yield records, refits._replace(status=status)

    def simulated(self, count: int, rng: np.random.Generator) -> Iterator[tuple[int, Array]]:
        censored = self.record.censored
        if censored:
            chunks = self._censored_records(count, rng)
        elif self.request.poor_shape:
            # Moments and higher PWMs give so poor a kappa that records drawn from their fit would
            # reject a true model up to one time in three. Matching allows for that error.
            chunks = self._matching_records(count, rng)
        else:
            chunks = self._resamples(count, rng)
        for records, refit in chunks:
            good = refit.status < statuses.FAILED
            loc = refit.loc[good, None]
            scale = refit.scale[good, None]
            z = self.sign * (records[..., good, :] - loc) / scale
            yield good.size, uniform(z, refit.kappa[good, None], censored)
