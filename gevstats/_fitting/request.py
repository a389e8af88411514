"""The keywords of `fit`, checked and gathered into one request."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from gevstats._estimators.table import METHODS, Method, method_name, names_where
from gevstats._fitting.prior_option import USE_SPACINGS, checked_priors
from gevstats._formulas.gev import reduced_from_cdf, reduced_from_sf
from gevstats._input.values import as_count, as_floats, as_periods, refuse_xi, require_all
from gevstats._messages.wording import Message, Remedy, option
from gevstats._types import Fixed, Values

_SHAPE_KEYS = ("f0", "fkappa", "fix_kappa", "fc", "fix_c")
_OPTIONS = {option for method in METHODS.values() for option in method.options}


class Request(NamedTuple):
    """An estimator with everything but the data. `fixed` is in the caller's units."""

    name: str
    method: Method
    sign: float  # 1 for maxima, -1 for minima
    fixed: Fixed
    orders: tuple[int, ...]  # of the PWMs that are needed
    options: Mapping[str, Any]  # passed on to the estimator
    variates: Values = None  # the reduced variates of given quantiles

    @property
    def n_free(self) -> int:
        return sum(self.fixed.free)

    @property
    def fewest(self) -> int:
        """The smallest number of values that can be fitted."""
        if self.orders:
            return self.orders[-1] + 1
        if self.method.reads == "quantiles":
            return self.n_free
        if self.method.reads == "moments":
            return 3 if self.fixed.kappa is None else 2
        return max(self.n_free, 2)

    @property
    def poor_shape(self) -> bool:
        """Moments and higher PWMs give a far less certain kappa than the other estimators."""
        weak = self.method.reads == "moments" or bool(self.orders and self.orders[0] > 0)
        return weak and self.n_free == 3

    def for_refits(self) -> "Request":
        """The same estimator, without a start or an optimizer chosen for one record."""
        options = {k: v for k, v in self.options.items() if k not in ("start", "optimizer")}
        return self._replace(options=options)


def with_fixed(kwds: Mapping[str, Any], fkappa: Any, floc: Any, fscale: Any) -> dict[str, Any]:
    """Add to the other keywords those three, which signatures spell out for editors to offer."""
    fixed = {"fkappa": fkappa, "floc": floc, "fscale": fscale}
    return {**kwds, **{key: value for key, value in fixed.items() if value is not None}}


def period_variate(period: Values) -> Values:
    """Return the reduced variate of a return period; for minima, that of the mirrored data."""
    return reduced_from_sf(1 / as_periods(period))


def as_orders(orders: Any) -> tuple[int, ...]:
    checked = tuple(as_count(order, "Each order", 0) for order in np.ravel(orders).tolist())
    if len(set(checked)) < len(checked) or not checked:
        raise ValueError(f"orders must be different whole numbers; got {orders!r}.")
    return checked


def _parameter(value: Any, name: str) -> Values:
    if value is None:
        return None
    values = as_floats(value, name)
    # In an array, NaN marks a series that has no value. Alone it is a mistake.
    require_all(
        ~np.isinf(values) if values.ndim else np.isfinite(values), values, f"{name} must be finite"
    )
    if name.endswith("scale"):
        require_all(~(values <= 0), values, f"{name} must be positive")
    return values


def _fixed(name: str, method: Method, kwds: dict[str, Any]) -> Fixed:
    shapes = {key: kwds.pop(key) for key in _SHAPE_KEYS if key in kwds}
    keys = [key for key, value in shapes.items() if value is not None]
    if len(keys) > 1:
        raise ValueError(f"{' and '.join(keys)} all fix the shape. Give only one of them.")
    kappa = _parameter(shapes[keys[0]], keys[0]) if keys else None
    loc = _parameter(kwds.pop("floc", None), "floc")
    scale = _parameter(kwds.pop("fscale", None), "fscale")

    if not method.holds_loc_scale and not (loc is None and scale is None):
        able = names_where(lambda m: m.holds_loc_scale)
        raise ValueError(f"{option:method={name!r}} cannot take floc or fscale. These can: {able}.")
    if kappa is None:
        return Fixed(np.float64(0) if method.gumbel else None, loc, scale)
    if loc is not None and scale is not None:
        raise ValueError("All parameters are fixed, so there is nothing to fit. Free one of them.")
    if method.gumbel:
        rule = f"{option:method={name!r}} is for the Gumbel only, so fkappa must be 0"
        require_all(~(abs(kappa) > 0), kappa, rule)
    elif method.likelihood:
        rule = "The likelihood is unbounded for kappa above 1, so fkappa must not be"
        require_all(~(kappa > 1), kappa, rule, USE_SPACINGS)
    elif method.reads == "pwms":
        require_all(~(kappa <= -1), kappa, "PWMs exist only for kappa above -1")
    elif method.reads == "moments":
        require_all(~(kappa <= -0.5), kappa, "The variance exists only for kappa above -0.5")
    return Fixed(kappa, loc, scale)


