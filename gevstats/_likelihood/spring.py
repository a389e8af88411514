"""The limits of a profile likelihood, found by pulling on a spring.

Holding a level fixed would confine the search to a thin, curved sheet of parameters. Instead a
spring pulls the level towards a mark. The spring's energy depends on the level alone, so wherever
the fit comes to rest is exactly a point of the profile. The mark moves out until the likelihood
there has fallen by the required amount.
"""

from typing import NamedTuple

import numpy as np

from gevstats._likelihood.newton import minimize
from gevstats._likelihood.objectives import Objective
from gevstats._likelihood.terms import composed, level_terms
from gevstats._types import Array, Given, Values

KAPPA, LEVEL, LOG_SCALE = range(3)
_FURTHEST_MARK = 25.0  # on an asinh scale: some 1e10 standard errors
_FIRST_STRIDE = 0.7  # of the mark: short enough that the last fit is a good start for the next
_REACHED = 1e-6  # in the square root of the deviance
_CLOSED = 1e-7  # Marks this close that still miss the limit lie on two sides of a jump.
# A soft spring is quick, but can leap over a stretch of the profile that curves the wrong way.
_STIFFNESSES = (30.0, 1e3, 3e4)


class Targets(NamedTuple):
    """One limit to find for each entry."""

    kind: Array  # KAPPA, LEVEL or LOG_SCALE
    y: Array  # the reduced variate of a level
    side: Array  # -1 for the lower limit, 1 for the upper
    root: Array  # the square root of the deviance at the limit

    def terms(self, theta: Array, rows: Values) -> Array:
        """Return each target with its derivatives, as `gevstats._likelihood.terms` orders them."""
        kappa, scale, kind = theta[0], theta[2], self.kind[rows]
        terms = np.where(kind == LEVEL, level_terms(self.y[rows], theta), 0)
        for which, value, slot in ((KAPPA, kappa, 1), (LOG_SCALE, np.log(scale), 3)):
            terms[0, kind == which], terms[slot, kind == which] = value[kind == which], 1
        return terms


class _Spring(Objective):
    """The likelihood of one series, with a different spring on each row."""

    def __init__(self, likelihood: Objective, best: Array, targets: Targets) -> None:
        self.likelihood, self.targets, self.noise = likelihood, targets, likelihood.noise
        size = targets.kind.size
        self.lowest = np.full(size, likelihood.lowest[0])
        self.highest = np.full(size, likelihood.highest[0])
        terms = targets.terms(best, ...)
        self.centre = terms[0]
        # A rough standard error, signed so that every mark is positive.
        self.width = targets.side * abs(terms[1:4]).sum(axis=0) / np.sqrt(likelihood.x.size)
        self.mark, self.stiffness = np.zeros(size), 0.0

    def __call__(self, theta: Array, rows: Values) -> Array:
        target = self.targets.terms(theta, rows) / self.width[rows]
        t = target[0] - self.centre[rows] / self.width[rows]
        stretch, slope = np.arcsinh(t) - self.mark[rows], 1 / np.hypot(1, t)
        curvature = slope * slope * (1 - stretch * slope * t)
        energy = composed(target, stretch * stretch / 2, stretch * slope, curvature)
        return np.asarray(self.likelihood(theta, 0 * rows) + self.stiffness * energy)


def _pull(
    spring: _Spring, rows: Array, starts: Array, fixed: Given, low: float, high: float
) -> tuple[Array, Array]:
    """Return the parameters at each limit, NaN if there is none, and which limits are inexact.

    Marks step outwards until they pass the limit, then close in by regula falsi (Illinois).
    The fit may have two places of rest, so each mark is tried from inside and from outside.
    """
    likelihood, root = spring.likelihood, spring.targets.root
    least = likelihood(starts[0, :, :1], np.zeros(1, dtype=int))[0]
    from_inside, from_outside = starts.copy()
    near, far = np.zeros(root.size), np.full(root.size, np.inf)
    short, over = -root, np.ones(root.size)
    was_inside, inexact = np.zeros((2, root.size), dtype=bool)
    ends = np.full((3, root.size), np.nan)
    for _ in range(100):
        between = near + (far - near) * short / (short - over)
        spring.mark = np.where(far < np.inf, between, near + np.maximum(_FIRST_STRIDE, near / 4))
        both = np.hstack([from_inside[:, rows], from_outside[:, rows]])
        found = minimize(spring, np.tile(rows, 2), both, fixed, low, high)
        better = np.arange(rows.size) + rows.size * found.value.reshape(2, -1).argmin(axis=0)
        theta, settled = found.theta[:, better], found.value[better] < np.inf
        deviance = 2 * (likelihood(theta, 0 * rows)[0] - least)
        miss = np.sqrt(np.maximum(deviance, 0)) - root[rows]

        inside, outside = rows[miss < 0], rows[miss >= 0]
        over[inside] /= 1 + was_inside[inside]
        short[outside] /= 2 - was_inside[outside]
        was_inside[rows] = miss < 0
        near[inside], short[inside] = spring.mark[inside], miss[miss < 0]
        far[outside], over[outside] = spring.mark[outside], miss[miss >= 0]
        from_inside[:, inside], from_outside[:, outside] = theta[:, miss < 0], theta[:, miss >= 0]

        # Until the limit is reached, the nearest point beyond it is the safe answer.
        reached, beyond = settled & (abs(miss) < _REACHED), settled & (miss > -_REACHED)
        ends[:, rows[beyond]], inexact[rows] = theta[:, beyond], ~reached & (far[rows] < np.inf)
        closed = far[rows] - near[rows] < _CLOSED
        rows = rows[~(reached | closed | np.isnan(miss) | (near[rows] > _FURTHEST_MARK))]
        if not rows.size:
            break
    return ends, inexact


def find_ends(
    likelihood: Objective, starts: Array, targets: Targets, fixed: Given, low: float, high: float
) -> Array:
    """Return the parameters at each limit, or NaN. `starts` is the fit, and a second start."""
    starts = starts.T[..., None].repeat(targets.kind.size, axis=-1)
    spring, ends = _Spring(likelihood, starts[0], targets), starts[0].copy()
    rows = np.flatnonzero(targets.root > 0)
    ends[:, rows] = np.nan
    for stiffness in _STIFFNESSES:
        if rows.size:
            spring.stiffness = stiffness
            found, inexact = _pull(spring, rows, starts, fixed, low, high)
            ends = np.where(np.isnan(found), ends, found)
            rows = np.flatnonzero(inexact)
    return np.asarray(ends)
