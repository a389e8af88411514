"""Fitting every cell of an xarray grid, lazily if dask holds it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats._distributions.gev import GEV, NAN_POLICIES, sign_of
from gevstats._extras import require
from gevstats._fitting.batch import fit_batch
from gevstats._fitting.report import status_codes, warn_batch
from gevstats._fitting.request import make_request
from gevstats._input import as_choice, as_numbers
from gevstats._status import CAUSES
from gevstats._types import Array

if TYPE_CHECKING:
    from collections.abc import Hashable

    import xarray as xr


def _fit_cells(
    values: Array,
    *maps: Array,
    names: list[str],
    sign: float,
    method: str,
    kwds: dict[str, Any],
    nan_policy: str,
    progress: bool,
    lazy: bool,
) -> tuple[Array, ...]:
    request = make_request(sign, method, (), {**kwds, **dict(zip(names, maps, strict=True))})
    estimate, counts = fit_batch(request, *as_numbers(values), -1, nan_policy, progress)
    if not lazy:  # A worker's warning would come once for each chunk, or not at all.
        warn_batch(estimate.status, method)
    n = np.maximum(counts, 0).astype(np.int32)
    return *map(np.asarray, estimate[:3]), np.asarray(n), status_codes(estimate.status)


def _attributes(units: dict[str, Any]) -> dict[str, dict[str, Any]]:
    names = {0: "ok"} | dict(sorted((cause.code, cause.name) for cause in CAUSES.values()))
    return {
        "kappa": {"long_name": "GEV shape, positive for a bounded tail", "units": "1"},
        "loc": {"long_name": "GEV location", **units},
        "scale": {"long_name": "GEV scale", **units},
        "n": {"long_name": "number of values used", "units": "1"},
        "status": {
            "long_name": "gravest reason why the fit is missing or needs care",
            "standard_name": "status_flag",
            "flag_values": np.array(list(names), dtype=np.int8),
            "flag_meanings": " ".join(names.values()),
        },
    }


def fit_grid(
    dist: GEV,
    data_array: xr.DataArray,
    dim: Hashable,
    method: str = "pwm",
    *,
    nan_policy: str = "omit",
    progress: bool = False,
    **kwds: Any,
) -> xr.Dataset:
    """Fit the series in every cell of a grid. Needs the ``grid`` extra.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        The distribution.
    data_array : xarray.DataArray
        Block maxima or minima. If dask holds it, in any chunks, the result is lazy.
    dim : str
        The dimension along which each series lies.
    method : str
        The estimator, as in ``fit``.
    nan_policy : {"omit", "raise", "propagate"}
        As in ``fit``, but missing values are left out by default.
    progress : bool
        Show a progress bar for an array in memory. For dask, use its own.
    **kwds
        Any other keyword of ``fit``. A fixed parameter may be a DataArray on the same grid.

    Returns
    -------
    xarray.Dataset
        ``kappa``, ``loc``, ``scale``, the count ``n``, and a ``status`` that is 0 for a sound fit
        and otherwise one of its CF ``flag_meanings``. Write ``params["loc"]``, since
        ``params.loc`` is xarray's indexer.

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
    xarray = require("xarray")
    sign = sign_of(dist)
    as_choice(nan_policy, "nan_policy", NAN_POLICIES)
    if not isinstance(data_array, xarray.DataArray):
        raise TypeError(
            f"fit_grid takes an xarray.DataArray; got {type(data_array).__name__}. Select one "
            "variable of a Dataset, or use fit(data, axis=...) for a plain array."
        )
    if dim not in data_array.dims:
        raise ValueError(f"dim must be one of the dimensions {data_array.dims}; got {dim!r}.")

    maps = {key: kwds.pop(key) for key in list(kwds) if isinstance(kwds[key], xarray.DataArray)}
    for key in {"p", "aep", "return_period"} & set(maps):
        kwds[key] = maps.pop(key).to_numpy()
    if any(dim in value.dims for value in maps.values()):
        raise ValueError(f"A fixed parameter cannot vary along {dim!r}.")
    # Check the keywords now rather than on a worker, with a stand-in for each map.
    request = make_request(sign, method, (), {**kwds, **{key: np.full(1, np.nan) for key in maps}})
    if sum(np.ndim(value) > 0 for value in request.fixed) > len(maps):
        raise TypeError("A fixed parameter must be one number, or a DataArray on the same grid.")

    lazy = any(array.chunks is not None for array in (data_array, *maps.values()))
    if len(data_array.chunksizes.get(dim, ())) > 1:
        data_array = data_array.chunk({**dict.fromkeys(data_array.dims, "auto"), dim: -1})
    settings = {"sign": sign, "method": method, "kwds": kwds, "nan_policy": nan_policy}
    results = xarray.apply_ufunc(
        _fit_cells,
        data_array,
        *maps.values(),
        kwargs={"names": list(maps), "progress": progress and not lazy, "lazy": lazy, **settings},
        input_core_dims=[[dim], *([] for _ in maps)],
        output_core_dims=[[]] * 5,
        dask="parallelized",
        output_dtypes=[float, float, float, np.int32, np.int8],
        dask_gufunc_kwargs={"allow_rechunk": True},
        keep_attrs=True,
    )

    units = {key: value for key, value in data_array.attrs.items() if key == "units"}
    variables = {}
    for result, (name, attrs) in zip(results, _attributes(units).items(), strict=True):
        result.attrs = attrs
        variables[name] = result
    notes = {"distribution": dist.name, "method": request.name}
    dataset: xr.Dataset = xarray.Dataset(variables, attrs=notes)
    return dataset
