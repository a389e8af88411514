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
_DEPENDENT = 1e-9
_NEARLY_DEPENDENT = 0.05
_CONSTANT = 1e-12  # a covariate's standard deviation over its mean: no more than rounding


class Scaled(NamedTuple):
    """Rows of maxima and their covariates, with variance 1, and mean 0 if the origin is free."""

    batch: Standardized
    design: Design
    reference: Array  # the covariates' means
    units: Array  # of kappa, loc, scale and the slopes: the caller's, for one of ours

    def likelihood(self, request: Request, bounds: Array | None) -> CovariateLikelihood:
        """Return the likelihood of these rows. `bounds` are in the caller's units."""
        batch = self.batch
        if bounds is not None:
            as_maxima = np.array(mirrored(bounds[0], bounds[1], batch.sign))
            bounds = (as_maxima - batch.origin[:, None]) / batch.unit[:, None]
        (prior,) = request.options.get("prior", [None])
        return CovariateLikelihood(batch.x, self.design, bounds, prior)

    def restore(self, theta: Array) -> Array:
        """Return coefficients in the caller's units."""
        restored: Array = theta * self.units
        restored[1] += self.batch.sign * self.batch.origin
        return restored

    def standardize(self, theta: Array) -> Array:
        """Return the caller's coefficients in our units."""
        scaled: Array = theta / self.units
        scaled[1] -= self.batch.origin / self.batch.unit
        return scaled


class Fits(NamedTuple):
    """The fits of many series, which are on the last axis of each field."""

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
    """Return rows of values and their covariates in the units of the search.

    `columns` has a row for each slope, and an axis in front if each series has its own.
    """
    present = ~np.isnan(values)
    origin, unit = _mean_and_deviation(sign * values, present)
    if formula.proportional:  # A factor needs the true zero.
        origin = 0 * origin
    batch = Standardized((sign * values - origin) / unit, origin[:, 0], unit[:, 0], sign)

    used = np.ones(values.shape[1], dtype=bool) if present.all() else present[:, None]
    columns = np.broadcast_to(columns, np.broadcast_shapes(columns.shape, used.shape))
    mean, deviation = _mean_and_deviation(columns, used)
    varies = used & (deviation > _CONSTANT * abs(mean))
    design = formula.design(np.where(varies, (columns - mean) / deviation, 0))

    shape = (len(values), design.size)
    loc_unit = sign * batch.unit
    slope_units = 1 / np.broadcast_to(deviation[..., 0], shape).T
    units = np.vstack([np.ones(len(values)), loc_unit, batch.unit, slope_units])
    units[3 : 3 + design.n_loc] *= loc_unit
    return Scaled(batch, design, np.broadcast_to(mean[..., 0], shape).T, units)


def unexplained(design: Design) -> Array:
    """Return the share of each covariate's variance that the others in its parameter leave."""
    products = design.columns @ design.columns.swapaxes(-1, -2)
    of_loc = np.arange(design.size) < design.n_loc
    same_parameter = of_loc[:, None] == of_loc
    size = np.maximum(products.max(axis=(-1, -2), keepdims=True), 1)
    correlations = same_parameter * products / size + 1e-12 * np.eye(design.size)
    return np.asarray(1 / np.diagonal(np.linalg.inv(correlations), axis1=-1, axis2=-2))


def measured_design(formula: Formula, columns: Array, bounds: Array) -> Design:
    """Return the design without the values bounded on one side, which cannot hold a slope."""
    measured = np.where(np.isfinite(bounds[1] - bounds[0]), bounds[0], np.nan)
    return scaled(1.0, formula, measured, columns).design


def _obstacles(
    request: Request, formula: Formula, values: Array, design: Design, n: Array
) -> Array:
    """Return each row's status before the fit: the first obstacle that applies, or 0."""
    low = np.fmin.reduce(values, axis=1)
    high = np.fmax.reduce(values, axis=1)
    left = unexplained(design).min(axis=-1) + np.zeros(n.shape)
    kappa = request.fixed.kappa
    obstacles = {
        statuses.TOO_FEW: n < fewest_years(request, formula),
        statuses.FIXED_MISSING: kappa is not None and np.isnan(kappa),
        statuses.CONSTANT: low == high,
        statuses.CROSSES_ZERO: (low < 0) & (high > 0) & formula.proportional,
        statuses.DEPENDENT: left < _DEPENDENT,
        statuses.NEARLY_DEPENDENT: left < _NEARLY_DEPENDENT,
    }
    return np.select(list(obstacles.values()), list(obstacles))


def _off_the_wall(theta: Array) -> Array:
    """Hold kappa below 1, where a value touches the end point and rounding could put it beyond."""
    return np.vstack([np.minimum(theta[0], NEARLY_ONE), theta[1:]])


