"""Are the sites alike, and does the GEV suit them?"""

from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np
from scipy import special, stats

from gevstats._formulas.standardized import chunk_lengths
from gevstats._intervals.layout import Layout
from gevstats._messages.notes import Note
from gevstats._messages.wording import listing
from gevstats._studies.region import region_notes
from gevstats._studies.region.kappa4 import kappa4_with
from gevstats._studies.region.sites import SiteSummaries
from gevstats._types import Array, Check

FEWEST_FOR_DISCORDANCY = 5  # sites
_HOMOGENEOUS, _HETEROGENEOUS = 1.0, 2.0  # Hosking and Wallis's limits for H
_SUITABLE = 1.64  # and for Z
# Chance takes one of the three past 2 in one region of twelve, so only H1 warns from there.
_WARNS_FROM = {"h1": _HETEROGENEOUS, "h2": 3.0, "h3": 3.0}


def _spreads(ratios: Array, shares: Array) -> Array:
    """Return the three spreads of the sites' ratios, and the regional L-kurtosis."""
    regional = ratios @ shares
    cv, skewness, kurtosis = ratios - regional[..., None]
    distances = (np.hypot(cv, skewness), np.hypot(skewness, kurtosis))
    return np.array([np.sqrt(cv**2 @ shares), *(each @ shares for each in distances), regional[2]])


def _simulated(sites: SiteSummaries, sign: float, count: int, rng: np.random.Generator) -> Array:
    """Minima are mirrored, so that their GEV is one of the kappa distributions."""
    layout, (cv, skewness, kurtosis) = Layout(np.sort(sites.lengths)), sites.regional
    parent = kappa4_with(sign, cv, sign * skewness, kurtosis)
    found = []
    for rows in chunk_lengths(count, layout.size):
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
    warning = f"the tails are {'lighter' if z > 0 else 'heavier'} than the GEV's"
    return Check(
        z, float(2 * special.ndtr(-abs(z))), flagged, warning if flagged else "the GEV fits"
    )


@np.errstate(all="ignore")
def region_checks(
    sites: SiteSummaries, sign: float, l_kurtosis: float, count: int, rng: np.random.Generator
) -> dict[str, Check]:
    """Hold the sites against `count` simulated regions. `l_kurtosis` is that of the fitted GEV."""
    simulated = _simulated(sites, sign, count, rng)
    observed = _spreads(sites.ratios, sites.lengths / sites.lengths.sum())
    bias = simulated[3].mean() - observed[3]
    excess = observed - simulated.mean(axis=1)
    excess[3] = l_kurtosis - observed[3] + bias
    h1, h2, h3, z = (excess / simulated.std(axis=1, ddof=1)).tolist()
    return {
        "h1": _heterogeneity(h1),
        "h2": _heterogeneity(h2),
        "h3": _heterogeneity(h3),
        "z": _suitability(z),
    }


def heterogeneity_warnings(checks: Mapping[str, Check]) -> list[Note]:
    found = {name: checks[name].statistic for name in _WARNS_FROM}
    high = [f"{name} = {h:.1f}" for name, h in found.items() if h >= _WARNS_FROM[name]]
    return [region_notes.HETEROGENEOUS(tests=listing(high))] if high else []


def verdict_notes(checks: Mapping[str, Check]) -> list[Note]:
    return [
        region_notes.VERDICT(name=name, statistic=check.statistic, verdict=check.verdict)
        for name, check in checks.items()
        if check.flagged or (name == "h1" and check.statistic >= _HOMOGENEOUS)
    ]


def discordancy(ratios: Array) -> Array:
    """Return how far each site's ratios lie from the cloud of all sites'. The mean is 1."""
    count = ratios.shape[1]
    if count < FEWEST_FOR_DISCORDANCY:
        return np.full(count, np.nan)
    d = (ratios - ratios.mean(axis=1, keepdims=True)).round(12)  # Copies differ only by rounding.
    return np.asarray(count / 3 * (d * (np.linalg.pinv(d @ d.T) @ d)).sum(axis=0))


def discordancy_limit(count: int) -> float:
    """Return the value that some site of a homogeneous region passes one time in ten, at most 3."""
    if count < FEWEST_FOR_DISCORDANCY:
        return np.nan
    z = stats.f.isf(0.1 / count, 3, count - 4)
    return float(min((count - 1) * z / (count - 4 + 3 * z), 3))


def discordant(sites: SiteSummaries) -> list[Any]:
    beyond = discordancy(sites.ratios) > discordancy_limit(len(sites.names))
    return list(compress(sites.names, beyond))


def discordancy_notes(sites: SiteSummaries) -> list[Note]:
    if np.isnan(limit := discordancy_limit(len(sites.names))):
        return []
    names = listing(discordant(sites)) or "none"
    return [region_notes.DISCORDANT_SITES(limit=limit, names=names)]
