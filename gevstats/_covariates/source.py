"""The kinds of interval of a fit with covariates."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from gevstats import _cautions, _status
from gevstats._covariates.batch import in_climate
from gevstats._covariates.fit import CovariateFit, describe_climate
from gevstats._covariates.objective import CovariateLikelihood
from gevstats._estimators.variance import level_error
from gevstats._gev import reduced_from_sf
from gevstats._likelihood.design import Design
from gevstats._likelihood.newton import Minimum, descend
from gevstats._likelihood.spring import LEVEL, Energy, Targets, find_ends
from gevstats._sample import Block
from gevstats._types import Array, Values
from gevstats._uncertainty.delta import delta_limits
from gevstats._uncertainty.draws import Draws
from gevstats._uncertainty.limits import Limits, Question
from gevstats._uncertainty.profile import HIGHEST_KAPPA
from gevstats._uncertainty.source import Source
from gevstats._uncertainty.weights import Evidence, weighted_draws

_LOWEST_PROFILED = -2.0  # Kappa stays clear of where the likelihood is unbounded.


class _CovariateProfile(NamedTuple):
    x: Array
    design: Design
    low: float  # of kappa
    high: float

    @property
    def n(self) -> int:
        return self.x.size

    def _objective(self, size: int, energy: Energy | None = None) -> CovariateLikelihood:
        return CovariateLikelihood(np.broadcast_to(self.x, (size, self.n)), self.design, energy)

    def value(self, theta: Array) -> Values:
        return self._objective(1)(theta, np.zeros(theta.shape[1], dtype=int)).value

    def settle(self, energy: Energy, rows: Array, starts: Array) -> Minimum:
        return descend(self._objective(rows.max() + 1, energy), rows, starts, self.low, self.high)


class CovariateSource(Source):
    """The fit in one climate, or without one, all its coefficients."""

    kinds = ("fiducial", "posterior", "profile", "delta")
    label = "a fit with covariates"

    def __init__(self, fit: CovariateFit, climate: Mapping[str, float] | None = None) -> None:
        self.fit, self.climate = fit, climate
        self.best = self._moved(fit.best)
        self.title = fit.model.describe() + (f", at {describe_climate(climate)}" if climate else "")

    def _moved(self, draws: Draws) -> Draws:
        return self.fit.at(draws, self.climate) if self.climate else draws

    def obstacle(self, kind: str) -> str | None:
        if kind == "bootstrap":
            return "it stops short on the extreme side"
        if kind == "profile" and not self.climate:
            return "it is for levels at given covariates"
        if kind == "profile" and (
            self.fit.model.estimate.status & _status.ON_BOUND or self.best.kappa == 1
        ):
            return "the likelihood has no interior maximum"
        if kind == "delta" and np.isnan(self.fit.covariance()).any():
            return "standard errors hold only at an interior maximum with kappa below 0.5"
        return None

    def draws(self, kind: str, question: Question) -> Draws:
        data = self.fit.scaled()
        x, origin, unit, sign, _ = data.block
        evidence = Evidence(
            block=Block(x[0], origin[0], unit[0], sign),
            fixed=self.fit.model.request.fixed,
            log_prior=None if kind == "fiducial" else lambda theta: 0.0,
            design=data.design,
        )
        theta = data.standardize(self.fit.fits.theta)[:, 0]
        draws = weighted_draws(evidence, theta, question, question.fresh_rng())
        return self._moved(draws._replace(slopes=draws.slopes * data.units[3:]))

    def limits(self, kind: str, question: Question) -> Limits:
        fits, sign = self.fit.fits, self.best.sign
        if question.periods is None or self.climate is None:
            return delta_limits(
                fits.theta[:, 0], np.sqrt(np.diag(self.fit.covariance()[..., 0])), question
            )
        y, offsets = reduced_from_sf(1 / question.periods), self.fit.offsets(self.climate)
        if kind == "profile":
            return self._profile(y, offsets.columns, -special.ndtri(question.tail))
        design = offsets._replace(columns=offsets.columns[None])
        _, scale, matrix = in_climate(sign, design, fits.theta, self.fit.covariance())
        se = scale * level_error(matrix, y, self.best.kappa)
        return delta_limits(self.best.level_at(y), se, question)

    def _profile(self, y: Array, offsets: Array, root: float) -> Limits:
        """With the covariates measured from this climate, its levels rest on three parameters."""
        data, best = self.fit.scaled(), self.best
        deviations = self.fit.columns.std(axis=1, keepdims=True)
        design = data.design._replace(columns=data.design.columns - offsets / deviations)
        start = data.standardize(np.append(best[1:4], self.fit.best.slopes)[:, None])
        free = self.fit.model.free[0]
        low, high = (min(_LOWEST_PROFILED, best.kappa), HIGHEST_KAPPA) if free else [best.kappa] * 2

        sides = np.repeat([-best.sign, best.sign], y.size)
        targets = Targets(
            np.full(sides.size, LEVEL), np.tile(y, 2), sides, np.full(sides.size, root)
        )
        profile = _CovariateProfile(data.block.x[0], design, low, high)
        ends = find_ends(profile, start.repeat(2, axis=1), targets)
        endless = np.isnan(ends[0]) | (free & (ends[0] < low + 1e-9) & (sides > 0))
        found = np.where(endless, np.inf * sides, targets.terms(ends, ...)[0])
        lower, upper = (best.sign * (data.block.origin + data.block.unit * found)).reshape(2, -1)
        at_one = free and (ends[0] > high - 1e-9).any()
        return Limits(lower, upper, cautions=(_cautions.LIMIT_AT_ONE(),) if at_one else ())

    def notes(self) -> list[str]:
        beyond = self.fit.extrapolation(self.climate) if self.climate else []
        return [*self.fit.model.sample.notes(), *self.fit.cautions(), *beyond]

    def negative_doubts(self, what: str, levels: Array) -> list[str]:
        return self.fit.model.sample.negative_doubts(what, levels, takes_zeros=False)
