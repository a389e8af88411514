"""The design table of rainfall by duration, and the test of its one kappa."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats._curve.limits import Intervals, interval_fields, require_valid
from gevstats._display.table import Result, Table
from gevstats._input.values import as_count
from gevstats._intervals.options import IntervalOptions, as_seed
from gevstats._intervals.percentiles import Interval, percentile_limits, predictive_levels
from gevstats._record.durations import duration_label
from gevstats._studies.durations.fit import DurationModel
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

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        asked = {name: np.resize(each, self.period.size) for name, each in self._asked.items()}
        numbers = {"estimate": self.estimate, "low": self.low, "high": self.high}
        more = {} if self.predictive is None else {"predictive": self.predictive}
        return {"duration": self.duration, "period": self.period, **asked, **numbers, **more}

    def _tables(self) -> list[Table]:
        ((name, asked),) = self._asked.items()
        headings = [f"{each:g} years" if name == "period" else f"{name} {each:g}" for each in asked]
        labels = [
            duration_label(each) for each in self.duration[:: asked.size] / np.timedelta64(1, "m")
        ]
        tables = []
        for what, values in self._columns().items():
            if what in ("estimate", "low", "high", "predictive"):
                rows = np.reshape(np.asarray(values), (-1, asked.size))
                tables.append(
                    Table(
                        {what: labels, **dict(zip(headings, rows.T, strict=True))},
                        dict.fromkeys(headings, self._scale),
                    )
                )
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
    notes: tuple[str, ...]

    def _tables(self) -> list[Table]:
        own = {name: getattr(self, name) for name in ("duration", "l_skewness", "kappa")}
        test = {"statistic": [self.statistic], "pvalue": [self.pvalue]}
        return [Table(test, dict.fromkeys(test, 0.1)), Table(own, dict.fromkeys(own, 0.1))]


@np.errstate(all="ignore")
def design_table(
    models: Sequence[DurationModel],
    options: IntervalOptions,
    asked: Mapping[str, Array],
    predictive: bool,
) -> DurationLevels:
    """One set of draws serves every duration."""
    first, periods = models[0], options.periods
    assert periods is not None
    kind = first.choose(options.interval)
    require_valid(first, periods)
    family = first.family_draws(options)
    draws = [model.own(family) for model in models]
    limits = percentile_limits(
        family, (each.levels(t) for each in draws for t in periods), options.tail
    )
    estimate = np.concatenate([model.estimate.levels(periods) for model in models])
    fields = interval_fields(first, options, Interval(kind, limits), first.quantity, estimate)
    fields["title"] = f"{first.description}\n{fields['title'].splitlines()[-1]}"
    fields["_scale"] = min(model.estimate.scale for model in models)
    seconds = np.array([round(60 * model.minutes) for model in models], dtype="timedelta64[s]")
    return DurationLevels(
        **fields,
        duration=seconds.repeat(periods.size),
        period=np.tile(periods, len(models)),
        predictive=np.concatenate([predictive_levels(each, periods).levels for each in draws])
        if predictive
        else None,
        _asked=asked,
    )


def kappa_test(model: DurationModel, n_resamples: int, rng: Any) -> DurationTest:
    count = as_count(n_resamples, "n_resamples", 1)
    statistic, simulated = model.spreads(count, np.random.default_rng(as_seed(rng)))
    which = "one kappa" if model.shape_free else f"the fixed kappa, {model.kappa:g},"
    return DurationTest(
        statistic=statistic,
        pvalue=(1 + int((simulated >= statistic).sum())) / (1 + count),
        duration=tuple(map(duration_label, model.table.minutes)),
        l_skewness=model.skewness,
        kappa=model.dist.from_lmoments(0, 1, model.skewness)[0],
        title=f"{model.description}\nDoes {which} suit all durations?",
        notes=(f"A small p-value says that it does not. It comes from {count} simulated tables.",),
    )
