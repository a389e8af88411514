"""Rainfall across durations: one kappa, and locations and scales in an order that never crosses."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from gevstats._curve.gev_model import GEVModel
from gevstats._curve.model import ValidRange
from gevstats._distributions.gev import GEV
from gevstats._formulas.gev import quantile
from gevstats._formulas.standardized import chunk_lengths
from gevstats._intervals.draws import Draws, equally_weighted
from gevstats._intervals.layout import Layout
from gevstats._intervals.options import IntervalOptions, draw_count, usual_count
from gevstats._record.durations import as_minutes, duration_label
from gevstats._studies.durations.depths import DepthTable
from gevstats._types import Array, Values

_LEAST_LOC = 1e-3  # of the mean, in a draw


def ordered(values: Array, minutes: Array) -> Array:
    """Move values, on the last axis, until none falls and none outgrows its duration."""
    ratios, each = minutes[:, None] / minutes, values[..., None, :]
    least, most = (
        (each * np.minimum(1, ratios)).max(axis=-1),
        (each * np.maximum(1, ratios)).min(axis=-1),
    )
    return np.asarray(np.sqrt(least) * np.sqrt(most))


def _matching(table: DepthTable, kappa: Values, l1: Values, l2: Values) -> Draws:
    """Return the curves that turn standard values with these L-moments into the table's."""
    scale = table.l_moments[1] / l2
    loc = np.maximum(table.l_moments[0] - scale * l1, _LEAST_LOC * table.l_moments[0])
    return Draws(1.0, kappa, loc, scale)


@dataclass(frozen=True, eq=False)
class DurationFit(GEVModel):
    """The numbers of a `DurationModel`. Draws of the whole family have a last axis of durations."""

    dist: GEV
    table: DepthTable
    kappa: float
    shape_free: bool
    minutes: float
    intensity: bool = False

    def at(self, duration: Any, intensity: bool) -> Self:
        minutes, (first, last) = as_minutes(duration), self.table.minutes[[0, -1]]
        if not first <= minutes <= last:
            raise ValueError(
                f"{duration_label(minutes)} is outside the table, {duration_label(first)} to "
                f"{duration_label(last)}, where the curves can be far off. Add a column that "
                "reaches it."
            )
        return replace(self, minutes=minutes, intensity=bool(intensity))

    @property
    def per(self) -> float:
        """What a depth is divided by."""
        return self.minutes / 60 if self.intensity else 1.0

    def own(self, family: Draws) -> Draws:
        """Interpolate the logarithms of loc and scale along that of the duration."""
        logs = np.log(self.table.minutes)
        shares = np.array(
            [np.interp(np.log(self.minutes), logs, each) for each in np.eye(logs.size)]
        )
        loc, scale = (
            np.exp(np.log(each) @ shares) / self.per for each in (family.level, family.scale)
        )
        return family._replace(level=loc, scale=scale)

    def _in_order(self, family: Draws) -> Draws:
        loc, scale = (ordered(each, self.table.minutes) for each in (family.level, family.scale))
        return family._replace(level=loc, scale=scale)

    @property
    def unordered(self) -> Draws:
        return _matching(self.table, self.kappa, *self.dist.lmoments(self.kappa)[:2])

    @property
    def family(self) -> Draws:
        return self._in_order(self.unordered)

    @property
    def estimate(self) -> Draws:
        return self.own(self.family)

    def _variates(self, count: int, rng: np.random.Generator) -> Iterator[Array]:
        """Yield tables with this one's gaps, in which each duration follows the one before."""
        table = self.table
        n_rows = max(record.n_given for record in table.records)
        for rows in chunk_lengths(count, n_rows * table.minutes.size):
            z = rng.standard_normal((table.minutes.size, rows, n_rows))
            for j, r in enumerate(table.correlations, 1):
                z[j] = r * z[j - 1] + np.sqrt(1 - r * r) * z[j]
            kept = [
                np.sort(each[:, record.positions])
                for each, record in zip(z, table.records, strict=True)
            ]
            yield -np.log(-special.log_ndtr(np.hstack(kept)))

    def family_draws(self, options: IntervalOptions) -> Draws:
        layout, found = Layout(self.table.lengths), []
        count = draw_count(options, usual_count(layout.size))
        for y in self._variates(count, options.fresh_rng()):
            kappa = (
                layout.matching_shapes(y, self.skewness @ layout.shares)
                if self.shape_free
                else np.full(len(y), self.kappa)
            )
            z = quantile(y, kappa[:, None])
            found.append(
                self._in_order(
                    _matching(self.table, kappa, layout.l_moment(1, z), layout.l_moment(2, z))
                )[1:4]
            )
        kappa, loc, scale = map(np.concatenate, zip(*found, strict=True))
        good = ~np.isnan(loc + scale).any(axis=1)
        draws = equally_weighted(1.0, np.tile(np.where(good, kappa, np.nan), (4, 1)))
        return draws._replace(level=loc[good], scale=scale[good], anchor=0.0)

    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        return self.own(self.family_draws(options))

    @property
    def skewness(self) -> Array:
        return np.asarray(self.table.l_moments[2] / self.table.l_moments[1])

    def spreads(self, count: int, rng: np.random.Generator) -> tuple[float, Array]:
        """Return how far the L-skewnesses lie from the common one, and so in simulation."""
        layout = Layout(self.table.lengths)

        def spread(t3: Array) -> Array:
            centre = (
                (t3 @ layout.shares)[..., None]
                if self.shape_free
                else self.dist.lmoments(self.kappa)[2]
            )
            return np.asarray(np.sqrt((t3 - centre) ** 2 @ layout.shares))

        tables = (quantile(y, self.kappa) for y in self._variates(count, rng))
        simulated = [spread(layout.l_moment(3, z) / layout.l_moment(2, z)) for z in tables]
        return float(spread(self.skewness)), np.concatenate(simulated)

    @property
    def free(self) -> dict[str, bool]:
        return super().free | {"kappa": self.shape_free}

    @property
    def valid_range(self) -> ValidRange:
        return ValidRange(
            -1 / np.expm1(-1), "commoner depths could fall with the duration", refuses=True
        )

    def why_not(self, kind: str) -> str | None:
        return None if kind in self.kinds else "it does not allow for the storms that they share"
