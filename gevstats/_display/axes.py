"""What all figures share: axes, colours and marks. None changes a global style."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._fitting.methods import for_client
from gevstats._input.extras import require
from gevstats._record.observations import Record
from gevstats._record.positions import (
    DRY_YEAR,
    HISTORIC,
    MEASURED,
    POOLED,
    SET_ASIDE,
    PlottingPoints,
)
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.legend import Legend


# Okabe and Ito's colours, which stay distinct for colour-blind readers. Dashes differ too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
BLUE, RED = COLOURS[:2]
DASHES = ("-", "--", "-.", ":")
CURVE = "gevstats-curve"  # marks our curves, so that a later plot on the same axes can find them
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def new_figure(rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    pyplot = require("matplotlib.pyplot")
    figure, axes = pyplot.subplots(rows, columns, figsize=size, layout="constrained", squeeze=False)
    return figure, list(axes.flat)


def add_title(figure: Figure, title: str) -> None:
    figure.suptitle(for_client(title), **PLAIN)


def given_or_new(ax: Axes | None) -> Axes:
    return new_figure(1, 1, (6.8, 4.6))[1][0] if ax is None else ax


def time_label(record: Record) -> str:
    return "Year" if record.dated else "Year of the record"


def _observations(ax: Axes) -> Array:
    """Return where the marks are, in shares of the axes."""
    markers = [line for line in ax.lines if line.get_linestyle() == "None"]
    points = [line.get_transform().transform(line.get_xydata()) for line in markers]
    points += [
        ax.transData.transform(np.vstack(each.get_segments()))
        for each in ax.collections
        if hasattr(each, "get_segments")
    ]
    return np.asarray(ax.transAxes.inverted().transform(np.vstack([np.zeros((0, 2)), *points])))


def _clear_of_observations(ax: Axes, legend: Legend, corner: str) -> None:
    """Keep the legend in its corner, and widen the view until it hides no mark there."""
    ax.get_ylim()  # which settles any pending scaling
    x, y = _observations(ax).T
    size = legend.get_window_extent().transformed(ax.transAxes.inverted()).size
    width, height = 1.1 * np.array(size) + 0.05  # The layout may yet shrink the axes.
    above, side = corner.split()
    inward = 1 - y if above == "upper" else y
    hidden = (x < width if side == "left" else x > 1 - width) & (inward < height)
    if not hidden.any():
        return
    nearest = max(inward[hidden].min(), 0)
    room = (height - nearest) / max(1 - height, 0.3)
    shares = [(0, 0), (0, 1 + room)] if above == "upper" else [(0, -room), (0, 1)]
    bottom, top = (ax.transAxes + ax.transData.inverted()).transform(shares)[:, 1]
    ax.set_ylim(bottom, top)


def finish(ax: Axes, xlabel: str, ylabel: str, legend: Any, remark: str = "") -> Axes:
    ax.set_xlabel(xlabel, **PLAIN)
    ax.set_ylabel(ylabel, **PLAIN)
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    if xlabel == "Year":
        ax.locator_params("x", integer=True, steps=[1, 2, 5, 10])
    if legend:
        # Plots that share the axes list their observations and their band once.
        entries: dict[Any, tuple[Any, str]] = {}
        for artist, label in zip(*ax.get_legend_handles_labels(), strict=True):
            is_curve = artist in ax.lines and artist.get_gid() == CURVE
            entries.setdefault(artist if is_curve else label, (artist, label))
        artists, labels = zip(*entries.values(), strict=True)
        box = ax.legend(
            artists, labels, loc=legend, fontsize="small", title=remark, title_fontsize="small"
        )
        for text in box.get_texts():
            text.update(PLAIN)
        _clear_of_observations(ax, box, legend)
    return ax


def draw_points(ax: Axes, x: Array, points: PlottingPoints, colour: Any = "black") -> None:
    _, lower, upper, label, kind = points
    style: dict[str, Any] = {"linestyle": "", "markersize": 4, "color": colour, "zorder": 3}
    exact, closed = lower == upper, np.isfinite(upper - lower)
    middle = np.where(closed, lower, 0) / 2 + np.where(closed, upper, 0) / 2
    for chosen, y, marker, fill, name in [
        (exact & (kind == MEASURED), lower, "o", "full", label),
        (kind == DRY_YEAR, lower, "o", "none", "Zero years"),
        (closed & (kind == HISTORIC), middle, "D", "none", "Historic events"),
        (closed & (kind == SET_ASIDE), middle, "x", "none", "Censored"),
        (np.isinf(lower), upper, "v", "none", "Known to be below"),
        (np.isinf(upper), lower, "^", "none", "Known to be above"),
    ]:
        if chosen.any():
            ax.plot(x[chosen], y[chosen], marker=marker, fillstyle=fill, label=name, **style)
    if (pooled := kind == POOLED).any():  # They are many, and must not hide the curve.
        ax.plot(x[pooled], lower[pooled], ".", color="0.55", markersize=3, zorder=1, label=label)
    ranged = closed & ~exact
    if ranged.any():
        ax.vlines(
            x[ranged], lower[ranged], upper[ranged], [colour], lw=1, label="Known to be within"
        )


def draw_diagonal(ax: Axes | None, points: PlottingPoints, xlabel: str, ylabel: str) -> Axes:
    """Draw points that lie on the diagonal if the fit is perfect."""
    ax = given_or_new(ax)
    values = np.concatenate(points[:3])
    ends = [values[np.isfinite(values)].min(), values[np.isfinite(values)].max()]
    ax.plot(ends, ends, color=BLUE, linewidth=1, label="Perfect fit")
    draw_points(ax, points.x, points)
    ax.locator_params(nbins=6)
    return finish(ax, xlabel, ylabel, "upper left")
