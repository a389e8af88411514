"""The figures that hold one record against its fit."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from gevstats._curve.record_model import RecordModel
from gevstats._display.axes import (
    BLUE,
    RED,
    draw_diagonal,
    draw_points,
    finish,
    given_or_new,
    tick_whole_years,
    time_label,
)
from gevstats._display.table import format_number
from gevstats._record.observations import Record
from gevstats._record.positions import MEASURED, PlottingPoints, censored_masses, known_points
from gevstats._report.sections import Picture
from gevstats._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BINS = 25
_MOST_ROUNDING_STEPS = 200  # across a record whose bins still follow its rounding
_SLOPE_POINTS = 2000  # about the most that take part in Sen's slope, which looks at every pair


def _suffix(model: RecordModel) -> str:
    return ", years with flow" if model.record.n_zero else ""


def draw_quantiles(ax: Axes | None, model: RecordModel, plotting_position: str) -> Axes:
    points = model.probability_points(plotting_position, with_zeros=False)
    fitted = model.record.floored(model.parent.ppf(points.x), 0.0)
    xlabel = f"Fitted quantile{_suffix(model)}"
    return draw_diagonal(ax, points._replace(x=fitted), xlabel, model.labels.axis)


def draw_probabilities(ax: Axes | None, model: RecordModel, plotting_position: str) -> Axes:
    points = model.probability_points(plotting_position, with_zeros=False)
    lower, upper = (
        np.where(np.isinf(end), end, model.parent.cdf(end)) for end in (points.lower, points.upper)
    )
    given = model.own_record is None
    xlabel = "Given probability" if given else f"Plotting position{_suffix(model)}"
    return draw_diagonal(
        ax, points._replace(lower=lower, upper=upper), xlabel, "Fitted probability"
    )


def _bin_edges(values: Array) -> Array:
    """Return equal bins. For rounded values, each holds the same number of possible ones."""
    distinct = np.unique(values)
    span = np.ptp(values)
    step = np.diff(distinct).min() if span else 1.0
    # The finer of Sturges' and Freedman and Diaconis' rules, so that a long tail hides no detail.
    detail = span * values.size ** (1 / 3) / (2 * stats.iqr(values) or np.inf)
    count = int(np.clip(detail, 1 + np.log2(values.size), _MOST_BINS) + 0.5)
    if span > _MOST_ROUNDING_STEPS * step:
        return np.linspace(distinct[0], distinct[-1], count + 1)
    width = step * max(1, round(span / count / step))
    bins = np.ceil((span + step / 2) / width)
    return np.asarray(distinct[0] - step / 2 + width * np.arange(bins + 1))


def _shares(record: Record) -> tuple[Array, Array, str]:
    """Return the exact values, the share of all years that each stands for, and a heading."""
    if not record.censored:
        heading = f"Zero years not shown: {record.n_zero}" if record.n_zero else ""
        return record.fitted, np.full(record.n_exact, 1 / record.n_exact), heading
    if history := record.history:  # Only at the gauge could a value of any size be seen.
        gauged = ~history.historic
        exact = history.lower[gauged & (history.lower == history.upper) & ~history.set_aside()]
        lines = ["Gauged years only"] if history.periods else []
        if hidden := gauged.sum() - exact.size:
            lines.append(f"Censored, not shown: {hidden}")
        return exact, np.ones(exact.size) / gauged.sum(), "\n".join(lines)
    order, mass = censored_masses(record.lower, record.upper)
    exact = (record.lower == record.upper)[order]
    heading = f"Censored, shared out: {record.n - record.n_exact}"
    return record.lower[order][exact], mass[exact] / record.n, heading


def draw_density(ax: Axes | None, model: RecordModel) -> Axes:
    """Draw the fitted density, over a histogram of the exact values if there are any."""
    ax = given_or_new(ax)
    exact, shares, heading = _shares(model.record)
    binned = exact.size > 0 and model.own_record is not None
    limits = model.parent.ppf(np.array([0.005, 0.995]))
    if binned:
        edges = _bin_edges(exact)
        room = 0.25 * np.ptp(edges)  # A heavy tail must not squeeze the histogram into a corner.
        limits = np.append(edges, limits.clip(edges[0] - room, edges[-1] + room))
    x = np.linspace(model.record.floored(limits.min(), 0.0), limits.max(), 400)
    density = model.parent.pdf(x)
    ax.plot(x, density, color=BLUE, label=model.labels.legend)

    if binned:
        heights = np.histogram(exact, edges, weights=shares)[0] / np.diff(edges)
        bars: dict[str, Any] = {"align": "edge", "color": "0.82", "edgecolor": "white"}
        ax.bar(edges[:-1], heights, np.diff(edges), label="Observed", **bars)
        # Above kappa = 1 the density is infinite at the end point.
        ax.set_ylim(0, 1.25 * np.clip(density.max(), heights.max(), 2.5 * heights.max()))
    end = model.finite_end
    margin = 0.05 * np.ptp(x)
    if end is not None and x[0] - margin <= end <= x[-1] + margin:
        ax.axvline(end, color=RED, linestyle="--", linewidth=1, label="Fitted end point")
    ax.locator_params(nbins=6)
    corner = "upper right" if density.argmax() < density.size / 2 else "upper left"
    return finish(ax, model.labels.axis, "Probability density", corner, heading)


def _points_in_time(model: RecordModel) -> PlottingPoints:
    record = model.record
    history = record.history
    if history and (record.dated or history.years.size == history.n_gauged):
        years = history.years if record.dated else record.years[: history.n_gauged]
        return known_points(history, years, "Gauged")
    if history or record.censored or model.own_record is None:
        raise ValueError("This figure needs years. Give with_history a Series indexed by year.")
    return PlottingPoints(
        record.years, record.lower, record.upper, "Gauged", np.full(record.n, MEASURED)
    )


def draw_history(ax: Axes | None, model: RecordModel) -> Axes:
    """Draw the record in time, and shade where each period's other years lie."""
    points = _points_in_time(model)
    record = model.record
    history = record.history
    falling = model.sign < 0
    ax = given_or_new(ax)
    periods = history.periods if history else ()
    draw_points(ax, points.x, points)
    for first, last, threshold, _ in periods:
        ax.plot([first - 0.5, last + 0.5], [threshold] * 2, color=BLUE, linewidth=1)
    if history and history.censor is not None:
        ax.axhline(history.censor, color=RED, linestyle="--", linewidth=1, label="Censoring level")
    bottom, top = ax.get_ylim()
    label = f"Other years lie {'above' if falling else 'below'} the threshold"
    style: dict[str, Any] = {"color": BLUE, "alpha": 0.15, "linewidth": 0, "label": label}
    for first, last, threshold, _ in periods:
        ax.fill_between([first - 0.5, last + 0.5], threshold, top if falling else bottom, **style)
    ax.set_ylim(bottom, top)
    tick_whole_years(ax)
    corner = "lower left" if falling else "upper left"
    return finish(ax, time_label(record), model.labels.axis, corner)


