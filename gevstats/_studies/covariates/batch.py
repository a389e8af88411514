"""Fitting rows of values with covariates, in the caller's units. Nothing here warns or raises."""

from typing import NamedTuple

import numpy as np
from scipy import special

from gevstats._estimators.generalized import UNAIDED_SHAPES, conflicts
from gevstats._estimators.variance import inverse_information, where_variance_exists
from gevstats._fitting.batch import fit_batch
from gevstats._fitting.censoring import mirrored
from gevstats._fitting.chunk import fit_censored_rows, fit_sorted
from gevstats._fitting.request import Request
from gevstats._formulas import gev
from gevstats._formulas.standardized import Standardized
from gevstats._likelihood.design import Design
from gevstats._likelihood.newton import descend
from gevstats._likelihood.priors import at_corner
from gevstats._likelihood.search import NEARLY_ONE
from gevstats._messages import statuses
from gevstats._studies.covariates.formula import Formula
from gevstats._studies.covariates.objective import CovariateLikelihood
from gevstats._studies.covariates.search import Found, best_fit
from gevstats._types import Array, Estimate

YEARS_EACH = 5  # for each free coefficient
# The share of a covariate's variance that the others leave unexplained.
_DEPENDENT, _NEARLY_DEPENDENT = 1e-9, 0.05
_CONSTANT = 1e-12  # a covariate's standard deviation over its mean: no more than rounding


class Scaled(NamedTuple):
    """Rows of maxima and their covariates, with variance 1, and mean 0 if the origin is free."""

    batch: Standardized
    design: Design
    reference: Array  # the covariates' means
    units: Array  # of kappa, loc, scale and the slopes: the caller's, for one of ours

    def likelihood(self, request: Request, bounds: Array | None) -> CovariateLikelihood:
        """`bounds` are in the caller's units."""
        x, origin, unit, sign, _ = self.batch
        if bounds is not None:
            bounds = (np.array(mirrored(bounds[0], bounds[1], sign)) - origin[:, None]) / unit[
                :, None
            ]
        (prior,) = request.options.get("prior", [None])
        return CovariateLikelihood(x, self.design, bounds, prior)

    def restore(self, theta: Array) -> Array:
        restored: Array = theta * self.units
        restored[1] += self.batch.sign * self.batch.origin
        return restored

    def standardize(self, theta: Array) -> Array:
        scaled: Array = theta / self.units
        scaled[1] -= self.batch.origin / self.batch.unit
        return scaled


class Fits(NamedTuple):
    """The series are on the last axis of each."""

    theta: Array  # kappa, loc and scale at the reference, and the slopes
    covariance: Array  # NaN unless asked for, and where the standard errors do not hold
    reference: Array
    log_likelihood: Array
    lr_statistic: Array  # against no covariates
    n: Array
    status: Array

    @property
    def pvalue(self) -> Array:
        return np.asarray(special.chdtrc(len(self.reference), self.lr_statistic))


def fewest_years(request: Request, formula: Formula) -> int:
    return YEARS_EACH * (request.n_free + len(formula.terms))


def _mean_and_deviation(values: Array, present: Array) -> tuple[Array, Array]:
    count = present.sum(axis=-1, keepdims=True)
    mean = np.sum(values, axis=-1, keepdims=True, where=present) / count
    deviations = np.where(present, values - mean, 0)
    size = abs(deviations).max(axis=-1, keepdims=True)  # Squares of it could overflow.
    return mean, size * np.sqrt(((deviations / size) ** 2).sum(axis=-1, keepdims=True) / count)


