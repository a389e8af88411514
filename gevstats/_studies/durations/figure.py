"""The figure of depth or intensity against duration."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from gevstats._display.axes import BLUE, COLOURS, DASHES, finish, given_or_new
from gevstats._input.extras import require
from gevstats._record.durations import duration_label
from gevstats._studies.durations.model import DurationModel
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_durations(
    ax: Axes | None, model: DurationModel, periods: Array, levels: Array, band: str
) -> Axes:
    """`levels` has the estimates and their two limits, by the table's durations and by period."""
    ax, minutes, (estimate, low, high) = given_or_new(ax), model.table.minutes, levels
    ax.set(xscale="log", yscale="log")
    for count, i in enumerate(reversed(range(periods.size))):
        colour, dashes = COLOURS[count % len(COLOURS)], DASHES[count % len(DASHES)]
        ax.plot(minutes, estimate[:, i], dashes, color=colour, label=f"{periods[i]:g} years")
    label = f"{band},\n{periods[-1]:g} years"
    ax.fill_between(
        minutes, low[:, -1], high[:, -1], color=BLUE, alpha=0.18, linewidth=0, label=label
    )
    x = minutes.repeat(model.table.lengths)
    values = np.concatenate([each.lower for each in model.table.records]) / (
        x / 60 if model.intensity else 1
    )
    ax.plot(x[values > 0], values[values > 0], ".", color="0.45", markersize=3, label="Observed")

    apart = [minutes[0]]
    for each in minutes[1:]:  # Ticks that would overlap are left out.
        apart += [each] * bool(np.log(each / apart[-1]) > np.log(minutes[-1] / minutes[0]) / 12)
    ax.set_xticks(apart, map(duration_label, apart))
    ax.set_xticks([], minor=True)
    ticker = require("matplotlib.ticker")
    ax.yaxis.set(
        major_locator=ticker.LogLocator(subs=(1, 2, 5)),
        major_formatter="{x:g}",
        minor_formatter=ticker.NullFormatter(),
    )
    return finish(
        ax, "Duration", model.labels.axis, "upper right" if model.intensity else "upper left"
    )
