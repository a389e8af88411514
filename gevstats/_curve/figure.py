"""What the figure of a curve shows."""

from collections.abc import Callable, Sequence

import numpy as np

from gevstats._curve.limits import interval_name
from gevstats._curve.model import FittedModel, level_interval
from gevstats._display.levels import Band, Belief, LevelPlot
from gevstats._formulas.gev import reduced_from_sf
from gevstats._formulas.periods import annual_period, period_of_variate
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions
from gevstats._intervals.percentiles import Interval
from gevstats._record.observations import Record
from gevstats._record.positions import PlottingPoints, at_periods, observed
from gevstats._types import Array

_BELOW_ZERO = "Goes below 0, as the record never does"


def _periods(
    marks: PlottingPoints,
    sign: float,
    zero_share: float | None,
    block_years: float,
    longest: float,
    max_period: float | None = None,
) -> Array:
    """Lay out the periods of a curve that spans the marks."""
    shortest = marks.x.min(initial=1.1)
    longest = max_period or max(1.3 * marks.x.max(initial=0), longest, 100)
    first, last = reduced_from_sf(1 / np.array([shortest, longest]))
    periods = period_of_variate(np.linspace(first, last, 60))
    if zero_share:  # The curve drops to zero; a point on each side shows that.
        edge = annual_period(zero_share if sign < 0 else 1 - zero_share, block_years)
        if shortest < edge < (max_period or np.inf):
            periods = np.sort(np.append(periods, edge * np.array([1 - 1e-6, 1 + 1e-6])))
    return np.asarray(periods)


def end_point(estimate: Draws) -> float | None:
    end = (
        estimate.level + estimate.sign * estimate.scale / estimate.kappa if estimate.kappa else None
    )
    return None if end is None or (estimate.zero_share is not None and end <= 0) else end


def _band_of(found: Interval, options: IntervalOptions) -> Band | None:
    kind, limits = found[:2]
    if kind is None:
        return None
    label = interval_name(kind, options.confidence)
    if limits.n_failed:
        label += f" ({limits.n_failed} refits failed)"
    elif limits.warnings:
        label += " (may be too narrow)"
    return Band(limits.low, limits.high, label)


def level_plot(
    model: FittedModel,
    options: IntervalOptions,
    plotting_position: str = "weibull",
    max_period: float | None = None,
    predictive: bool = False,
) -> LevelPlot:
    """Return the figure of one curve, with its interval and its observations."""
    if max_period is not None and not 2 <= max_period <= 1e9:
        raise ValueError(f"max_period={max_period!r} must be a number of years, from 2 to 1e9.")
    estimate, marks, words = model.estimate, model.marks(plotting_position), model.words
    beliefs = [
        Belief(prior.period, *prior.distribution.ppf([options.tail, 0.5, 1 - options.tail]))
        for prior in model.priors
        if prior.period is not None
    ]
    longest = max([200, *(1.3 * belief.period for belief in beliefs)])
    periods = _periods(
        marks, model.sign, estimate.zero_share, estimate.block_years, longest, max_period
    )
    periods = np.unique(np.maximum(periods, model.reach.shortest))
    found = level_interval(model, options._replace(periods=periods), predictive)
    levels = estimate.levels(periods)
    bounded = estimate.kappa > 0 and not (estimate.zero_share and model.sign < 0)
    negative = model.negative_warnings("A level", np.append(levels, found.limits.low))
    return LevelPlot(
        periods=periods,
        curves=[(words.legend, levels)],
        points=marks,
        name=words.axis,
        falling=model.sign < 0,
        band=_band_of(found, options),
        beliefs=beliefs,
        predictive=found.predictive.levels if found.predictive else None,
        end_point=end_point(estimate) if bounded else None,
        remark=words.remark or _BELOW_ZERO * bool(negative),
    )


def overlay(
    record: Record,
    sign: float,
    curves: Sequence[tuple[str, Callable[[Array], Array]]],
    plotting_position: str,
    longest: float,
) -> LevelPlot:
    """Return the figure of several curves over one record."""
    marks = at_periods(observed(record, plotting_position), sign, record.block_years)
    periods = _periods(marks, sign, record.zero_share, record.block_years, longest)
    levels = [(label, curve(periods)) for label, curve in curves]
    negative = record.negative_warnings("A level", np.array([each for _, each in levels]))
    name = record.label
    return LevelPlot(periods, levels, marks, name, sign < 0, remark=_BELOW_ZERO * bool(negative))
