"""The figure of a synthesis: a bar for each data set, each group and the whole."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gevstats._display.axes import BLUE, COLOURS, PLAIN, RED, finish, new_figure
from gevstats._display.text import without_controls
from gevstats._studies.synthesis.entries import LEFT_OUT, REPLACED, DataSet

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TOGETHER = "together"  # the mark of a row that joins others
_COLOUR_OF = {"observations": BLUE, "models": RED, "synthesis": COLOURS[3]}


def draw_synthesis(
    ax: Axes | None, rows: Sequence[DataSet], label: str, no_effect: float, logarithmic: bool
) -> Axes:
    """Draw the rows from the top down."""
    if ax is None:
        _, (ax,) = new_figure(1, 1, (6.8, 1.2 + 0.28 * len(rows)))
    ax.use_sticky_edges = False  # No bar should touch the frame.
    if logarithmic:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
    names = []
    for y, (name, group, (estimate, low, high), mark) in enumerate(rows):
        names.append(f"{name} ({mark})" if mark in (REPLACED, LEFT_OUT) else name)
        if mark == LEFT_OUT:
            continue
        ax.barh(
            y,
            high - low,
            left=low,
            height=0.6,
            color=_COLOUR_OF[group],
            alpha=0.9 if mark == TOGETHER else 0.35,
            hatch="///" if mark == REPLACED else None,
            edgecolor=_COLOUR_OF[group],
            linewidth=0,
        )
        ax.plot(estimate, y, "|", color="black", markersize=11, markeredgewidth=1.6)
    ax.axvline(no_effect, color="0.3", linewidth=1, linestyle="--")
    ax.set_yticks(range(len(rows)), list(map(without_controls, names)), **PLAIN)
    for text, row in zip(ax.get_yticklabels(), rows, strict=True):
        text.set_fontweight("bold" if row.mark == TOGETHER else "normal")
    ax.set_ylim(len(rows) - 0.4, -0.6)
    return finish(ax, label, "", None)
