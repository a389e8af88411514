"""One record with its covariates and its fit: what intervals, tests and figures start from."""

from collections.abc import Mapping
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from gevstats import _status
from gevstats._covariates.batch import (
    YEARS_EACH,
    Fits,
    Scaled,
    fewest_years,
    fit_rows,
    scaled,
    unexplained,
)
from gevstats._covariates.form import Form, extrapolation_doubts
from gevstats._covariates.matching import covariate_values
from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.report import fit_cautions, refuse
from gevstats._fitting.request import Request, make_request
from gevstats._input import require_all
from gevstats._likelihood.design import Design
from gevstats._model.entries import method_label
from gevstats._model.model import Model
from gevstats._model.sample import Sample
from gevstats._record.dry import dry_caution, runs_dry
from gevstats._record.record import Record
from gevstats._types import Array, Estimate, Values
from gevstats._uncertainty.draws import Draws
from gevstats._wording import WITH_COVARIATES, listing, suited_errors, worded


class CovariateFit(NamedTuple):
    model: Model  # Its estimate is the GEV at the covariates' means.
    form: Form
    covariates: Mapping[str, Array]  # in the record's years
    fits: Fits  # of this one series

    @property
    def columns(self) -> Array:
        return np.array([self.covariates[name] for name in self.form.terms])

    @property
    def best(self) -> Draws:
        return Draws(self.model.sign, *self.model.params, slopes=self.fits.theta[3:, 0])

    def scaled(self) -> Scaled:
        return scaled(self.model.sign, self.form, self.model.sample.fitted[None], self.columns)

    def covariance(self) -> Array:
        values = self.model.sample.fitted[None]
        return fit_rows(self.model.request, self.form, values, self.columns, errors=True).covariance

    def offsets(self, climates: Mapping[str, Values]) -> Design:
        values = np.broadcast_arrays(*(np.atleast_1d(climates[name]) for name in self.form.terms))
        return self.form.design(np.array(values) - self.fits.reference)

    def along(self, draws: Draws, climates: Mapping[str, Values]) -> Draws:
        """Return the draws in a row of climates: a column of each for every climate."""
        slopes = np.reshape(draws.slopes, (len(self.form.terms), -1))
        loc, scale = self.offsets(climates).moved(draws.level, draws.scale, slopes)
        return draws._replace(kappa=np.reshape(draws.kappa, (-1, 1)), level=loc, scale=scale)

    def at(self, draws: Draws, climate: Mapping[str, float]) -> Draws:
        moved, shape = self.along(draws, climate), np.shape(draws.kappa)
        loc, scale = (each.reshape(shape)[()] for each in (moved.level, moved.scale))
        return draws._replace(level=loc, scale=scale, slopes=())

    def checked_climates(self, at: Any, argument: str) -> dict[str, Values]:
        self.form.require_given(at, argument)
        values = {name: covariate_values(name, at[name]) for name in self.form.covariates}
        for name, value in values.items():
            require_all(np.isfinite(value), value, f"{name} must be finite in {argument}")
        return values

    def checked_climate(self, at: Any, argument: str) -> dict[str, float]:
        values = self.checked_climates(at, argument)
        if any(np.size(value) != 1 for value in values.values()):
            raise ValueError(f"{argument} takes one number for each covariate. Ask once for each.")
        return {name: value.item() for name, value in values.items()}

    def extrapolation(self, climates: Mapping[str, Values]) -> list[str]:
        return [
            doubt
            for name, fitted in self.covariates.items()
            for doubt in extrapolation_doubts(name, climates[name], fitted.min(), fitted.max())
        ]

    def cautions(self) -> list[str]:
        found = fit_cautions(self.model.estimate.status, self.model.params[0], WITH_COVARIATES)
        record = self.model.sample.record
        if runs_dry(record.values):
            found.append(
                dry_caution(
                    record.n_zero,
                    record.values.size,
                    worded("use analyze with zeros=True", "pass --zeros in place of --trend"),
                )
            )
        return found


def describe_climate(climate: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in climate.items())


def likelihood_request(dist: GEV, fkappa: Any) -> Request:
    sign = sign_of(dist)
    with suited_errors(WITH_COVARIATES):
        request = make_request(sign, "mle", (), {"fkappa": fkappa})
    if np.ndim(request.fixed.kappa):
        raise ValueError("With covariates, fkappa must be one number.")
    return request


def _refuse(fit: CovariateFit) -> None:
    status, values = fit.model.estimate.status, fit.model.sample.fitted
    detail = f"{fit.form}; the values run from {values.min():g} to {values.max():g}"
    if status & _status.DEPENDENT:
        left = unexplained(fit.scaled().design)
        detail = listing(
            dict.fromkeys(map(repr, compress(fit.form.terms, left < 1e3 * left.min())))
        )
    with suited_errors(WITH_COVARIATES):
        refuse(status, detail)


def make_fit(
    dist: GEV, request: Request, form: Form, record: Record, covariates: Mapping[str, Array]
) -> CovariateFit:
    values, fewest = record.values, fewest_years(request, form)
    if values.size < fewest:
        raise ValueError(
            f"{fewest // YEARS_EACH} free coefficients need {fewest} years, {YEARS_EACH} for each, "
            f"but there are {values.size}. Use fewer covariates, or a longer record."
        )
    fits = fit_rows(
        request, form, values[None], np.array([covariates[name] for name in form.terms])
    )
    estimate = Estimate(*fits.theta[:3, 0].tolist())._replace(status=int(fits.status[0]))
    label = method_label("mle", {"fkappa": request.fixed.kappa})
    model = Model(dist, request, Sample(record, False, values), estimate, f"{label} with {form}")
    fit = CovariateFit(model, form, covariates, fits)
    if estimate.status >= _status.FAILED:
        _refuse(fit)
    return fit
