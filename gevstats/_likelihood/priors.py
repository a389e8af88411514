"""Priors on kappa and on return levels, and their terms in the objective."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from gevstats._formulas.gev import quantile
from gevstats._formulas.standardized import Standardized
from gevstats._likelihood.terms import composed, level_terms
from gevstats._types import Array, Values

# A cubic B-spline's four weights at a place t between two nodes, by the powers of t.
_SPLINE = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_INSIDE = 1e-6  # of a step: how far within its support a density is read, where it is still above 0


class Prior(NamedTuple):
    """A belief about kappa, or about the level of one period in the caller's units."""

    distribution: Any
    period: float | None = None
    y: float = 0.0  # the level's reduced variate

    @property
    def bounded(self) -> bool:
        return bool(np.isfinite(self.distribution.support()).all())

    def subject(self, batch: Standardized, theta: Array) -> Values:
        if self.period is None:
            return theta[0]
        level = theta[1] + theta[2] * quantile(self.y, theta[0])
        return batch.sign * (batch.origin + batch.unit * level)


def as_priors(prior: Any) -> tuple[Prior, ...]:
    """A request holds its priors, or one bare distribution of kappa, or None."""
    if prior is None:
        return ()
    return prior if isinstance(prior, tuple) else (Prior(prior),)


def log_density(priors: tuple[Prior, ...], batch: Standardized, theta: Array) -> Values:
    return sum(prior.distribution.logpdf(prior.subject(batch, theta)) for prior in priors)


@lru_cache(maxsize=32)
def _extent(distribution: Any) -> tuple[float, float, float]:
    """Return the ends of the support, and a typical width."""
    low, high = distribution.support()
    if not hasattr(distribution, "ppf"):
        return low, high, 0.1
    return low, high, float(np.ptp(distribution.ppf([0.25, 0.75])))


def _smoothed(prior: Prior, x: Values, smoothing: float) -> tuple[Values, Values, Values]:
    """Return minus the log density with two derivatives, its corners rounded for Newton's method.

    `smoothing` is the spacing of the spline's nodes, in widths of the prior.
    """
    low, high, width = _extent(prior.distribution)
    step = smoothing * width
    whole, t = np.divmod(x / step, 1)
    nodes = step * np.add.outer(np.arange(-1, 3), whole)
    inside = nodes.clip(low + _INSIDE * step, high - _INSIDE * step)
    values = -prior.distribution.logpdf(inside)
    if prior.period is not None:  # Bounds hold kappa within the support; a level needs a wall.
        values = values + ((nodes - inside) / step) ** 2
    a, b, c, d = _SPLINE @ (values - values[1])
    return (
        values[1] + a + t * (b + t * (c + t * d)),
        (b + t * (2 * c + 3 * t * d)) / step,
        (2 * c + 6 * t * d) / step**2,
    )


def kappa_terms(prior: Prior, kappa: Values, smoothing: float) -> Array:
    terms = np.zeros((10, *np.shape(kappa)))
    terms[[0, 1, 4]] = _smoothed(prior, kappa, smoothing)
    return terms


def prior_terms(prior: Prior, batch: Standardized, theta: Array, smoothing: float) -> Array:
    """Return the ten terms of minus a prior's log density."""
    if prior.period is None:
        return kappa_terms(prior, theta[0], smoothing)
    level = batch.sign * batch.unit * level_terms(prior.y, theta)
    return composed(level, *_smoothed(prior, prior.subject(batch, theta), smoothing))


def at_corner(prior: Prior, x: Values) -> Values:
    """At a corner, the curvature depends on how much the prior is smoothed."""
    width = _extent(prior.distribution)[2]
    fine, coarse = (_smoothed(prior, x, smoothing)[2] * width**2 for smoothing in (1e-3, 1e-2))
    return abs(fine - coarse) > 1 + abs(coarse)
