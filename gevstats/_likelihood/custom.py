"""Running the caller's own optimizer, and checking what it returns."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gevstats._formulas.standardized import Standardized
from gevstats._likelihood.objectives import Objective
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Fixed

_REFUSED = 1e100  # finite, so that an optimizer can take differences of it
_CLOSE = 1e-3  # in log-likelihood: under a twentieth of a standard error


def run_optimizer(
    optimizer: Callable[..., Any],
    objective: Objective,
    bounds: tuple[float, float],
    batch: Standardized,
    fixed: Fixed,
    start: Array,
    best: Estimate,
) -> Estimate:
    """Call it as scipy does, on the free parameters of one series in the caller's own units."""
    if best.status >= statuses.FAILED:
        return best
    free = np.array(fixed.free)
    own_start = np.array(batch.restore(Estimate(*start))[:3])
    exact = batch.x if batch.censoring is None else batch.censoring.exact
    # The density changes with the units; spacings and censored values do not.
    change_of_units = exact.size * np.log(batch.unit) * objective.singular_at_one

    def standardized(free_values: Any) -> Array:
        params = own_start.copy()
        params[free] = free_values
        return np.array(batch.standardize(Fixed(*params)))

    def value_at(theta: Array) -> float:
        value = objective(theta, objective.rows)[0] + change_of_units
        allowed = fixed.kappa is not None or bounds[0] <= theta[0] <= bounds[1]
        return float(value) if allowed and np.isfinite(value) else _REFUSED

    data = batch.sign * (batch.origin + batch.unit * batch.x)
    result = optimizer(
        lambda values, *_: value_at(standardized(values)), own_start[free], args=(data,), disp=0
    )
    if np.size(result) != free.sum():
        raise ValueError(
            f"optimizer must return the {free.sum()} free parameters, as scipy.optimize.fmin "
            f"does; got {result!r:.80}."
        )
    theta = standardized(np.ravel(result))
    value = value_at(theta)
    # The factor keeps an end point that touches the largest value on the right side of it.
    top = value_at(np.array([best.kappa, best.loc, best.scale * (1 + 1e-12)]))
    missed = abs(value - top) > _CLOSE
    if value == _REFUSED or (missed and np.array_equal(np.ravel(result), own_start[free])):
        return best._replace(status=statuses.NO_CONVERGENCE)
    return Estimate(theta[0], theta[1], theta[2], best.status | statuses.NOT_THE_MAXIMUM * missed)
