"""A region's sites, and the tests of whether they are alike."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from gevstats._display.table import Result, Table
from gevstats._messages.notes import Note
from gevstats._studies.region import region_notes
from gevstats._studies.region.homogeneity import discordancy, discordancy_notes
from gevstats._studies.region.sites import SiteSummaries
from gevstats._types import Array, Check

_MEASURES = {
    "h1": "spread of L-CV",
    "h2": "spread of L-CV and L-skewness",
    "h3": "spread of L-skewness and L-kurtosis",
    "z": "L-kurtosis against the GEV's",
}
_RATIOS = ("l_cv", "l_skewness", "l_kurtosis")
_SITE_COLUMNS = ("site", "n", "mean", *_RATIOS, "discordancy")


@dataclass(frozen=True, eq=False, repr=False)
class Sites(Result):
    """A row for each pooled site.

    Attributes
    ----------
    site : tuple
        The names.
    n, mean, l_cv, l_skewness, l_kurtosis : ndarray
    discordancy : ndarray
        How far the site's three ratios lie from the others'. NaN with under five sites.
    """

    site: tuple[Any, ...]
    n: Array
    mean: Array
    l_cv: Array
    l_skewness: Array
    l_kurtosis: Array
    discordancy: Array
    title: str
    notes: tuple[Note, ...]

    def _tables(self) -> list[Table]:
        units = {**dict.fromkeys(_RATIOS, 0.1), "discordancy": 1.0}
        units["mean"] = self.mean.min() / 10
        return [Table({name: getattr(self, name) for name in _SITE_COLUMNS}, units)]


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
    notes: tuple[Note, ...]

    def _tables(self) -> list[Table]:
        checks: list[Check] = [getattr(self, name) for name in _MEASURES]
        columns: dict[str, Iterable[Any]] = {
            "check": _MEASURES.keys(),
            "measure": _MEASURES.values(),
            "statistic": [check.statistic for check in checks],
            "verdict": [check.verdict for check in checks],
        }
        return [Table(columns, {"statistic": 10.0})]


def site_table(sites: SiteSummaries, region: str) -> Sites:
    """Return a row for each site, below the description of the `region`."""
    l_cv, l_skewness, l_kurtosis = sites.ratios
    return Sites(
        site=sites.names,
        n=sites.lengths,
        mean=sites.means,
        l_cv=l_cv,
        l_skewness=l_skewness,
        l_kurtosis=l_kurtosis,
        discordancy=discordancy(sites.ratios),
        title=f"{region}\nSites",
        notes=tuple(discordancy_notes(sites)),
    )


def region_test_table(checks: Mapping[str, Check], count: int, region: str) -> RegionTests:
    """Return the checks from `count` simulated regions, below the description of the `region`."""
    notes = (region_notes.TESTS_MEANING(count=count),)
    return RegionTests(**checks, title=f"{region}\nTests of the region", notes=notes)
