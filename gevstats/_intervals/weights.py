"""Draws weighted by the likelihood, for the fiducial and the posterior interval.

The posterior's weight is the likelihood times a prior. The fiducial weight has in the prior's
place the volume `sqrt(det(A'A))`, where A holds the derivatives of each exact value, taken as a
quantile, with respect to the free parameters (Hannig's generalized fiducial inference).
"""

from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._formulas.gev import nonzero, quantile
from gevstats._formulas.standardized import Censoring, Standardized, split_columns
from gevstats._intervals.coordinates import Placed, Residuals, coordinates_near, place
from gevstats._intervals.draws import Draws
from gevstats._intervals.importance import Points, importance_sample
from gevstats._intervals.options import IntervalOptions, draw_count, usual_count
from gevstats._likelihood.design import Design
from gevstats._messages import curve_notes
from gevstats._record.values import TIED, untied
from gevstats._types import Array, Estimate, Fixed, Values

FEWEST_EXACT = 5  # values, below which the weight may have no finite total


class Evidence(NamedTuple):
    """What is known of the parameters, in the units of a block."""

    batch: Standardized
    fixed: Fixed
    bounds: tuple[float, float] = (-np.inf, np.inf)  # of kappa
    log_prior: Callable[[Array], Values] | None = None  # of theta; None for the fiducial weight
    design: Design | None = None  # It has a column for each exact value, then for each bound.


def _untied_with_covariates(x: Array, columns: Array) -> Array:
    """Covariates part most ties, and spreading those would only add noise.

    They do not part the ties at either extreme, where the slopes are 0, or those in like years.
    """
    _, group, counts = np.unique([x, *columns], axis=1, return_inverse=True, return_counts=True)
    at_an_end = (x < x.min(initial=np.inf) + TIED) | (x > x.max(initial=-np.inf) - TIED)
    return np.where(at_an_end | (counts[group.ravel()] > 1), untied(x), x)


