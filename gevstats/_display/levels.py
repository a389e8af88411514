"""The figure of levels against the return period."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gevstats._display.axes import (
    COLOURS,
    CURVE,
    DASHES,
    RED,
    draw_points,
    finish,
    given_or_new,
)
from gevstats._display.table import format_number
from gevstats._formulas.gev import reduced_from_sf
from gevstats._record.positions import PlottingPoints
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_TICKS = (1.1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)


class Band(NamedTuple):
    low: Array
    high: Array
    label: str


class Belief(NamedTuple):
    """A prior on one period's level, with as much of it between the limits as the band has."""

    period: float
    low: float
    median: float
    high: float


class LevelPlot(NamedTuple):
    """Levels against the return period; `marks.x` holds return periods too."""

    periods: Array
    curves: list[tuple[str, Array]]
    points: PlottingPoints
    name: str
    falling: bool
    band: Band | None = None
    end_point: float | None = None
    remark: str = ""
    predictive: Array | None = None
    beliefs: Sequence[Belief] = ()


def _view(plot: LevelPlot) -> tuple[float, float]:
    """Show every observation and curve, and as much of the band as leaves them readable."""
    curves = [levels for _, levels in plot.curves]
    values = np.concatenate([*plot.points[1:3], *curves, [each.median for each in plot.beliefs]])
    low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
    room = 0.6 * (high - low)
    if plot.band is not None:
        low = max(min(low, plot.band.low.min()), low - room)
        high = min(max(high, plot.band.high.max()), high + room)
    if plot.end_point is not None and low - room / 3 < plot.end_point < high + room / 3:
        low, high = min(low, plot.end_point), max(high, plot.end_point)
    return low - 0.04 * (high - low), high + 0.04 * (high - low)


def _band(ax: Axes, x: Array, band: Band, view: tuple[float, float], colour: Any) -> None:
    """A band that leaves the view runs off its edge; arrows mark where it has no limit."""
    room = 1000 * (view[1] - view[0])  # A later plot may widen the view.
    low, high = (limit.clip(view[0] - room, view[1] + room) for limit in (band.low, band.high))
    ax.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0, label=band.label)
    for limit, edge, marker, name in ((band.low, 0, 7, "lower"), (band.high, 1, 6, "upper")):
        if (endless := np.isinf(limit)).any():
            ax.plot(
                x[endless],
                np.full(endless.sum(), edge),
                transform=ax.get_xaxis_transform(),
                linestyle="",
                marker=marker,
                color=colour,
                label=f"No {name} limit",
            )


def _period_axis(ax: Axes, left: float, right: float) -> None:
    ticks = np.array(_TICKS)
    places = reduced_from_sf(1 / ticks)
    shown = (places >= left) & (places <= right + 1e-3)
    ax.set_xticks(places[shown], [f"{tick:g}" for tick in ticks[shown]])
    ax.set_xlim(left, right)


def draw_levels(
    ax: Axes | None, plot: LevelPlot, label: str | None = None, color: Any = None
) -> Axes:
    """Draw a plot, and keep in view any that the axes hold already."""
    ax, x = given_or_new(ax), reduced_from_sf(1 / plot.periods)
    shortest = plot.points.x.min(initial=plot.periods[0])
    earlier = sum(line.get_gid() == CURVE for line in ax.lines)
    (left, right), (bottom, top), name = (
        (reduced_from_sf(1 / shortest) - 0.1, x[-1]),
        _view(plot),
        plot.name,
    )
    if earlier:
        left, right = min(left, *ax.get_xlim()), max(right, *ax.get_xlim())
        bottom, top = min(bottom, *ax.get_ylim()), max(top, *ax.get_ylim())
        name = name if name == ax.get_ylabel() else "Value"

    colour = "black"
    for count, (own_label, levels) in enumerate(plot.curves, earlier):
        colour = COLOURS[count % len(COLOURS)] if color is None else color
        text = own_label if label is None else str(label)
        # A legend leaves out any label that starts with an underscore.
        text = " " * text.startswith("_") + text
        ax.plot(x, levels, DASHES[count % len(DASHES)], color=colour, label=text, gid=CURVE)
    alone = not earlier and label is None and color is None
    if plot.band is not None:
        _band(ax, x, plot.band, (bottom, top), colour)
    if plot.predictive is not None:
        ax.plot(x, plot.predictive, color=colour, dashes=(6, 2), lw=1, label="Predictive level")
    for period, low, median, high in plot.beliefs:
        reach = [[median - low], [high - median]]
        style: dict[str, Any] = {"fmt": "s", "color": RED, "markersize": 4, "capsize": 3}
        ax.errorbar(reduced_from_sf(1 / period), median, reach, label="Prior", **style)
    if alone and plot.end_point is not None and bottom < plot.end_point < top:
        text = f"Fitted end point, {format_number(plot.end_point, top - bottom)}"
        ax.axhline(plot.end_point, color=RED, linestyle="--", linewidth=1, label=text)
    draw_points(ax, reduced_from_sf(1 / plot.points.x), plot.points, "black" if alone else colour)

    _period_axis(ax, left, right)
    ax.set_ylim(bottom, top)
    bounded = plot.end_point is not None and plot.end_point < top
    corner = "upper right" if plot.falling else "lower right" if bounded else "upper left"
    return finish(ax, "Return period (years)", name, corner, plot.remark)
