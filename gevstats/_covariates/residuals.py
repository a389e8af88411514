"""The record with the covariates' effect taken out, and records simulated like it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gevstats._covariates.batch import fit_rows
from gevstats._covariates.fit import CovariateFit
from gevstats._gev import reduced
from gevstats._likelihood.design import Design
from gevstats._model.model import Model, blocks
from gevstats._types import Array, Estimate


def _standard_values(sign: float, design: Design, theta: Array, values: Array) -> Array:
    loc, scale = design.moved(theta[1], theta[2], theta[3:])
    return np.asarray(sign * (values - loc) / scale)


def _of_record(fit: CovariateFit) -> Array:
    design, model = fit.offsets(fit.covariates), fit.model
    return np.asarray(_standard_values(model.sign, design, fit.fits.theta, model.sample.fitted)[0])


def gumbel_residuals(fit: CovariateFit) -> Array:
    return np.asarray(reduced(_of_record(fit), fit.model.params[0]))


def at_reference(fit: CovariateFit) -> Model:
    """Return the model with each value moved to the one as rare at the covariates' means."""
    model, (_, loc, scale) = fit.model, fit.model.params
    moved = loc + model.sign * scale * _of_record(fit)
    return model._replace(sample=model.sample._replace(fitted=moved))


def refitted(
    fit: CovariateFit, model: Model, count: int, rng: Any
) -> Iterator[tuple[Array, Estimate]]:
    """Yield simulated records, each with the effect of its own refit taken out."""
    generator, n = np.random.default_rng(rng), model.sample.n
    years, design = fit.along(fit.best, fit.covariates), fit.offsets(fit.covariates)
    for rows in blocks(count, n):
        records = years.level_at(generator.gumbel(size=(rows, n)))
        # A simulated value may cross zero where the record's do not, and is sound for all that.
        fits = fit_rows(model.request, fit.form, records, fit.columns, may_cross=True)
        standard = model.sign * _standard_values(model.sign, design, fits.theta, records)
        yield standard, Estimate(fits.theta[0], np.zeros(rows), np.ones(rows), fits.status)
