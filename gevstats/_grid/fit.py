"""Fitting every cell of an xarray grid, lazily if dask holds it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gevstats._distributions.gev import GEV, NAN_POLICIES, sign_of
from gevstats._estimators.table import METHODS
from gevstats._fitting.batch import finished, fit_batch
from gevstats._fitting.methods import require_observations
from gevstats._fitting.request import make_request, with_fixed
from gevstats._fitting.status_words import scope_of
from gevstats._grid.cells import checked_array, on_the_grid, refuse_clashes
from gevstats._grid.kept import with_kept
from gevstats._grid.loop import Output, is_lazy
from gevstats._grid.metadata import describe
from gevstats._grid.records import EVERY_DOUBT, checks_of, fit_cells
from gevstats._grid.stored import stored_attrs
from gevstats._input.extras import require
from gevstats._input.values import as_choice
from gevstats._messages import statuses
from gevstats._record.spacing import as_block_years
from gevstats._record.values import fewest_values
from gevstats._types import PARAMETERS, Array

if TYPE_CHECKING:
    from collections.abc import Hashable

    import xarray as xr


_OUTPUTS = dict.fromkeys(PARAMETERS, Output()) | {
    "n": Output(np.int32),
    "status": Output(np.int8),
    "n_zero": Output(np.int32),
}


class _Settings(NamedTuple):
    sign: float
    method: str
    kwds: dict[str, Any]
    mapped: list[str]  # the keywords whose values are maps
    zeros: bool
    nan_policy: str
    progress: bool


def _fit(values: Array, *maps: Array, settings: _Settings) -> dict[str, Any]:
    kwds = {**settings.kwds, **dict(zip(settings.mapped, maps, strict=True))}
    request = make_request(settings.sign, settings.method, (), kwds)
    dry = values == 0 if settings.zeros else None
    estimate, counts = fit_batch(request, values, dry, -1, settings.nan_policy, settings.progress)

    warnings, n_zero = np.zeros((2, *counts.shape), dtype=np.int64)
    if dry is not None:
        warnings = warnings | statuses.NEGATIVE_FLOW * (values < 0).any(axis=-1)
        n_zero = np.where(counts < 0, 0, dry.sum(axis=-1))
    if request.variates is None:
        warnings = warnings | statuses.SHORT_RECORD * (
            counts < fewest_values(request.fixed.free[0])
        )
    status = estimate.status | warnings * (estimate.status < statuses.FAILED)
    estimate = finished(estimate._replace(status=status), request.fixed)
    return estimate._asdict() | {"n": np.maximum(counts, 0) + n_zero, "n_zero": n_zero}


def _maps(kwds: dict[str, Any], data_array: xr.DataArray, dims: list[Hashable]) -> dict[str, Any]:
    """Take the fixed parameters that vary by cell out of `kwds`, and match them to the grid."""
    maps = {key: kwds.pop(key) for key in list(kwds) if isinstance(kwds[key], type(data_array))}
    for key in set(METHODS["quantile"].options) & set(maps):
        kwds[key] = maps.pop(key).to_numpy()
    for key, value in maps.items():
        if set(dims) & set(value.dims):
            raise ValueError(f"A fixed parameter cannot vary along {' or '.join(map(repr, dims))}.")
        refuse_clashes(value, _OUTPUTS)
        maps[key] = on_the_grid(value, key, data_array, dims)
    return maps


def fit_grid(
    dist: GEV,
    data_array: xr.DataArray,
    dim: Hashable | Sequence[Hashable],
    method: str = "pwm",
    *,
    nan_policy: str = "omit",
    progress: bool = False,
    zeros: bool = False,
    block_years: float | None = None,
    fkappa: float | xr.DataArray | None = None,
    floc: float | xr.DataArray | None = None,
    fscale: float | xr.DataArray | None = None,
    keep_data: bool = False,
    **kwds: Any,
) -> xr.Dataset:
    """Fit the series in every cell of a grid. Needs the ``grid`` extra.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        The distribution.
    data_array : xarray.DataArray
        Block maxima or minima. If dask holds it, in any chunks, the result is lazy.
    dim : str or list of str
        The dimension along which each series lies. Several, such as years and ensemble members,
        are pooled.
    method : str
        The estimator, as in ``fit``.
    nan_policy : {"omit", "raise", "propagate"}
        As in ``fit``, but missing values are left out by default.
    progress : bool
        Show a progress bar for an array in memory. For dask, use its own.
    zeros, block_years
        As in `analyze`. With ``zeros=True``, ``n_zero`` counts the zero years among ``n``.
    fkappa, floc, fscale : optional
        Fixed parameters, as in ``fit``. Each may be a DataArray on the same grid.
    keep_data : bool
        Store the values too. A fit by "mle", "mps" or "gmle" needs them for its limits.
    **kwds
        Any other keyword of ``fit``.

    Returns
    -------
    xarray.Dataset
        ``kappa``, ``loc``, ``scale``, the count ``n``, and a ``status`` that is 0 for a sound fit
        and otherwise one of its CF ``flag_meanings``. Write ``params["loc"]``, since
        ``params.loc`` is xarray's indexer. `grid_levels` and `grid_periods` take it from here.

    Warns
    -----
    FitWarning
        Once, with counts by cause. A lazy result cannot warn: read its ``status``.

    Examples
    --------
    >>> import xarray as xr
    >>> from gevstats import fit_grid, genextreme_kappa
    >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(60, 2, 3), random_state=0)
    >>> rain = xr.DataArray(simulated, dims=("year", "lat", "lon"), attrs={"units": "mm"})
    >>> params = fit_grid(genextreme_kappa, rain, dim="year")
    >>> params["loc"].dims, params["loc"].units
    (('lat', 'lon'), 'mm')
    """
    kwds = with_fixed(kwds, fkappa, floc, fscale)
    xarray, sign, length = require("xarray"), sign_of(dist), as_block_years(block_years)
    as_choice(nan_policy, "nan_policy", NAN_POLICIES)
    data_array, dims = checked_array(data_array, dim, _OUTPUTS)
    maps = _maps(kwds, data_array, dims)
    # Check the keywords now rather than on a worker, with a stand-in for each map.
    request = make_request(sign, method, (), {**kwds, **{key: np.full(1, np.nan) for key in maps}})
    if sum(np.ndim(value) > 0 for value in request.fixed) > len(maps):
        raise TypeError("A fixed parameter must be one number, or a DataArray on the same grid.")
    if zeros:
        require_observations(method)
    if (zeros or length != 1) and any(each.period for each in request.options.get("prior", ())):
        raise ValueError(
            "On a grid, a prior on a level cannot go with zeros or block_years. Use analyze."
        )
    waived = statuses.RUNS_DRY * bool(zeros) if request.variates is None else EVERY_DOUBT
    checks = checks_of(data_array, dims, sign, block_years and length, waived=waived)

    inputs = [(data_array, dims), *((each, []) for each in maps.values())]
    settings = _Settings(
        sign=sign,
        method=method,
        kwds=kwds,
        mapped=list(maps),
        zeros=bool(zeros),
        nan_policy=nan_policy,
        progress=progress and not is_lazy(inputs),
    )
    variables = fit_cells(
        partial(_fit, settings=settings), inputs, _OUTPUTS, checks, scope_of(method)
    )
    n_zero = variables.pop("n_zero")
    if zeros:
        variables["n_zero"] = describe(n_zero, data_array, "number of zeros among the values used")
    dataset: xr.Dataset = xarray.Dataset(
        variables, attrs=stored_attrs(dist, request, bool(zeros), length)
    )
    if keep_data:
        dataset = with_kept(dataset, data_array, dims, {})
    return dataset
