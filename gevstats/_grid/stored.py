"""What a grid of parameters records of its fit, in attributes that NetCDF can hold."""

import json
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from scipy import stats

from gevstats._distributions.gev import GEV, genextreme_kappa, gevmin, sign_of
from gevstats._estimators.table import METHODS, method_name
from gevstats._fitting.request import Request
from gevstats._input.extras import require
from gevstats._intervals.tabulated import StandardFit
from gevstats._likelihood.priors import Prior
from gevstats._messages.wording import listing
from gevstats._record.spacing import as_block_years
from gevstats._studies.covariates.formula import Formula
from gevstats._types import PARAMETERS


class StoredFit(NamedTuple):
    """How a grid was fitted. It is hashable, so that tables of limits can be cached by it."""

    sign: float
    method: str
    fixed: tuple[str, ...] | None  # None if the grid does not say, as one from version 0.1 does not
    orders: tuple[int, ...]
    zeros: bool
    block_years: float
    formula: Formula | None
    options: str  # the prior and the bounds, as they are written

    @property
    def coefficients(self) -> tuple[str, ...]:
        """The names of kappa, loc, scale and any slopes."""
        return PARAMETERS if self.formula is None else self.formula.coefficients

    @property
    def terms(self) -> tuple[str, ...]:
        """The covariate of each slope."""
        return () if self.formula is None else self.formula.terms

    @property
    def standard(self) -> StandardFit:
        return StandardFit(
            self.sign, self.method, self.fixed, self.orders, self.zeros, self.block_years
        )

    def request(self) -> Request:
        """Return the estimator for the standard GEV."""
        return self.standard.request()


def _scipy_family(name: str) -> Any:
    """Return the continuous distribution that scipy.stats has by this name, or None."""
    family = getattr(stats, name, None)
    return family if isinstance(family, stats.rv_continuous) else None


def _written(prior: Prior) -> dict[str, Any] | None:
    """Return scipy's name for a prior, and its parameters; None if scipy has no such name."""
    frozen = prior.distribution
    family = getattr(frozen, "dist", None)
    name = getattr(family, "name", "")
    if family is None or type(family) is not type(_scipy_family(name)):
        return None
    return {
        "of": prior.period or "kappa",
        "name": name,
        "args": [float(value) for value in frozen.args],
        "kwds": {key: float(value) for key, value in frozen.kwds.items()},
    }


def stored_priors(params: Any) -> dict[Any, Any] | None:
    """Return what `fit` takes as its prior, or None if that could not be stored."""
    if "prior" not in params.attrs:
        return None
    priors = {}
    for written in json.loads(params.attrs["prior"]):
        family = _scipy_family(written["name"]) if written else None
        if family is None:
            return None
        priors[written["of"]] = family(*written["args"], **written["kwds"])
    return priors


def stored_attrs(dist: GEV, request: Request, zeros: bool, block_years: float) -> dict[str, Any]:
    """Return the attributes from which `read_stored_fit` knows how a grid was fitted."""
    fixed = [name for name, free in zip(PARAMETERS, request.fixed.free, strict=True) if not free]
    attrs: dict[str, Any] = {
        "distribution": dist.name,
        "method": request.name,
        "fixed": " ".join(fixed) or "none",
        "orders": " ".join(map(str, request.orders)) or "none",
        "zeros": int(zeros),
        "block_years": block_years,
    }
    if bounds := request.options.get("kappa_bounds"):
        attrs["kappa_bounds"] = list(bounds)
    if priors := request.options.get("prior"):
        attrs["prior"] = json.dumps([_written(prior) for prior in priors])
    return attrs


def _listed_in(attrs: Any, key: str) -> list[str]:
    """Return the items of an attribute such as "kappa loc". "none" has none."""
    words = re.findall(r"\w+", str(attrs.get(key, "")))
    return [word for word in words if word != "none"]


def require_variables(params: Any, names: Iterable[str], function: str) -> None:
    absent = set(names) - set(params.data_vars)
    if absent:
        raise ValueError(
            f"The Dataset lacks {listing(sorted(absent))}. Pass all that {function} returned."
        )


def _stored_formula(params: Any) -> Formula | None:
    """Return which covariates move which parameter, or None for a fit without any."""
    if "covariates" not in params.attrs:
        if "covariance" in params:
            raise ValueError("The Dataset has lost its attribute 'covariates'. Copy it back.")
        return None
    written = json.loads(params.attrs["covariates"])
    formula = Formula(tuple(written["loc"]), tuple(written["scale"]), written["proportional"])
    references = [f"reference_{name}" for name in formula.terms]
    require_variables(params, [*formula.coefficients, *references, "covariance"], "regress_grid")
    return formula


def _fixed_and_orders(attrs: Any, name: str) -> tuple[tuple[str, ...] | None, tuple[int, ...]]:
    """Return the fixed parameters, or None if the attributes say too little, and PWMs' orders."""
    method = METHODS[name]
    listed = _listed_in(attrs, "fixed")
    fixed = set(listed)
    if not fixed <= set(PARAMETERS):
        raise ValueError(f"The attribute fixed must be 'none' or name parameters; got {listed}.")
    if method.gumbel:
        fixed.add("kappa")

    orders = tuple(map(int, _listed_in(attrs, "orders"))) or method.orders
    if "kappa" in fixed:
        orders = orders[:2]

    fixed_known = method.gumbel or "fixed" in attrs
    orders_known = "eta" not in method.options or "orders" in attrs
    if fixed_known and orders_known:
        return tuple(sorted(fixed)), orders
    return None, orders


def read_stored_fit(params: Any) -> StoredFit:
    """Return how a grid was fitted, or raise an error that says what its Dataset has lost."""
    if not isinstance(params, require("xarray").Dataset):
        raise TypeError(
            f"params must be the Dataset that fit_grid returns; got {type(params).__name__}."
        )
    attrs = params.attrs
    signs = {dist.name: sign_of(dist) for dist in (genextreme_kappa, gevmin)}
    if attrs.get("distribution") not in signs or "method" not in attrs:
        raise ValueError(
            "The Dataset has lost the attributes that fit_grid gave it, which say whether it holds "
            "maxima or minima. Copy them back with assign_attrs."
        )
    zeros = bool(attrs.get("zeros", "n_zero" in params))
    counts = ["n", "n_zero"] if zeros else ["n"]
    require_variables(params, [*PARAMETERS, *counts], "fit_grid")

    method = method_name(attrs["method"])
    fixed, orders = _fixed_and_orders(attrs, method)
    return StoredFit(
        sign=signs[attrs["distribution"]],
        method=method,
        fixed=fixed,
        orders=orders,
        zeros=zeros,
        block_years=as_block_years(attrs.get("block_years")),
        formula=_stored_formula(params),
        options=str([attrs.get("prior"), *map(float, attrs.get("kappa_bounds", ()))]),
    )