@np.errstate(all="ignore")
def scaled(sign: float, formula: Formula, values: Array, columns: Array) -> Scaled:
    """`columns` has a row for each slope, and an axis in front if each series has its own."""
    present = ~np.isnan(values)
    origin, unit = _mean_and_deviation(sign * values, present)
    origin = origin * (not formula.proportional)
    batch = Standardized((sign * values - origin) / unit, origin[:, 0], unit[:, 0], sign)

    used = np.ones(values.shape[1], dtype=bool) if present.all() else present[:, None]
    columns = np.broadcast_to(columns, np.broadcast_shapes(columns.shape, used.shape))
    mean, deviation = _mean_and_deviation(columns, used)
    varies = used & (deviation > _CONSTANT * abs(mean))
    design = formula.design(np.where(varies, (columns - mean) / deviation, 0))

    shape, shift = (len(values), design.size), sign * batch.unit
    units = np.vstack(
        [np.ones(len(values)), shift, batch.unit, 1 / np.broadcast_to(deviation[..., 0], shape).T]
    )
    units[3 : 3 + design.n_loc] *= shift
    return Scaled(batch, design, np.broadcast_to(mean[..., 0], shape).T, units)


def unexplained(design: Design) -> Array:
    """Return the share of each covariate's variance that the others in its parameter leave."""
    products = design.columns @ design.columns.swapaxes(-1, -2)
    shifts, eye = np.arange(design.size) < design.n_loc, np.eye(design.size)
    size = np.maximum(products.max(axis=(-1, -2), keepdims=True), 1)
    correlations = (shifts[:, None] == shifts) * products / size + 1e-12 * eye
    return np.asarray(1 / np.diagonal(np.linalg.inv(correlations), axis1=-1, axis2=-2))


def measured_design(formula: Formula, columns: Array, bounds: Array) -> Design:
    """Values that are bounded on one side cannot hold a slope, so only the others count."""
    measured = np.where(np.isfinite(bounds[1] - bounds[0]), bounds[0], np.nan)
    return scaled(1.0, formula, measured, columns).design


def _obstacles(
    request: Request, formula: Formula, values: Array, design: Design, n: Array
) -> Array:
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    left = unexplained(design).min(axis=-1) + np.zeros(n.shape)
    causes = {
        statuses.TOO_FEW: n < fewest_years(request, formula),
        statuses.CONSTANT: low == high,
        statuses.CROSSES_ZERO: (low < 0) & (high > 0) & formula.proportional,
        statuses.DEPENDENT: left < _DEPENDENT,
        statuses.NEARLY_DEPENDENT: left < _NEARLY_DEPENDENT,
    }
    return np.select(list(causes.values()), list(causes))


def _off_the_wall(theta: Array) -> Array:
    """At kappa = 1 a value touches the end point, where rounding could put it outside."""
    return np.vstack([np.minimum(theta[0], NEARLY_ONE), theta[1:]])


def _without_covariates(request: Request, objective: CovariateLikelihood) -> Found:
    x, maxima = objective.x, request._replace(sign=1.0)
    if objective.bounds is not None:
        estimate = fit_censored_rows(maxima, *objective.bounds)
    elif len(x) == 1 and not objective.gaps:  # A batch has a price that one series need not pay.
        estimate = Estimate(*np.array([fit_sorted(np.sort(x[0]), maxima, request.fixed)]).T)
    else:
        estimate = fit_batch(maxima, x)[0]
    theta = np.vstack([*estimate[:3], np.zeros((objective.design.size, len(x)))])
    if objective.bounds is None and not objective.prior:  # This way is quicker.
        kappa, loc, scale = _off_the_wall(theta)[:3, :, None]
        value = np.nansum(np.log(scale) - gev.logpdf((x - loc) / scale, kappa), axis=1)
    else:
        value = objective(_off_the_wall(theta), objective.rows).value
    value = np.where(estimate.status < statuses.FAILED, value, np.inf)
    return Found(theta, value, estimate.status.astype(int))


def _without_prior(objective: CovariateLikelihood, found: Found, shape_free: bool) -> Found:
    """Return the fit with the value of the likelihood alone, and any conflict of the two."""
    if not (prior := objective.prior):
        return found
    alone, theta, rows = objective.without_prior(), _off_the_wall(found.theta), objective.rows
    value, status = alone(theta, rows).value, found.status
    if shape_free and hasattr(prior.distribution, "ppf"):
        loss = value - descend(alone, rows, theta, *UNAIDED_SHAPES).value
        status = status | statuses.PRIOR_CONFLICT * conflicts(loss, [prior], [theta[0]])
    return Found(found.theta, value, status)


