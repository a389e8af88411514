"""Estimators, and other models, side by side on one record."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._analysis.goodness import scores
from gevstats._analysis.plots.data import overlay
from gevstats._analysis.positions import position_name, sef_and_mard
from gevstats._display.levels import draw_levels
from gevstats._display.table import Result, Table
from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.report import cautions
from gevstats._model.entries import method_entries, method_label, own_label, require_observations
from gevstats._model.model import Model, make_model
from gevstats._model.periods import RETURN_PERIODS, period_array, tail_chance
from gevstats._model.sample import Sample, make_sample
from gevstats._types import PARAMETERS, Array
from gevstats._uncertainty.delta import standard_errors

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


class _Row(NamedTuple):
    label: str
    curve: Callable[[Array], Array] | None  # levels from return periods
    params: Sequence[float] = (np.nan,) * 3
    scores: tuple[float, float] = (np.nan, np.nan)
    se: Array | float = np.nan  # of the parameters, then of the levels
    note: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Estimators side by side, with one row for each method and each rival.

    Attributes
    ----------
    method, note : tuple of str
        Each row's name, and why it has no fit or needs care.
    period : ndarray
    params, levels : ndarray
        With a column for each parameter, and for each period.
    sef, mard : ndarray
    se, efficiency : ndarray
        Delta-method standard errors, and the first method's variance over this one's. The columns
        are the parameters and then the periods. NaN where no variance exists.
    """

    method: tuple[str, ...]
    period: Array
    params: Array
    levels: Array
    sef: Array
    mard: Array
    se: Array
    efficiency: Array
    note: tuple[str, ...]
    title: str
    notes: tuple[str, ...]
    _sample: Sample
    _sign: float
    _curves: tuple[Callable[[Array], Array] | None, ...]

    def _groups(self) -> list[dict[str, Any]]:
        periods = [f"{period:g}" for period in self.period]
        targets = [*PARAMETERS, *periods]
        return [
            {
                **dict(zip(PARAMETERS, self.params.T, strict=True)),
                "sef": self.sef,
                "mard": self.mard,
            },
            *(
                {f"{prefix}_{name}": column for name, column in zip(names, values.T, strict=True)}
                for prefix, names, values in [
                    ("level", periods, self.levels),
                    ("se", targets, self.se),
                    ("efficiency", targets, self.efficiency),
                ]
            ),
        ]

    def _tables(self) -> list[Table]:
        scale = np.fmax.reduce(self.params[:, 2])
        tables: list[Table] = []
        for group in self._groups():
            shown = {
                k.replace("efficiency", "eff"): v for k, v in group.items() if not np.isnan(v).all()
            }
            units = {key: 0.1 if "kappa" in key else scale for key in shown}
            units |= {key: 1.0 for key in shown if key.startswith(("eff", "mard"))}
            if shown or not tables:
                tables.append(Table({"method": self.method, **shown}, units))
        return tables

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        numbers = {name: column for group in self._groups() for name, column in group.items()}
        return {"method": self.method, **numbers, "note": self.note}

    def plot(self, ax: Axes | None = None, *, plotting_position: str = "weibull") -> Axes:
        """Draw every curve over the record. Needs the ``plot`` extra.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default, in a new figure.
        plotting_position : {"weibull", "cunnane", "gringorten"}

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from gevstats import compare, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=50, random_state=0)
        >>> ax = compare(genextreme_kappa, simulated).plot()
        """
        curves = [
            (name, curve) for name, curve in zip(self.method, self._curves, strict=True) if curve
        ]
        data = overlay(
            self._sample, self._sign, curves, plotting_position, self.period.max(initial=0)
        )
        return draw_levels(ax, data)


def _fitted_row(label: str, model: Model, periods: Array, plotting_position: str) -> _Row:
    row = _Row(label, model.levels, model.params, note=" ".join(cautions(model.estimate)))
    if not model.sample.censored:
        row = row._replace(scores=scores(model, plotting_position))
    with suppress(ValueError):  # There is no variance.
        se = np.concatenate([standard_errors(model, None), standard_errors(model, periods)])
        row = row._replace(se=np.where(se > 0, se, np.nan))
    return row


