"""`analyze`, and the analysis that it returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gevstats._analysis.estimates import (
    ParameterIntervals,
    parameter_intervals,
    parameter_table,
)
from gevstats._analysis.goodness import GoodnessOfFit, goodness_of_fit
from gevstats._analysis.plots.methods import PlotMethods
from gevstats._analysis.tables import TableMethods
from gevstats._display.table import Result, Table
from gevstats._distributions.gev import GEV, sign_of
from gevstats._distributions.levels import FrozenGEV
from gevstats._fitting.request import with_fixed
from gevstats._model.entries import takes_quantiles
from gevstats._model.model import Model, make_model
from gevstats._model.sample import make_sample, quantile_sample
from gevstats._uncertainty.limits import make_question
from gevstats._uncertainty.record import RecordSource
from gevstats._uncertainty.source import Source
from gevstats._warnings import warn


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(TableMethods, PlotMethods, Result):
    """A record and its fit, as `analyze` returns them.

    Attributes
    ----------
    params : tuple
        kappa, loc and scale.
    distribution : frozen distribution
        The fitted GEV. With ``zeros=True`` it describes the years with flow only, so take levels
        from `return_levels`.
    method : str
    n, n_missing, n_zero : int
        The years used, the years left out, and the zero years among those used when
        ``zeros=True``.
    """

    params: tuple[float, float, float]
    method: str
    n: int
    n_missing: int
    n_zero: int
    title: str
    notes: tuple[str, ...]
    _model: Model

    @property
    def distribution(self) -> FrozenGEV:
        return self._model.dist.freeze(*self.params)

    def _source(self) -> Source:
        return RecordSource(self._model)

    def _tables(self) -> list[Table]:
        return [parameter_table(self.params)]

    def parameter_intervals(
        self,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        *,
        n_resamples: int | None = None,
    ) -> ParameterIntervals:
        """Return kappa, loc and scale with confidence intervals.

        Parameters
        ----------
        confidence_level, interval, rng, n_resamples
            As in `return_levels`.

        Returns
        -------
        ParameterIntervals

        Examples
        --------
        >>> from gevstats import analyze, gevmin
        >>> simulated = gevmin.rvs(0.4, 240, 75, size=60, random_state=0)
        >>> intervals = analyze(gevmin, simulated).parameter_intervals()
        >>> print(intervals.low[0] < 0.4 < intervals.high[0])
        True
        """
        question = make_question(None, confidence_level, interval, rng, n_resamples)
        return parameter_intervals(self._source(), question, self._model.free)

    def goodness_of_fit(
        self,
        n_resamples: int = 999,
        plotting_position: str = "weibull",
        rng: Any = 0,
        *,
        progress: bool = False,
    ) -> GoodnessOfFit:
        """Score the fit, and test it against records simulated from it.

        Heavy rounding makes the p-values too small, since the simulated records are not rounded.

        Parameters
        ----------
        n_resamples : int
            How many records to simulate. Each is refitted by the same estimator, with the same
            fixed parameters.
        plotting_position : {"weibull", "cunnane", "gringorten"}
            For SEF and MARD.
        rng : int, numpy.random.Generator or None
            The only source of randomness.
        progress : bool
            Show a progress bar. Needs the ``progress`` extra.

        Returns
        -------
        GoodnessOfFit
            With ``sef``, ``mard``, and the tests ``ad``, ``ks`` and ``chi2``.

        Examples
        --------
        >>> from gevstats import analyze, gevmin
        >>> simulated = gevmin.rvs(0.4, 240, 75, size=60, random_state=0)
        >>> analyze(gevmin, simulated).goodness_of_fit().ad.pvalue > 0.05
        True
        """
        return goodness_of_fit(self._model, n_resamples, plotting_position, rng, progress)


def analyze(
    dist: GEV,
    data: Any,
    method: str = "pwm",
    *,
    zeros: bool = False,
    nan_policy: str = "omit",
    block_years: float | None = None,
    fkappa: float | None = None,
    floc: float | None = None,
    fscale: float | None = None,
    **kwds: Any,
) -> Analysis:
    """Fit one record, for a design table, tests and figures.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        The distribution, for maxima or for minima.
    data : array_like or scipy.stats.CensoredData
        One value for each year, or what `with_history` returns. A pandas Series lends its name to
        tables and figures.
    method : str
        The estimator, as in ``fit``.
    zeros : bool
        For a stream that runs dry. The GEV is fitted to the years with flow, and levels and their
        intervals allow for the share of zero years.
    nan_policy : {"omit", "raise"}
        Missing years are left out and counted, unless this is "raise".
    block_years : float, optional
        The years of record behind each value, if not one: 1/12 for monthly maxima, and 1/3 for
        those of three months in each year. Return periods stay in years, while `params` and
        `distribution` describe one block.
    fkappa, floc, fscale : optional
        Fixed parameters, as in ``fit``.
    **kwds
        Any other keyword of ``fit``, such as ``eta`` or ``prior``.

    Returns
    -------
    Analysis

    Examples
    --------
    >>> from gevstats import analyze, genextreme_kappa
    >>> floods = [709, 1005, 1099, 577, 727, 1789, 646, 710, 1933, 1121, 901, 1015,
    ...           1166, 830, 718, 1348, 1175, 1016, 1405, 1049, 2409, 775, 1053, 992]
    >>> analyze(genextreme_kappa, floods)
    genextreme_kappa by pwm, n = 24
    parameter  estimate
    kappa        -0.201
    loc             874
    scale           262
    """
    kwds = with_fixed(kwds, fkappa, floc, fscale)
    sign_of(dist)  # Before the data, in case the two were swapped.
    if kwds.pop("axis", None) is not None:
        raise TypeError("analyze takes one record. For many, use fit(data, axis=...) or fit_grid.")
    if takes_quantiles(method):
        sample = quantile_sample(data, zeros, nan_policy, block_years)
    else:
        sample = make_sample(data, zeros, nan_policy, block_years)
    model = make_model(dist, sample, method, kwds)
    cautions = model.cautions()
    if cautions:
        warn(" ".join(cautions))
    return Analysis(
        params=model.params,
        method=model.request.name,
        n=sample.n,
        n_missing=sample.record.n_missing,
        n_zero=sample.n_zero,
        title=model.describe(),
        notes=(*sample.notes(), *cautions),
        _model=model,
    )
