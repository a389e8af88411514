"""Finding the maximum likelihood with covariates, or the best point on a bound of kappa.

As without covariates, the estimate is the best interior maximum. It must also be at least as
likely as the fit of every model nested in this one.
"""

from typing import NamedTuple

import numpy as np

from gevstats._estimators.likelihood import pwm_start
from gevstats._formulas.standardized import Standardized
from gevstats._likelihood.newton import Minimum, descend
from gevstats._likelihood.objectives import Objective
from gevstats._likelihood.search import NEARLY_ONE, is_interior
from gevstats._messages import statuses
from gevstats._studies.covariates.objective import CovariateLikelihood
from gevstats._types import Array, Fixed, Values

# A descent that reaches either is on its way to an infinite likelihood.
_LOWEST, _HIGHEST = -3.0, 0.995
_NODES = np.array([-1, -0.6, -0.25, 0.1, 0.4, 0.65, 0.8, 0.9, 0.96])
_TO_ONE = 1 - np.geomspace(0.1, 1 - NEARLY_ONE, 11)  # Each fit on this path starts the next.
_FIRST_STEPS, _FREED_STEPS = 25, 80
_COVER = 0.8  # A start's outermost value lies at most this share of the way to the end point.
_EVERY_SUBSET = 3  # slopes, up to which every nested model is a start
_AS_LIKELY = 1e-4  # in log-likelihood; the path stops this short of the value at kappa = 1
_SEARCHED_VALUES = 1 << 14  # at a time; each takes a row for every start

# A first maximum is trusted only within these limits, tuned so that benchmarks/covariates.py finds
# no miss.
_TRUSTED_SHAPES = (-0.5, 0.5)
_TRUSTED_YEARS = 8  # for each coefficient
_TRUSTED_CURVATURE = 0.4  # for each value


class Found(NamedTuple):
    theta: Array
    value: Array
    status: Array


def _shapes(objective: CovariateLikelihood, *kappas: Values) -> Array:
    """Bring some shapes within the support of any prior."""
    return np.asarray(np.clip(kappas, *objective.shapes))


def _start(objective: CovariateLikelihood, plain: Found) -> Array:
    """Return the location's slopes by least squares, and the PWM fit of what they leave."""
    if objective.bounds is not None or objective.prior:  # Least squares know of neither.
        return plain.theta.copy()
    x = objective.x
    design = objective.design
    mean = np.nanmean(x, axis=1) if objective.gaps else x.mean(axis=1)
    theta = np.zeros((3 + design.size, len(x)))
    theta[1], theta[2] = mean, 1
    if count := design.size if design.proportional else design.n_loc:
        columns, deviations = design.columns[..., :count, :], np.nan_to_num(x - mean[:, None])
        slopes = np.linalg.solve(
            columns @ columns.swapaxes(-1, -2), columns @ deviations[..., None]
        )
        theta[3 : 3 + count] = slopes[..., 0].T / (mean if design.proportional else 1)
    residuals = objective.standard_values(theta, objective.rows)[0]
    if objective.gaps:  # Zeros fill them well enough for a start.
        residuals = np.nan_to_num(residuals)
    batch = Standardized(np.sort(residuals), 0.0, 1.0, 1.0)
    theta[:3] = pwm_start(batch, Fixed(), _TRUSTED_SHAPES, Objective(batch))
    theta[1] += mean
    return theta


def _held(objective: CovariateLikelihood, rows: Array, theta: Array, kappa: Values) -> Minimum:
    """Minimise at a given kappa, after widening the scale until the support holds every value."""
    theta = theta.copy()
    theta[0] = kappa
    reach = objective.reach(theta, rows)
    theta[2] *= np.where(reach < 1, 1, reach / _COVER)
    return descend(objective, rows, theta, theta[0], theta[0])


def _approached(
    objective: CovariateLikelihood, rows: Array, theta: Array, kappa: Values
) -> Minimum:
    """Like `_held`, for any kappa up to 1, where the end point touches some values."""
    kappa = np.broadcast_to(kappa, rows.shape)
    reachable = np.minimum(kappa, NEARLY_ONE)
    theta = theta.copy()
    for node in _TO_ONE[reachable.max() > _TO_ONE]:
        rising = reachable > node
        held = _held(objective, rows[rising], theta[:, rising], node)
        theta[:, rising] = np.where(held.value < np.inf, held.theta, theta[:, rising])
        theta[2, rising] /= node  # The end point stays beyond the values as kappa rises.
    held = _held(objective, rows, theta, reachable)
    beyond = kappa > NEARLY_ONE
    held.theta[0, beyond] = kappa[beyond]
    held.theta[2, beyond] = held.theta[2, beyond] * kappa[beyond] / NEARLY_ONE
    return held


