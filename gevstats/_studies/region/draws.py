"""The fiducial interval of a region.

Each draw is a region's worth of reduced variates, correlated within each year. It takes the kappa
at which they have the regional L-skewness, the ratio of loc to scale at which they have the
regional L-CV, and the scale at which one site's have that site's mean.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from gevstats._formulas.gev import quantile
from gevstats._formulas.moments import expected_maximum
from gevstats._formulas.standardized import chunk_lengths
from gevstats._intervals.layout import Layout
from gevstats._intervals.options import IntervalOptions, draw_count, usual_count
from gevstats._studies.region.correlation import site_years
from gevstats._studies.region.sites import SiteSummaries
from gevstats._types import Array

_HEAVIEST = -0.99  # of kappa, for a growth curve, which needs a mean
_MOST_STEPS = 100  # of Newton's method


def _variates(
    years: Array, correlation: float, layout: Layout, count: int, rng: np.random.Generator
) -> Iterator[Array]:
    """Yield chunks of regions' reduced variates, sorted within each site."""
    for rows in chunk_lengths(count, layout.size):
        shared = np.sqrt(correlation) * rng.standard_normal((rows, years.max() + 1))
        own = np.sqrt(1 - correlation) * rng.standard_normal((rows, layout.size))
        yield -np.log(-special.log_ndtr(layout.sorted_within_sites(shared[:, years] + own)))


def _loc_in_scales(l1: Array, l2: Array, shares: Array, l_cv: float) -> Array:
    """Return the ratio of loc to scale that gives the regional L-CV. `l1` is each site's at loc 0.

    It uses Newton's method, from the side on which that cannot overshoot.
    """
    loc = (shares * l2 / l_cv - l1).max(axis=1)
    for _ in range(_MOST_STEPS):
        means = loc[:, None] + l1
        reached = (l2 / means) @ shares
        step = (reached / l_cv - 1) * reached / ((l2 / means**2) @ shares)
        loc = loc + step
        if not (abs(step) > 1e-9 * abs(means).min(axis=1)).any():
            break
    return np.asarray(loc)


def _matches(
    sites: SiteSummaries, sign: float, layout: Layout, y: Array, site: int | None
) -> Array:
    """Return kappa, loc, scale and an anchor of 0, for an index of 1."""
    l_cv, l_skewness, _ = sites.regional
    kappa = layout.matching_shapes(y, sign * l_skewness)
    z = quantile(y, kappa[:, None])
    l1 = sign * layout.l_moment(1, z)
    loc = _loc_in_scales(l1, layout.l_moment(2, z), layout.shares, l_cv)
    if site is None:
        mean = loc + sign * expected_maximum(1, np.maximum(kappa, _HEAVIEST))
    else:
        mean = loc + l1[:, site]
    scale = np.where(mean > 0, 1 / mean, np.nan)
    return np.array([kappa, loc * scale, scale, 0 * kappa])


def regional_draws(
    sites: SiteSummaries,
    sign: float,
    correlation: float,
    site: int | None,
    options: IntervalOptions,
) -> Array:
    """Return the rows of `_matches`, for the site at this position or for the growth curve."""
    layout = Layout(sites.lengths)
    years = site_years(sites)
    count = draw_count(options, usual_count(layout.size))
    variates = _variates(years, correlation, layout, count, options.fresh_rng())
    return np.hstack([_matches(sites, sign, layout, y, site) for y in variates])
