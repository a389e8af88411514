"""Fitting one series, where a failure is an error that says what is wrong with it."""

import math
from typing import Any

import numpy as np
from scipy.stats import CensoredData

from gevstats._estimators.pwm import rise_ratio
from gevstats._estimators.table import names_where
from gevstats._fitting.batch import fit_batch
from gevstats._fitting.censoring import bounds_of, censored_batch, uncensored
from gevstats._fitting.chunk import fit_censored, fit_sorted
from gevstats._fitting.request import Request
from gevstats._fitting.status_words import refuse
from gevstats._formulas.standardized import sample_pwms
from gevstats._input.values import as_numbers, refuse_nonfinite
from gevstats._messages import statuses
from gevstats._messages.wording import option
from gevstats._types import Array, Estimate


def _describe(x: Array, request: Request, status: int) -> str:
    """Say what it is about these values that has no fit."""
    if status & statuses.TOO_FEW:
        return f"{option:method={request.name!r}} needs {request.fewest} or more, and got {x.size}"
    if request.variates is not None:
        rare = "a rare flood has a small aep" if request.sign > 0 else "a rare low has a small p"
        return (
            f"the quantiles are {x.tolist()}, and must rise with p, the chance of a lower value, "
            f"and fall with aep, that of a higher one: {rare}, or give return_period"
        )
    values, counts = np.unique(x, return_counts=True)
    ties = f"{counts.max()} of the {x.size} values equal {values[counts.argmax()]:g}"
    if status & statuses.NO_SUCH_GEV and request.orders == (0, 1, 2):
        ratio = rise_ratio(sample_pwms(np.sort(x) - x.min(), (0, 1, 2)))
        return f"the L-skewness is {2 / ratio - 3:.6g}, as {ties}"
    if counts.max() > 1:
        return ties
    return f"the {x.size} values run from {x.min():g} to {x.max():g}"


def _fit_values(request: Request, data: Any, nan_policy: str) -> Estimate:
    """Fit one series of exact values."""
    values, mask = as_numbers(data)
    unmasked = values if mask is None else values[~mask]
    x = unmasked.ravel()
    ascending = np.multiply(x, request.sign, dtype=float)
    ascending.sort()
    # Sorting puts any infinity or NaN at an end.
    if x.size and not math.isfinite(ascending[0] + ascending[-1]):
        refuse_nonfinite(values, mask, nan_policy)
        present = ~np.isnan(x)
        if nan_policy == "propagate" and not present.all():
            return Estimate(np.nan, np.nan, np.nan, statuses.MISSING)
        x = x[present]
        ascending = ascending[: x.size]

    if request.variates is not None:
        flat_request = request._replace(variates=request.variates.ravel())
        flat_mask = None if mask is None else mask.ravel()
        estimate, _ = fit_batch(flat_request, values.ravel(), flat_mask)
    elif x.size < request.fewest:
        estimate = Estimate(np.nan, np.nan, np.nan, statuses.TOO_FEW)
    elif ascending[0] == ascending[-1]:
        estimate = Estimate(np.nan, np.nan, np.nan, statuses.CONSTANT)
    else:
        estimate = fit_sorted(ascending, request, request.fixed)
    if estimate.status >= statuses.FAILED:
        refuse(estimate.status, _describe(x.astype(float), request, estimate.status))
    return estimate


def _fit_censored(request: Request, data: Any) -> Estimate:
    """Fit a `scipy.stats.CensoredData`."""
    if not request.method.likelihood:
        able = names_where(lambda method: method.likelihood)
        raise ValueError(
            f"{option:method={request.name!r}} cannot take censored values. These can: {able}."
        )
    record = getattr(data, "_record", None)  # What `with_history` returns has one.
    if record:
        record.require_sign(request.sign)
    batch = censored_batch(*bounds_of(data), request.sign)
    estimate = fit_censored(batch, request)
    if estimate.status >= statuses.FAILED:
        refuse(estimate.status, f"{data.num_censored()} of the {len(data)} values are censored")
    return estimate


@np.errstate(all="ignore")
def fit_single(request: Request, data: Any, nan_policy: str = "raise") -> Estimate:
    """Return plain floats, with the fixed values unchanged. Raises, but never warns."""
    fixed = request.fixed
    for value in fixed:
        if value is not None and value.ndim:
            raise ValueError("A fixed parameter must be one number, unless axis is given.")
    data = uncensored(data)
    if isinstance(data, CensoredData):
        kappa, loc, scale, status = _fit_censored(request, data)
    else:
        kappa, loc, scale, status = _fit_values(request, data, nan_policy)
    if status != statuses.MISSING:
        loc = loc if fixed.loc is None else fixed.loc
        scale = scale if fixed.scale is None else fixed.scale
        kappa = kappa if fixed.kappa is None else fixed.kappa
    return Estimate(float(kappa), float(loc), float(scale), int(status))