def _best(theta: Array, value: Array, size: int) -> Minimum:
    """Choose among candidates that lie side by side, `size` series at a time."""
    winners = value.reshape(-1, size).argmin(axis=0) * size + np.arange(size)
    return Minimum(theta[:, winners], value[winners], None)


def _nested(objective: CovariateLikelihood, kappa: Array | None, plain: Found) -> list[Found]:
    """Return the fits of the next smaller models, with 0 for the slopes that they lack."""
    design = objective.design
    fits = [plain]
    subsets = ~np.eye(design.size, dtype=bool)
    if design.size > _EVERY_SUBSET:
        shifts = np.arange(design.size) < design.n_loc
        subsets = np.array([shifts, ~shifts])
    for subset in subsets:
        if subset.any() and not subset.all():
            rows = np.append([True] * 3, subset)
            smaller = objective.keeping(subset)
            smaller_fit = best_fit(smaller, kappa, plain._replace(theta=plain.theta[rows]))
            theta = np.zeros(plain.theta.shape)
            theta[rows] = smaller_fit.theta
            fits.append(smaller_fit._replace(theta=theta))
    return fits


def _search_again(
    objective: CovariateLikelihood, kappa: Array | None, plain: Found, first: Minimum
) -> Found:
    rows = objective.rows
    size = len(objective.x)
    nested, simple = _nested(objective, kappa, plain), _start(objective, plain)
    starts = np.hstack([simple, *(fit.theta for fit in nested)])
    every = np.tile(rows, len(nested) + 1)
    if kappa is not None:
        theta, value, _ = _best(*_approached(objective, every, starts, kappa[every])[:2], size)
        return Found(theta, value, statuses.NO_CONVERGENCE * (value == np.inf))

    low, high = _shapes(objective, _LOWEST, _HIGHEST)
    shapes = _shapes(objective, *_NODES)
    own = _held(objective, every, starts, starts[0].clip(low, shapes[-1]))
    centre = np.where(own.value[:size] < np.inf, own.theta[:, :size], simple)
    nodes = _held(
        objective, np.tile(rows, shapes.size), np.tile(centre, shapes.size), shapes.repeat(size)
    )
    held = np.hstack([own.theta, nodes.theta])
    freed = descend(objective, np.resize(rows, held.shape[1]), held, low, high, _FREED_STEPS)
    values = np.where(is_interior(freed, low, high), freed.value, np.inf)
    theta, value, _ = _best(
        np.hstack([first.theta, freed.theta]), np.append(first.value, values), size
    )

    to_beat = np.fmin.reduce([fit.value for fit in nested]) + _AS_LIKELY
    status, lacking = np.zeros(size, dtype=int), np.flatnonzero(~(value < to_beat))
    if lacking.size:  # The last resort is the best point at either end of kappa's range.
        top = _approached(objective, lacking, centre[:, lacking], min(1.0, objective.shapes[1]))
        tried = np.isin(np.resize(rows, held.shape[1]), lacking)
        heavy = np.where(held[0] <= shapes[0], np.append(own.value, nodes.value), np.inf)
        edges = np.hstack([top.theta, held[:, tried]]), np.append(top.value, heavy[tried])
        theta[:, lacking], value[lacking], _ = _best(*edges, lacking.size)
        status[lacking] = statuses.ON_BOUND
        status[~(value < to_beat)] = statuses.NO_CONVERGENCE
    return Found(theta, value, status)


def best_fit(objective: CovariateLikelihood, kappa: Array | None, plain: Found) -> Found:
    """`kappa` is each row's fixed shape, and `plain` the fit without covariates, with slopes 0."""
    rows = objective.rows
    start = _start(objective, plain)
    n = objective.n_measured
    if kappa is None:
        low, high = _shapes(objective, _LOWEST, _HIGHEST)
        first = descend(objective, rows, start, low, high, _FIRST_STEPS)
        first.value[~is_interior(first, low, high)] = np.inf
    else:
        first = _approached(objective, rows, start, kappa)
    sure = (
        (first.value < plain.value + objective.noise)
        & (first.theta[0] > _TRUSTED_SHAPES[0])
        & (first.theta[0] < _TRUSTED_SHAPES[1])
        & (n >= _TRUSTED_YEARS * len(start))
        & ((first.curvature > _TRUSTED_CURVATURE * n) | (kappa is not None))
    )
    best = Found(first.theta, first.value, np.zeros(rows.size, dtype=int))
    unsure = rows[~sure]
    at_once = max(1, _SEARCHED_VALUES // objective.x.shape[1])
    for i in range(0, unsure.size, at_once):
        some = unsure[i : i + at_once]
        best.theta[:, some], best.value[some], best.status[some] = _search_again(
            objective.of(some),
            None if kappa is None else kappa[some],
            Found(*(part[..., some] for part in plain)),
            Minimum(*(part[..., some] for part in first)),
        )
    return best
