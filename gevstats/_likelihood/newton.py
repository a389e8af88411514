"""A safeguarded Newton iteration, on one series or many at once.

A step (dk, du, ds) leads to kappa + dk, loc + scale du and scale (1 + ds - dk du). The last
product makes `scale - kappa (x - loc)` linear in the step for every x. The support is then a
pair of straight walls, and a step can run along one without curving into it.
"""

from typing import NamedTuple, Protocol

import numpy as np

from gevstats._likelihood.objectives import Objective
from gevstats._types import Array, Fixed, Values

# Settled means that Newton's next step gains less than this in log-likelihood. That step is
# still taken, which leaves an error of the same order in the parameters.
_TOLERANCE = 1e-9

# How far one step may go before the quadratic model stops describing the likelihood.
_TO_WALL = 0.85  # of the distance from the outermost value to the end point
_LOC_STEP = 2.0  # scales
_SCALE_GROWTH = 2.0
_SCALE_SHRINKAGE = 0.7  # below 1, so that the scale stays positive
_RETREAT = 0.3  # what is left of a step that led uphill
_SHORTEST_STEP = 1e-14  # Below this a step is lost in rounding.


# The value at a point, the step onward, its gain, and the curvature along kappa.
Look = tuple[Values, Array, Values, Values]


class Minimum(NamedTuple):
    """Where each iteration stopped. `value` is infinite if it did not settle."""

    theta: Array
    value: Values
    curvature: Values  # of the profile along kappa


def kappa_step(
    slope: Values, curvature: Values, kappa: Values, low: Values, high: Values
) -> Values:
    """Return Newton's step, but within the bounds and never much beyond 1/3."""
    step = -slope / (abs(curvature) + 3 * slope * slope / (abs(slope) + abs(curvature)))
    return np.minimum(np.maximum(step, low - kappa), high - kappa)


def _step(
    terms: Array, kappa: Values, fixed: Fixed, low: Values, high: Values
) -> tuple[Values, Values, Values, Values, Values]:
    """Return Newton's (dk, du, ds), its gain, and the curvature along kappa.

    Elimination leaves kappa for last, so that its step can be clipped and the other two still be
    the best for it. Pivots count by their size, which turns a saddle's step downhill.
    """
    _, gk, gu, gs, kk, ku, ks, uu, us, ss = terms
    if fixed.scale is None:
        ku, ss = ku - gs, ss - gs
    pivot_u = abs(uu) if fixed.loc is None else np.inf
    s_on_u, k_on_u = us / pivot_u, ku / pivot_u
    ss, ks, gs = ss - s_on_u * us, ks - s_on_u * ku, gs - s_on_u * gu
    pivot_s = abs(ss) if fixed.scale is None else np.inf
    k_on_s = ks / pivot_s
    kk, gk = kk - k_on_u * ku - k_on_s * ks, gk - k_on_u * gu - k_on_s * gs

    dk = kappa_step(gk, kk, kappa, low, high)
    ds = -gs / pivot_s - k_on_s * dk
    du = -gu / pivot_u - s_on_u * ds - k_on_u * dk
    return dk, du, ds, gu * gu / pivot_u + gs * gs / pivot_s - gk * dk, kk


def _shortened(
    theta: Array, dk: Values, du: Values, ds: Values, lowest: Values, highest: Values
) -> Array:
    """Cut a step that would come too near a wall, or that goes further than can be trusted."""
    kappa, loc, scale = theta
    z_low, z_high = (lowest - loc) / scale, (highest - loc) / scale
    outward = ds + kappa * du
    excess = np.array(
        [
            (dk * z_low - outward) / (_TO_WALL * (1 - kappa * z_low)),
            (dk * z_high - outward) / (_TO_WALL * (1 - kappa * z_high)),
            abs(du) / _LOC_STEP,
            ds / _SCALE_GROWTH,
            -ds / _SCALE_SHRINKAGE,
        ]
    )
    return np.asarray(np.array([dk, du, ds]) / np.maximum.reduce(excess, initial=1.0))


class Stepper(Protocol):
    """What Newton's iteration needs of a model. Kappa is the first of its parameters."""

    @property
    def noise(self) -> float: ...

    def look(self, theta: Array, rows: Values, low: Values, high: Values) -> Look: ...

    def move(self, theta: Array, step: Array) -> Array: ...


class _Stationary(NamedTuple):
    objective: Objective
    fixed: Fixed

    @property
    def noise(self) -> float:
        return float(self.objective.noise)

    def look(self, theta: Array, rows: Values, low: Values, high: Values) -> Look:
        objective, fixed = self
        terms = objective(theta, rows)
        dk, du, ds, gain, curvature = _step(terms, theta[0], fixed, low, high)
        step = _shortened(theta, dk, du, ds, objective.lowest[rows], objective.highest[rows])
        return terms[0], step, gain, curvature

    def move(self, theta: Array, step: Array) -> Array:
        (kappa, loc, scale), (dk, du, ds) = theta, step
        growth = 1 + ds - dk * du if self.fixed.scale is None else 1
        return np.array([kappa + dk, loc + scale * du, scale * growth])


def descend(
    stepper: Stepper, rows: Values, theta: Array, low: Values, high: Values, max_steps: int = 150
) -> Minimum:
    """Descend from `theta`, with kappa between `low` and `high`; equal bounds fix it.

    Series leave the iteration as they settle.
    """
    found = np.full((len(theta) + 2, *rows.shape), np.inf)
    live: Values = ...
    if rows.ndim:
        live = np.arange(rows.size)
        low, high = low + np.zeros(rows.shape), high + np.zeros(rows.shape)
    trial, step = theta, 0 * theta
    value: Values = 1e300
    last_gain: Values = np.inf
    for remaining in range(max_steps - 1, -1, -1):
        reached, onward, gain, curvature = stepper.look(trial, rows, low, high)
        # A rise that rounding can explain is no reason to turn back, if the slope has eased.
        better = (reached <= value + stepper.noise * (gain < last_gain)) & (gain < np.inf)
        if np.count_nonzero(better) == rows.size:
            theta, value, last_gain, step = trial, reached, gain, onward
            hopeless = ~better
        else:
            theta, value = np.where(better, trial, theta), np.where(better, reached, value)
            last_gain, step = (
                np.where(better, gain, last_gain),
                np.where(better, onward, _RETREAT * step),
            )
            hopeless = ~better & ~(abs(step).max(axis=0) > _SHORTEST_STEP)
        trial = stepper.move(theta, step)
        trial[0] = np.minimum(np.maximum(trial[0], low), high)

        settled = better & (gain < _TOLERANCE)
        done = settled | hopeless | (remaining == 0)
        count = np.count_nonzero(done)
        if not count:
            continue
        outcome = np.array([*trial, np.where(settled, value, np.inf), curvature])
        if count == rows.size:
            found[:, live] = outcome
            break
        found[:, live[done]] = outcome[:, done]
        state, keep = (
            (live, rows, low, high, value, last_gain, theta, trial, step),
            np.flatnonzero(~done),
        )
        live, rows, low, high, value, last_gain, theta, trial, step = (
            part[..., keep] for part in state
        )
    return Minimum(found[:-2], found[-2], found[-1])


def minimize(
    objective: Objective,
    rows: Values,
    theta: Array,
    fixed: Fixed,
    low: Values,
    high: Values,
    max_steps: int = 150,
) -> Minimum:
    """Descend on kappa, loc and scale. `fixed` says whether the last two stay as in `theta`."""
    return descend(_Stationary(objective, fixed), rows, theta, low, high, max_steps)
