"""Minus the log-likelihood with covariates, and Newton's step on it, for many series at once.

`theta` has kappa, loc, scale and the slopes on its first axis. Derivatives are along the k, u and s
of `gevstats._likelihood.terms` and then the slopes, those of the location in units of the scale.
"""

from typing import NamedTuple

import numpy as np

from gevstats._likelihood.design import Design
from gevstats._likelihood.newton import Look, Minimum, descend, kappa_step
from gevstats._likelihood.objectives import SMOOTHING
from gevstats._likelihood.priors import Prior, kappa_terms
from gevstats._likelihood.profile import Energy
from gevstats._likelihood.terms import HESSIAN, terms_of_each, terms_of_ranges
from gevstats._types import Array, Values

_CACHE = 1 << 13  # values evaluated at a time
_NOISE = 1e-9  # for each value: the rise of a sum of logarithms that rounding can explain
_LONGEST_STEP = 1.0  # in any coordinate
_KAPPA, _U, _S, _U_AND_S = range(4)  # what a parameter moves
_WITH_ONE_U = [2, 5, 8]  # the terms u, ku and us
_WITH_TWO_U = 7  # the term uu


class Derivatives(NamedTuple):
    value: Array
    gradient: Array
    hessian: Array


def _newton_step(
    at: Derivatives, kappa: Array, low: Values, high: Values
) -> tuple[Array, Array, Array]:
    """Return the step, its gain and the curvature along kappa, which is eliminated last."""
    system = np.concatenate([at.gradient[:, None], at.hessian], axis=1)
    gain = np.zeros(kappa.shape)
    solved = []
    for i in range(len(system) - 1, 0, -1):
        # A pivot counts by its size, which turns a saddle's step downhill.
        row = system[i, : i + 1] / abs(system[i, i + 1])
        gain += row[0] * system[i, 0]
        system = system[:i, : i + 1] - system[:i, i + 1, None] * row
        solved.append(row)
    slope, curvature = system[0]
    step = np.empty(at.gradient.shape)
    step[0] = kappa_step(slope, curvature, kappa, low, high)
    for i, row in enumerate(reversed(solved), 1):
        step[i] = -row[0] - (row[1:] * step[:i]).sum(axis=0)
    return step, gain - slope * step[0], curvature