def _covariance(objective: CovariateLikelihood, found: Found, shape_free: bool) -> Array:
    """Invert the observed information, in the units of `theta`."""
    theta, size = found.theta, len(found.theta)
    information = objective(theta, objective.rows).hessian.T
    holds = (found.status == 0) & where_variance_exists("mle", theta[0], shape_free)[0]
    holds &= np.linalg.slogdet(information)[0] != 0
    if objective.prior and shape_free:
        holds &= ~at_corner(objective.prior, theta[0])
    free = np.append(shape_free, np.ones(size - 1, dtype=bool))
    matrix = inverse_information(np.where(holds[:, None, None], information, np.eye(size)), free).T
    units = np.ones(theta.shape)
    units[1 : 3 + objective.design.n_loc] = theta[2]
    return np.where(holds, matrix * units * units[:, None], np.nan)


@np.errstate(all="ignore")
def fit_rows(
    request: Request,
    formula: Formula,
    values: Array,
    columns: Array,
    bounds: Array | None = None,
    *,
    may_cross: bool = False,
    errors: bool = False,
) -> Fits:
    """Fit each row of values. A year that lacks its value or a covariate is left out.

    Censored rows have `bounds`, no gaps, and stand-ins as their values.
    """
    values = np.where(np.isnan(columns).any(axis=-2), np.nan, values)
    data, n = scaled(request.sign, formula, values, columns), (~np.isnan(values)).sum(axis=1)
    design = data.design if bounds is None else measured_design(formula, columns, bounds)
    status, size = _obstacles(request, formula, values, design, n), len(formula.coefficients)
    if may_cross:
        status &= ~statuses.CROSSES_ZERO
    theta, covariance = np.full((size, n.size), np.nan), np.full((size, size, n.size), np.nan)
    (value, gain), shape_free = np.full((2, n.size), np.nan), request.fixed.free[0]

    if (rows := np.flatnonzero(status < statuses.FAILED)).size:
        objective = data.likelihood(request, bounds)
        objective = objective if rows.size == n.size else objective.of(rows)
        plain = _without_covariates(request, objective)
        found = best_fit(objective, request.fixed.kappa, plain)
        theta[:, rows], gain[rows] = found.theta, plain.value - found.value
        if errors:
            covariance[..., rows] = _covariance(objective, found, shape_free)
        _, value[rows], own = _without_prior(objective, found, shape_free)
        status[rows] |= np.where(plain.status < statuses.FAILED, own, plain.status)
        status |= statuses.NO_MEAN * (theta[0] < -1) * shape_free

    fitted = np.where(status < statuses.FAILED, 1, np.nan)
    n_exact = n if bounds is None else (bounds[0] == bounds[1]).sum(axis=1)
    return Fits(
        theta=fitted * data.restore(theta),
        covariance=fitted * covariance * data.units * data.units[:, None],
        reference=data.reference,
        log_likelihood=-fitted * (value + n_exact * np.log(data.batch.unit)),
        lr_statistic=2 * fitted * np.maximum(gain, 0),
        n=n,
        status=status,
    )


def in_climate(
    sign: float, design: Design, theta: Array, covariance: Array
) -> tuple[Array, Array, Array]:
    """Return loc and scale in one climate a series, and the covariance for `level_error`."""
    loc, scale = (each[:, 0] for each in design.moved(theta[1], theta[2], theta[3:]))
    offsets, shifts = design.columns[..., 0].T, slice(3, 3 + design.n_loc)
    jacobian = np.zeros((3, *theta.shape))
    jacobian[0, 0], jacobian[2, 2] = 1, 1 / theta[2]
    jacobian[2, shifts.stop :] = offsets[design.n_loc :]
    if design.proportional:
        jacobian[1, 1], jacobian[1, 3:] = sign / theta[2], sign * offsets * loc / scale
    else:
        jacobian[1, 1], jacobian[1, shifts] = sign / scale, sign * offsets[: design.n_loc] / scale
    return loc, scale, np.einsum("air,ijr,bjr->rab", jacobian, covariance, jacobian)
