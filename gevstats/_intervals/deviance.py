"""The profile-likelihood interval: the values at which the deviance reaches its critical size."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from gevstats._formulas.standardized import Standardized
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._likelihood.profile import LEVEL, Profiled, Targets, profile_limits
from gevstats._messages import curve_notes
from gevstats._types import Array, Values

HIGHEST_KAPPA = 0.9999


class Profile(NamedTuple):
    """A likelihood whose first three parameters are those of the curve, in the units of `block`."""

    likelihood: Profiled
    starts: Array  # the fit and a second start, as columns
    batch: Standardized
    floor: float  # of kappa, which keeps clear of where the likelihood is unbounded


def _limits(
    profile: Profile, kind: Array, y: Array, side: Array, root: Array
) -> tuple[Array, tuple[str, ...]]:
    """Return limits in the caller's units, below (`side` -1) or above (1), and any caution."""
    likelihood, starts, batch, floor = profile
    targets = Targets(kind, y, np.where(kind == LEVEL, batch.sign * side, side), root)
    ends = profile_limits(likelihood, starts, targets)
    kappa, shape_free = ends[0], likelihood.low < likelihood.high

    # A limit that only the floor holds back is no limit. A falling level has the data to hold it.
    on_floor = (kappa < floor + 1e-9) & (root > 0) & ((kind != LEVEL) | (targets.side > 0))
    endless = np.isnan(kappa) | (on_floor & shape_free)
    limit = np.where(endless, np.inf * targets.side, targets.terms(ends, ...)[0])
    level = batch.sign * (batch.origin + batch.unit * limit)
    at_one = shape_free and (kappa > HIGHEST_KAPPA - 1e-9).any()
    found = np.choose(kind, [limit, level, batch.unit * np.exp(limit)])
    return found, (curve_notes.LIMIT_AT_ONE(),) if at_one else ()


def _zero_shares(share: float | None, n: int, root: float) -> tuple[Array, Array]:
    """Return shares of zero years, above and below the estimate, and the root each leaves over."""
    if share is None:
        return np.zeros((2, 1)), np.full((2, 1), root)

    def spare(p: Values) -> Values:
        return root**2 - 2 * n * (special.rel_entr(share, p) + special.rel_entr(1 - share, 1 - p))

    ends = [
        optimize.brentq(spare, share, 1 - 1e-15),
        share and optimize.brentq(spare, 1e-300, share),
    ]
    shares = share + np.outer(np.subtract(ends, share), np.sin(np.linspace(0, np.pi / 2, 13)))
    return shares, np.sqrt(np.maximum(spare(shares), 0).round(9))


def deviance_limits(
    profile: Profile, estimate: Draws, free: Sequence[bool], n: int, options: IntervalOptions
) -> Limits:
    root, sides = -special.ndtri(options.tail), np.array([[-1.0], [1.0]])
    if options.periods is None:
        kind, side, roots = np.broadcast_arrays(np.arange(3), sides, root * np.array(free))
        found, warnings = _limits(profile, kind.ravel(), np.zeros(6), side.ravel(), roots.ravel())
        low, high = found.reshape(2, 3)
        return Limits(low, high, warnings=warnings)

    # The share of zero years spends part of the deviance. More of them always lower the level.
    shares, roots = _zero_shares(estimate.zero_share, n, root)
    y = estimate._replace(zero_share=shares).variate(options.periods[:, None, None])
    side, roots = (np.broadcast_to(part, y.shape) for part in (sides, roots))
    wet, found, warnings = ~np.isnan(y), np.zeros(y.shape), ()
    if wet.any():
        kind = np.full(wet.sum(), LEVEL)
        found[wet], warnings = _limits(profile, kind, y[wet], side[wet], roots[wet])
    if estimate.zero_share is not None:
        found = np.maximum(found, 0)
    return Limits(found[:, 0].min(axis=1), found[:, 1].max(axis=1), warnings=warnings)
