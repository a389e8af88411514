"""The sites with their growth curve: what a region's tests, draws and figures start from."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from gevstats._distributions.gev import GEV, sign_of
from gevstats._record.record import Record
from gevstats._region.ratios import Layout, discordancy, discordancy_limit
from gevstats._types import Array


class Pool(NamedTuple):
    dist: GEV
    records: Mapping[Any, Record]
    means: Array
    ratios: Array  # L-CV, L-skewness and L-kurtosis, a column for each site
    params: tuple[float, float, float]  # of the growth curve
    correlation: float

    @property
    def sign(self) -> float:
        return sign_of(self.dist)

    @property
    def lengths(self) -> Array:
        return np.array([record.values.size for record in self.records.values()])

    @property
    def regional(self) -> Array:
        """The ratios' means, weighted by the lengths of the records."""
        return np.asarray(np.average(self.ratios, axis=1, weights=self.lengths))

    @property
    def discordant(self) -> list[Any]:
        beyond = discordancy(self.ratios) > discordancy_limit(self.means.size)
        return [name for name, far in zip(self.records, beyond, strict=True) if far]

    @property
    def beyond_end_point(self) -> list[Any]:
        """The sites with an extreme that the growth curve calls impossible."""
        kappa, loc, scale = self.params
        return [
            name
            for (name, record), mean in zip(self.records.items(), self.means, strict=True)
            if kappa > 0 and kappa * (self.sign * (record.values / mean - loc)).max() > scale
        ]

    def describe(self) -> str:
        return f"{self.dist.name} pooled over {self.means.size} sites, n = {self.lengths.sum()}"


def make_pool(dist: GEV, records: Mapping[Any, Record], correlation: float) -> Pool:
    values = [np.sort(record.values) for record in records.values()]
    means, layout = (
        np.array([each.mean() for each in values]),
        Layout(np.array([*map(len, values)])),
    )
    ratios = layout.ratios(np.concatenate(values) / means.repeat(layout.lengths))
    l_cv, l_skewness, _ = ratios @ layout.shares
    return Pool(dist, records, means, ratios, dist.from_lmoments(1, l_cv, l_skewness), correlation)
