"""Observations in a figure, exact or censored."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gevstats._display.figure import BLUE, finish, given_or_new
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


MEASURED, DRY_YEAR, HISTORIC, SET_ASIDE, POOLED = range(5)


class Marks(NamedTuple):
    """Observations at positions `x`, each between two values that are equal if it is exact."""

    x: Array
    lower: Array
    upper: Array
    label: str
    kind: Array  # of each, such as MEASURED

    def select(self, which: Array) -> Marks:
        return Marks(
            self.x[which], self.lower[which], self.upper[which], self.label, self.kind[which]
        )


NO_MARKS = Marks(np.zeros(0), np.zeros(0), np.zeros(0), "", np.zeros(0))


class DiagonalPlot(NamedTuple):
    """Points that lie on the diagonal if the fit is perfect."""

    marks: Marks
    xlabel: str
    ylabel: str


def draw_marks(ax: Axes, x: Array, marks: Marks, colour: Any = "black") -> None:
    _, lower, upper, label, kind = marks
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


def draw_diagonal(ax: Axes | None, plot: DiagonalPlot) -> Axes:
    ax = given_or_new(ax)
    values = np.concatenate(plot.marks[:3])
    ends = [values[np.isfinite(values)].min(), values[np.isfinite(values)].max()]
    ax.plot(ends, ends, color=BLUE, linewidth=1, label="Perfect fit")
    draw_marks(ax, plot.marks.x, plot.marks)
    ax.locator_params(nbins=6)
    return finish(ax, plot.xlabel, plot.ylabel, "upper left")
