"""The figure of a simulation study."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._display.axes import (
    BLUE,
    PLAIN,
    RED,
    finish,
    new_figure,
)
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_errors(
    methods: Sequence[str], targets: Sequence[Any], bias: Array, rmse: Array, xlabel: str
) -> Figure:
    """Draw a panel for each target, with two bars for each method."""
    panels: dict[Any, list[int]] = {}
    for entry, target in enumerate(targets):
        panels.setdefault(target, []).append(entry)
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    most_methods = max(map(len, panels.values()))
    width = max(4.0 * columns, 6.5)
    height = rows * (1.3 + 0.4 * most_methods) + 0.5
    figure, axes = new_figure(rows, columns, (width, height))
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
