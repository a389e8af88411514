"""Simulation studies: how well estimators do on records from a known parent."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from gevstats._display.axes import add_title
from gevstats._display.table import Result, Table
from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.batch import fit_batch, progress_bar
from gevstats._fitting.methods import method_entries, method_label, own_label, require_observations
from gevstats._fitting.request import Request, make_request, with_fixed
from gevstats._formulas.periods import period_array
from gevstats._formulas.standardized import chunk_lengths
from gevstats._input.values import as_count, quantile_function, require_all
from gevstats._messages import statuses
from gevstats._messages.notes import Note
from gevstats._studies.simulation import simulation_notes
from gevstats._studies.simulation.figure import draw_errors
from gevstats._types import PARAMETERS, Array, EstimatorOptions, MethodName, Seed

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

_COLUMNS = ("method", "target", "bias", "se", "rmse", "efficiency", "failed")


@dataclass(frozen=True, eq=False, repr=False)
class Study(Result):
    """The errors of estimators, with one row for each method and target.

    Attributes
    ----------
    method, target : tuple
        A target is a parameter's name or a return period.
    bias, se, rmse : ndarray
        Bias is estimate minus truth. They are percentages if the study is relative.
    efficiency : ndarray
        The first method's mean squared error over this one's.
    failed : ndarray
        How many samples had no fit. They are left out of the other columns.
    """

    method: tuple[str, ...]
    target: tuple[str | float, ...]
    bias: Array
    se: Array
    rmse: Array
    efficiency: Array
    failed: Array
    title: str
    notes: tuple[Note, ...]
    _relative: bool

    def _tables(self) -> list[Table]:
        units = {**dict.fromkeys(("bias", "se", "rmse"), self.rmse), "efficiency": 1.0}
        return [Table({name: getattr(self, name) for name in _COLUMNS}, units)]

    def plot(self) -> Figure:
        """Draw bias and RMSE by method, in one panel for each target. Needs the ``plot`` extra.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from gevstats import genextreme_kappa, simulate
        >>> study = simulate(genextreme_kappa, genextreme_kappa(-0.1), n=30, n_samples=200)
        >>> figure = study.plot()
        """
        xlabel = "Error (%)" if self._relative else "Error"
        figure = draw_errors(self.method, self.target, self.bias, self.rmse, xlabel)
        add_title(figure, self.title)
        return figure


def _true_parameters(dist: GEV, parent: Any) -> list[float]:
    """Return the parent's kappa, loc and scale, or NaN if it is not the fitted distribution."""
    if type(getattr(parent, "dist", None)) is not type(dist):
        return [np.nan] * 3
    (kappa,), loc, scale = dist._parse_args(*parent.args, **parent.kwds)
    return [kappa, loc, scale]