def history_picture(model: RecordModel) -> Picture | None:
    """Return the record in time for a report, unless censoring has lost its order."""
    if model.record.censored and not model.record.history:
        return None
    return Picture(partial(draw_history, None, model), "The record in time")


def draw_trend(ax: Axes | None, record: Record, pvalue: float) -> Axes:
    """Draw the record in time with Sen's slope. `pvalue` is that of the Mann-Kendall test."""
    years = record.years
    values = record.values
    some = slice(None, None, 1 + years.size // _SLOPE_POINTS)
    slope, intercept, *_ = stats.theilslopes(values[some], years[some], method="joint")
    gaps = np.flatnonzero(~record.successive()) + 1  # NaN keeps the line from crossing them.
    years = np.insert(years, gaps, years[gaps] - 1)
    values = np.insert(values, gaps, np.nan)
    chance = "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.3f}"
    decade = format_number(float(f"{10 * slope:.3g}"))
    label = f"Sen's slope {decade} a decade (Mann-Kendall {chance})"

    ax = given_or_new(ax)
    ax.plot(years, values, "o-", color="0.6", lw=0.7, ms=4, mfc="black", mec="black")
    ax.plot(years, intercept + slope * years, color=RED, label=label)
    ax.margins(y=0.14)
    tick_whole_years(ax)
    return finish(ax, time_label(record), record.label, "upper left")
