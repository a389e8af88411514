"""What all figures share. Nothing here changes a global style or calls `show`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from gevstats._extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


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
    figure.suptitle(title, **PLAIN)


def given_or_new(ax: Axes | None) -> Axes:
    return new_figure(1, 1, (6.8, 4.6))[1][0] if ax is None else ax


def finish(ax: Axes, xlabel: str, ylabel: str, legend: Any, remark: str = "") -> Axes:
    ax.set_xlabel(xlabel, **PLAIN)
    ax.set_ylabel(ylabel, **PLAIN)
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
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
    return ax