def _start(args: tuple[Any, ...], kwds: dict[str, Any]) -> Fixed | None:
    if len(args) > 1:
        raise TypeError(
            "Too many input arguments: only the starting kappa is positional. Pass loc= and scale=."
        )
    values = (args[0] if args else None, kwds.pop("loc", None), kwds.pop("scale", None))
    if values[0] is None and values[1] is None and values[2] is None:
        return None
    start = Fixed(*map(_parameter, values, ("The starting kappa", "loc", "scale")))
    if any(np.ndim(value) for value in start):
        raise ValueError("Starting values must be single numbers.")
    return start


def _orders(method: Method, fixed: Fixed, options: dict[str, Any]) -> tuple[int, ...]:
    orders = method.orders
    if "eta" in options:
        eta = as_count(options.pop("eta"), "eta", 0)
        orders = (eta, eta + 1, eta + 2)
    if "orders" in options:
        orders = tuple(sorted(as_orders(options.pop("orders"))))
        if len(orders) != 3 and (len(orders) != 2 or fixed.kappa is None):
            raise ValueError(f"Give three orders, or two with a fixed shape; got {orders}.")
    return orders if fixed.kappa is None else orders[:2]


def _variates(sign: float, options: dict[str, Any]) -> Values:
    if len(options) != 1:
        raise ValueError(
            "Quantiles need exactly one of p (non-exceedance probabilities), aep (exceedance "
            "probabilities), return_period and ari."
        )
    key, value = options.popitem()
    if key == "return_period":
        return np.atleast_1d(period_variate(value))
    chance = np.atleast_1d(as_floats(value, key))
    if key == "ari":
        require_all((chance > 0) & (chance < np.inf), chance, "ari must be positive, in years")
        return np.log(chance)
    require_all((chance > 0) & (chance < 1), chance, f"{key} must lie between 0 and 1")
    return reduced_from_cdf(chance) if (key == "p") == (sign > 0) else reduced_from_sf(chance)


def _bounds(value: Any, method: Method, kappa: Values) -> tuple[float, float]:
    if np.shape(value) != (2,):
        raise ValueError(f"kappa_bounds must be a pair (low, high); got {value!r}.")
    open_ends = (-np.inf, np.inf)
    ends = [end if given is None else given for given, end in zip(value, open_ends, strict=True)]
    low, high = map(float, as_floats(ends, "kappa_bounds"))
    if not low < (1 if method.likelihood and value[1] is None else high):
        raise ValueError(f"kappa_bounds needs low < high; got {value!r}. To fix kappa, use fkappa.")
    if method.likelihood and high > 1 and value[1] is not None:
        rule = f"The likelihood is unbounded for kappa above 1, but kappa_bounds reaches {high:g}."
        raise ValueError(Message(rule, USE_SPACINGS))
    if kappa is not None:
        require_all(~((kappa < low) | (kappa > high)), kappa, "fkappa must lie within kappa_bounds")
    return low, high


def _optimizer(optimizer: Any) -> Callable[..., Any]:
    if isinstance(optimizer, str):
        name = optimizer if optimizer.startswith("fmin") else f"fmin_{optimizer}"
        optimizer = getattr(optimize, name.removesuffix("_"), optimizer)
    if not callable(optimizer):
        raise ValueError(
            f"{optimizer!r} is not a valid optimizer. Give a function like scipy.optimize.fmin."
        )
    function: Callable[..., Any] = optimizer
    return function


def _refuse_strays(name: str, method: Method, options: dict[str, Any]) -> None:
    refuse_xi(options)
    for key in options:
        if key not in _OPTIONS:
            known = ", ".join(["fkappa", "floc", "fscale", *sorted(_OPTIONS - {"start"})])
            raise TypeError(f"Unknown arguments: {key!r}. The options of a fit are {known}.")
        if key not in method.options:
            what = (
                "A starting value (to fix one, use fkappa, floc or fscale)"
                if key == "start"
                else key
            )
            able = names_where(lambda m, key=key: key in m.options)  # type: ignore[misc]
            raise TypeError(f"{what} does not apply to {option:method={name!r}}, only to {able}.")


def make_request(
    sign: float, method: Any, args: tuple[Any, ...], kwds: Mapping[str, Any]
) -> Request:
    name = method_name(method)
    row = METHODS[name]
    if row.needs_origin and sign < 0:
        rule = (
            f"{option:method={name!r}} depends on the origin of the data and means nothing for "
            "minima."
        )
        raise ValueError(Message(rule, Remedy("Use {methods} with {option:fkappa=0}.", ("mom",))))
    options = {
        key: value for key, value in kwds.items() if value is not None or key not in _OPTIONS
    }
    if "start" in options:
        raise TypeError("Unknown arguments: 'start'. Starting values are kappa, loc= and scale=.")
    fixed = _fixed(name, row, options)
    if (start := _start(args, options)) is not None:
        options["start"] = start
    _refuse_strays(name, row, options)

    orders = _orders(row, fixed, options)
    if row.reads == "quantiles":
        return Request(name, row, sign, fixed, orders, {}, _variates(sign, options))
    if "kappa_bounds" in options:
        options["kappa_bounds"] = _bounds(options["kappa_bounds"], row, fixed.kappa)
    if "prior" in row.options:
        options["prior"] = checked_priors(options.get("prior"), sign, fixed.kappa)
    if "optimizer" in options:
        options["optimizer"] = _optimizer(options["optimizer"])
    return Request(name, row, sign, fixed, orders, options if row.reads == "sample" else {})
