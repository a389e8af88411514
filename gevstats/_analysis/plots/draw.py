"""Drawing with matplotlib. Nothing here changes a global style or calls `show`."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._analysis.plots import data
from gevstats._analysis.table import format_number
from gevstats._extras import require
from gevstats._gev import reduced_from_sf
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct for colour-blind readers. Dashes differ too.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
_BLUE, _RED = _COLOURS[:2]
_DASHES = ("-", "--", "-.", ":")
_TICKS = (1.1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def new_figure(rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    pyplot = require("matplotlib.pyplot")
    figure, axes = pyplot.subplots(rows, columns, figsize=size, layout="constrained", squeeze=False)
    return figure, list(axes.flat)


def add_title(figure: Figure, title: str) -> None:
    figure.suptitle(title, **_PLAIN)


def _axes(ax: Axes | None) -> Axes:
    return new_figure(1, 1, (6.8, 4.6))[1][0] if ax is None else ax


def _finish(ax: Axes, xlabel: str, ylabel: str, legend: Any, remark: str = "") -> Axes:
    ax.set_xlabel(xlabel, **_PLAIN)
    ax.set_ylabel(ylabel, **_PLAIN)
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    if legend:
        box = ax.legend(loc=legend, fontsize="small", title=remark, title_fontsize="small")
        for text in box.get_texts():
            text.update(_PLAIN)
    return ax


def _marks(ax: Axes, x: Array, marks: data.Marks) -> None:
    _, lower, upper, label, dry = marks
    style: dict[str, Any] = {"linestyle": "", "markersize": 4, "color": "black", "zorder": 3}
    for chosen, y, marker, fill, name in [
        ((lower == upper) & ~dry, lower, "o", "full", label),
        (dry, lower, "o", "none", "Zero years"),
        (np.isinf(lower), upper, "v", "none", "Known to be below"),
        (np.isinf(upper), lower, "^", "none", "Known to be above"),
    ]:
        if chosen.any():
            ax.plot(x[chosen], y[chosen], marker=marker, fillstyle=fill, label=name, **style)
    ranged = (lower < upper) & np.isfinite(upper - lower)
    if ranged.any():
        ax.vlines(
            x[ranged], lower[ranged], upper[ranged], "black", lw=1, label="Known to be within"
        )


def _view(plot: data.LevelPlot) -> tuple[float, float]:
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


def _band(ax: Axes, x: Array, band: data.Band, bottom: float, top: float) -> None:
    """A band that leaves the view runs off its edge; arrows mark where it has no limit."""
    beyond = (2 * bottom - top, 2 * top - bottom)
    low, high = band.low.clip(*beyond), band.high.clip(*beyond)
    ax.fill_between(x, low, high, color=_BLUE, alpha=0.18, linewidth=0, label=band.label)
    for limit, edge, marker, name in ((band.low, bottom, 7, "lower"), (band.high, top, 6, "upper")):
        if (endless := np.isinf(limit)).any():
            edges = np.full(endless.sum(), edge)
            ax.plot(
                x[endless],
                edges,
                linestyle="",
                marker=marker,
                color=_BLUE,
                label=f"No {name} limit",
            )


def return_levels(ax: Axes | None, plot: data.LevelPlot) -> Axes:
    ax, x = _axes(ax), reduced_from_sf(1 / plot.periods)
    bottom, top = _view(plot)
    styles = zip(itertools.cycle(_COLOURS), itertools.cycle(_DASHES))
    for (label, levels), (colour, dashes) in zip(plot.curves, styles, strict=False):
        # A legend leaves out any label that starts with an underscore.
        ax.plot(
            x, levels, color=colour, linestyle=dashes, label=" " * label.startswith("_") + label
        )
    if plot.band is not None:
        _band(ax, x, plot.band, bottom, top)
    if plot.end_point is not None and bottom < plot.end_point < top:
        label = f"Fitted end point, {format_number(plot.end_point, top - bottom)}"
        ax.axhline(plot.end_point, color=_RED, linestyle="--", linewidth=1, label=label)
    _marks(ax, reduced_from_sf(1 / plot.marks.x), plot.marks)

    ticks = [t for t in _TICKS if plot.periods[0] <= t <= plot.periods[-1] * 1.001]
    ax.set_xticks(reduced_from_sf(1 / np.array(ticks)), [f"{tick:g}" for tick in ticks])
    ax.set(xlim=(x[0] - 0.1, x[-1]), ylim=(bottom, top))
    bounded = plot.end_point is not None and plot.end_point < top
    corner = "upper right" if plot.falling else "lower right" if bounded else "upper left"
    return _finish(ax, "Return period (years)", plot.name, corner)


def diagonal(ax: Axes | None, plot: data.DiagonalPlot) -> Axes:
    ax = _axes(ax)
    values = np.concatenate(plot.marks[:3])
    ends = [values[np.isfinite(values)].min(), values[np.isfinite(values)].max()]
    ax.plot(ends, ends, color=_BLUE, linewidth=1, label="Perfect fit")
    _marks(ax, plot.marks.x, plot.marks)
    ax.locator_params(nbins=6)
    return _finish(ax, plot.xlabel, plot.ylabel, "upper left")


def density(ax: Axes | None, plot: data.DensityPlot) -> Axes:
    ax = _axes(ax)
    ax.plot(plot.x, plot.density, color=_BLUE, label=plot.label)
    if plot.heights.size:
        bars: dict[str, Any] = {"align": "edge", "color": "0.82", "edgecolor": "white"}
        ax.bar(plot.edges[:-1], plot.heights, np.diff(plot.edges), label="Observed", **bars)
        # Above kappa = 1 the density is infinite at the end point.
        ax.set_ylim(
            0, 1.25 * np.clip(plot.density.max(), plot.heights.max(), 2.5 * plot.heights.max())
        )
    if plot.end_point is not None:
        ax.axvline(
            plot.end_point, color=_RED, linestyle="--", linewidth=1, label="Fitted end point"
        )
    ax.locator_params(nbins=6)
    corner = "upper right" if plot.density.argmax() < plot.density.size / 2 else "upper left"
    return _finish(ax, plot.name, "Probability density", corner, plot.remark)


def history(ax: Axes | None, plot: data.HistoryPlot) -> Axes:
    ax = _axes(ax)
    ax.plot(plot.years, plot.values, "o-", color="0.6", lw=0.7, ms=4, mfc="black", mec="black")
    ax.plot(plot.years, plot.trend, color=_RED, label=plot.trend_label)
    ax.margins(y=0.14)
    return _finish(ax, plot.xlabel, plot.name, "upper left")


def study(panels: list[data.StudyPanel], title: str, relative: bool) -> Figure:
    columns = min(len(panels), 3) if len(panels) != 4 else 2
    rows, most = -(-len(panels) // columns), max(len(panel.methods) for panel in panels)
    figure, axes = new_figure(
        rows, columns, (max(4.0 * columns, 6.5), rows * (1.3 + 0.4 * most) + 0.5)
    )
    for ax, panel in zip(axes, panels, strict=False):
        y = np.arange(len(panel.methods))
        ax.barh(y - 0.19, panel.bias, 0.36, color=_RED, label="Bias")
        ax.barh(y + 0.19, panel.rmse, 0.36, color=_BLUE, label="RMSE")
        ax.axvline(0, color="black", linewidth=0.8)
        ax.set_yticks(y, panel.methods, **_PLAIN)
        ax.set(title=panel.title, ylim=(y[-1] + 0.6, -0.6))
        ax.locator_params("x", nbins=5)
        _finish(ax, "Error (%)" if relative else "Error", "", None)
    for spare in axes[len(panels) :]:
        spare.remove()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    add_title(figure, title)
    return figure
