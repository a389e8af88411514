"""The figure of a region."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from gevstats._analysis.plots.data import band_of
from gevstats._analysis.positions import positions
from gevstats._display.figure import BLUE, PLAIN, RED, add_title, finish, new_figure
from gevstats._display.levels import LevelPlot, draw_levels
from gevstats._display.marks import POOLED, Marks
from gevstats._gev import reduced_from_sf
from gevstats._model.periods import period_of_variate
from gevstats._region.homogeneity import heterogeneity_doubts
from gevstats._region.pool import Pool
from gevstats._region.source import RegionSource
from gevstats._uncertainty.answers import level_answer
from gevstats._uncertainty.limits import Question

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHAPES = np.sinh(np.linspace(-0.85, 2.5, 200))  # along the GEV's curve


def _ratio_diagram(ax: Axes, pool: Pool) -> None:
    _, skewness, kurtosis = pool.ratios
    ax.plot(skewness, kurtosis, "o", color="black", markersize=4, label="Sites")
    ax.plot(*pool.regional[1:], "P", color=BLUE, markersize=10, label="Regional mean")
    discordant = pool.discordant
    for name, x, y in zip(pool.records, skewness, kurtosis, strict=True):
        if name in discordant:
            ax.plot(x, y, "o", color=RED, fillstyle="none", markersize=10, label="Discordant")
            ax.annotate(str(name), (x, y), (8, 4), textcoords="offset points", color=RED, **PLAIN)
    ax.margins(0.25)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    ax.plot(*pool.dist.lmoments(_SHAPES)[2:], color=BLUE, label="GEV", zorder=1)
    finish(ax, "L-skewness", "L-kurtosis", "upper left")


def _growth_curve(source: RegionSource, question: Question) -> LevelPlot:
    pool, order = source.pool, -int(source.pool.sign)
    records = zip(pool.records.values(), pool.means, strict=True)
    values = np.concatenate([np.sort(record.values)[::order] / mean for record, mean in records])
    rarity = 1 / np.concatenate([positions(n, "gringorten") for n in pool.lengths])
    first, last = reduced_from_sf(1 / np.array([rarity.min(), max(1.3 * rarity.max(), 200)]))
    periods = period_of_variate(np.linspace(first, last, 60))
    question = question._replace(periods=periods)
    label = "Each site over its mean (Gringorten)"
    return LevelPlot(
        periods=periods,
        curves=[("Growth curve", source.best.levels(periods))],
        marks=Marks(rarity, values, values, label, np.full(values.size, POOLED)),
        name="Growth factor",
        falling=pool.sign < 0,
        band=band_of(level_answer(source, question), question),
        remark="The sites are not alike" if heterogeneity_doubts(source.tests) else "",
    )


def plot(source: RegionSource, question: Question) -> Figure:
    curve = _growth_curve(source, question)
    figure, axes = new_figure(1, 2, (11, 4.6))
    _ratio_diagram(axes[0], source.pool)
    axes[0].set_title("L-moment ratios")
    draw_levels(axes[1], curve).set_title("Growth curve")
    add_title(figure, source.pool.describe())
    return figure
