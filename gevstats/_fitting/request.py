"""The keywords of `fit`, checked and gathered into one request."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, NoReturn

import numpy as np
from scipy import optimize

from gevstats._estimators.table import METHODS, Method, method_name, names_where
from gevstats._fitting.prior_option import USE_SPACINGS, checked_priors
from gevstats._formulas.gev import reduced_from_cdf, reduced_from_sf
from gevstats._input.values import as_count, as_floats, as_periods, refuse_xi, require_all
from gevstats._messages.wording import Message, Remedy, option
from gevstats._types import Fixed, Values

_SHAPE_KEYS = ("f0", "fkappa", "fix_kappa", "fc", "fix_c")
_OPTIONS = {key for method in METHODS.values() for key in method.options}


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
    def higher_pwms(self) -> bool:
        """Whether the estimator reads PWMs, and leaves out the mean."""
        return bool(self.orders) and self.orders[0] > 0

    @property
    def poor_shape(self) -> bool:
        """Whether kappa comes from moments or higher PWMs, and so is far less certain."""
        weak = self.method.reads == "moments" or self.higher_pwms
        return weak and self.n_free == 3

    def for_refits(self) -> "Request":
        """Return the same estimator, without a start or an optimizer chosen for one record."""
        options = dict(self.options)
        options.pop("start", None)
        options.pop("optimizer", None)
        return self._replace(options=options)


def with_fixed(kwds: Mapping[str, Any], fkappa: Any, floc: Any, fscale: Any) -> dict[str, Any]:
    """Add to the other keywords those three, which signatures spell out for editors to offer."""
    fixed = {"fkappa": fkappa, "floc": floc, "fscale": fscale}
    return {**kwds, **{key: value for key, value in fixed.items() if value is not None}}


def period_variate(period: Values) -> Values:
    """Return the reduced variate of a return period; for minima, that of the mirrored data."""
    return reduced_from_sf(1 / as_periods(period))


def as_orders(orders: Any) -> tuple[int, ...]:
    """Return valid orders of PWMs, in the order given."""
    checked = tuple(as_count(order, "Each order", 0) for order in np.ravel(orders).tolist())
    if len(set(checked)) < len(checked) or not checked:
        raise ValueError(f"orders must be different whole numbers; got {orders!r}.")
    return checked


def _parameter(value: Any, name: str) -> Values:
    """Return a valid fixed or starting value as numbers, or None if it is not given."""
    if value is None:
        return None
    values = as_floats(value, name)
    # In an array, NaN marks a series that has no value. Alone it is a mistake.
    allowed = ~np.isinf(values) if values.ndim else np.isfinite(values)
    require_all(allowed, values, f"{name} must be finite")
    return values


def _scale(value: Any, name: str) -> Values:
    """Return what `_parameter` does, for a value that must also be positive."""
    scale = _parameter(value, name)
    if scale is not None:
        require_all(~(scale <= 0), scale, f"{name} must be positive")
    return scale


def _pop_fixed_shape(kwds: dict[str, Any]) -> Values:
    """Take the fixed shape out of the keywords, under any of its names."""
    shapes = {key: kwds.pop(key) for key in _SHAPE_KEYS if key in kwds}
    keys = [key for key, value in shapes.items() if value is not None]
    if not keys:
        return None
    if len(keys) > 1:
        raise ValueError(f"{' and '.join(keys)} all fix the shape. Give only one of them.")
    return _parameter(shapes[keys[0]], keys[0])


def _require_usable_shape(name: str, method: Method, kappa: Values) -> None:
    """Raise for a fixed shape at which the method does not work. NaN passes."""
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


def _pop_fixed(name: str, method: Method, kwds: dict[str, Any]) -> Fixed:
    """Take the fixed parameters out of the keywords."""
    kappa = _pop_fixed_shape(kwds)
    loc = _parameter(kwds.pop("floc", None), "floc")
    scale = _scale(kwds.pop("fscale", None), "fscale")

    if not method.holds_loc_scale and (loc is not None or scale is not None):
        able = names_where(lambda other: other.holds_loc_scale)
        raise ValueError(f"{option:method={name!r}} cannot take floc or fscale. These can: {able}.")
    if kappa is None:
        return Fixed(np.float64(0) if method.gumbel else None, loc, scale)
    if loc is not None and scale is not None:
        raise ValueError("All parameters are fixed, so there is nothing to fit. Free one of them.")
    _require_usable_shape(name, method, kappa)
    return Fixed(kappa, loc, scale)


def _pop_start(args: tuple[Any, ...], kwds: dict[str, Any]) -> Fixed | None:
    """Take the starting values out of the arguments. Return None if there are none."""
    if len(args) > 1:
        raise TypeError(
            "Too many input arguments: only the starting kappa is positional. Pass loc= and scale=."
        )
    kappa = args[0] if args else None
    loc = kwds.pop("loc", None)
    scale = kwds.pop("scale", None)
    if kappa is None and loc is None and scale is None:
        return None
    start = Fixed(
        _parameter(kappa, "The starting kappa"), _parameter(loc, "loc"), _scale(scale, "scale")
    )
    if any(np.ndim(value) for value in start):
        raise ValueError("Starting values must be single numbers.")
    return start


def _pop_orders(method: Method, fixed: Fixed, options: dict[str, Any]) -> tuple[int, ...]:
    """Take `eta` or `orders` out of the options, and return the orders of the PWMs needed."""
    shape_fixed = fixed.kappa is not None
    orders = method.orders
    if "eta" in options:
        eta = as_count(options.pop("eta"), "eta", 0)
        orders = (eta, eta + 1, eta + 2)
    if "orders" in options:
        orders = tuple(sorted(as_orders(options.pop("orders"))))
        allowed_counts = (2, 3) if shape_fixed else (3,)
        if len(orders) not in allowed_counts:
            raise ValueError(f"Give three orders, or two with a fixed shape; got {orders}.")
    return orders[:2] if shape_fixed else orders


def _variates(sign: float, options: dict[str, Any]) -> Values:
    """Return the reduced variates of given quantiles; for minima, those of the mirrored data."""
    if len(options) != 1:
        raise ValueError(
            "Quantiles need exactly one of p (non-exceedance probabilities), aep (exceedance "
            "probabilities), return_period and ari."
        )
    key, value = options.popitem()
    if key == "return_period":
        return np.atleast_1d(period_variate(value))
    numbers = np.atleast_1d(as_floats(value, key))
    if key == "ari":
        require_all((numbers > 0) & (numbers < np.inf), numbers, "ari must be positive, in years")
        return np.log(numbers)
    require_all((numbers > 0) & (numbers < 1), numbers, f"{key} must lie between 0 and 1")
    in_tail_of_interest = "aep" if sign > 0 else "p"
    return reduced_from_sf(numbers) if key == in_tail_of_interest else reduced_from_cdf(numbers)


def _bounds(value: Any, method: Method, kappa: Values) -> tuple[float, float]:
    """Return valid `kappa_bounds`, with infinity for an end that is None."""
    if np.shape(value) != (2,):
        raise ValueError(f"kappa_bounds must be a pair (low, high); got {value!r}.")
    given_low, given_high = value
    ends = [
        -np.inf if given_low is None else given_low,
        np.inf if given_high is None else given_high,
    ]
    low, high = map(float, as_floats(ends, "kappa_bounds"))
    # Left open, the range of a likelihood fit still ends at 1.
    ceiling = 1 if method.likelihood and given_high is None else high
    if not low < ceiling:
        raise ValueError(f"kappa_bounds needs low < high; got {value!r}. To fix kappa, use fkappa.")
    if method.likelihood and ceiling > 1:
        rule = f"The likelihood is unbounded for kappa above 1, but kappa_bounds reaches {high:g}."
        raise ValueError(Message(rule, USE_SPACINGS))
    if kappa is not None:
        outside = (kappa < low) | (kappa > high)
        require_all(~outside, kappa, "fkappa must lie within kappa_bounds")
    return low, high


def _optimizer(optimizer: Any) -> Callable[..., Any]:
    """Return the optimizer as a function. As in scipy, "powell" stands for `fmin_powell`."""
    if isinstance(optimizer, str):
        name = optimizer if optimizer.startswith("fmin") else f"fmin_{optimizer}"
        optimizer = getattr(optimize, name.removesuffix("_"), optimizer)
    if not callable(optimizer):
        raise ValueError(
            f"{optimizer!r} is not a valid optimizer. Give a function like scipy.optimize.fmin."
        )
    function: Callable[..., Any] = optimizer
    return function


def _refuse_option(name: str, key: str) -> NoReturn:
    """Raise for a keyword that the method does not take."""
    if key not in _OPTIONS:
        known = ", ".join(["fkappa", "floc", "fscale", *sorted(_OPTIONS - {"start"})])
        raise TypeError(f"Unknown arguments: {key!r}. The options of a fit are {known}.")
    what = "A starting value (to fix one, use fkappa, floc or fscale)" if key == "start" else key
    able = names_where(lambda method: key in method.options)
    raise TypeError(f"{what} does not apply to {option:method={name!r}}, only to {able}.")


def make_request(
    sign: float, method: Any, args: tuple[Any, ...], kwds: Mapping[str, Any]
) -> Request:
    """Return the request that the arguments of `fit` make, or raise if one of them is wrong."""
    name = method_name(method)
    estimator = METHODS[name]
    if estimator.needs_origin and sign < 0:
        rule = (
            f"{option:method={name!r}} depends on the origin of the data and means nothing for "
            "minima."
        )
        raise ValueError(Message(rule, Remedy("Use {methods} with {option:fkappa=0}.", ("mom",))))

    # An option that is None is not given. An unknown keyword stays, to be refused.
    options = {
        key: value for key, value in kwds.items() if value is not None or key not in _OPTIONS
    }
    if "start" in options:
        raise TypeError("Unknown arguments: 'start'. Starting values are kappa, loc= and scale=.")
    fixed = _pop_fixed(name, estimator, options)
    start = _pop_start(args, options)
    if start is not None:
        options["start"] = start
    refuse_xi(options)
    for key in options:
        if key not in estimator.options:
            _refuse_option(name, key)

    orders = _pop_orders(estimator, fixed, options)
    if estimator.reads == "quantiles":
        variates = _variates(sign, options)
        return Request(name, estimator, sign, fixed, orders, options={}, variates=variates)
    if "kappa_bounds" in options:
        options["kappa_bounds"] = _bounds(options["kappa_bounds"], estimator, fixed.kappa)
    if "prior" in estimator.options:
        options["prior"] = checked_priors(options.get("prior"), sign, fixed.kappa)
    if "optimizer" in options:
        options["optimizer"] = _optimizer(options["optimizer"])
    if estimator.reads != "sample":
        options = {}  # "mm" accepts scipy's start and optimizer, but has no use for them.
    return Request(name, estimator, sign, fixed, orders, options)