def _rival_levels(rival: Any, sample: Sample, sign: float, periods: Array) -> Array:
    chance = tail_chance(sign, periods, sample.zero_share)
    return np.asarray(sample.floored((rival.isf if sign > 0 else rival.ppf)(chance), chance))


def _rival_row(label: str | None, rival: Any, sample: Sample, sign: float, position: str) -> _Row:
    if not (hasattr(rival, "dist") and hasattr(rival, "ppf")):
        raise TypeError(
            "A rival must be a frozen scipy distribution, such as "
            f"scipy.stats.pearson3(*scipy.stats.pearson3.fit(data)); got {rival!r:.60}."
        )
    row = _Row(label or rival.dist.name, partial(_rival_levels, rival, sample, sign))
    if sample.censored:
        return row
    return row._replace(
        scores=sef_and_mard(sample.fitted, rival.ppf, rival.dist.numargs + 2, position)
    )


def compare(
    dist: GEV,
    data: Any,
    methods: Sequence[str | Mapping[str, Any]] = ("pwm", "hpwm", "mom", "mle", "mps"),
    *,
    return_periods: ArrayLike = RETURN_PERIODS,
    rivals: Sequence[Any] | Mapping[str, Any] = (),
    plotting_position: str = "weibull",
    zeros: bool = False,
    **kwds: Any,
) -> Comparison:
    """Fit one record by several estimators, and set the results side by side.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        The distribution.
    data : array_like or scipy.stats.CensoredData
        One value for each year. Missing years are left out and counted.
    methods : sequence
        Each entry is a name, or a dict of ``fit`` keywords. One that cannot fit the record keeps
        its row, with the reason. Efficiency is against the first.
    return_periods : array_like
        In years.
    rivals : sequence or mapping
        Frozen scipy distributions that you have fitted, by name if a mapping. SEF counts all
        their parameters as estimated.
    plotting_position : {"weibull", "cunnane", "gringorten"}
        For SEF and MARD.
    zeros : bool
        As in `analyze`. Rivals then describe the years with flow too.
    **kwds
        Keywords of ``fit`` for every method, such as ``fkappa=0``.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> from gevstats import compare, genextreme_kappa
    >>> simulated = genextreme_kappa.rvs(0, 1000, 300, size=50, random_state=0)
    >>> table = compare(genextreme_kappa, simulated, ["mle", "mom", "entropy"], fkappa=0)
    >>> table.method, table.levels.shape
    (('mle', 'mom', 'entropy'), (3, 6))
    """
    sign, periods, position = (
        sign_of(dist),
        period_array(return_periods),
        position_name(plotting_position),
    )
    sample = make_sample(data, zeros)
    rows = []
    for name, keywords in method_entries(methods, kwds):
        label = own_label(name, keywords, kwds)
        try:
            require_observations(name)
            rows.append(
                _fitted_row(label, make_model(dist, sample, name, keywords), periods, position)
            )
        except (ValueError, FitError) as error:
            rows.append(_Row(label, None, note=str(error)))
    named = rivals.items() if isinstance(rivals, Mapping) else ((None, rival) for rival in rivals)
    rows += [_rival_row(label, rival, sample, sign, position) for label, rival in named]

    labels, curves, params, measures, errors, remarks = zip(*rows, strict=True)
    levels = np.array([curve(periods) if curve else periods * np.nan for curve in curves])
    se = np.array([np.broadcast_to(error, 3 + periods.size) for error in errors])
    notes = [
        f"SEF and MARD (%) use the {position.capitalize()} plotting position. Standard errors (se) "
        f"are by the delta method, and efficiency (eff) is against {labels[0]}.",
        *sample.notes(),
        *sample.doubts(),
        *(f"{row.label}: {row.note}" for row in rows if row.note),
    ]
    title = f"{sample.record.name or 'The record'}: {method_label(dist.name, kwds)}, n = {sample.n}"
    sef, mard = np.transpose(measures)
    return Comparison(
        method=labels,
        period=periods,
        params=np.array(params),
        levels=levels,
        sef=sef,
        mard=mard,
        se=se,
        efficiency=(se[0] / se) ** 2,
        note=remarks,
        title=title,
        notes=tuple(notes),
        _sample=sample,
        _sign=sign,
        _curves=curves,
    )
