"""One record fitted with covariates: its draws, errors and simulations, in any climate."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats._curve.block_model import BlockModel
from gevstats._curve.record_model import uniform
from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.censoring import central
from gevstats._fitting.request import Request, make_request
from gevstats._formulas import gev
from gevstats._formulas.standardized import Censoring, Standardized, chunk_lengths
from gevstats._intervals.delta import standard_errors
from gevstats._intervals.deviance import HIGHEST_KAPPA, Profile
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions
from gevstats._intervals.weights import Evidence
from gevstats._likelihood.design import Design
from gevstats._messages import statuses
from gevstats._messages.notes import Note
from gevstats._messages.wording import WITH_COVARIATES, remedies_within
from gevstats._record.observations import Record
from gevstats._record.positions import PlottingPoints
from gevstats._studies.covariates.batch import (
    Fits,
    Scaled,
    fit_rows,
    in_climate,
    scaled,
)
from gevstats._studies.covariates.formula import Formula, extrapolation_warnings
from gevstats._studies.covariates.objective import CovariateLikelihood, CovariateProfile
from gevstats._types import Array, Values

_LOWEST_PROFILED = -2.0  # Kappa stays clear of where the likelihood is unbounded.


def values_and_bounds(record: Record) -> tuple[Array, Array | None]:
    """Return a record as the values and the bounds that `fit_rows` takes."""
    if not record.censored:
        return record.lower[None], None
    bounds = np.array([record.lower, record.upper])
    return central(record.lower, record.upper)[None], bounds[:, None]


@dataclass(frozen=True, eq=False)
class CovariateFit(BlockModel):
    """The numbers of a `CovariateModel`.

    Without a `climate` it is the GEV at the covariates' means, with its slopes.
    """

    formula: Formula
    fits: Fits  # of this one series
    climate: Mapping[str, float] | None = None

    @property
    def status(self) -> int:
        return int(self.fits.status[0])

    @property
    def coefficients(self) -> Draws:
        """The fit at the covariates' means, with its slopes."""
        kappa, loc, scale = self.fits.theta[:3, 0].tolist()
        slopes = self.fits.theta[3:, 0]
        return Draws(
            self.sign, kappa, loc, scale, slopes=slopes, block_years=self.record.block_years
        )

    @property
    def reference(self) -> dict[str, float]:
        return dict(zip(self.formula.terms, self.fits.reference[:, 0].tolist(), strict=True))

    @property
    def estimate(self) -> Draws:
        return self.at(self.coefficients, self.climate)

    @property
    def free(self) -> dict[str, bool]:
        slopes = () if self.climate else self.formula.coefficients[3:]
        return super().free | dict.fromkeys(slopes, True)

    @property
    def n_estimated(self) -> int:
        return self.request.n_free + len(self.formula.terms)

    @property
    def columns(self) -> Array:
        return np.array([self.record.covariates[name] for name in self.formula.terms])

    def offsets(self, climates: Mapping[str, Values]) -> Design:
        """Return the design of some climates, measured from the covariates' means."""
        values = (np.atleast_1d(climates[name]) for name in self.formula.terms)
        return self.formula.design(np.array(np.broadcast_arrays(*values)) - self.fits.reference)

    def along(self, draws: Draws, climates: Mapping[str, Values]) -> Draws:
        """Return the draws in a row of climates: a column of each for every climate."""
        slopes = np.reshape(draws.slopes, (len(self.formula.terms), -1))
        loc, scale = self.offsets(climates).moved(draws.level, draws.scale, slopes)
        return draws._replace(kappa=np.reshape(draws.kappa, (-1, 1)), level=loc, scale=scale)

    def at(self, draws: Draws, climate: Mapping[str, float] | None) -> Draws:
        """Return the draws in one climate, or as they are if there is none."""
        if climate is None:
            return draws
        moved = self.along(draws, climate)
        shape = np.shape(draws.kappa)
        loc = moved.level.reshape(shape)[()]
        scale = moved.scale.reshape(shape)[()]
        return draws._replace(level=loc, scale=scale, slopes=())

    def extrapolation(
        self, climates: Mapping[str, Values], counterfactual: bool = False
    ) -> list[Note]:
        """Return a warning for each covariate that these climates take beyond its range."""
        return [
            warning
            for name, fitted in self.record.covariates.items()
            for warning in extrapolation_warnings(
                name, climates[name], fitted.min(), fitted.max(), counterfactual
            )
        ]

    def _standard(self, theta: Array, values: Array) -> Array:
        """Return rows of values as maxima of the standard GEV, each by its column of `theta`."""
        loc, scale = self.offsets(self.record.covariates).moved(theta[1], theta[2], theta[3:])
        return np.asarray(self.sign * (values - loc) / scale)

    @property
    def residuals(self) -> Array:
        """The reduced variate of each exact value, in its own year's climate."""
        record = self.record
        exact = np.where(record.lower == record.upper, record.lower, np.nan)
        return np.asarray(gev.reduced(self._standard(self.fits.theta, exact)[0], self.params[0]))

    @property
    def observations(self) -> Record:
        """Each value is moved to the one that is as rare in this climate."""
        _, loc, scale = self.params
        bounds = np.array([self.record.lower, self.record.upper])
        lower, upper = loc + self.sign * scale * self._standard(self.fits.theta, bounds)
        return self.record._replace(lower=lower, upper=upper, history=None)

    def probability_points(self, plotting_position: str, with_zeros: bool = True) -> PlottingPoints:
        points = super().probability_points(plotting_position)
        if self.record.history:  # The years under a threshold would hide the others.
            mild_bound = points.lower if self.sign > 0 else points.upper
            points = points.select(np.isfinite(mild_bound))
        return points._replace(label=f"{points.label}, moved to this climate")

    def why_not(self, kind: str) -> str | None:
        if kind == "bootstrap":
            return "it stops short on the extreme side"
        if kind == "profile" and not self.climate:
            return "it is for levels at given covariates"
        if kind == "profile" and (self.status & statuses.ON_BOUND or self.params[0] == 1):
            return "the likelihood has no interior maximum"
        return super().why_not(kind)

    def _scaled(self) -> Scaled:
        return scaled(self.sign, self.formula, values_and_bounds(self.record)[0], self.columns)

    def _likelihood(self, data: Scaled) -> CovariateLikelihood:
        _, bounds = values_and_bounds(self.record)
        return data.likelihood(self.request, bounds)

    def evidence(self) -> tuple[Evidence, Array]:
        data = self._scaled()
        rows = data.batch
        batch = Standardized(rows.x[0], rows.origin[0], rows.unit[0], rows.sign)
        design = data.design
        bounds = self._likelihood(data).bounds
        if bounds is not None:
            lower, upper = bounds[:, 0]
            exact = np.flatnonzero(lower == upper)
            ranged = np.flatnonzero(lower < upper)
            known = Censoring(lower[exact], lower[ranged], upper[ranged], np.ones(ranged.size))
            batch = batch._replace(censoring=known)
            # A range needs its covariates twice: for its lower bound, and for its upper.
            design = design._replace(columns=design.columns[:, [*exact, *ranged, *ranged]])
        theta = data.standardize(self.fits.theta)[:, 0]
        return Evidence(batch, self.request.fixed, design=design), theta

    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        draws = self.likelihood_draws(kind, options, options.fresh_rng())
        slopes = draws.slopes * self._scaled().units[3:]
        draws = draws._replace(slopes=slopes, block_years=self.record.block_years)
        return self.at(draws, self.climate)

    def profile(self) -> Profile:
        """Return the profile likelihood of this climate's levels.

        With the covariates measured from this climate, its levels rest on three parameters.
        """
        data = self._scaled()
        kappa = self.params[0]
        offsets = self.offsets(self.climate or self.reference).columns
        columns = data.design.columns - offsets / self.columns.std(axis=1, keepdims=True)
        start = data.standardize(np.append(self.params, self.coefficients.slopes)[:, None])
        moved = data._replace(design=data.design._replace(columns=columns))
        likelihood = self._likelihood(moved)
        floor = min(_LOWEST_PROFILED, kappa)
        low, high = np.clip([floor, HIGHEST_KAPPA], *likelihood.shapes)
        if not self.free["kappa"]:
            low = high = kappa
        profiled = CovariateProfile(likelihood, low, high)
        return Profile(profiled, start.repeat(2, axis=1), data.batch, floor)

    def standard_errors(self, periods: Array | None) -> Array:
        values, bounds = values_and_bounds(self.record)
        fits = fit_rows(self.request, self.formula, values, self.columns, bounds, errors=True)
        covariance = fits.covariance
        if np.isnan(covariance).any():
            raise ValueError(
                "Standard errors hold only at a smooth interior maximum with kappa below 0.5."
            )
        if self.climate is None:
            return np.asarray(np.sqrt(np.diag(covariance[..., 0])))
        design = self.formula.design(self.offsets(self.climate).columns[None])
        _, _, (matrix,) = in_climate(self.sign, design, self.fits.theta, covariance)
        return standard_errors(self.estimate, matrix, self.record.n, periods)

    def simulated(self, count: int, rng: np.random.Generator) -> Iterator[tuple[int, Array]]:
        record = self.record
        years = self.along(self.coefficients, record.covariates)
        for rows in chunk_lengths(count, record.n):
            values = years.level_at(rng.gumbel(size=(rows, record.n)))
            bounds = None
            if record.censored:
                bounds = np.array(record.as_recorded(values, self.sign))
                values = central(*bounds)
            # A simulated value may cross zero where the record's do not, and is sound for all that.
            fits = fit_rows(
                self.request, self.formula, values, self.columns, bounds, may_cross=True
            )
            z = self._standard(fits.theta, values if bounds is None else bounds)
            chances = uniform(z, fits.theta[0, :, None], record.censored)
            yield rows, chances[fits.status < statuses.FAILED]


def likelihood_request(dist: GEV, fkappa: Any, prior: Any = None, by_cell: bool = False) -> Request:
    """Return the checked request for a fit with covariates: by "mle", or "gmle" with a prior."""
    sign = sign_of(dist)
    method = "mle" if prior is None else "gmle"
    with remedies_within(WITH_COVARIATES):
        request = make_request(sign, method, (), {"fkappa": fkappa, "prior": prior})
    if np.ndim(request.fixed.kappa) and not by_cell:
        raise ValueError("With covariates, fkappa must be one number, or for a grid a DataArray.")
    if any(belief.period for belief in request.options.get("prior", ())):
        raise ValueError(
            "With covariates a level moves, so only kappa can have a prior. Leave the others out."
        )
    return request
