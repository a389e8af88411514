"""What each figure shows, as plain numbers. Nothing here knows about matplotlib."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from gevstats import _gev
from gevstats._analysis.estimates import interval_name
from gevstats._analysis.plots.observations import censored_values, known_marks, observed, points
from gevstats._display.levels import Band, Belief, LevelPlot
from gevstats._display.marks import MEASURED, DiagonalPlot, Marks
from gevstats._display.table import format_number
from gevstats._likelihood.priors import as_priors
from gevstats._model.model import Model
from gevstats._model.periods import annual_period, period_of_variate
from gevstats._model.sample import Sample
from gevstats._record.past import Period
from gevstats._record.record import Record
from gevstats._types import Array
from gevstats._uncertainty.answers import Answer, level_answer
from gevstats._uncertainty.limits import Question
from gevstats._uncertainty.record import RecordSource

_SHORTEST_SHOWN = 1.01  # years


class DensityPlot(NamedTuple):
    edges: Array
    heights: Array
    x: Array
    density: Array
    end_point: float | None
    name: str
    label: str
    remark: str


class TrendPlot(NamedTuple):
    years: Array  # with NaN values in each gap, so that no line crosses it
    values: Array
    trend: Array
    trend_label: str
    xlabel: str
    name: str


class HistoryPlot(NamedTuple):
    marks: Marks  # at their years
    periods: tuple[Period, ...]
    censor: float | None
    falling: bool
    xlabel: str
    name: str


class StudyPanel(NamedTuple):
    title: str
    methods: list[str]
    bias: Array
    rmse: Array


def _name(sample: Sample) -> str:
    return sample.record.name or "Value"


def _by_period(
    marks: Marks, sample: Sample, sign: float, longest: float, max_period: float | None = None
) -> tuple[Marks, Array]:
    """Move marks to their return periods, and lay out periods for a curve that spans them."""
    length = sample.record.block_years
    marks = marks._replace(x=annual_period(1 - marks.x if sign > 0 else marks.x, length))
    if length < 1:  # Most short blocks' extremes are passed every year, far left of the axis.
        marks = marks.select(marks.x >= min(_SHORTEST_SHOWN, marks.x.max()))
    ends = [min(marks.x.min(), 1.1), max_period or max(1.3 * marks.x.max(), longest, 100)]
    first, last = _gev.reduced_from_sf(1 / np.array(ends))
    periods = period_of_variate(np.linspace(first, last, 60))
    if sample.n_zero:  # The curve drops to zero at one period; a point on each side shows that.
        edge = annual_period(sample.zero_share if sign < 0 else 1 - sample.zero_share, length)
        if ends[0] < edge < (max_period or np.inf):
            periods = np.sort(np.append(periods, edge * np.array([1 - 1e-6, 1 + 1e-6])))
    return marks, periods


def _below_zero(sample: Sample, *levels: Array) -> str:
    negative = sample.negative_doubts("A level", np.concatenate(levels))
    return "Goes below 0, as the record never does" if negative else ""


def _end_point(model: Model) -> float | None:
    kappa, loc, scale = model.params
    end = loc + model.sign * scale / kappa if kappa else None
    return None if end is None or (model.sample.zeros and end <= 0) else end


def _beliefs(model: Model, tail: float) -> list[Belief]:
    return [
        Belief(prior.period, *prior.distribution.ppf([tail, 0.5, 1 - tail]))
        for prior in as_priors(model.request.options.get("prior"))
        if prior.period is not None
    ]


def band_of(answer: Answer, question: Question) -> Band | None:
    kind, limits = answer[:2]
    if kind is None:
        return None
    label = interval_name(kind, question.confidence)
    if limits.n_failed:
        label += f" ({limits.n_failed} refits failed)"
    elif limits.cautions:
        label += " (may be too narrow)"
    return Band(limits.low, limits.high, label)


def return_levels(
    model: Model,
    plotting_position: str,
    question: Question,
    max_period: float | None = None,
    predictive: bool = False,
) -> LevelPlot:
    if max_period is not None and not 2 <= max_period <= 1e9:
        raise ValueError(f"max_period={max_period!r} must be a number of years, from 2 to 1e9.")
    sample, marks = model.sample, points(model, plotting_position, True)
    beliefs = _beliefs(model, question.tail)
    longest = max([200, *(1.3 * belief.period for belief in beliefs)])
    marks, periods = _by_period(marks, sample, model.sign, longest, max_period)
    source, question = RecordSource(model), question._replace(periods=periods)
    answer = level_answer(source, question, predictive)
    kind, limits = answer[:2]
    bounded = model.params[0] > 0 and not (sample.n_zero and model.sign < 0)
    levels = model.levels(periods)
    return LevelPlot(
        periods=periods,
        curves=[(f"Fit by {model.label}", levels)],
        marks=marks,
        name=_name(sample),
        falling=model.sign < 0,
        band=band_of(answer, question),
        beliefs=beliefs,
        predictive=answer.predictive.levels if answer.predictive else None,
        end_point=_end_point(model) if bounded else None,
        remark=_below_zero(sample, levels, limits.low) if kind else "",
    )


def overlay(
    sample: Sample,
    sign: float,
    curves: Sequence[tuple[str, Callable[[Array], Array]]],
    plotting_position: str,
    longest: float,
) -> LevelPlot:
    marks, periods = _by_period(observed(sample, plotting_position), sample, sign, longest)
    levels = [(label, curve(periods)) for label, curve in curves]
    remark = _below_zero(sample, np.zeros(0), *(each for _, each in levels))
    return LevelPlot(periods, levels, marks, _name(sample), sign < 0, remark=remark)


def _suffix(model: Model) -> str:
    return ", years with flow" if model.sample.n_zero else ""


def quantiles(model: Model, plotting_position: str) -> DiagonalPlot:
    marks = points(model, plotting_position, with_zeros=False)
    fitted = model.sample.floored(model.dist.ppf(marks.x, *model.params), 0.0)
    return DiagonalPlot(
        marks._replace(x=fitted), f"Fitted quantile{_suffix(model)}", _name(model.sample)
    )


def probabilities(model: Model, plotting_position: str) -> DiagonalPlot:
    marks = points(model, plotting_position, with_zeros=False)
    lower, upper = (
        np.where(np.isinf(end), end, model.dist.cdf(end, *model.params)) for end in marks[1:3]
    )
    xlabel = "Given probability" if model.from_quantiles else f"Plotting position{_suffix(model)}"
    return DiagonalPlot(marks._replace(lower=lower, upper=upper), xlabel, "Fitted probability")


def _bin_edges(values: Array) -> Array:
    """Equal bins; for rounded values, each holds the same number of possible ones."""
    distinct, span = np.unique(values), np.ptp(values)
    step = np.diff(distinct).min() if span else 1.0
    # The finer of Sturges' and Freedman and Diaconis' rules, so that a long tail hides no detail.
    detail = span * values.size ** (1 / 3) / (2 * stats.iqr(values) or np.inf)
    count = int(np.clip(detail, 1 + np.log2(values.size), 25) + 0.5)
    if span > 200 * step:
        return np.linspace(distinct[0], distinct[-1], count + 1)
    width = step * max(1, round(span / count / step))
    bins = np.ceil((span + step / 2) / width)
    return np.asarray(distinct[0] - step / 2 + width * np.arange(bins + 1))


def _shares(model: Model) -> tuple[Array, Array, str]:
    """Return the exact values, the share of all years that each stands for, and a remark."""
    sample, past = model.sample, model.sample.past
    if model.from_quantiles:
        return np.zeros(0), np.zeros(0), ""
    if not sample.censored:
        remark = f"Zero years not shown: {sample.n_zero}" if sample.n_zero else ""
        return sample.fitted, np.full(sample.fitted.size, 1 / sample.fitted.size), remark
    if past:  # Only at the gauge could a value of any size be seen.
        gauged = ~past.historic
        exact = past.lower[gauged & (past.lower == past.upper) & ~past.set_aside()]
        remarks = ["Gauged years only"] * bool(past.periods)
        if hidden := gauged.sum() - exact.size:
            remarks.append(f"Censored, not shown: {hidden}")
        return exact, np.ones(exact.size) / gauged.sum(), "\n".join(remarks)
    lower, upper, mass = censored_values(sample)
    remark = f"Censored, shared out: {sample.fitted.num_censored()}"
    return lower[lower == upper], mass[lower == upper] / mass.size, remark


def density(model: Model) -> DensityPlot:
    sample, (exact, shares, remark) = model.sample, _shares(model)
    edges, heights = np.zeros(0), np.zeros(0)
    if exact.size:
        edges = _bin_edges(exact)
        heights = np.histogram(exact, edges, weights=shares)[0] / np.diff(edges)
    reach = np.concatenate([edges, model.dist.ppf([0.005, 0.995], *model.params)])
    if exact.size:  # A heavy tail must not squeeze the histogram into a corner.
        reach = reach.clip(edges[0] - 0.25 * np.ptp(edges), edges[-1] + 0.25 * np.ptp(edges))
    x = np.linspace(max(reach.min(), 0) if sample.zeros else reach.min(), reach.max(), 400)
    end = _end_point(model)
    shown = (
        end
        if end is not None and x[0] - 0.05 * np.ptp(x) <= end <= x[-1] + 0.05 * np.ptp(x)
        else None
    )
    pdf = model.dist.pdf(x, *model.params)
    return DensityPlot(
        edges, heights, x, pdf, shown, _name(sample), f"Fit by {model.label}", remark
    )


def trend(record: Record, pvalue: float) -> TrendPlot:
    years, values = record.years, record.values
    some = slice(None, None, 1 + years.size // 2000)  # Sen's slope looks at every pair.
    slope, intercept, *_ = stats.theilslopes(values[some], years[some], method="joint")
    gaps = np.flatnonzero(~record.successive()) + 1
    years, values = np.insert(years, gaps, years[gaps] - 1), np.insert(values, gaps, np.nan)
    chance = "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.3f}"
    label = (
        f"Sen's slope {format_number(float(f'{10 * slope:.3g}'))} a decade (Mann-Kendall {chance})"
    )
    xlabel = "Year" if record.dated else "Year of the record"
    return TrendPlot(
        years, values, intercept + slope * years, label, xlabel, record.name or "Value"
    )


def history(model: Model) -> HistoryPlot:
    record, past = model.sample.record, model.sample.past
    undated = past and not record.dated and past.years.size > past.gauged.values.size
    if model.from_quantiles or undated or (past is None and model.sample.censored):
        raise ValueError("This figure needs years. Give with_history a Series indexed by year.")
    if past:
        marks = known_marks(past, past.years if record.dated else past.gauged.years, "Gauged")
    else:
        kind = np.full(record.values.size, MEASURED)
        marks = Marks(record.years, record.values, record.values, "Gauged", kind)
    return HistoryPlot(
        marks=marks,
        periods=past.periods if past else (),
        censor=past.censor if past else None,
        falling=model.sign < 0,
        xlabel="Year" if record.dated else "Year of the record",
        name=_name(model.sample),
    )


def study_bars(
    methods: Sequence[str], targets: Sequence[Any], bias: Array, rmse: Array
) -> list[StudyPanel]:
    panels = []
    for target in dict.fromkeys(targets):
        rows = [i for i, other in enumerate(targets) if other == target]
        title = target if isinstance(target, str) else f"{target:g}-year level"
        panels.append(StudyPanel(title, [methods[i] for i in rows], bias[rows], rmse[rows]))
    return panels