def _without_covariates(request: Request, objective: CovariateLikelihood) -> Found:
    """Return the stationary fit, with slopes of 0. Each row has its own of any fixed shape."""
    x = objective.x
    maxima = request._replace(sign=1.0)
    as_for_one = maxima._replace(fixed=request.fixed.select(0))
    if objective.bounds is not None:  # Censored rows all simulate one record, and share its shape.
        estimate = fit_censored_rows(as_for_one, *objective.bounds)
    elif len(x) == 1 and not objective.gaps:  # A batch has a price that one series need not pay.
        single = fit_sorted(np.sort(x[0]), as_for_one, as_for_one.fixed)
        estimate = Estimate(*np.array([single]).T)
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


def _without_prior(objective: CovariateLikelihood, best: Found, shape_free: bool) -> Found:
    """Return the fit with the value of the likelihood alone, and any conflict of the two."""
    prior = objective.prior
    if not prior:
        return best
    alone = objective.without_prior()
    theta = _off_the_wall(best.theta)
    rows = objective.rows
    value = alone(theta, rows).value
    status = best.status
    if shape_free and hasattr(prior.distribution, "ppf"):
        loss = value - descend(alone, rows, theta, *UNAIDED_SHAPES).value
        status = status | statuses.PRIOR_CONFLICT * conflicts(loss, [prior], [theta[0]])
    return Found(best.theta, value, status)


def _covariance(objective: CovariateLikelihood, best: Found, shape_free: bool) -> Array:
    """Invert the observed information, in the units of `theta`."""
    theta = best.theta
    size = len(theta)
    information = objective(theta, objective.rows).hessian.T
    holds = (best.status == 0) & where_variance_exists("mle", theta[0], shape_free)[0]
    holds &= np.linalg.slogdet(information)[0] != 0
    if objective.prior and shape_free:
        holds &= ~at_corner(objective.prior, theta[0])
    free = np.append(shape_free, np.ones(size - 1, dtype=bool))
    # The identity stands in for the other rows, so that all can be inverted at once.
    invertible = np.where(holds[:, None, None], information, np.eye(size))
    matrix = inverse_information(invertible, free).T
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

    Censored rows have `bounds`, no gaps, and stand-ins as their values. Others may each have their
    own fixed shape.
    """
    values = np.where(np.isnan(columns).any(axis=-2), np.nan, values)
    data = scaled(request.sign, formula, values, columns)
    n = (~np.isnan(values)).sum(axis=1)
    design = data.design if bounds is None else measured_design(formula, columns, bounds)
    status = _obstacles(request, formula, values, design, n)
    if may_cross:
        status &= ~statuses.CROSSES_ZERO
    shape_free = request.fixed.kappa is None
    size = len(formula.coefficients)
    theta = np.full((size, n.size), np.nan)
    covariance = np.full((size, size, n.size), np.nan)
    value = np.full(n.size, np.nan)  # minus the log-likelihood
    gain = np.full(n.size, np.nan)  # over the fit without covariates

    rows = np.flatnonzero(status < statuses.FAILED)
    if rows.size:
        objective = data.likelihood(request, bounds)
        if rows.size < n.size:
            objective = objective.of(rows)
        fixed = request.fixed.map(lambda value: np.broadcast_to(value, n.shape)).select(rows)
        plain = _without_covariates(request._replace(fixed=fixed), objective)
        best = best_fit(objective, fixed.kappa, plain)
        theta[:, rows] = best.theta
        gain[rows] = plain.value - best.value
        if errors:
            covariance[..., rows] = _covariance(objective, best, shape_free)
        alone = _without_prior(objective, best, shape_free)
        value[rows] = alone.value
        status[rows] |= np.where(plain.status < statuses.FAILED, alone.status, plain.status)
        if shape_free:
            status[theta[0] < -1] |= statuses.NO_MEAN

    fitted = np.where(status < statuses.FAILED, 1, np.nan)  # As a factor, it blanks the failures.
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
    loc, scale = design.moved(theta[1], theta[2], theta[3:])
    loc = loc[:, 0]
    scale = scale[:, 0]
    offsets = design.columns[..., 0].T
    n_loc = design.n_loc
    # Its rows are kappa, the location in units of the scale, and the logarithm of the scale.
    jacobian = np.zeros((3, *theta.shape))
    jacobian[0, 0] = 1
    if design.proportional:
        jacobian[1, 1] = sign / theta[2]
        jacobian[1, 3:] = sign * offsets * loc / scale
    else:
        jacobian[1, 1] = sign / scale
        jacobian[1, 3 : 3 + n_loc] = sign * offsets[:n_loc] / scale
    jacobian[2, 2] = 1 / theta[2]
    jacobian[2, 3 + n_loc :] = offsets[n_loc:]
    return loc, scale, np.einsum("air,ijr,bjr->rab", jacobian, covariance, jacobian)
