"""Maps of how much likelier, and how much more intense, one climate makes an event."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from gevstats._grid.cells import refuse_clashes
from gevstats._grid.climates import at_climate, climate_values, with_climate
from gevstats._grid.kept import split_kept
from gevstats._grid.loop import Output, over_cells
from gevstats._grid.maps import matched_event
from gevstats._grid.metadata import describe
from gevstats._grid.records import pooled, without_sure_codes
from gevstats._grid.sampling import SAMPLED, Question, limits_of, sampled
from gevstats._grid.stored import read_stored
from gevstats._input.extras import require
from gevstats._input.values import as_choice
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import interval_options
from gevstats._record.codes import mark_codes
from gevstats._record.provenance import lacks_true_zero, units_of
from gevstats._studies.attribution.event import QUANTITIES, event_period, event_quantities
from gevstats._types import Array

if TYPE_CHECKING:
    import xarray as xr

_ALONG = {"quantity": len(QUANTITIES)}


def _estimates(
    event: Array, kappa: Array, *maps: Array, sign: float, period: float | None
) -> dict[str, Array]:
    """`maps` are loc and scale in the factual climate, and then in the other."""
    event = np.where(mark_codes(np.asarray(event)[None])[0][0], np.nan, event)
    now, then = Draws(sign, kappa, maps[0], maps[1]), Draws(sign, kappa, maps[2], maps[3])
    found = np.broadcast_arrays(*event_quantities(now, then, event, period))
    return {"estimate": np.stack(found, axis=-1)}


def _has_negative(values: Array, n_dims: int) -> dict[str, Any]:
    return {"any": (without_sure_codes(pooled(values, n_dims))[0] < 0).any(axis=-1)}


def _limits(
    now: Draws, then: Draws, event: float, *, period: float | None, tail: float
) -> list[Array]:
    return limits_of(now, event_quantities(now, then, event, period), tail)


def grid_attribution(
    params: xr.Dataset,
    event: Any = None,
    factual: Mapping[str, Any] | None = None,
    counterfactual: Mapping[str, Any] | None = None,
    confidence_level: float = 0.9,
    interval: str | None = None,
    rng: Any = 0,
    *,
    return_period: float | None = None,
    n_resamples: int | None = None,
    progress: bool = False,
) -> xr.Dataset:
    """Map how one climate changes an event against another. Needs the ``grid`` extra.

    Parameters
    ----------
    params : xarray.Dataset
        What `regress_grid` returned; for limits, with ``keep_data=True``. If dask holds it, the
        result is lazy.
    event : float or xarray.DataArray, optional
        One level, or a map that is matched to the grid by its labels.
    factual, counterfactual : mapping
        Every covariate's value in the climate as it is, and as it would have been. Each is like
        ``at`` of `grid_levels`.
    return_period : float, optional
        In place of `event`: each cell's level with this period in the factual climate.
    confidence_level, interval, rng, n_resamples, progress
        As in `grid_levels`. The interval is "fiducial" or "posterior".

    Returns
    -------
    xarray.Dataset
        ``estimate``, ``low`` and ``high`` along ``quantity``, whose labels are the attributes of
        `~gevstats.results.Attribution`. The coordinate ``unit`` has the unit of each.

    Examples
    --------
    >>> import xarray as xr
    >>> from gevstats import genextreme_kappa, grid_attribution, regress_grid
    >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(60, 3), random_state=0)
    >>> rain = xr.DataArray(simulated, {"year": range(1961, 2021)}, ("year", "station"))
    >>> params = regress_grid(genextreme_kappa, rain, "year", loc="year", keep_data=True)
    >>> grid_attribution(params, 90, {"year": 2020}, {"year": 1961}).low.dims
    ('quantity', 'station')
    """
    stored, period = (
        read_stored(params),
        event_period(event, return_period, factual, counterfactual),
    )
    if stored.formula is None:
        raise ValueError("This grid has no covariates, so it has one climate. Use regress_grid.")
    params, kept = split_kept(params, stored)
    kinds = SAMPLED[stored.method]
    interval = as_choice(kinds[0] if interval is None else interval, "interval", kinds)
    options = interval_options(None, confidence_level, interval, rng, n_resamples)
    refuse_clashes(params, ["quantity", "unit", "estimate", "low", "high"])
    now = climate_values(params, stored, factual, "factual")
    then = climate_values(params, stored, counterfactual, "counterfactual")
    for name in now:
        if all(name in getattr(each[name], "dims", ()) for each in (now, then)):
            raise ValueError(f"Both climates have a list for {name!r}. Give one number in either.")
    source, units = params["loc"], units_of(params["loc"])
    event = matched_event(np.nan if event is None else event, source)

    moved = [at_climate(params, stored, each)[0] for each in (now, then)]
    maps = [event, params["kappa"], *(each[name] for each in moved for name in ("loc", "scale"))]
    work = partial(_estimates, sign=stored.sign, period=period)
    found = over_cells(work, [(each, ()) for each in maps], {"estimate": Output(float, _ALONG)})
    estimate = found["estimate"].assign_coords(quantity=list(QUANTITIES))
    if lacks_true_zero(units):
        estimate = estimate.where(estimate["quantity"] != "relative_change")
    elif kept is not None:
        negative = over_cells(
            partial(_has_negative, n_dims=len(kept.dims)),
            [(kept.arrays[0], kept.dims)],
            {"any": Output(bool)},
        )
        estimate = estimate.where((estimate["quantity"] != "relative_change") | ~negative["any"])
    estimate = estimate.transpose("quantity", *(name for name in now if name in estimate.dims), ...)

    measure = partial(_limits, period=period, tail=options.tail)
    question = Question(measure, ["low", "high"], _ALONG, [now, then], [event])
    found = {"estimate": estimate, "low": np.nan * estimate, "high": np.nan * estimate}
    found |= sampled(params, stored, kept, options, question, progress)
    # An event that both climates rule out has no ratio, though some draws may give it one.
    has_change = estimate.sel(quantity="change", drop=True).notnull()
    answered = estimate.notnull() | (has_change & (estimate["quantity"] == "ratio"))
    limit = f"{100 * confidence_level:.10g}% {interval} limit"
    for name, text in {
        "estimate": "estimate",
        "low": f"lower {limit}",
        "high": f"upper {limit}",
    }.items():
        found[name] = describe(
            found[name].where(answered).transpose(*estimate.dims), source, text, "other"
        )
    attrs = {**params.attrs, "interval": interval, "confidence_level": confidence_level}
    result = require("xarray").Dataset(
        found,
        coords={"unit": ("quantity", ["1", units or "", "1", "1", "%"])},
        attrs=attrs | ({} if period is None else {"return_period": period}),
    )
    result = with_climate(result, now, "factual")
    return cast("xr.Dataset", with_climate(result, then, "counterfactual"))
