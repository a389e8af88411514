"""A region's growth curve, times the mean of one site or a given one."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from gevstats._curve.gev_model import GEV_IN_FULL, GEVModel
from gevstats._curve.goodness import TESTS_OF_FIT
from gevstats._curve.model import Labels
from gevstats._curve.observations import observation_section
from gevstats._curve.source import Source, blocks_in_words
from gevstats._display.names import gev_name
from gevstats._distributions.gev import GEV
from gevstats._input.values import as_floats
from gevstats._intervals.draws import Draws, equally_weighted
from gevstats._intervals.options import IntervalOptions, as_resamples
from gevstats._messages import record_notes
from gevstats._messages.notes import Note, prefixed
from gevstats._messages.raising import RecordWarning, warn_each
from gevstats._messages.wording import listing
from gevstats._record.observations import Record
from gevstats._record.positions import (
    POOLED,
    PlottingPoints,
    at_periods,
    observed,
    position_name,
)
from gevstats._record.provenance import earlier_warnings, with_unit
from gevstats._report import references
from gevstats._report.sections import Section, Statement, shown
from gevstats._studies.gauge.model import other_estimators
from gevstats._studies.gauge.screening import screening_section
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
from gevstats._studies.region.tables import RegionTests, region_test_table, site_table
from gevstats._types import Array, Check

TEST_REGIONS = 500
_MOST_NOTES = 5  # on single records, so that a large region's tables stay short


@dataclass(frozen=True, eq=False)
class RegionalModel(GEVModel):
    """The growth curve that some sites share, times the mean of one of them or a given mean."""

    dist: GEV
    sites: SiteSummaries
    growth: tuple[float, float, float]  # kappa, loc and scale, for a mean of 1
    correlation: float
    pooling_notes: tuple[Note, ...]  # on the whole region
    site: int | None = None  # its position
    mean: float | None = None  # of a site without a gauge

    def at(self, site: Any, mean: Any) -> Self:
        """Return the model of a pooled site, or of an ungauged one with this mean."""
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
        if self.site is not None:
            return float(self.sites.means[self.site])
        return self.mean or 1.0

    @property
    def estimate(self) -> Draws:
        kappa, loc, scale = self.growth
        return Draws(self.sign, kappa, self.index * loc, self.index * scale)

    def why_not(self, kind: str) -> str | None:
        return None if kind in self.kinds else "it is for a single record"

    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        rows = regional_draws(self.sites, self.sign, self.correlation, self.site, options)
        rows[1:3] *= self.index  # loc and scale
        return equally_weighted(self.sign, rows)

    @property
    def own_record(self) -> Record | None:
        records = self.sites.records
        return records[self.site] if records and self.site is not None else None

    def plotting_points(self, plotting_position: str) -> PlottingPoints:
        """Return a site's own values, or else every site's over its mean."""
        name = position_name(plotting_position)
        if self.site is not None or not self.sites.records:
            return super().plotting_points(name)
        by_site = [at_periods(observed(site, name), self.sign, 1.0) for site in self.sites.records]
        periods = np.concatenate([points.x for points in by_site])
        growth = np.concatenate([points.lower / points.lower.mean() for points in by_site])
        values = self.index * growth
        scaling = "scaled to this" if self.mean else "over its"
        label = f"Each site {scaling} mean ({name.capitalize()})"
        return PlottingPoints(periods, values, values, label, np.full(values.size, POOLED))

    def _tested(self, count: int, rng: Any) -> dict[str, Check]:
        l_kurtosis = self.dist.lmoments(*self.growth)[3]
        return region_checks(self.sites, self.sign, l_kurtosis, count, np.random.default_rng(rng))

    @cached_property
    def _verdicts(self) -> dict[str, Check]:
        """The tests that every table's notes rest on."""
        return self._tested(TEST_REGIONS, 0)

    def tests(self, n_resamples: int, rng: Any) -> RegionTests:
        """Return the tests of the region, from so many simulated ones."""
        count = as_resamples(n_resamples, least=10)
        return region_test_table(self._tested(count, rng), count, self.region_title)

    def _pooled(self, distribution: str) -> str:
        lengths = self.sites.lengths
        return f"{distribution} pooled over {lengths.size} sites, n = {lengths.sum()}"

    @property
    def region_title(self) -> str:
        return self._pooled(self.dist.name)

    @property
    def region_client_title(self) -> str:
        return self._pooled(gev_name(self.sign))

    @property
    def _place(self) -> str | None:
        if self.site is not None:
            return f"Site {self.sites.names[self.site]}"
        return None if self.mean is None else f"A site with the mean {self.mean:g}"

    @property
    def title(self) -> str:
        return f"{self._place or 'Growth factors'}: {self.region_title}"

    @property
    def client_title(self) -> str:
        return f"{self._place or 'Growth factors'}: {self.region_client_title}"

    @property
    def labels(self) -> Labels:
        heading = "The sites are not alike" if heterogeneity_warnings(self._verdicts) else ""
        axis = with_unit("Value", self.units) if self._place else "Growth factor"
        return Labels("a region", self._place or "Growth curve", axis, heading)

    def notes(self) -> list[Note]:
        notes = [*self.pooling_notes, *verdict_notes(self._verdicts)]
        if self.mean is not None:
            notes.append(region_notes.MEAN_AS_EXACT())
        elif self.site is None:
            notes.append(region_notes.GROWTH_MEANING())
        return notes

    def _beyond_end_point(self) -> list[Any]:
        """Return the sites with an extreme that the growth curve calls impossible."""
        kappa, loc, scale = self.growth
        sites = self.sites
        return [
            name
            for name, record, mean in zip(sites.names, sites.records, sites.means, strict=False)
            if kappa > 0 and kappa * (self.sign * (record.values / mean - loc)).max() > scale
        ]

    def interval_warnings(self) -> list[Note]:
        warnings = heterogeneity_warnings(self._verdicts)
        if self.site is not None and self.sites.names[self.site] in discordant(self.sites):
            warnings.append(region_notes.DISCORDANT(name=self.sites.names[self.site]))
        if beyond := self._beyond_end_point():
            warnings.append(region_notes.BEYOND_GROWTH_CURVE(names=listing(beyond)))
        return warnings

    def negative_warnings(self, what: str, levels: Array) -> list[Note]:
        if not (levels < 0).any():
            return []
        return [record_notes.NEGATIVE(what=what)]

    def fit_statement(self) -> Statement:
        source = references.HOSKING_WALLIS
        return Statement(
            f"A {GEV_IN_FULL} was fitted to the average L-moment ratios of {len(self.sites.names)} "
            f"sites. A site's level is its mean times this growth curve ({source}).",
            (source,),
        )

    def earlier_warnings(self) -> list[Note]:
        """Return each once. One that not all sites share says which site it is about."""
        by_site = [earlier_warnings(record.provenance) for record in self.sites.records]
        return [
            warning if all(warning in other for other in by_site) else _of_site(name, warning)
            for name, warnings in zip(self.sites.names, by_site, strict=False)
            for warning in warnings
        ]

    def source(self) -> Source:
        facts = super().source().facts
        if self.own_record is None and self.sites.records:
            taken = blocks_in_words(self.sites.records[0].provenance, with_window=False)
            facts = {**facts, "Taken as": taken}
        return Source(facts, shown(site_table(self.sites, self.region_title)))

    def checks(self, design: IntervalOptions) -> list[Section]:
        tests = region_test_table(self._verdicts, TEST_REGIONS, self.region_title)
        return [
            observation_section(self.ranked_values()),
            screening_section(self.own_record),
            Section(TESTS_OF_FIT, shown(tests)),
            other_estimators(self, design),
        ]


def _of_site(name: Any, note: Note) -> Note:
    return prefixed(f"Site {name}: ", note)


def fit_region(
    dist: GEV, sites: SiteSummaries, warnings: list[Note], correlation: float | None
) -> RegionalModel:
    """Pool the sites, and raise these warnings and its own."""
    correlation, of_correlation = site_correlation(sites.records, correlation)
    l_cv, l_skewness, _ = sites.regional
    growth = dist.from_lmoments(1, l_cv, l_skewness)
    if len(sites.names) < FEWEST_FOR_DISCORDANCY:
        warnings = [*warnings, region_notes.FEW_SITES(count=len(sites.names))]
    warn_each(warnings, RecordWarning)
    of_single_sites = [
        _of_site(name, note)
        for name, record in zip(sites.names, sites.records, strict=False)
        for note in record.notes
    ]
    of_discordancy = discordancy_notes(sites) if discordant(sites) else []
    notes = (of_correlation, *of_discordancy, *warnings, *of_single_sites[:_MOST_NOTES])
    return RegionalModel(dist, sites, growth, correlation, notes)
