"""The design table of rainfall by duration, and the test of its one kappa."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats._curve.goodness import SIGNIFICANT
from gevstats._curve.intervals import choose_interval
from gevstats._curve.limits import interval_fields, require_valid
from gevstats._curve.tables import Intervals
from gevstats._display.table import Result, Table
from gevstats._intervals.options import IntervalOptions, as_resamples, as_seed
from gevstats._intervals.percentiles import Interval, percentile_limits, predictive_levels
from gevstats._messages.notes import Note
from gevstats._record.durations import duration_label
from gevstats._studies.durations import duration_notes
from gevstats._studies.durations.fit import DurationFit
from gevstats._types import Array


@dataclass(frozen=True, eq=False, repr=False)
class DurationLevels(Intervals):
    """The design table of rainfall. It prints with durations down and periods across.

    Attributes
    ----------
    duration, period, estimate, low, high : ndarray
        One entry for each duration and period. The durations are numpy's timedeltas.
    predictive : ndarray or None
        The other attributes are those of `ReturnLevels`.
    """

    duration: Array
    period: Array
    predictive: Array | None
    _asked: Mapping[str, Array]  # the periods, or what was given in their place

    def _numbers(self) -> dict[str, Array]:
        numbers = {"estimate": self.estimate, "low": self.low, "high": self.high}
        if self.predictive is not None:
            numbers["predictive"] = self.predictive
        return numbers

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        asked = {name: np.resize(values, self.period.size) for name, values in self._asked.items()}
        return {"duration": self.duration, "period": self.period, **asked, **self._numbers()}

    def _tables(self) -> list[Table]:
        ((name, asked),) = self._asked.items()
        if name == "period":
            headings = [f"{period:g} years" for period in asked]
        else:
            headings = [f"{name} {value:g}" for value in asked]
        minutes = self.duration[:: asked.size] / np.timedelta64(1, "m")
        labels = [duration_label(length) for length in minutes]
        tables = []
        for what, values in self._numbers().items():
            rows = np.reshape(values, (-1, asked.size))
            columns = dict(zip(headings, rows.T, strict=True))
            tables.append(Table({what: labels, **columns}, dict.fromkeys(headings, self._scale)))
        return tables


@dataclass(frozen=True, eq=False, repr=False)
class DurationTest(Result):
    """Whether one kappa suits all durations.

    Attributes
    ----------
    statistic : float
        The root-mean-square distance of the durations' L-skewness from the common one.
    pvalue : float
        The chance of as much, where they truly share the fitted kappa.
    duration : tuple of str
    l_skewness, kappa : ndarray
        Each duration's own.
    """

    statistic: float
    pvalue: float
    duration: tuple[str, ...]
    l_skewness: Array
    kappa: Array
    title: str
    notes: tuple[Note, ...]

    def _tables(self) -> list[Table]:
        own = {name: getattr(self, name) for name in ("duration", "l_skewness", "kappa")}
        test = {"statistic": [self.statistic], "pvalue": [self.pvalue]}
        return [Table(test, dict.fromkeys(test, 0.1)), Table(own, dict.fromkeys(own, 0.1))]


@np.errstate(all="ignore")
def design_table(
    models: Sequence[DurationFit],
    options: IntervalOptions,
    asked: Mapping[str, Array],
    predictive: bool,
    title: str,
    quantity: str,
) -> DurationLevels:
    """Return the levels of several durations. One set of draws serves them all."""
    first = models[0]
    periods = options.periods
    assert periods is not None
    kind = choose_interval(first, options.interval)
    require_valid(first, periods)
    family = first.family_draws(options)
    by_duration = [model.own(family) for model in models]
    drawn_levels = (draws.levels(period) for draws in by_duration for period in periods)
    limits = percentile_limits(family, drawn_levels, options.tail)
    estimate = np.concatenate([model.estimate.levels(periods) for model in models])
    predicted = None
    if predictive:
        predicted = np.concatenate([predictive_levels(d, periods).levels for d in by_duration])

    fields = interval_fields(first, options, Interval(kind, limits), quantity, estimate)
    fields["title"] = f"{title}\n{fields['_heading']}"
    fields["_scale"] = min(model.spread for model in models)
    seconds = np.array([round(60 * model.minutes) for model in models], dtype="timedelta64[s]")
    return DurationLevels(
        **fields,
        duration=seconds.repeat(periods.size),
        period=np.tile(periods, len(models)),
        predictive=predicted,
        _asked=asked,
    )


def kappa_question(fit: DurationFit) -> str:
    """Return what the test of the shape asks."""
    which = "one kappa" if fit.shape_free else f"the fixed kappa, {fit.kappa:g},"
    return f"Does {which} suit all durations?"


def kappa_test(fit: DurationFit, n_resamples: int, rng: Any, title: str = "") -> DurationTest:
    """Return the test of the shape, against so many simulated tables."""
    count = as_resamples(n_resamples)
    statistic, simulated = fit.spreads(count, np.random.default_rng(as_seed(rng)))
    return DurationTest(
        statistic=statistic,
        pvalue=(1 + int((simulated >= statistic).sum())) / (1 + count),
        duration=tuple(map(duration_label, fit.table.minutes)),
        l_skewness=fit.skewness,
        kappa=fit.dist.from_lmoments(0, 1, fit.skewness)[0],
        title=f"{title}\n{kappa_question(fit)}",
        notes=(duration_notes.TEST_MEANING(count=count),),
    )


def shape_warnings(test: DurationTest) -> list[Note]:
    """Return a warning if the test speaks against one kappa."""
    return [duration_notes.SHAPES_DIFFER(pvalue=test.pvalue)] if test.pvalue < SIGNIFICANT else []
