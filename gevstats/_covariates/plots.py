"""The figure of a fit with covariates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._analysis.estimates import interval_name
from gevstats._analysis.positions import positions
from gevstats._covariates.fit import CovariateFit, describe_climate
from gevstats._covariates.residuals import gumbel_residuals
from gevstats._covariates.source import CovariateSource
from gevstats._display.figure import BLUE, RED, add_title, finish, new_figure
from gevstats._display.levels import Band, LevelPlot, draw_levels
from gevstats._display.marks import MEASURED, NO_MARKS, DiagonalPlot, Marks, draw_diagonal
from gevstats._gev import reduced_from_cdf
from gevstats._model.periods import period_of_variate
from gevstats._types import Array
from gevstats._uncertainty.draws import Draws
from gevstats._uncertainty.limits import DRAWN, Question
from gevstats._uncertainty.percentiles import percentile_limits
from gevstats._warnings import warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOVING = ((2, BLUE), (100, RED))  # periods, with their colours
_PERIODS = period_of_variate(np.linspace(-0.9, 5.4, 40))
_MOST_POINTS = 150  # along a moving level


def _axis(fit: CovariateFit) -> tuple[Array, str]:
    """Return the one covariate, or else time."""
    record = fit.model.sample.record
    if len(fit.covariates) == 1:
        ((name, values),) = fit.covariates.items()
        return values, "Year" if name == "year" else name
    return record.years, "Year" if record.dated else "Year of the record"


def _climate(fit: CovariateFit, row: int) -> dict[str, float]:
    return {name: values[row] for name, values in fit.covariates.items()}


def _moving_levels(ax: Axes, fit: CovariateFit, draws: Draws, tail: float, band: str) -> None:
    (x, xlabel), record = _axis(fit), fit.model.sample.record
    spaced = np.linspace(0, x.size - 1, min(x.size, _MOST_POINTS)).round().astype(int)
    rows = np.argsort(x, kind="stable")[spaced]
    climates = [_climate(fit, row) for row in rows]
    for period, colour in _MOVING:
        levels = [fit.at(fit.best, each).levels(period) for each in climates]
        drawn = (fit.at(draws, each).levels(period) for each in climates)
        low, high = percentile_limits(draws, drawn, tail)[:2]
        ax.plot(x[rows], levels, color=colour, label=f"{period}-year level")
        ax.fill_between(x[rows], low, high, color=colour, alpha=0.18, linewidth=0, label=band)
    ax.plot(x, record.values, "o", color="black", markersize=3, label="Observed")
    ax.margins(x=0.02, y=0.2)
    finish(ax, xlabel, record.name or "Value", "upper left" if draws.sign > 0 else "lower left")


def _curve(
    fit: CovariateFit, climate: Mapping[str, float], draws: Draws, tail: float, band: str
) -> LevelPlot:
    low, high = percentile_limits(draws, map(fit.at(draws, climate).levels, _PERIODS), tail)[:2]
    return LevelPlot(
        periods=_PERIODS,
        curves=[(describe_climate(climate), fit.at(fit.best, climate).levels(_PERIODS))],
        marks=NO_MARKS,
        name=fit.model.sample.record.name or "Value",
        falling=draws.sign < 0,
        band=Band(low, high, band),
    )


def _residual_plot(fit: CovariateFit) -> DiagonalPlot:
    found = np.sort(gumbel_residuals(fit))
    expected = reduced_from_cdf(positions(found.size, "gringorten"))
    marks = Marks(expected, found, found, "Residuals (Gringorten)", np.full(found.size, MEASURED))
    return DiagonalPlot(marks.select(np.isfinite(found)), "Standard Gumbel quantile", "Residual")


def plot(fit: CovariateFit, question: Question, factual: Any, counterfactual: Any) -> Figure:
    x = _axis(fit)[0]
    climates = [
        _climate(fit, int(row)) if given is None else fit.checked_climate(given, name)
        for name, given, row in [
            ("counterfactual", counterfactual, x.argmin()),
            ("factual", factual, x.argmax()),
        ]
    ]
    source = CovariateSource(fit)
    kind = source.choose(question.interval, DRAWN)
    draws, band = source.draws(kind, question), interval_name(kind, question.confidence)
    if doubts := [
        *draws.cautions,
        *(doubt for each in climates for doubt in fit.extrapolation(each)),
    ]:
        warn(" ".join(doubts))

    figure, axes = new_figure(1, 3, (13, 4.4))
    _moving_levels(axes[0], fit, draws, question.tail, band)
    for climate in climates:
        draw_levels(axes[1], _curve(fit, climate, draws, question.tail, band))
    draw_diagonal(axes[2], _residual_plot(fit))
    for ax, title in zip(axes, ("Moving levels", "Two climates", "Residuals"), strict=True):
        ax.set_title(title)
    add_title(figure, source.title)
    return figure
