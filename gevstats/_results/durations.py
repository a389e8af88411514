"""`fit_durations`, and the family of curves that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._input import as_count
from gevstats._intervals.options import IntervalOptions, as_seed, interval_options
from gevstats._intervals.percentiles import Interval, percentile_limits, predictive_levels
from gevstats._models.durations import DurationModel, fit_across
from gevstats._periods import RETURN_PERIODS, asked_periods, period_array
from gevstats._record.durations import depth_table, duration_label
from gevstats._results.curve import Curve
from gevstats._results.figures.durations import draw_durations
from gevstats._results.limits import Intervals, interval_fields, interval_name, require_reach
from gevstats._results.table import Result, Table
from gevstats._types import Array
from gevstats._warnings import warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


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


@dataclass(frozen=True, eq=False, repr=False)
class Durations(Result):
    """Curves of rainfall that never cross, as `fit_durations` returns them.

    Attributes
    ----------
    kappa : float
        The shape that they share.
    """

    kappa: float
    title: str
    notes: tuple[str, ...]
    _model: DurationModel

    def _tables(self) -> list[Table]:
        table, family = self._model.table, self._model.family
        columns: dict[str, Iterable[Any]] = {
            "duration": list(map(duration_label, table.minutes)),
            "n": table.lengths,
            "kappa": [self.kappa] * table.minutes.size,
            "loc": family.level,
            "scale": family.scale,
        }
        return [Table(columns, {"kappa": 0.1, "loc": family.scale[0], "scale": family.scale[0]})]

    def at(self, duration: Any, *, intensity: bool = False) -> Curve:
        """Return the curve of any duration within the table's range.

        Parameters
        ----------
        duration : str or timedelta
        intensity : bool
            Whether its levels are per hour, or depths.

        Returns
        -------
        Curve

        Examples
        --------
        >>> from gevstats import fit_durations, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 20, 6, size=40, random_state=0)
        >>> curves = fit_durations({"1h": simulated, "4h": 2 * simulated})
        >>> round(curves.at("2h").params[1] / curves.at("1h").params[1], 3)
        1.414
        """
        model = self._model.at(duration, intensity)
        return Curve(model.title, tuple(model.notes()), model)

    def return_levels(
        self,
        return_periods: ArrayLike = RETURN_PERIODS,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        *,
        durations: Sequence[Any] | None = None,
        intensity: bool = False,
        n_resamples: int | None = None,
        aep: ArrayLike | None = None,
        ari: ArrayLike | None = None,
        predictive: bool = False,
    ) -> DurationLevels:
        """Return the design table of depths or intensities, with confidence intervals.

        Parameters
        ----------
        durations : list, optional
            Any within the table's range; by default, its own.
        intensity : bool
            Give intensities per hour, in place of depths.
        return_periods, confidence_level, interval, rng, n_resamples, aep, ari, predictive
            As in `Curve.return_levels`. A period is at least 1.582 years, which is ``ari=1``.

        Returns
        -------
        DurationLevels

        Examples
        --------
        >>> from gevstats import fit_durations, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 20, 6, size=40, random_state=0)
        >>> curves = fit_durations({"1h": simulated, "4h": 2 * simulated})
        >>> list(curves.return_levels([10, 100], durations=["90min"]).to_pandas())
        ['duration', 'period', 'estimate', 'low', 'high']
        """
        periods, asked = asked_periods(return_periods, aep, ari)
        options = interval_options(periods, confidence_level, interval, rng, n_resamples)
        listed = (
            [f"{each:f}min" for each in self._model.table.minutes]
            if durations is None
            else durations
        )
        models = [
            self._model.at(each, intensity) for each in (listed if np.ndim(listed) else [listed])
        ]
        if not (models and periods.size):
            raise ValueError("Give at least one duration and one return period.")
        return _design_table(models, options, asked or {"period": periods}, predictive)

    def goodness_of_fit(self, n_resamples: int = 999, rng: Any = 0) -> DurationTest:
        """Test whether one kappa suits all durations, against simulated tables that have one.

        Parameters
        ----------
        n_resamples : int
            How many tables to simulate.
        rng : int, numpy.random.Generator or None
            The only source of randomness.

        Returns
        -------
        DurationTest

        Examples
        --------
        >>> from gevstats import fit_durations, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 20, 6, size=40, random_state=0)
        >>> fit_durations({"1h": simulated, "4h": 2 * simulated}).goodness_of_fit().pvalue
        1.0
        """
        model, count = self._model, as_count(n_resamples, "n_resamples", 1)
        statistic, simulated = model.spreads(count, np.random.default_rng(as_seed(rng)))
        which = "one kappa" if model.shape_free else f"the fixed kappa, {self.kappa:g},"
        return DurationTest(
            statistic=statistic,
            pvalue=(1 + int((simulated >= statistic).sum())) / (1 + count),
            duration=tuple(map(duration_label, model.table.minutes)),
            l_skewness=model.skewness,
            kappa=model.dist.from_lmoments(0, 1, model.skewness)[0],
            title=f"{model.description}\nDoes {which} suit all durations?",
            notes=(
                f"A small p-value says that it does not. It comes from {count} simulated tables.",
            ),
        )

    def plot(
        self,
        ax: Axes | None = None,
        *,
        return_periods: ArrayLike = RETURN_PERIODS,
        intensity: bool = False,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
    ) -> Axes:
        """Draw a curve for each period against the duration, on logarithmic axes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default, in a new figure.
        return_periods, intensity, confidence_level, interval, rng
            As in `return_levels`. The band is that of the longest period.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from gevstats import fit_durations, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 20, 6, size=40, random_state=0)
        >>> ax = fit_durations({"1h": simulated, "4h": 2 * simulated}).plot(intensity=True)
        """
        periods = np.unique(period_array(return_periods))
        found = self.return_levels(periods, confidence_level, interval, rng, intensity=intensity)
        levels = np.reshape([found.estimate, found.low, found.high], (3, -1, periods.size))
        model = replace(self._model, intensity=bool(intensity))
        return draw_durations(
            ax, model, periods, levels, interval_name("fiducial", confidence_level)
        )


@np.errstate(all="ignore")
def _design_table(
    models: Sequence[DurationModel],
    options: IntervalOptions,
    asked: Mapping[str, Array],
    predictive: bool,
) -> DurationLevels:
    """One set of draws serves every duration."""
    first, periods = models[0], options.periods
    assert periods is not None
    kind = first.choose(options.interval)
    require_reach(first, periods)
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


def fit_durations(
    table: Any,
    intensity: bool = False,
    unit: str | None = None,
    fkappa: float | None = None,
    step: Any = None,
) -> Durations:
    """Fit the annual maximum rainfall of several durations, by curves that never cross.

    Parameters
    ----------
    table : pandas.DataFrame or mapping
        A row for each year and a column for each duration, headed like "5 min", "1hr" or "3D", or
        by a timedelta. `annual_maxima` makes it from a list of windows. NaN is a gap.
    intensity : bool
        Whether the table holds intensities per hour, in place of depths.
    unit : {"min", "h", "day"}, optional
        That of headings which are bare numbers.
    fkappa : float, optional
        A fixed shape.
    step : str or timedelta, optional
        Says that the maxima came from fixed clock intervals of this length, such as "1h". They are
        then raised to those of sliding ones.

    Returns
    -------
    Durations

    Examples
    --------
    >>> from gevstats import fit_durations, genextreme_kappa
    >>> simulated = genextreme_kappa.rvs(-0.1, 20, 6, size=40, random_state=0)
    >>> curves = fit_durations({"1h": simulated, "4h": 2 * simulated}, fkappa=-0.1)
    >>> curves.kappa
    -0.1
    """
    model = fit_across(depth_table(table, bool(intensity), unit, step, fkappa is None), fkappa)
    if cautions := model.cautions():
        warn(" ".join(cautions))
    return Durations(model.kappa, f"Depths: {model.description}", tuple(model.notes()), model)
