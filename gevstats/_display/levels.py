"""The figure of levels against the return period."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gevstats._display.figure import BLUE, COLOURS, DASHES, RED, finish, given_or_new
from gevstats._display.marks import Marks, draw_marks
from gevstats._display.table import format_number
from gevstats._gev import reduced_from_sf
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_TICKS = (1.1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)


class Band(NamedTuple):
    low: Array
    high: Array
    label: str


class LevelPlot(NamedTuple):
    """Levels against the return period; `marks.x` holds return periods too."""

    periods: Array
    curves: list[tuple[str, Array]]
    marks: Marks
    name: str
    falling: bool
    band: Band | None = None
    end_point: float | None = None


def _view(plot: LevelPlot) -> tuple[float, float]:
    """Show every observation and curve, and as much of the band as leaves them readable."""
    values = np.concatenate([*plot.marks[1:3], *(levels for _, levels in plot.curves)])
    low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
    room = 0.6 * (high - low)
    if plot.band is not None:
        low = max(min(low, plot.band.low.min()), low - room)
        high = min(max(high, plot.band.high.max()), high + room)
    if plot.end_point is not None and low - room / 3 < plot.end_point < high + room / 3:
        low, high = min(low, plot.end_point), max(high, plot.end_point)
    return low - 0.04 * (high - low), high + 0.04 * (high - low)


def _band(ax: Axes, x: Array, band: Band, bottom: float, top: float) -> None:
    """A band that leaves the view runs off its edge; arrows mark where it has no limit."""
    beyond = (2 * bottom - top, 2 * top - bottom)
    low, high = band.low.clip(*beyond), band.high.clip(*beyond)
    ax.fill_between(x, low, high, color=BLUE, alpha=0.18, linewidth=0, label=band.label)
    for limit, edge, marker, name in ((band.low, bottom, 7, "lower"), (band.high, top, 6, "upper")):
        if (endless := np.isinf(limit)).any():
            edges = np.full(endless.sum(), edge)
            ax.plot(
                x[endless],
                edges,
                linestyle="",
                marker=marker,
                color=BLUE,
                label=f"No {name} limit",
            )


def draw_levels(ax: Axes | None, plot: LevelPlot) -> Axes:
    ax, x = given_or_new(ax), reduced_from_sf(1 / plot.periods)
    bottom, top = _view(plot)
    styles = zip(itertools.cycle(COLOURS), itertools.cycle(DASHES))
    for (label, levels), (colour, dashes) in zip(plot.curves, styles, strict=False):
        # A legend leaves out any label that starts with an underscore.
        ax.plot(
            x, levels, color=colour, linestyle=dashes, label=" " * label.startswith("_") + label
        )
    if plot.band is not None:
        _band(ax, x, plot.band, bottom, top)
    if plot.end_point is not None and bottom < plot.end_point < top:
        label = f"Fitted end point, {format_number(plot.end_point, top - bottom)}"
        ax.axhline(plot.end_point, color=RED, linestyle="--", linewidth=1, label=label)
    draw_marks(ax, reduced_from_sf(1 / plot.marks.x), plot.marks)

    ticks = [t for t in _TICKS if plot.periods[0] <= t <= plot.periods[-1] * 1.001]
    ax.set_xticks(reduced_from_sf(1 / np.array(ticks)), [f"{tick:g}" for tick in ticks])
    ax.set(xlim=(x[0] - 0.1, x[-1]), ylim=(bottom, top))
    bounded = plot.end_point is not None and plot.end_point < top
    corner = "upper right" if plot.falling else "lower right" if bounded else "upper left"
    return finish(ax, "Return period (years)", plot.name, corner)
