"""The figures of a screening and of a simulation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from gevstats._record.observations import Record
from gevstats._results.figures.axes import (
    BLUE,
    PLAIN,
    RED,
    finish,
    given_or_new,
    new_figure,
    time_label,
)
from gevstats._results.table import format_number
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_trend(ax: Axes | None, record: Record, pvalue: float) -> Axes:
    years, values = record.years, record.values
    some = slice(None, None, 1 + years.size // 2000)  # Sen's slope looks at every pair.
    slope, intercept, *_ = stats.theilslopes(values[some], years[some], method="joint")
    gaps = np.flatnonzero(~record.successive()) + 1  # NaN keeps the line from crossing them.
    years, values = np.insert(years, gaps, years[gaps] - 1), np.insert(values, gaps, np.nan)
    chance = "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.3f}"
    decade = format_number(float(f"{10 * slope:.3g}"))
    label = f"Sen's slope {decade} a decade (Mann-Kendall {chance})"

    ax = given_or_new(ax)
    ax.plot(years, values, "o-", color="0.6", lw=0.7, ms=4, mfc="black", mec="black")
    ax.plot(years, intercept + slope * years, color=RED, label=label)
    ax.margins(y=0.14)
    return finish(ax, time_label(record), record.label, "upper left")


def draw_errors(
    methods: Sequence[str], targets: Sequence[Any], bias: Array, rmse: Array, xlabel: str
) -> Figure:
    """Draw a panel for each target, with two bars for each method."""
    panels = {each: [i for i, own in enumerate(targets) if own == each] for each in targets}
    columns = min(len(panels), 3) if len(panels) != 4 else 2
    rows, most = math.ceil(len(panels) / columns), max(map(len, panels.values()))
    size = max(4.0 * columns, 6.5), rows * (1.3 + 0.4 * most) + 0.5
    figure, axes = new_figure(rows, columns, size)
    for ax, (target, entries) in zip(axes, panels.items(), strict=False):
        y = np.arange(len(entries))
        ax.barh(y - 0.19, bias[entries], 0.36, color=RED, label="Bias")
        ax.barh(y + 0.19, rmse[entries], 0.36, color=BLUE, label="RMSE")
        ax.axvline(0, color="black", linewidth=0.8)
        ax.set_yticks(y, [methods[i] for i in entries], **PLAIN)
        title = target if isinstance(target, str) else f"{target:g}-year level"
        ax.set(title=title, ylim=(y[-1] + 0.6, -0.6))
        ax.locator_params("x", nbins=5)
        finish(ax, xlabel, "", None)
    for spare in axes[len(panels) :]:
        spare.remove()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