def _estimates(dist: GEV, request: Request, records: Array, periods: Array) -> Array:
    """Return the parameters and levels in a row for each record that has a fit."""
    estimate, _ = fit_batch(request, records)
    params = np.array(estimate[:3])[:, estimate.status < statuses.FAILED]
    return np.vstack([params, dist.return_level(periods[:, None], *params)]).T


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def simulate(
    dist: GEV,
    parent: Any,
    n: int,
    n_samples: int = 10_000,
    *,
    return_periods: ArrayLike = (100,),
    methods: Sequence[MethodName | Mapping[str, Any]] = ("pwm", "mom", "mle"),
    relative: bool = False,
    rng: Seed = 0,
    progress: bool = False,
    fkappa: float | None = None,
    floc: float | None = None,
    fscale: float | None = None,
    **kwds: Unpack[EstimatorOptions],
) -> Study:
    """Measure the bias and error of estimators on simulated records.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        The distribution that is fitted.
    parent : frozen distribution or callable
        What the records are drawn from. A callable is a quantile function that takes arrays.
        If it is a frozen `dist`, the parameters are scored as well as the levels.
    n, n_samples : int
        The length of a record, and how many are drawn. Every method sees the same ones.
    return_periods : array_like
        In years.
    methods : sequence
        Each entry is a name, or a dict of ``fit`` keywords. Efficiency is against the first.
    relative : bool
        Give bias, se and rmse as percentages of the size of the true value.
    rng : int, numpy.random.Generator or None
        The only source of randomness.
    progress : bool
        Show a progress bar. Needs the ``progress`` extra.
    fkappa, floc, fscale : optional
        Fixed parameters, as in ``fit``.
    **kwds
        Other keywords of ``fit``, for every method.

    Returns
    -------
    Study
        With the columns method, target, bias, se, rmse, efficiency and failed.

    See Also
    --------
    compare : The estimators on one real record.

    Notes
    -----
    This is a Monte Carlo study. With e the estimate minus the truth, in each record that has a
    fit::

        bias = mean(e)
        rmse = sqrt(mean(e ** 2))
        se = sqrt(rmse ** 2 - bias ** 2)

    Examples
    --------
    >>> from gevstats import genextreme_kappa, simulate
    >>> study = simulate(genextreme_kappa, genextreme_kappa(0, 100, 30), n=50, n_samples=500,
    ...                  methods=["mle", "mom"], fkappa=0)
    >>> study.target
    ('loc', 'scale', 100, 'loc', 'scale', 100)
    >>> print(study.efficiency[-1] < 1)
    True
    """
    shared = with_fixed(kwds, fkappa, floc, fscale)
    sign = sign_of(dist)
    periods = period_array(return_periods)
    n = as_count(n, "n", 2)
    n_samples = as_count(n_samples, "n_samples", 2)
    entries = method_entries(methods, shared)
    for name, _ in entries:
        require_observations(name)
    requests = [make_request(sign, name, (), keywords) for name, keywords in entries]
    quantiles = quantile_function(parent, "parent")
    levels = quantiles(1 - 1 / periods if sign > 0 else 1 / periods)
    require_all(np.isfinite(levels), levels, "parent must give only finite values")
    truth = np.concatenate([_true_parameters(dist, parent), levels])
    # Errors are summed in units of the parent's spread, so that their squares cannot overflow.
    spread = np.ptp(quantiles(np.array([0.1, 0.9]))) or 1
    unit = np.append(1, np.full(truth.size - 1, spread))  # Kappa has no unit.

    generator = np.random.default_rng(rng)
    fitted, sums, squares = np.zeros((3, len(requests), truth.size))
    with progress_bar(progress, n_samples, "samples") as advance:
        for rows in chunk_lengths(n_samples, n):
            records = quantiles(generator.random((rows, n)))
            require_all(np.isfinite(records), records, "parent must give only finite values")
            for i, request in enumerate(requests):
                errors = (_estimates(dist, request, records, periods) - truth) / unit
                fitted[i] += len(errors)
                sums[i] += errors.sum(axis=0)
                squares[i] += (errors**2).sum(axis=0)
            advance(rows)

    bias = sums / fitted
    mse = squares / fitted
    if relative:
        unit = np.where(truth == 0, np.nan, 100 * unit / abs(truth))
    estimated = [request.fixed.free + (True,) * periods.size for request in requests]
    scored = estimated & ~np.isnan(truth)
    labels = [own_label(name, keywords, shared) for name, keywords in entries]
    targets = [*PARAMETERS, *np.ravel(return_periods).tolist()]
    note = simulation_notes.ERRORS_MEANING(unit=", in percent" if relative else "", first=labels[0])
    method_numbers, target_numbers = np.nonzero(scored)
    return Study(
        method=tuple(labels[i] for i in method_numbers),
        target=tuple(targets[j] for j in target_numbers),
        bias=(unit * bias)[scored],
        se=(unit * np.sqrt(mse - bias * bias))[scored],
        rmse=(unit * np.sqrt(mse))[scored],
        efficiency=(np.where(scored[0], mse[0], np.nan) / mse)[scored],
        failed=n_samples - fitted[scored].astype(int),
        title=f"{method_label(dist.name, shared)} on {n_samples} simulated records, n = {n}",
        notes=(note,),
        _relative=relative,
    )
