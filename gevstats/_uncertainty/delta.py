"""The delta method: the estimate plus or minus a multiple of its large-sample standard error."""

import numpy as np
from scipy import special, stats

from gevstats import _status
from gevstats._estimators import variance
from gevstats._estimators.likelihood import likelihood_problem
from gevstats._gev import reduced_from_sf
from gevstats._input import require_all
from gevstats._likelihood.priors import at_corner
from gevstats._likelihood.terms import HESSIAN
from gevstats._model.model import Model
from gevstats._model.periods import among_flowing, block_chance
from gevstats._types import Array, Given, Values
from gevstats._uncertainty.limits import Limits, Question


@np.errstate(all="ignore")
def _covariance(model: Model, expected: bool = False) -> Array:
    """The likelihood's is from the observed information, or from the `expected` where it can be."""
    request, kappa = model.request, model.params[0]
    gumbel = request.name == "mle" and kappa == 0 and model.free == (False, True, True)
    by_formula = (gumbel or expected) and request.name == "mle" and not model.sample.censored
    if not request.method.likelihood or by_formula:
        n = len(model.sample.fitted)
        return variance.covariance(request.name, request.orders, kappa, n, model.free)

    exists, rule = variance.where_variance_exists(request.name, kappa, model.free[0])
    require_all(exists, kappa, rule)
    if model.estimate.status & _status.ON_BOUND:
        raise ValueError("The likelihood's standard errors do not hold on a bound of kappa.")
    block = model.block()
    objective, _ = likelihood_problem(block, prior=request.options.get("prior"))
    theta = np.array(block.standardize(Given(*model.params)))
    if any(at_corner(p, block, theta) for p in objective.priors if p.period or model.free[0]):
        raise ValueError("Standard errors do not hold at a corner or an edge of a prior.")
    terms = objective(theta, objective.rows)
    return variance.inverse_information(terms[HESSIAN], model.free)


def obstacle(model: Model) -> str | None:
    try:
        _covariance(model)
    except ValueError as error:
        return str(error)[0].lower() + str(error)[1:].rstrip(".")
    return None


@np.errstate(all="ignore")
def standard_errors(model: Model, periods: Array | None, expected: bool = False) -> Array:
    """Return those of the levels, or of the parameters. NaN for a level that is a zero year."""
    kappa, _, scale = model.params
    matrix = _covariance(model, expected)
    if periods is None:
        return np.asarray(np.sqrt(np.diag(matrix)) * [1, scale, scale])
    chance = block_chance(periods, model.sample.record.block_years)
    errors = level_errors(
        matrix, kappa, model.sign, chance, model.sample.zero_share, model.sample.n
    )
    return np.asarray(scale * errors)


def level_errors(
    matrix: Array, kappa: Values, sign: float, chance: Values, zero_share: float, n: int
) -> Array:
    """Return the standard errors, in scales, of the levels that one block passes by `chance`."""
    y = reduced_from_sf(among_flowing(sign, chance, zero_share))
    # The share of zero years moves the level along the curve: dx = d(chance) / density.
    chance_slope = (1 - chance if sign < 0 else chance) / (1 - zero_share) ** 2
    share_error = np.sqrt(zero_share * (1 - zero_share) / n)
    along = chance_slope * np.exp(np.exp(-y) + (1 - kappa) * y) * share_error
    return np.asarray(np.hypot(variance.level_error(matrix, y, kappa), along))


def delta_limits(estimate: Array, se: Array, question: Question) -> Limits:
    margin = -special.ndtri(question.tail) * np.nan_to_num(se)
    return Limits(estimate - margin, estimate + margin, se)


def limits(model: Model, question: Question) -> Limits:
    periods, sample = question.periods, model.sample
    se = standard_errors(model, periods)
    estimate = np.array(model.params) if periods is None else model.levels(periods)
    low, high = delta_limits(estimate, se, question)[:2]
    if periods is not None and sample.zeros:
        # At a level of zero there is no slope, so also move the share itself to its limits.
        shares = stats.binomtest(sample.n_zero, sample.n).proportion_ci(
            question.confidence, "wilson"
        )
        highest, lowest = (model.level_at(model.variate(periods, share)) for share in shares)
        low = np.where(lowest > 0, np.maximum(low, 0), 0)
        high = np.where(estimate > 0, high, highest)
    return Limits(low, high, se)
