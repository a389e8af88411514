"""Maps of return levels with their limits, and of return periods."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from scipy import special

from gevstats._estimators.variance import has_variance, level_error
from gevstats._formulas import gev
from gevstats._formulas.gev import quantile, reduced_from_sf
from gevstats._formulas.periods import (
    RETURN_PERIODS,
    among_flowing,
    annual_period,
    asked_periods,
    block_chance,
    with_zero_years,
)
from gevstats._grid.cells import on_the_grid, refuse_clashes
from gevstats._grid.climates import MATRIX_AXES, at_climate, climate_values, with_climate
from gevstats._grid.interpolation import Ask, cell_errors, standard_limits
from gevstats._grid.kept import split_kept
from gevstats._grid.loop import Input, Output, over_cells
from gevstats._grid.metadata import describe
from gevstats._grid.sampling import SAMPLED, Question, limits_of, sampled
from gevstats._grid.stored import Stored, read_stored
from gevstats._input.extras import require
from gevstats._input.values import as_choice
from gevstats._intervals.draws import Draws
from gevstats._intervals.matching import matches_summary
from gevstats._intervals.options import interval_options
from gevstats._intervals.percentiles import predictive_level
from gevstats._messages import statuses
from gevstats._messages.raising import warn
from gevstats._record.codes import mark_codes
from gevstats._record.provenance import unit_warnings, units_of
from gevstats._types import PARAMETERS, Array

if TYPE_CHECKING:
    import xarray as xr
    from numpy.typing import ArrayLike

_SMALLEST_TAIL = 0.0005  # beyond a limit; each node of a table draws 100 values past it


def _parameters(params: xr.Dataset, stored: Stored) -> list[Input]:
    n_zero = params["n_zero"] if stored.zeros else 0
    return [*((params[name], ()) for name in (*PARAMETERS, "n")), (n_zero, ())]


def _uncertainty(ask: Ask, interval: str, kappa: Array, n: Array, n_zero: Array) -> Array:
    """Return the standard GEV's two limits, predictive level and error, by cell and chance."""
    stored = ask.stored
    found = np.full((4, kappa.size, len(ask.chances)), np.nan)
    if stored.fixed is None:
        return found
    n, n_zero = np.rint(n), np.rint(n_zero)  # Interpolating a grid makes fractions of its counts.
    possible = (n_zero >= 0) & (n - n_zero >= stored.request().fewest)
    fitted = np.flatnonzero(np.isfinite(kappa + n) & possible)
    base = int(n[fitted].max(initial=0)) + 1
    pairs = (base * n[fitted] + n_zero[fitted]).astype(np.int64)
    for pair in np.unique(pairs).tolist():
        cells, (size, dry) = fitted[pairs == pair], divmod(pair, base)
        if (interval == "fiducial" or ask.predictive) and matches_summary(stored.request()):
            found[: 2 + ask.predictive, cells] = standard_limits(ask, kappa[cells], size, dry)
        if has_variance(stored.method):
            found[3, cells] = cell_errors(ask, kappa[cells], size, dry)
    return found


def _on_bound(params: xr.Dataset) -> Any:
    """Mark the cells where the likelihood's standard errors do not hold."""
    marked = params["kappa"].isin(np.ravel(params.attrs.get("kappa_bounds", [])))
    return marked | (params.get("status", 0) == statuses.STATUSES[statuses.ON_BOUND].code)


def _cell_levels(on_bound: Array, *maps: Array, ask: Ask, interval: str) -> dict[str, Array]:
    """After the five of `_parameters`, a fit with covariates has its own covariance."""
    maps, matrices = maps[:5], maps[5:]
    shape, sign = np.broadcast_shapes(*map(np.shape, maps)), ask.stored.sign
    kappa, loc, scale, n, n_zero = (
        np.broadcast_to(each, shape).astype(float).reshape(-1, 1) for each in maps
    )
    share = n_zero / n if ask.stored.zeros else 0.0
    y = reduced_from_sf(among_flowing(sign, np.array(ask.chances), share))
    estimate = loc + sign * scale * quantile(y, kappa)

    if matrices:
        se = level_error(matrices[0].reshape(-1, 1, 3, 3), y, kappa)
        limits = [np.nan * se] * 3
    else:
        *limits, se = _uncertainty(ask, interval, kappa[:, 0], n[:, 0], n_zero[:, 0])
    *ends, predictive = (loc + sign * scale * limit for limit in limits)
    low, high = ends[:: int(sign)]
    se = np.where(np.broadcast_to(on_bound, shape).reshape(-1, 1), np.nan, scale * se)
    if interval == "delta":
        low, high = (estimate + side * special.ndtri(ask.tail) * se for side in (1, -1))
    if ask.stored.zeros:
        estimate = np.where(np.isnan(y) & (n_zero > 0), 0, estimate)
        estimate, low, high, predictive = np.maximum([estimate, low, high, predictive], 0)
    found = {"estimate": estimate, "low": low, "high": high, "se": se, "predictive": predictive}
    return {name: each.reshape(*shape, len(ask.chances)) for name, each in found.items()}