class _Weight:
    """The log weight as a function of the points of `coordinates`, followed by any slopes."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.n_free = evidence, sum(evidence.fixed.free)
        known = evidence.batch.censoring or Censoring(evidence.batch.x, *np.zeros((3, 0)))
        if evidence.design is None:
            exact = untied(known.exact)
        else:
            exact = _untied_with_covariates(
                known.exact, evidence.design.columns[:, : known.exact.size]
            )
        self.known = known._replace(exact=exact)
        self.x = np.concatenate(self.known[:3])
        # The support need not reach down to a lower bound, nor up to an upper one.
        self.side = np.repeat([0, -1, 1], [part.size for part in self.known[:3]])

    def residuals(self, slopes: Array) -> tuple[Residuals, Values]:
        """Also return the factor by which covariates multiply each value's scale."""
        design = self.evidence.design
        if design is None:
            return Residuals(self.x, None, *self.known.reach()), 1.0
        shift, stretch = design.effects(slopes)
        factor = np.exp(stretch)
        x = self.x / factor if design.proportional else self.x - shift
        lowest = highest = x
        if self.known.counts.size:
            lowest, highest = (
                np.where(self.side < 0, np.inf, x),
                np.where(self.side > 0, -np.inf, x),
            )
        if not (design.proportional or design.n_loc == design.size):
            return Residuals(x, factor, lowest, highest), factor
        ends = lowest.min(axis=-1, keepdims=True), highest.max(axis=-1, keepdims=True)
        return Residuals(x, None, *ends), factor

    def _log_likelihood(self, at: Placed, factor: Values) -> Array:
        n, counts = self.known.exact.size, self.known.counts
        exact, lower, upper = np.split(np.exp(-at.y), [n, n + counts.size], axis=1)
        total = (at.kappa[:, 0] - 1) * (at.y[:, :n] @ np.ones(n)) - exact @ np.ones(n)
        if counts.size and np.ndim(factor):  # Those of all years have the product 1.
            total -= np.log(factor).sum(axis=1)
        ranges = np.log(-np.expm1(upper - lower)) - upper
        return np.asarray(total - n * np.log(at.scale[:, 0]) + ranges @ counts)

    def _log_volume(self, at: Placed, factor: Values) -> Array:
        design, n = self.evidence.design, self.known.exact.size
        y = at.y[:, :n] - at.anchor
        z, scale = quantile(y, at.kappa), at.local_scale * factor
        by_kappa = (y * (1 - at.kappa * z) - z) * (scale / nonzero(at.kappa))
        by_loc = factor if design is not None and design.proportional else 1.0
        derivatives = list(compress([by_kappa, by_loc, z * factor], self.evidence.fixed.free))
        if design is not None:
            by_stretch = self.known.exact if design.proportional else scale * z
            derivatives += list(design.columns[: design.n_loc, :n])
            derivatives += [by_stretch * column for column in design.columns[design.n_loc :, :n]]
        a = np.stack(np.broadcast_arrays(y, *derivatives)[1:], axis=1)
        sign, log_determinant = np.linalg.slogdet(a @ a.swapaxes(1, 2))
        return np.where(sign > 0, log_determinant / 2 - (at.kappa * at.anchor)[:, 0], -np.inf)

    def _of_batch(self, points: Array) -> Array:
        _, fixed, (low, high), log_prior, _ = self.evidence
        slopes = points[self.n_free :]
        values, factor = self.residuals(slopes)
        if np.ndim(factor):
            factor = factor[:, : self.known.exact.size]
        at = place(values, fixed, points[: self.n_free])
        theta = np.array([at.kappa, at.loc, at.scale])[..., 0]
        if log_prior is None:
            prior = self._log_volume(at, factor)
        else:  # It is flat in the logarithm of the scale.
            prior = log_prior(theta) - np.log(theta[2])
        total = self._log_likelihood(at, factor) + at.log_jacobian[:, 0] + prior
        allowed = (theta[0] >= low) & (theta[0] <= high)
        drawn = np.array([at.kappa, at.level, at.local_scale, at.anchor])[..., 0]
        return np.vstack([np.where(allowed, total, -np.inf), drawn, slopes])

    def __call__(self, points: Array) -> tuple[Array, Array]:
        found = np.hstack([self._of_batch(each) for each in split_columns(points, 4 * self.x.size)])
        return found[0], found[1:]

    def start(self, theta: Array) -> tuple[Array, Array]:
        """Return a point near the fit, and a first guess at how far the weight spreads from it."""
        _, fixed, (low, high), _, design = self.evidence
        values, _ = self.residuals(theta[3:, None])
        centre = np.append(coordinates_near(values, fixed, theta[:3]), theta[3:])
        spread = np.full(centre.size, 1 / np.sqrt(self.known.exact.size + self.known.counts.size))
        if fixed.kappa is None:
            spread[0] = min(spread[0], (high - low) / 2)
        if design is not None:
            spread[self.n_free :][: design.n_loc] *= theta[2]
            if design.proportional:
                spread[self.n_free :] /= np.hypot(1, theta[1] / theta[2])
        return centre, spread


@np.errstate(all="ignore")
def weighted_draws(
    evidence: Evidence, theta: Array, options: IntervalOptions, shared: Points
) -> Draws:
    """Draw around the fit `theta`. Any slopes stay in the units of the block and the design."""
    weight = _Weight(evidence)
    count = draw_count(options, usual_count(weight.x.size))
    values, weights, poor = importance_sample(weight, *weight.start(theta), count, shared)
    if not weights.size:
        raise FitError(
            "No draw of the parameters suits the record, so there is no interval. Check any fixed "
            "parameter or prior against the data."
        )
    kappa, level, scale, _ = evidence.batch.restore(Estimate(*values[:3]))
    draws = Draws(evidence.batch.sign, kappa, level, scale, values[3], values[4:], weights)
    if poor:
        warning = curve_notes.POOR_DRAWS(effective=round(draws.effective), count=count)
        return draws._replace(warnings=(warning,))
    return draws
