"""The profile-likelihood interval: the values at which the deviance reaches its critical size."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from gevstats._formulas.standardized import Standardized
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._likelihood.profile import KAPPA, LEVEL, LOG_SCALE, Profiled, Targets, profile_limits
from gevstats._messages import curve_notes
from gevstats._messages.notes import Note
from gevstats._types import Array, Values

HIGHEST_KAPPA = 0.9999  # The likelihood is unbounded beyond 1.
_ON_BOUND = 1e-9  # A kappa this near a bound lies on it.
_SHARES_PER_SIDE = 13  # shares of zero years that are tried, from the estimate to each limit
_SIDES = np.array([[-1.0], [1.0]])  # a row for the low limits, and one for the high


class Profile(NamedTuple):
    """A likelihood whose first three parameters are those of the curve, in the units of `batch`."""

    likelihood: Profiled
    starts: Array  # the fit and a second start, as columns
    batch: Standardized
    floor: float  # of kappa, which keeps clear of where the likelihood is unbounded


def _limits(
    profile: Profile, kind: Array, y: Array, side: Array, root: Array
) -> tuple[Array, tuple[Note, ...]]:
    """Return limits in the caller's units, below (`side` -1) or above (1), and any warning.

    The arrays are the fields of `Targets`.
    """
    likelihood = profile.likelihood
    batch = profile.batch
    mirrored_side = np.where(kind == LEVEL, batch.sign * side, side)
    targets = Targets(kind, y, mirrored_side, root)
    theta = profile_limits(likelihood, profile.starts, targets)
    kappa = theta[0]
    shape_free = likelihood.low < likelihood.high

    # A limit that only the floor holds back is no limit. A falling level has the data to hold it.
    falling_level = (kind == LEVEL) & (mirrored_side < 0)
    on_floor = (kappa < profile.floor + _ON_BOUND) & (root > 0) & ~falling_level
    endless = np.isnan(kappa) | (on_floor & shape_free)
    reached = targets.terms(theta, ...)[0]
    standard = np.where(endless, np.inf * mirrored_side, reached)

    as_level = batch.sign * (batch.origin + batch.unit * standard)
    as_scale = batch.unit * np.exp(standard)
    limits = np.choose(kind, [standard, as_level, as_scale])
    if shape_free and (kappa > HIGHEST_KAPPA - _ON_BOUND).any():
        return limits, (curve_notes.LIMIT_AT_ONE(),)
    return limits, ()


def _zero_shares(share: float | None, n: int, root: float) -> tuple[Array, Array]:
    """Return shares of zero years, above and below the estimate, and the root each leaves over."""
    if share is None:  # Each side then has one share, of 0, which spends nothing.
        return np.zeros((2, 1)), np.full((2, 1), root)

    def spare_deviance(p: Values) -> Values:
        divergence = special.rel_entr(share, p) + special.rel_entr(1 - share, 1 - p)
        return root**2 - 2 * n * divergence

    highest = optimize.brentq(spare_deviance, share, 1 - 1e-15)
    lowest = optimize.brentq(spare_deviance, 1e-300, share) if share else 0.0
    steps = np.sin(np.linspace(0, np.pi / 2, _SHARES_PER_SIDE))
    shares = share + np.outer([highest - share, lowest - share], steps)
    # At either end nothing is left over but rounding.
    spare = np.maximum(spare_deviance(shares), 0).round(9)
    return shares, np.sqrt(spare)


def _parameter_limits(profile: Profile, free: Sequence[bool], root: float) -> Limits:
    """Return the limits of kappa, loc and scale."""
    kinds = np.array([KAPPA, LEVEL, LOG_SCALE])
    roots = np.where(free, root, 0.0)  # A fixed parameter's limits are its value.
    kind, side, roots = np.broadcast_arrays(kinds, _SIDES, roots)
    y = np.zeros(kind.size)  # The location is the level at a reduced variate of 0.
    limits, warnings = _limits(profile, kind.ravel(), y, side.ravel(), roots.ravel())
    low, high = limits.reshape(2, 3)
    return Limits(low, high, warnings=warnings)


def _level_limits(profile: Profile, estimate: Draws, n: int, periods: Array, root: float) -> Limits:
    """Return the limits of the return levels."""
    # The share of zero years spends part of the deviance. More of them always lower the level.
    shares, roots = _zero_shares(estimate.zero_share, n, root)
    # The axes are the period, the side and the share.
    y = estimate._replace(zero_share=shares).variate(periods[:, None, None])
    side = np.broadcast_to(_SIDES, y.shape)
    roots = np.broadcast_to(roots, y.shape)

    limits = np.zeros(y.shape)
    warnings: tuple[Note, ...] = ()
    flowing = ~np.isnan(y)
    if flowing.any():
        kind = np.full(flowing.sum(), LEVEL)
        levels, warnings = _limits(profile, kind, y[flowing], side[flowing], roots[flowing])
        limits[flowing] = levels
    if estimate.zero_share is not None:
        limits = np.maximum(limits, 0)
    return Limits(limits[:, 0].min(axis=1), limits[:, 1].max(axis=1), warnings=warnings)


def deviance_limits(
    profile: Profile, estimate: Draws, free: Sequence[bool], n: int, options: IntervalOptions
) -> Limits:
    """Return the profile limits of the levels, or of the parameters if there are no periods."""
    root = -special.ndtri(options.tail)  # the square root of the critical deviance
    if options.periods is None:
        return _parameter_limits(profile, free, root)
    return _level_limits(profile, estimate, n, options.periods, root)