def _drawn_levels(draws: Draws, *, periods: Array, tail: float, predictive: bool) -> list[Any]:
    limits = limits_of(draws, [draws.levels(period) for period in periods], tail)
    return [*limits, [predictive_level(draws, each) for each in periods]] if predictive else limits


def _kind(stored: Stored, interval: str | None, kept: bool) -> str:
    if interval == "fiducial" and stored.formula and not kept:
        raise ValueError(
            "A grid with covariates has no fiducial limits without its values. Fit it with "
            "keep_data=True, or pass interval='delta'."
        )
    kinds = (*SAMPLED.get(stored.method, ["fiducial"]), "delta")
    if interval == "fiducial" and not kept:  # Its estimates stand, whatever the limits.
        return interval
    return as_choice(kinds[0] if interval is None else interval, "interval", kinds)


def _warn_without_limits(stored: Stored, interval: str) -> None:
    if stored.fixed is None:
        warn(
            "This grid does not record which parameters were fixed, so its limits and standard "
            "errors are NaN. Say so with params.assign_attrs(fixed='none'), or fixed='kappa'. For "
            "'hpwm', or orders of your own, also give the PWMs' orders, as in orders='3 4 5'."
        )
    elif interval != "delta" and not (
        stored.method in SAMPLED or matches_summary(stored.request())
    ):
        warn(
            f"This fit by {stored.method!r} has no fiducial limits, so they are NaN. Leave loc and "
            "scale free in a fit by 'pwm', or fit by 'mle' with keep_data=True."
        )


def grid_levels(
    params: xr.Dataset,
    return_periods: ArrayLike = RETURN_PERIODS,
    confidence_level: float = 0.9,
    interval: str | None = None,
    rng: Any = 0,
    *,
    at: Mapping[str, Any] | None = None,
    aep: ArrayLike | None = None,
    ari: ArrayLike | None = None,
    predictive: bool = False,
    n_resamples: int | None = None,
    progress: bool = False,
) -> xr.Dataset:
    """Map the return levels of a fitted grid, with their limits. Needs the ``grid`` extra.

    Parameters
    ----------
    params : xarray.Dataset
        What `fit_grid` returned, or part of its cells. If dask holds it, the result is lazy.
    return_periods : array_like
        In years.
    confidence_level : float
        Between 0 and 1.
    interval : {None, "fiducial", "posterior", "delta"}
        By default, that of `analyze` or `regress`. A fit by "mle", "mps" or "gmle", or with
        covariates, has it only after ``keep_data=True``.
    rng : int, numpy.random.Generator or None
        The only source of randomness.
    at : mapping, optional
        For a grid from `regress_grid`, every covariate's value: one number, a map, or a list. A
        list makes a dimension that is named after its covariate.
    aep, ari, predictive
        As in `Curve.return_levels`.
    n_resamples : int, optional
        The draws for each cell of a likelihood fit; by default 1,024.
    progress : bool
        Show a progress bar while cells in memory are sampled. For dask, use its own.

    Returns
    -------
    xarray.Dataset
        ``estimate``, ``low``, ``high`` and the delta-method standard error ``se``, with the
        dimension ``period``. Each is NaN where it does not exist. Sampled limits come with a
        ``status``, which is the fit's unless the draws had trouble.

    Examples
    --------
    >>> import xarray as xr
    >>> from gevstats import fit_grid, genextreme_kappa, grid_levels
    >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(60, 2, 3), random_state=0)
    >>> rain = xr.DataArray(simulated, dims=("year", "lat", "lon"))
    >>> levels = grid_levels(fit_grid(genextreme_kappa, rain, "year"), [10, 100])
    >>> levels.high.dims
    ('period', 'lat', 'lon')
    """
    stored, (periods, asked) = read_stored(params), asked_periods(return_periods, aep, ari)
    params, kept = split_kept(params, stored)
    interval, predictive = _kind(stored, interval, kept is not None), bool(predictive)
    options = interval_options(periods, confidence_level, interval, rng, n_resamples)
    if options.tail < _SMALLEST_TAIL:
        raise ValueError(f"A map takes a confidence_level up to {1 - 2 * _SMALLEST_TAIL}.")
    names = ["estimate", "low", "high", "se", *["predictive"] * predictive]
    refuse_clashes(params, ["period", *names, *asked])
    climate = climate_values(params, stored, at)
    _warn_without_limits(stored, interval)

    moved, matrix = at_climate(params, stored, climate)
    matrices = [] if matrix is None else [(matrix, MATRIX_AXES)]
    ask = Ask(
        stored=stored,
        chances=tuple(block_chance(periods, stored.block_years).tolist()),
        tail=options.tail,
        seed=int(options.fresh_rng().integers(2**32)),
        predictive=predictive,
    )
    maps = over_cells(
        partial(_cell_levels, ask=ask, interval=interval),
        [(_on_bound(moved), ()), *_parameters(moved, stored), *matrices],
        dict.fromkeys(names, Output(float, {"period": periods.size})),
    )
    if (
        stored.method in SAMPLED
        and stored.fixed is not None
        and (interval != "delta" or predictive)
    ):
        measure = partial(_drawn_levels, periods=periods, tail=options.tail, predictive=predictive)
        question = Question(
            measure, ["low", "high", *names[4:]], {"period": periods.size}, [climate]
        )
        drawn = sampled(params, stored, kept, options, question, progress)
        maps |= {k: v for k, v in drawn.items() if interval != "delta" or k not in ("low", "high")}

    limit = f"{100 * confidence_level:.10g}% {interval} limit"
    meanings = {
        "estimate": ("return level", "level"),
        "low": (f"lower {limit}", "level"),
        "high": (f"upper {limit}", "level"),
        "se": ("standard error of the return level", "difference"),
        "predictive": ("predictive return level", "level"),
    }
    order = ("period", *(name for name in climate if name in maps["estimate"].dims), ...)
    order = maps["estimate"].transpose(*order).dims
    for name in names:
        maps[name] = describe(maps[name].transpose(*order), params["loc"], *meanings[name])
    levels = require("xarray").Dataset(
        maps,
        coords={"period": ("period", periods, {"long_name": "return period in years"})}
        | {name: ("period", values, {}) for name, values in asked.items()},
        attrs={**params.attrs, "interval": interval, "confidence_level": confidence_level},
    )
    return cast("xr.Dataset", with_climate(levels, climate))


