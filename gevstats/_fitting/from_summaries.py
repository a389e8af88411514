"""Parameters from published summaries rather than from data."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gevstats._estimators.table import METHODS, method_name, names_where
from gevstats._fitting.batch import finished, fit_batch
from gevstats._fitting.chunk import checked
from gevstats._fitting.request import Request, as_orders, make_request
from gevstats._fitting.single import fit_single
from gevstats._fitting.status_words import refuse, scope_of, warn_batch, warn_single
from gevstats._formulas.standardized import Moments, Pwms, sample_pwms
from gevstats._input.broadcasting import labelled_axis_first
from gevstats._input.values import (
    as_floats,
    as_numbers,
    filled,
    first_position,
    refuse_nonfinite,
    unmasked_where,
)
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Values

Params = tuple[Values, Values, Values]


def _request(sign: float, method: str, reads: str, kwds: Mapping[str, Any]) -> Request:
    """Return the request, if its method reads this kind of summary."""
    name = method_name(method)
    if METHODS[name].reads != reads:
        able = names_where(lambda row: row.reads == reads)
        raise ValueError(f"method={name!r} does not work from this summary. These do: {able}.")
    return make_request(sign, name, (), kwds)


def _statistics(given: Mapping[str, Any], request: Request) -> dict[str, Values]:
    """Return the statistics as numbers, without the third if a fixed shape makes it needless."""
    needed = 3 if request.fixed.kappa is None else 2
    names = list(given)[:needed]
    if given[names[-1]] is None:
        raise ValueError(f"{names[-1]} is needed, unless fkappa fixes the shape.")
    return {name: as_floats(given[name], name) for name in names}


def _solve(request: Request, summary: Any, given: dict[str, Values], needs: str) -> Params:
    """Solve a summary of the mirrored data; `given` and `needs` are for the error message."""
    mirrored = request.fixed
    if mirrored.loc is not None:
        mirrored = mirrored._replace(loc=request.sign * mirrored.loc)
    kappa, loc, scale, status = checked(request.method.solve(summary, mirrored))
    for value in given.values():
        status = np.where(np.isnan(value), statuses.MISSING, status)
    estimate = finished(Estimate(kappa, request.sign * loc, scale, status), request.fixed)
    if not np.ndim(status) and status >= statuses.FAILED:
        listed = ", ".join(f"{name} = {value:g}" for name, value in given.items())
        refuse(statuses.NO_SUCH_GEV, f"{listed}; it needs {needs}")
    return _reported(request, estimate)


def _reported(request: Request, estimate: Estimate) -> Params:
    """Warn of any status, and return the parameters: as floats, if there is one set."""
    kappa, loc, scale, status = estimate
    if np.ndim(status):
        warn_batch(status, scope_of(request.name))
        return kappa, loc, scale
    warn_single(estimate, scope_of(request.name))
    return float(kappa), float(loc), float(scale)


@np.errstate(all="ignore")
def from_moments(
    sign: float, given: Mapping[str, Any], method: str, kwds: Mapping[str, Any]
) -> Params:
    """Return the parameters with the `given` "mean", "var" and "skew"."""
    request = _request(sign, method, "moments", kwds)
    statistics = _statistics(given, request)
    summary = Moments(
        mean=sign * statistics["mean"],
        std=np.sqrt(statistics["var"]),
        skew=sign * statistics.get("skew", np.nan),
    )
    return _solve(request, summary, statistics, "a positive variance and a finite skewness")


@np.errstate(all="ignore")
def from_lmoments(
    sign: float, given: Mapping[str, Any], method: str, kwds: Mapping[str, Any]
) -> Params:
    """Return the parameters with the `given` "l1", "l2" and "t3"."""
    request = _request(sign, method, "pwms", kwds)
    if request.orders not in ((0, 1), (0, 1, 2)):
        raise ValueError(
            f"l1, l2 and t3 give the PWMs of orders 0, 1 and 2, but method={request.name!r} needs "
            f"orders {request.orders}. Use from_pwms."
        )
    statistics = _statistics(given, request)
    l1 = sign * statistics["l1"]
    l2 = statistics["l2"]
    t3 = sign * statistics.get("t3", np.nan)
    # The means of the largest of one, two and three values, measured from l1.
    maxima = (0 * l2, l2, l2 * (3 + t3) / 2)
    summary = Pwms(maxima, request.orders, origin=l1)
    return _solve(request, summary, statistics, "l2 > 0 and -1 < t3 < 1")


def _options_for_orders(method: str, orders: tuple[int, ...], stated: bool) -> dict[str, Any]:
    """Return the options that make a method take these orders, if it can."""
    options = METHODS[method_name(method)].options
    if "orders" in options:
        return {"orders": orders}
    # Orders that the caller did not state must not turn 'hpwm' into 'pwm'.
    if "eta" in options and stated and len(orders) <= 3:
        return {"eta": min(orders)}
    return {}


@np.errstate(all="ignore")
def from_pwms(
    sign: float, values: Any, orders: Any, method: str, kwds: Mapping[str, Any]
) -> Params:
    """Return the parameters with these PWMs, whose orders are 0, 1 and 2 if `orders` is None."""
    stated = orders is not None
    orders = as_orders(orders if stated else (0, 1, 2))
    if isinstance(values, list | tuple):
        rows = [as_floats(row, "values") for row in values]
    else:
        rows = list(np.atleast_1d(as_floats(values, "values")))
    options = _options_for_orders(method, orders, stated)
    request = _request(sign, method, "pwms", {**options, **kwds})

    by_order = dict(zip(orders, rows, strict=False))
    if len(rows) > len(orders) or not set(request.orders) <= set(by_order):
        raise ValueError(
            f"method={request.name!r} needs the PWMs of orders {request.orders}, but there are "
            f"{len(rows)} values for orders={orders}. Give one value for each order, on the "
            "first axis."
        )
    summary = Pwms([sign * (r + 1) * by_order[r] for r in request.orders], request.orders)
    given = {f"b{r}": by_order[r] for r in request.orders}
    trend = "rise" if sign > 0 else "fall"
    return _solve(request, summary, given, f"(r + 1) b_r to {trend} with r, ever more slowly")


def from_quantiles(sign: float, values: Any, kwds: Mapping[str, Any]) -> Params:
    """Return the parameters with these quantiles, whose chances or periods are among `kwds`."""
    request = make_request(sign, "quantile", (), kwds)
    chances = next(kwds[key] for key in request.method.options if kwds.get(key) is not None)
    values = labelled_axis_first(values, chances)
    if isinstance(values, list | tuple) and values:
        values = np.broadcast_arrays(*(as_floats(row, "values") for row in values))
    numbers, mask = as_numbers(values, "values")
    if numbers.ndim <= 1 and not any(np.ndim(value) for value in request.fixed):
        return _reported(request, fit_single(request, values))
    if not numbers.ndim:
        numbers = numbers[None]
    estimate, _ = fit_batch(request, numbers, mask, axis=0, nan_policy="propagate")
    return _reported(request, estimate)


def pwms_of_sample(sign: float, data: Any, orders: tuple[int, ...], axis: int | None) -> Array:
    """Return the unbiased PWMs as the `from_pwms` of a distribution takes them."""
    values, mask = as_numbers(data)
    gaps = unmasked_where(np.isnan, values, mask)
    if gaps.any():
        raise ValueError(
            f"The data contain missing values (NaN): {first_position(gaps)}. "
            "Pass numpy.ma.masked_invalid(data) to leave them out."
        )
    refuse_nonfinite(values, mask, "omit")

    ascending = np.sort(sign * filled(values, mask), axis=axis)
    if axis is not None:
        ascending = np.moveaxis(ascending, axis, -1)
    counts = np.count_nonzero(~np.isnan(ascending), axis=-1)
    enough = counts > max(orders)
    if axis is None and not enough:
        refuse(statuses.TOO_FEW, f"order {max(orders)} needs more, and there are {counts}")

    maxima = np.full((len(orders), *ascending.shape[:-1]), np.nan)
    for n in np.unique(np.asarray(counts)[enough]):
        rows = counts == n
        maxima[:, rows] = sample_pwms(ascending[rows][:, :n], orders).maxima
    warn_batch(np.where(enough, 0, statuses.TOO_FEW), scope_of("pwm"))
    return np.asarray((sign * maxima.T / np.add(orders, 1)).T)