class CovariateLikelihood:
    """Rows of standardised maxima, NaN where missing. The design is shared, or has rows too.

    If some are censored, `bounds` has the lower and the upper bound of each, and `x` stand-ins.
    """

    def __init__(
        self,
        x: Array,
        design: Design,
        bounds: Array | None = None,
        prior: Prior | None = None,
        energy: Energy | None = None,
    ) -> None:
        self.x = x
        self.design = design
        self.bounds = bounds
        self.prior = prior
        self.energy = energy
        self.shapes = prior.distribution.support() if prior else (-np.inf, np.inf)
        self.rows = np.arange(len(x))
        self.noise = _NOISE * x.shape[1]
        self.gaps = bool(np.isnan(x).any())
        # Each parameter moves kappa, u, s, or both of the last, in proportion to one column.
        stretches = [_U_AND_S if design.proportional else _S] * (design.size - design.n_loc)
        self._moves = np.array([_KAPPA, _U, _S, *[_U] * design.n_loc, *stretches])
        self._column = np.array([0, 0, 0, *range(1, design.size + 1)])
        self._shared = None if design.columns.ndim > 2 else self._pairs(design.columns)

    def of(self, rows: Array, energy: Energy | None = None) -> "CovariateLikelihood":
        """Return the likelihood of some of the series."""
        bounds = None if self.bounds is None else self.bounds[:, rows]
        return CovariateLikelihood(self.x[rows], self.design.of(rows), bounds, self.prior, energy)

    def keeping(self, slopes: Array) -> "CovariateLikelihood":
        """Return the likelihood with only some of the slopes."""
        return CovariateLikelihood(self.x, self.design.keeping(slopes), self.bounds, self.prior)

    def without_prior(self) -> "CovariateLikelihood":
        return CovariateLikelihood(self.x, self.design, self.bounds)

    @property
    def n_measured(self) -> Array:
        """How many values of each series are exact, or bounded on both sides."""
        known = self.x if self.bounds is None else self.bounds[1] - self.bounds[0]
        return np.asarray(np.isfinite(known).sum(axis=1))

    @staticmethod
    def _pairs(columns: Array) -> Array:
        """Return the products of every two columns, a column of ones among them."""
        ones = np.ones_like(columns[..., :1, :])
        basis = np.concatenate([ones, columns], axis=-2).swapaxes(-1, -2)
        return np.asarray(basis[..., None] * basis[..., None, :]).reshape(*basis.shape[:-1], -1)

    def standard_values(self, theta: Array, rows: Array) -> tuple[Array, Array]:
        """Return each value as one of the standard GEV, and its scale."""
        loc, scale = self.design.of(rows).moved(theta[1], theta[2], theta[3:])
        return (self.x[rows] - loc) / scale, scale

    def _standard_bounds(self, theta: Array, rows: Array) -> Array:
        assert self.bounds is not None
        loc, scale = self.design.of(rows).moved(theta[1], theta[2], theta[3:])
        return np.asarray((self.bounds[:, rows] - loc) / scale)

    def reach(self, theta: Array, rows: Array) -> Array:
        """Return the share of the way to the end point at which the outermost value lies."""
        kappa = theta[0, :, None]
        if self.bounds is None:
            shares = kappa * self.standard_values(theta, rows)[0]
        else:
            shares = (kappa * self._standard_bounds(theta, rows)).min(axis=0)
        return np.asarray(np.fmax.reduce(shares, axis=1))

    def _sums(self, theta: Array, rows: Array) -> Array:
        """Sum each term over the values, times every two columns. The series are the last axis."""
        z, scale = self.standard_values(theta, rows)
        terms = terms_of_each(z, theta[0])
        terms[0] += np.log(scale)
        if self.bounds is not None:
            lower, upper = self._standard_bounds(theta, rows)
            terms = np.where(lower < upper, terms_of_ranges(lower, upper, theta[0]), terms)
        if scale.shape[1] > 1 and not self.design.proportional:
            shrink = theta[2, :, None] / scale  # from the common scale, u's unit, to a value's own
            terms[_WITH_ONE_U] *= shrink
            terms[_WITH_TWO_U] *= shrink * shrink
        if self.gaps:
            terms[:, np.isnan(self.x[rows])] = 0
        if self._shared is None:
            sums = (terms.swapaxes(0, 1) @ self._pairs(self.design.columns[rows])).swapaxes(0, 1)
        else:
            sums = terms @ self._shared
        size = self.design.size + 1
        return np.asarray(sums.swapaxes(1, 2).reshape(10, size, size, -1))

    def __call__(self, theta: Array, rows: Array) -> Derivatives:
        size = max(1, _CACHE // self.x.shape[1])
        chunks = (slice(i, i + size) for i in range(0, rows.size, size))
        sums = np.concatenate([self._sums(theta[:, part], rows[part]) for part in chunks], axis=-1)
        if self.energy is not None:
            sums[:, 0, 0] += self.energy(theta, rows)
        if self.prior is not None:
            sums[:, 0, 0] += kappa_terms(self.prior, theta[0], SMOOTHING)
        first = sums[1:4]
        second = sums[HESSIAN]
        if self.design.proportional:  # A factor moves u by loc / scale times as much as s.
            ratio = theta[1] / theta[2]
            mixed = ratio * second[1] + second[2]
            mixed[1] += first[1]
            first = np.concatenate([first, [ratio * first[1] + first[2]]])
            last = np.concatenate([mixed, [ratio * mixed[1] + mixed[2]]])
            second = np.concatenate([np.concatenate([second, mixed[:, None]], axis=1), [last]])
        moves = self._moves
        column = self._column
        return Derivatives(
            sums[0, 0, 0],
            first[moves, column, 0],
            second[moves[:, None], moves, column[:, None], column],
        )

    def look(self, theta: Array, rows: Values, low: Values, high: Values) -> Look:
        """Return the value, a step of bounded length, its gain and the curvature along kappa."""
        at = self(theta, rows)
        step, gain, curvature = _newton_step(at, theta[0], low, high)
        step /= np.maximum(1, abs(step).max(axis=0) / _LONGEST_STEP)
        return at.value, step, gain, curvature

    def move(self, theta: Array, step: Array) -> Array:
        """Return the parameters after a step along the coordinates of the derivatives."""
        moved: Array = theta + step * np.where((self._moves == _U)[:, None], theta[2], 1)
        moved[2] = theta[2] * np.exp(step[2])
        return moved


class CovariateProfile(NamedTuple):
    """A likelihood with covariates, in the form that a profile interval needs."""

    likelihood: CovariateLikelihood  # of one series
    low: float  # of kappa
    high: float

    @property
    def n(self) -> int:
        return int(self.likelihood.n_measured[0])

    def value(self, theta: Array) -> Values:
        return self.likelihood(theta, np.zeros(theta.shape[1], dtype=int)).value

    def settle(self, energy: Energy, rows: Array, starts: Array) -> Minimum:
        pulled = self.likelihood.of(np.zeros(rows.max() + 1, dtype=int), energy)
        return descend(pulled, rows, starts, self.low, self.high)
