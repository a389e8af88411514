"""Are the sites alike, and does the GEV suit them?"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from gevstats import _cautions
from gevstats._analysis.checks import Check
from gevstats._display.table import Result, Table
from gevstats._input import as_count
from gevstats._model.model import blocks
from gevstats._region.kappa4 import kappa4_with
from gevstats._region.pool import Pool
from gevstats._region.ratios import Layout
from gevstats._types import Array
from gevstats._wording import listing

_HOMOGENEOUS, _HETEROGENEOUS = 1.0, 2.0  # Hosking and Wallis's limits for H
_SUITABLE = 1.64  # and for Z
# Chance takes one of the three past 2 in one region of twelve, so only H1 warns from there.
_WARNS_FROM = {"h1": _HETEROGENEOUS, "h2": 3.0, "h3": 3.0}
_MEASURES = {
    "h1": "spread of L-CV",
    "h2": "spread of L-CV and L-skewness",
    "h3": "spread of L-skewness and L-kurtosis",
    "z": "L-kurtosis against the GEV's",
}


@dataclass(frozen=True, eq=False, repr=False)
class RegionTests(Result):
    """Tests of a region, against simulated ones whose sites are alike and independent.

    Attributes
    ----------
    h1, h2, h3 : tuple
        The heterogeneity measures: by how many standard deviations the sites' ratios spread more
        than by chance. Each has a ``statistic``, a ``verdict``, and is ``flagged`` from 2.
    z : tuple
        The test of the GEV, which passes from -1.64 to 1.64.
    """

    h1: Check
    h2: Check
    h3: Check
    z: Check
    title: str
    notes: tuple[str, ...]

    def _tables(self) -> list[Table]:
        checks: list[Check] = [getattr(self, name) for name in _MEASURES]
        columns: dict[str, Iterable[Any]] = {
            "check": _MEASURES.keys(),
            "measure": _MEASURES.values(),
            "statistic": [check.statistic for check in checks],
            "verdict": [check.verdict for check in checks],
        }
        return [Table(columns, {"statistic": 10.0})]


def _spreads(ratios: Array, shares: Array) -> Array:
    """Return the three spreads of the sites' ratios, and the regional L-kurtosis."""
    regional = ratios @ shares
    cv, skewness, kurtosis = ratios - regional[..., None]
    distances = (np.hypot(cv, skewness), np.hypot(skewness, kurtosis))
    return np.array([np.sqrt(cv**2 @ shares), *(each @ shares for each in distances), regional[2]])


def _simulated(pool: Pool, count: int, rng: np.random.Generator) -> Array:
    """Minima are mirrored, so that their GEV is one of the kappa distributions."""
    layout, (cv, skewness, kurtosis) = Layout(np.sort(pool.lengths)), pool.regional
    parent = kappa4_with(pool.sign, cv, pool.sign * skewness, kurtosis)
    found = []
    for rows in blocks(count, layout.size):
        chances = layout.sorted_within_sites(rng.random((rows, layout.size)))
        values = parent.ppf(chances.clip(1e-12, 1 - 1e-12))
        found.append(_spreads(layout.ratios(values), layout.shares))
    return np.hstack(found)


def _heterogeneity(h: float) -> Check:
    verdict = "homogeneous" if h < _HOMOGENEOUS else "possibly heterogeneous"
    flagged = h >= _HETEROGENEOUS
    return Check(h, np.nan, flagged, "heterogeneous" if flagged else verdict)


def _suitability(z: float) -> Check:
    flagged = abs(z) > _SUITABLE
    doubt = f"the tails are {'lighter' if z > 0 else 'heavier'} than the GEV's"
    return Check(z, float(2 * special.ndtr(-abs(z))), flagged, doubt if flagged else "the GEV fits")


@np.errstate(all="ignore")
def region_tests(pool: Pool, n_resamples: int, rng: Any) -> RegionTests:
    count = as_count(n_resamples, "n_resamples", 10)
    simulated = _simulated(pool, count, np.random.default_rng(rng))
    observed = _spreads(pool.ratios, pool.lengths / pool.lengths.sum())
    bias = simulated[3].mean() - observed[3]
    excess = observed - simulated.mean(axis=1)
    excess[3] = pool.dist.lmoments(*pool.params)[3] - observed[3] + bias
    h1, h2, h3, z = (excess / simulated.std(axis=1, ddof=1)).tolist()
    note = (
        f"From {count} simulated regions. An h under 1 is homogeneous, and from 2 it is not; z "
        "passes within 1.64 of 0. Where sites share storms, each h is too low and z too large."
    )
    return RegionTests(
        h1=_heterogeneity(h1),
        h2=_heterogeneity(h2),
        h3=_heterogeneity(h3),
        z=_suitability(z),
        title=f"{pool.describe()}\nTests of the region",
        notes=(note,),
    )


def heterogeneity_doubts(tests: RegionTests) -> list[str]:
    found = {name: getattr(tests, name).statistic for name in _WARNS_FROM}
    high = [f"{name} = {h:.1f}" for name, h in found.items() if h >= _WARNS_FROM[name]]
    return [_cautions.HETEROGENEOUS(tests=listing(high))] if high else []


def verdict_notes(tests: RegionTests) -> list[str]:
    checks = {name: getattr(tests, name) for name in _MEASURES}
    return [
        f"By {name} = {check.statistic:.1f}: {check.verdict}."
        for name, check in checks.items()
        if check.flagged or (name == "h1" and check.statistic >= _HOMOGENEOUS)
    ]
