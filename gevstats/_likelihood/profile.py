"""The limits of a profile likelihood, found by pulling on a spring.

Holding a level fixed would confine the search to a thin, curved sheet of parameters. Instead a
spring pulls the level towards a mark. The spring's energy depends on the level alone, so wherever
the fit comes to rest is exactly a point of the profile. The mark moves out until the likelihood
there has fallen by the required amount.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from gevstats._likelihood.newton import Minimum, minimize
from gevstats._likelihood.objectives import Objective
from gevstats._likelihood.terms import composed, level_terms
from gevstats._types import Array, Fixed, Values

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


Energy = Callable[[Array, Array], Array]  # its ten terms, from theta and the springs' rows


class Profiled(Protocol):
    """The likelihood of one record. Its parameters start with kappa, loc and scale."""

    @property
    def n(self) -> int: ...

    @property
    def low(self) -> float: ...  # of kappa

    @property
    def high(self) -> float: ...

    def value(self, theta: Array) -> Values: ...

    def settle(self, energy: Energy, rows: Array, starts: Array) -> Minimum: ...


class _Pulled(Objective):
    """The likelihood of one series, with a different spring on each row."""

    def __init__(self, likelihood: Objective, energy: Energy, size: int) -> None:
        self.likelihood, self.energy, self.noise = likelihood, energy, likelihood.noise
        self.lowest = np.full(size, likelihood.lowest[0])
        self.highest = np.full(size, likelihood.highest[0])

    def __call__(self, theta: Array, rows: Values) -> Array:
        return np.asarray(self.likelihood(theta, 0 * rows) + self.energy(theta, rows))


class StationaryProfile(NamedTuple):
    likelihood: Objective
    fixed: Fixed
    low: float  # of kappa
    high: float

    @property
    def n(self) -> int:
        return self.likelihood.x.size

    def value(self, theta: Array) -> Values:
        return self.likelihood(theta, np.zeros(theta.shape[1], dtype=int))[0]

    def settle(self, energy: Energy, rows: Array, starts: Array) -> Minimum:
        pulled = _Pulled(self.likelihood, energy, rows.max() + 1)
        return minimize(pulled, rows, starts, self.fixed, self.low, self.high)


class _Springs:
    """One for each target. Calling them gives their energy."""

    def __init__(self, best: Array, targets: Targets, n: int) -> None:
        terms = targets.terms(best, ...)
        self.targets, self.centre = targets, terms[0]
        # A rough standard error, signed so that every mark is positive.
        self.width = targets.side * abs(terms[1:4]).sum(axis=0) / np.sqrt(n)
        self.mark, self.stiffness = np.zeros(targets.kind.size), 0.0

    def __call__(self, theta: Array, rows: Array) -> Array:
        target = self.targets.terms(theta, rows) / self.width[rows]
        t = target[0] - self.centre[rows] / self.width[rows]
        stretch, slope = np.arcsinh(t) - self.mark[rows], 1 / np.hypot(1, t)
        curvature = slope * slope * (1 - stretch * slope * t)
        return self.stiffness * composed(target, stretch * stretch / 2, stretch * slope, curvature)


def _pull(
    likelihood: Profiled, spring: _Springs, rows: Array, starts: Array
) -> tuple[Array, Array]:
    """Return the parameters at each limit, NaN if there is none, and which limits are inexact.

    Marks step outwards until they pass the limit, then close in by regula falsi (Illinois).
    The fit may have two places of rest, so each mark is tried from inside and from outside.
    """
    root, least = spring.targets.root, likelihood.value(starts[0, :, :1])
    from_inside, from_outside = starts.copy()
    near, far = np.zeros(root.size), np.full(root.size, np.inf)
    short, over = -root, np.ones(root.size)
    was_inside, inexact = np.zeros((2, root.size), dtype=bool)
    ends = np.full(from_inside.shape, np.nan)
    for _ in range(100):
        between = near + (far - near) * short / (short - over)
        spring.mark = np.where(far < np.inf, between, near + np.maximum(_FIRST_STRIDE, near / 4))
        both = np.hstack([from_inside[:, rows], from_outside[:, rows]])
        found = likelihood.settle(spring, np.tile(rows, 2), both)
        better = np.arange(rows.size) + rows.size * found.value.reshape(2, -1).argmin(axis=0)
        theta, settled = found.theta[:, better], found.value[better] < np.inf
        deviance = 2 * (likelihood.value(theta) - least)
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


def profile_limits(likelihood: Profiled, starts: Array, targets: Targets) -> Array:
    """Return the parameters at each limit, or NaN. `starts` is the fit, and a second start."""
    starts = starts.T[..., None].repeat(targets.kind.size, axis=-1)
    spring, ends = _Springs(starts[0], targets, likelihood.n), starts[0].copy()
    rows = np.flatnonzero(targets.root > 0)
    ends[:, rows] = np.nan
    for stiffness in _STIFFNESSES:
        if rows.size:
            spring.stiffness = stiffness
            found, inexact = _pull(likelihood, spring, rows, starts)
            ends = np.where(np.isnan(found), ends, found)
            rows = np.flatnonzero(inexact)
    return np.asarray(ends)
