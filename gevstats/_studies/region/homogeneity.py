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
# Hosking and Wallis's limits for H, and for Z.
_HOMOGENEOUS = 1.0
_HETEROGENEOUS = 2.0
_SUITABLE = 1.64
# Chance takes one of the three past 2 in one region of twelve, so only H1 warns from there.
_WARNS_FROM = {"h1": _HETEROGENEOUS, "h2": 3.0, "h3": 3.0}


def _spreads(ratios: Array, shares: Array) -> Array:
    """Return the three spreads of the sites' ratios, and the regional L-kurtosis."""
    regional = ratios @ shares
    cv, skewness, kurtosis = ratios - regional[..., None]
    v1 = np.sqrt(cv**2 @ shares)
    v2 = np.hypot(cv, skewness) @ shares
    v3 = np.hypot(skewness, kurtosis) @ shares
    return np.array([v1, v2, v3, regional[2]])


def _simulated(sites: SiteSummaries, sign: float, count: int, rng: np.random.Generator) -> Array:
    """Return the `_spreads` of homogeneous regions that have these sites' lengths."""
    layout = Layout(np.sort(sites.lengths))
    cv, skewness, kurtosis = sites.regional
    # Minima are mirrored, so that their GEV is one of the kappa distributions.
    parent = kappa4_with(sign, cv, sign * skewness, kurtosis)
    chunks = []
    for rows in chunk_lengths(count, layout.size):
        chances = layout.sorted_within_sites(rng.random((rows, layout.size)))
        values = parent.ppf(chances.clip(1e-12, 1 - 1e-12))
        chunks.append(_spreads(layout.ratios(values), layout.shares))
    return np.hstack(chunks)


def _heterogeneity(h: float) -> Check:
    if h >= _HETEROGENEOUS:
        return Check(h, np.nan, True, "heterogeneous")
    verdict = "homogeneous" if h < _HOMOGENEOUS else "possibly heterogeneous"
    return Check(h, np.nan, False, verdict)


def _suitability(z: float) -> Check:
    pvalue = float(2 * special.ndtr(-abs(z)))
    if abs(z) > _SUITABLE:
        tails = "lighter" if z > 0 else "heavier"
        return Check(z, pvalue, True, f"the tails are {tails} than the GEV's")
    return Check(z, pvalue, False, "the GEV fits")


@np.errstate(all="ignore")
def region_checks(
    sites: SiteSummaries, sign: float, l_kurtosis: float, count: int, rng: np.random.Generator
) -> dict[str, Check]:
    """Hold the sites against `count` simulated regions. `l_kurtosis` is that of the fitted GEV."""
    simulated = _simulated(sites, sign, count, rng)
    observed = _spreads(sites.ratios, sites.lengths / sites.lengths.sum())
    # The last row is the regional L-kurtosis, which Z holds against the fitted GEV's.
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
    """Return a warning if any measure of heterogeneity is high."""
    measures = {name: checks[name].statistic for name in _WARNS_FROM}
    high = [f"{name} = {h:.1f}" for name, h in measures.items() if h >= _WARNS_FROM[name]]
    return [region_notes.HETEROGENEOUS(tests=listing(high))] if high else []


def verdict_notes(checks: Mapping[str, Check]) -> list[Note]:
    """Return a note for each check that is flagged, and for an H1 that is not clearly low."""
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
    """Return the names of the sites whose discordancy passes the limit."""
    beyond = discordancy(sites.ratios) > discordancy_limit(len(sites.names))
    return list(compress(sites.names, beyond))


def discordancy_notes(sites: SiteSummaries) -> list[Note]:
    limit = discordancy_limit(len(sites.names))
    if np.isnan(limit):
        return []
    names = listing(discordant(sites)) or "none"
    return [region_notes.DISCORDANT_SITES(limit=limit, names=names)]