def _cell_periods(
    event: Array, kappa: Array, loc: Array, scale: Array, n: Array, n_zero: Array, stored: Stored
) -> dict[str, Array]:
    event = np.where(mark_codes(np.asarray(event)[None])[0][0], np.nan, event)
    chance = gev.sf(stored.sign * (event - loc) / scale, kappa)
    if stored.zeros:
        chance = with_zero_years(stored.sign, event, chance, n_zero / n)
    return {"return_period": annual_period(chance, stored.block_years)}


def matched_event(event: Any, source: xr.DataArray) -> Any:
    for warning in unit_warnings("event", event, "grid", units_of(source)):
        warn(warning)
    return on_the_grid(event, "event", source)


def grid_periods(
    params: xr.Dataset, event: Any, *, at: Mapping[str, Any] | None = None
) -> xr.DataArray:
    """Map how rare an event was, as its return period in years. Needs the ``grid`` extra.

    Parameters
    ----------
    params : xarray.Dataset
        What `fit_grid` returned. If dask holds it or the event, the result is lazy.
    event : float or xarray.DataArray
        One level, or a map that is matched to the grid by its labels.
    at : mapping, optional
        As in `grid_levels`.

    Returns
    -------
    xarray.DataArray
        Infinite where the event lies beyond the fitted end point.

    Examples
    --------
    >>> import xarray as xr
    >>> from gevstats import fit_grid, genextreme_kappa, grid_periods
    >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(60, 2, 3), random_state=0)
    >>> rain = xr.DataArray(simulated, dims=("year", "lat", "lon"))
    >>> grid_periods(fit_grid(genextreme_kappa, rain, "year"), rain.max("year")).dims
    ('lat', 'lon')
    """
    stored = read_stored(params)
    params, _ = split_kept(params, stored)
    climate = climate_values(params, stored, at)
    params, _ = at_climate(params, stored, climate)
    source = params["loc"]
    event = matched_event(event, source)
    (periods,) = over_cells(
        partial(_cell_periods, stored=stored),
        [(event, ()), *_parameters(params, stored)],
        {"return_period": Output()},
    ).values()
    result: xr.DataArray = with_climate(
        describe(periods, source, "return period in years"), climate
    )
    return result.rename("return_period")
