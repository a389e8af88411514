"""Turning what the caller passed into numbers, or saying why it cannot be done."""

import numbers
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any

import numpy as np

from gevstats._messages.wording import Message, Remedy, as_worded, worded
from gevstats._types import Array, Values


def first_position(bad: Array) -> str:
    """Say how many entries are marked, and where the first one is."""
    index = tuple(int(i) for i in np.unravel_index(np.argmax(bad), bad.shape))
    where = index[0] if len(index) == 1 else index
    return f"{np.count_nonzero(bad)} of {bad.size}, the first at position {where}"


def _is_missing(item: object) -> bool:
    """Tell whether an entry is None, masked, or pandas' NA."""
    return item is None or item is np.ma.masked or type(item).__name__ == "NAType"


def _from_objects(items: Array, mask: Array | None, name: str) -> Array:
    """Return an array of Python objects as floats, or raise for those that are not numbers."""
    values = np.full(items.shape, np.nan)
    bad = np.zeros(items.shape, dtype=bool)
    for index, item in np.ndenumerate(items):
        if isinstance(item, numbers.Real | Decimal) and not isinstance(item, bool):
            values[index] = item
        else:
            masked = mask is not None and mask[index]
            bad[index] = not (masked or _is_missing(item))
    if not bad.any():
        return values

    item = items[bad][0]
    if not items.ndim:
        raise TypeError(f"{name} must be a number, or a list or array of them; got {item!r:.60}.")
    kind = "text" if isinstance(item, str | bytes) else type(item).__name__
    raise TypeError(
        f"{name} must hold real numbers, but some entries are {kind}: {first_position(bad)}, "
        f"which is {item!r:.60}. Convert them, with NaN for missing values "
        "(pandas.to_numeric converts text)."
    )


def _lists_masked_arrays(data: Any) -> bool:
    """Tell whether a list holds masked arrays, whose masks `np.asarray` would drop."""
    if not isinstance(data, list | tuple):
        return False
    return any(issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, data)))


def as_numbers(data: Any, name: str = "data") -> tuple[Array, Array | None]:
    """Return a numeric array, not copied if it is one already, and its mask if it has one."""
    if type(data) is np.ndarray and data.dtype.kind in "fiu":
        return data, None
    unlabelled = data.data if hasattr(data, "variable") else data
    if hasattr(unlabelled, "dask") and hasattr(unlabelled, "chunks"):  # Its chunks may have masks.
        data = unlabelled.compute()
    if _lists_masked_arrays(data):
        data = np.ma.stack(data)
    mask = None
    if isinstance(data, np.ma.MaskedArray):
        mask = np.ma.getmaskarray(data) if np.ma.is_masked(data) else None
        data = data.data
    try:
        values = np.asarray(data)
    except ValueError as error:
        raise ValueError(
            f"{name} must be rectangular. Pad short series with NaN, and pass nan_policy='omit'."
        ) from error
    if values.dtype.kind in "fiu":
        return values, mask
    if values.dtype.kind in "mM":
        raise TypeError(f"{name} holds dates or durations. Pass the column of values instead.")
    return _from_objects(np.asarray(data, dtype=object), mask, name), mask


def unmasked_where(test: np.ufunc, values: Array, mask: Array | None) -> Array:
    """Mark the entries that pass a test and are not masked."""
    marked: Array = np.atleast_1d(test(values))
    if mask is not None:
        marked[mask] = False
    return marked


def filled(values: Array, mask: Array | None) -> Array:
    """Return the values in double precision, with NaN for what is masked."""
    values = values.astype(float, copy=False)
    return values if mask is None else np.where(mask, np.nan, values)


def as_floats(data: Any, name: str) -> Values:
    """Return an argument in double precision, with NaN for what is missing or masked."""
    return filled(*as_numbers(data, name))[()]


