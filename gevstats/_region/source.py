"""The fiducial interval of a region.

Each draw is a region's worth of reduced variates, correlated within each year. It takes the kappa
at which they have the regional L-skewness, the ratio of loc to scale at which they have the
regional L-CV, and the scale at which one site's have that site's mean.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy import special

from gevstats import _cautions
from gevstats._gev import quantile
from gevstats._input import as_floats
from gevstats._model.model import blocks
from gevstats._moments import expected_maximum
from gevstats._region.correlation import year_numbers
from gevstats._region.homogeneity import RegionTests, heterogeneity_doubts, verdict_notes
from gevstats._region.pool import Pool
from gevstats._region.ratios import Layout
from gevstats._types import Array, Values
from gevstats._uncertainty.draws import Draws, equally_weighted
from gevstats._uncertainty.limits import Question
from gevstats._uncertainty.matching import matching_shapes
from gevstats._uncertainty.percentiles import draw_count, usual_count
from gevstats._uncertainty.source import Source
from gevstats._wording import listing

_HEAVIEST = -0.99  # of kappa, for a growth curve, which needs a mean


def _variates(pool: Pool, layout: Layout, count: int, rng: np.random.Generator) -> Iterator[Array]:
    years = np.concatenate(year_numbers(list(pool.records.values())))
    for rows in blocks(count, layout.size):
        shared = np.sqrt(pool.correlation) * rng.standard_normal((rows, years.max() + 1))
        own = np.sqrt(1 - pool.correlation) * rng.standard_normal((rows, layout.size))
        yield -np.log(-special.log_ndtr(layout.sorted_within_sites(shared[:, years] + own)))


def _loc_in_scales(l1: Array, l2: Array, shares: Array, l_cv: float) -> Array:
    """Newton's method, from the side on which it cannot overshoot. `l1` is each site's at loc 0."""
    loc = (shares * l2 / l_cv - l1).max(axis=1)
    for _ in range(100):
        means = loc[:, None] + l1
        found = (l2 / means) @ shares
        step = (found / l_cv - 1) * found / ((l2 / means**2) @ shares)
        loc = loc + step
        if not (abs(step) > 1e-9 * abs(means).min(axis=1)).any():
            break
    return np.asarray(loc)


def _matches(pool: Pool, layout: Layout, y: Array, site: int | None) -> Array:
    """Return kappa, loc, scale and an anchor of 0, for an index of 1."""
    l_cv, l_skewness, _ = pool.regional

    def skewness(kappa: Array, rows: Array) -> Values:
        z = quantile(y[rows], kappa[:, None])
        return (layout.l_moment(3, z) / layout.l_moment(2, z)) @ layout.shares

    kappa = matching_shapes(skewness, pool.sign * l_skewness, len(y))
    z = quantile(y, kappa[:, None])
    l1 = pool.sign * layout.l_moment(1, z)
    loc = _loc_in_scales(l1, layout.l_moment(2, z), layout.shares, l_cv)
    if site is None:
        mean = loc + pool.sign * expected_maximum(1, np.maximum(kappa, _HEAVIEST))
    else:
        mean = loc + l1[:, site]
    scale = np.where(mean > 0, 1 / mean, np.nan)
    return np.array([kappa, loc * scale, scale, 0 * kappa])


def _position(pool: Pool, site: Any) -> int:
    names = list(pool.records)
    if not isinstance(site, Hashable) or site not in pool.records:
        raise ValueError(f"No site {site!r} was pooled. Choose one of {listing(map(repr, names))}.")
    return names.index(site)


class RegionSource(Source):
    """The growth curve, times a site's mean or a given one."""

    kinds = ("fiducial",)
    label = "a region"

    def __init__(
        self,
        pool: Pool,
        tests: RegionTests,
        notes: Sequence[str],
        site: Any = None,
        mean: Any = None,
    ) -> None:
        if site is not None and mean is not None:
            raise ValueError("Give site= for a gauged site, or mean= for another, but not both.")
        self.pool, self.tests, self._notes, self.site = (
            pool,
            tests,
            [*notes, *verdict_notes(tests)],
            site,
        )
        self.position = None if site is None else _position(pool, site)
        if self.position is not None:
            self.index, subject = float(pool.means[self.position]), f"Site {site}"
        elif mean is not None:
            self.index = as_floats(mean, "mean")
            if np.ndim(self.index) or not 0 < self.index < np.inf:
                raise ValueError(f"mean must be one positive number; got {mean!r:.60}.")
            subject = f"A site with the mean {self.index:g}"
            self._notes.append("The error of that mean is left out, and is often the larger part.")
        else:
            self.index, subject = 1.0, "Growth factors"
            self._notes.append("A site's level is its mean times the growth factor.")
        kappa, loc, scale = pool.params
        self.best = Draws(pool.sign, kappa, self.index * loc, self.index * scale)
        self.title = f"{subject}: {pool.describe()}"

    def obstacle(self, kind: str) -> str | None:
        return None if kind in self.kinds else "it is for a single record"

    def draws(self, kind: str, question: Question) -> Draws:
        pool, layout = self.pool, Layout(self.pool.lengths)
        count = draw_count(question, usual_count(layout.size))
        variates = _variates(pool, layout, count, question.fresh_rng())
        rows = np.hstack([_matches(pool, layout, y, self.position) for y in variates])
        rows[1:3] *= self.index
        return equally_weighted(pool.sign, rows)

    def notes(self) -> list[str]:
        return self._notes

    def doubts(self) -> list[str]:
        apart = [_cautions.DISCORDANT(name=self.site)] * (self.site in self.pool.discordant)
        beyond = self.pool.beyond_end_point
        short = [_cautions.BEYOND_GROWTH_CURVE(names=listing(beyond))] * bool(beyond)
        return heterogeneity_doubts(self.tests) + apart + short

    def negative_doubts(self, what: str, levels: Array) -> list[str]:
        return [_cautions.NEGATIVE(what=what, remedy="take it as 0")] * bool((levels < 0).any())
