"""A region's growth curve, times the mean of one site or a given one."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from gevstats._curve.model import FittedModel, Labels
from gevstats._distributions.gev import GEV
from gevstats._input.values import as_floats
from gevstats._intervals.draws import Draws, equally_weighted
from gevstats._intervals.options import IntervalOptions
from gevstats._messages import record_notes
from gevstats._messages.raising import RecordWarning, warn_each
from gevstats._messages.wording import listing
from gevstats._record.observations import Record
from gevstats._record.positions import (
    NO_POINTS,
    POOLED,
    PlottingPoints,
    at_periods,
    observed,
    position_name,
)
from gevstats._record.provenance import with_unit
from gevstats._studies.region import region_notes
from gevstats._studies.region.correlation import site_correlation
from gevstats._studies.region.draws import regional_draws
from gevstats._studies.region.homogeneity import (
    FEWEST_FOR_DISCORDANCY,
    discordancy_notes,
    discordant,
    heterogeneity_warnings,
    region_checks,
    verdict_notes,
)
from gevstats._studies.region.sites import SiteSummaries
from gevstats._types import Array, Check

TEST_REGIONS = 500
_MOST_REMARKS = 5  # on single records, so that a large region's tables stay short


@dataclass(frozen=True, eq=False)
class RegionalModel(FittedModel):
    dist: GEV
    sites: SiteSummaries
    growth: tuple[float, float, float]  # kappa, loc and scale, for a mean of 1
    correlation: float
    region_notes: tuple[str, ...]  # on the whole region
    site: int | None = None  # its position
    mean: float | None = None  # of a site without a gauge

    def at(self, site: Any, mean: Any) -> Self:
        if site is not None and mean is not None:
            raise ValueError("Give site= for a gauged site, or mean= for another, but not both.")
        if site is not None:
            names = self.sites.names
            if not isinstance(site, Hashable) or site not in set(names):
                known = listing(map(repr, names))
                raise ValueError(f"No site {site!r} was pooled. Choose one of {known}.")
            return replace(self, site=names.index(site))
        if mean is not None:
            index = as_floats(mean, "mean")
            if np.ndim(index) or not 0 < index < np.inf:
                raise ValueError(f"mean must be one positive number; got {mean!r:.60}.")
            return replace(self, mean=float(index))
        return self

    @property
    def index(self) -> float:
        """What the growth curve is multiplied by."""
        return (self.mean or 1.0) if self.site is None else float(self.sites.means[self.site])

    @property
    def estimate(self) -> Draws:
        kappa, loc, scale = self.growth
        return Draws(self.sign, kappa, self.index * loc, self.index * scale)

    @property
    def description(self) -> str:
        lengths = self.sites.lengths
        return f"{self.dist.name} pooled over {lengths.size} sites, n = {lengths.sum()}"

    @property
    def _place(self) -> str | None:
        if self.site is not None:
            return f"Site {self.sites.names[self.site]}"
        return None if self.mean is None else f"A site with the mean {self.mean:g}"

    @property
    def title(self) -> str:
        return f"{self._place or 'Growth factors'}: {self.description}"

    @property
    def words(self) -> Labels:
        remark = "The sites are not alike" if heterogeneity_warnings(self._checks) else ""
        axis = with_unit("Value", self.units) if self._place else "Growth factor"
        return Labels("a region", self._place or "Growth curve", axis, remark)

    @property
    def own_record(self) -> Record | None:
        records = self.sites.records
        return records[self.site] if records and self.site is not None else None

    @property
    def units(self) -> str | None:
        return self.own_record.units if self.own_record else None

    @property
    def kinds(self) -> tuple[str, ...]:
        return ("fiducial",)

    def why_not(self, kind: str) -> str | None:
        return None if kind in self.kinds else "it is for a single record"

    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        rows = regional_draws(self.sites, self.sign, self.correlation, self.site, options)
        rows[1:3] *= self.index
        return equally_weighted(self.sign, rows)

    def marks(self, plotting_position: str) -> PlottingPoints:
        records, name = self.sites.records, position_name(plotting_position)
        if not records:
            return NO_POINTS
        if self.site is not None:
            return at_periods(observed(records[self.site], name), self.sign, 1.0)
        each = [at_periods(observed(record, name), self.sign, 1.0) for record in records]
        periods = np.concatenate([marks.x for marks in each])
        values = self.index * np.concatenate([marks.lower / marks.lower.mean() for marks in each])
        label = (
            f"Each site {'scaled to this' if self.mean else 'over its'} mean ({name.capitalize()})"
        )
        return PlottingPoints(periods, values, values, label, np.full(values.size, POOLED))

    def checks(self, count: int, rng: Any) -> dict[str, Check]:
        l_kurtosis = self.dist.lmoments(*self.growth)[3]
        return region_checks(self.sites, self.sign, l_kurtosis, count, np.random.default_rng(rng))

    @cached_property
    def _checks(self) -> dict[str, Check]:
        return self.checks(TEST_REGIONS, 0)

    def notes(self) -> list[str]:
        notes = [*self.region_notes, *verdict_notes(self._checks)]
        if self.mean is not None:
            notes.append("The error of that mean is left out, and is often the larger part.")
        elif self.site is None:
            notes.append("A site's level is its mean times the growth factor.")
        return notes

    def _beyond_end_point(self) -> list[Any]:
        """Return the sites with an extreme that the growth curve calls impossible."""
        (kappa, loc, scale), sites = self.growth, self.sites
        return [
            name
            for name, record, mean in zip(sites.names, sites.records, sites.means, strict=False)
            if kappa > 0 and kappa * (self.sign * (record.values / mean - loc)).max() > scale
        ]

    def interval_warnings(self) -> list[str]:
        warnings = heterogeneity_warnings(self._checks)
        if self.site is not None and self.sites.names[self.site] in discordant(self.sites):
            warnings.append(region_notes.DISCORDANT(name=self.sites.names[self.site]))
        if beyond := self._beyond_end_point():
            warnings.append(region_notes.BEYOND_GROWTH_CURVE(names=listing(beyond)))
        return warnings

    def negative_warnings(self, what: str, levels: Array) -> list[str]:
        return [record_notes.NEGATIVE(what=what, remedy="take it as 0")] * bool((levels < 0).any())


def fit_region(
    dist: GEV, sites: SiteSummaries, warnings: list[str], correlation: float | None
) -> RegionalModel:
    """Pool the sites, and warn of these doubts and of its own."""
    correlation, source = site_correlation(sites.records, correlation)
    l_cv, l_skewness, _ = sites.regional
    growth = dist.from_lmoments(1, l_cv, l_skewness)
    if len(sites.names) < FEWEST_FOR_DISCORDANCY:
        warnings = [*warnings, region_notes.FEW_SITES(count=len(sites.names))]
    if warnings:
        warn_each(warnings, RecordWarning)
    single = [
        f"Site {name}: {remark}"
        for name, record in zip(sites.names, sites.records, strict=False)
        for remark in record.notes
    ]
    apart = discordancy_notes(sites) if discordant(sites) else []
    remarks = (source, *apart, *warnings, *single[:_MOST_REMARKS])
    return RegionalModel(dist, sites, growth, correlation, remarks)