def refuse_nonfinite(values: Array, mask: Array | None, nan_policy: str) -> None:
    """Raise for infinity, and for NaN unless the policy allows it."""
    infinite = unmasked_where(np.isinf, values, mask)
    if infinite.any():
        raise ValueError(
            f"The data contain infinite values: {first_position(infinite)}. "
            "Replace them with NaN if they are missing values."
        )
    if nan_policy != "raise":
        return
    missing = unmasked_where(np.isnan, values, mask)
    if missing.any():
        raise ValueError(
            f"The data contain missing values (NaN): {first_position(missing)}. "
            "Pass nan_policy='omit' to leave them out."
        )


def require_all(good: Values, values: Values, rule: str, remedy: str | Remedy = "") -> None:
    """Raise with the first value that breaks a rule."""
    if not np.all(good):
        offender = np.broadcast_to(values, np.shape(good))[~np.asarray(good)].flat[0]
        remedy = as_worded(remedy) if isinstance(remedy, str) else remedy
        raise ValueError(Message(f"{rule}; got {offender:g}.", remedy))


def as_count(value: Any, name: str, least: int) -> int:
    """Return a whole number of at least `least`."""
    number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    if not (number and float(value).is_integer() and value >= least):
        raise ValueError(f"{name} must be a whole number, {least} or more; got {value!r}.")
    return int(value)


def as_periods(period: Any) -> Values:
    """Return valid return periods."""
    periods = as_floats(period, "The return period")
    rule = "A return period must be finite and greater than 1 (it is 1 / probability)"
    how = worded("give return_levels ari=1", "pass --ari 1")
    remedy = f"For a level passed once a year on average, {how}. Its period is 1.582."
    require_all((periods > 1) & (periods < np.inf), periods, rule, remedy)
    return periods


def as_choice(value: Any, name: str, choices: Collection[str]) -> str:
    """Return an argument that is one of the choices."""
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}.")
    return value


def as_parameters(kappa: Any, loc: Any, scale: Any) -> tuple[Values, Values, Values]:
    """Broadcast the parameters. As in scipy, a set that is not valid leads to NaN."""
    kappa = as_floats(kappa, "kappa")
    loc = as_floats(loc, "loc")
    scale = as_floats(scale, "scale")
    valid = np.isfinite(kappa) & ~np.isnan(loc) & (scale > 0)
    kappa, loc, scale = (np.where(valid, value, np.nan)[()] for value in (kappa, loc, scale))
    return kappa, loc, scale


def refuse_xi(keywords: Collection[str]) -> None:
    """Raise for xi among the keywords: taken for kappa, it would make a heavy tail bounded."""
    spellings = {"xi", "fxi", "fix_xi"}.intersection(keywords)
    if spellings:
        key = spellings.pop()
        raise TypeError(
            f"{key} is not a keyword here. The shape is kappa, which has the opposite sign to the "
            f"xi of Coles, R's evd and MATLAB: pass {key.replace('xi', 'kappa')}=-xi."
        )


def quantile_function(model: Any, name: str) -> Callable[[Array], Array]:
    """Return the checked quantile function of a frozen distribution, or of a function."""
    function = model
    if hasattr(model, "ppf"):
        function = model.ppf
    elif hasattr(model, "icdf"):  # as scipy's newer distributions call it
        function = model.icdf
    if not callable(function) or hasattr(model, "freeze"):
        raise TypeError(
            f"{name} must be a frozen distribution, such as scipy.stats.gumbel_r(1000, 300), or a "
            f"quantile function of the non-exceedance probability; got {model!r:.60}."
        )

    def quantiles(p: Array) -> Array:
        values = np.asarray(function(p), dtype=float)
        if values.shape != p.shape:
            raise ValueError(f"{name} must give one finite value for each probability in an array.")
        return values

    low, high = quantiles(np.array([0.25, 0.75]))
    if low > high:
        raise ValueError(
            f"{name} falls as the probability rises. Give it in terms of the chance of not being "
            "exceeded, like scipy's ppf."
        )
    return quantiles
