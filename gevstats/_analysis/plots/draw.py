"""Drawing the figures that only an analysis has."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._analysis.plots import data
from gevstats._display.figure import BLUE, PLAIN, RED, add_title, finish, given_or_new, new_figure
from gevstats._display.marks import draw_marks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def density(ax: Axes | None, plot: data.DensityPlot) -> Axes:
    ax = given_or_new(ax)
    ax.plot(plot.x, plot.density, color=BLUE, label=plot.label)
    if plot.heights.size:
        bars: dict[str, Any] = {"align": "edge", "color": "0.82", "edgecolor": "white"}
        ax.bar(plot.edges[:-1], plot.heights, np.diff(plot.edges), label="Observed", **bars)
        # Above kappa = 1 the density is infinite at the end point.
        ax.set_ylim(
            0, 1.25 * np.clip(plot.density.max(), plot.heights.max(), 2.5 * plot.heights.max())
        )
    if plot.end_point is not None:
        ax.axvline(plot.end_point, color=RED, linestyle="--", linewidth=1, label="Fitted end point")
    ax.locator_params(nbins=6)
    corner = "upper right" if plot.density.argmax() < plot.density.size / 2 else "upper left"
    return finish(ax, plot.name, "Probability density", corner, plot.remark)


def trend(ax: Axes | None, plot: data.TrendPlot) -> Axes:
    ax = given_or_new(ax)
    ax.plot(plot.years, plot.values, "o-", color="0.6", lw=0.7, ms=4, mfc="black", mec="black")
    ax.plot(plot.years, plot.trend, color=RED, label=plot.trend_label)
    ax.margins(y=0.14)
    return finish(ax, plot.xlabel, plot.name, "upper left")


def history(ax: Axes | None, plot: data.HistoryPlot) -> Axes:
    ax = given_or_new(ax)
    draw_marks(ax, plot.marks.x, plot.marks)
    for first, last, threshold, _ in plot.periods:
        ax.plot([first - 0.5, last + 0.5], [threshold] * 2, color=BLUE, linewidth=1)
    if plot.censor is not None:
        ax.axhline(plot.censor, color=RED, linestyle="--", linewidth=1, label="Censoring level")
    bottom, top = ax.get_ylim()
    for first, last, threshold, _ in plot.periods:
        label = f"Other years lie {'above' if plot.falling else 'below'} the threshold"
        style: dict[str, Any] = {"color": BLUE, "alpha": 0.15, "linewidth": 0, "label": label}
        ax.fill_between(
            [first - 0.5, last + 0.5], threshold, top if plot.falling else bottom, **style
        )
    room = 0.45 * (top - bottom)  # for the legend
    ax.set_ylim((bottom - room, top) if plot.falling else (bottom, top + room))
    return finish(ax, plot.xlabel, plot.name, "lower left" if plot.falling else "upper left")


def study(panels: list[data.StudyPanel], title: str, relative: bool) -> Figure:
    columns = min(len(panels), 3) if len(panels) != 4 else 2
    rows, most = -(-len(panels) // columns), max(len(panel.methods) for panel in panels)
    figure, axes = new_figure(
        rows, columns, (max(4.0 * columns, 6.5), rows * (1.3 + 0.4 * most) + 0.5)
    )
    for ax, panel in zip(axes, panels, strict=False):
        y = np.arange(len(panel.methods))
        ax.barh(y - 0.19, panel.bias, 0.36, color=RED, label="Bias")
        ax.barh(y + 0.19, panel.rmse, 0.36, color=BLUE, label="RMSE")
        ax.axvline(0, color="black", linewidth=0.8)
        ax.set_yticks(y, panel.methods, **PLAIN)
        ax.set(title=panel.title, ylim=(y[-1] + 0.6, -0.6))
        ax.locator_params("x", nbins=5)
        finish(ax, "Error (%)" if relative else "Error", "", None)
    for spare in axes[len(panels) :]:
        spare.remove()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    add_title(figure, title)
    return figure
