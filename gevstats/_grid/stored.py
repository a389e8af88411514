"""What a grid of parameters records of its fit, in attributes that NetCDF can hold."""

import json
import re
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from gevstats._distributions.gev import GEV, genextreme_kappa, gevmin, sign_of
from gevstats._estimators.table import METHODS, method_name
from gevstats._fitting.request import Request
from gevstats._input.extras import require
from gevstats._likelihood.priors import Prior
from gevstats._messages.wording import listing
from gevstats._record.spacing import as_block_years
from gevstats._studies.covariates.formula import Formula
from gevstats._types import PARAMETERS, Fixed


class Stored(NamedTuple):
    sign: float
    method: str
    fixed: tuple[str, ...] | None  # None if the grid does not say, as one from version 0.1 does not
    orders: tuple[int, ...]
    zeros: bool
    block_years: float
    formula: Formula | None
    options: str  # the prior and the bounds, as they are written

    def request(self, kappa: float = 0.0) -> Request:
        """Return the estimator for the standard GEV, with `kappa` as any fixed shape."""
        standard = {"kappa": np.float64(kappa), "loc": np.float64(0), "scale": np.float64(1)}
        fixed = Fixed(**{name: standard[name] for name in self.fixed or ()})
        return Request(self.method, METHODS[self.method], 1.0, fixed, self.orders, {})


def _written(prior: Prior) -> dict[str, Any] | None:
    """Return scipy's name for a prior, and its parameters; None if scipy has no such name."""
    frozen = prior.distribution
    family = getattr(frozen, "dist", None)
    name = getattr(family, "name", "")
    if family is None or type(family) is not type(_family(name)):
        return None
    return {
        "of": prior.period or "kappa",
        "name": name,
        "args": [float(each) for each in frozen.args],
        "kwds": {key: float(each) for key, each in frozen.kwds.items()},
    }


def _family(name: str) -> Any:
    found = getattr(stats, name, None)
    return found if isinstance(found, stats.rv_continuous) else None


def stored_priors(params: Any) -> dict[Any, Any] | None:
    """Return what `fit` takes as its prior, or None if that could not be stored."""
    written = json.loads(params.attrs.get("prior", "[null]"))
    if not all(each and _family(each["name"]) for each in written):
        return None
    return {each["of"]: _family(each["name"])(*each["args"], **each["kwds"]) for each in written}


def stored_attrs(dist: GEV, request: Request, zeros: bool, block_years: float) -> dict[str, Any]:
    fixed = [name for name, free in zip(PARAMETERS, request.fixed.free, strict=True) if not free]
    bounds, priors = request.options.get("kappa_bounds"), request.options.get("prior")
    return {
        "distribution": dist.name,
        "method": request.name,
        "fixed": " ".join(fixed) or "none",
        "orders": " ".join(map(str, request.orders)) or "none",
        "zeros": int(zeros),
        "block_years": block_years,
        **({"kappa_bounds": list(bounds)} if bounds else {}),
        **({"prior": json.dumps(list(map(_written, priors)))} if priors else {}),
    }


def _words(attrs: Any, key: str) -> list[str]:
    return [word for word in re.findall(r"\w+", str(attrs.get(key, ""))) if word != "none"]


def _formula(params: Any) -> Formula | None:
    if "covariates" not in params.attrs:
        if "covariance" in params:
            raise ValueError("The Dataset has lost its attribute 'covariates'. Copy it back.")
        return None
    stored = json.loads(params.attrs["covariates"])
    formula = Formula(tuple(stored["loc"]), tuple(stored["scale"]), stored["proportional"])
    needed = {*formula.coefficients, *(f"reference_{name}" for name in formula.terms), "covariance"}
    if absent := needed - set(params.data_vars):
        raise ValueError(
            f"The Dataset lacks {listing(sorted(absent))}. Pass all that regress_grid returned."
        )
    return formula


def read_stored(params: Any) -> Stored:
    signs = {each.name: sign_of(each) for each in (genextreme_kappa, gevmin)}
    if not isinstance(params, require("xarray").Dataset):
        raise TypeError(
            f"params must be the Dataset that fit_grid returns; got {type(params).__name__}."
        )
    attrs = params.attrs
    if attrs.get("distribution") not in signs or "method" not in attrs:
        raise ValueError(
            "The Dataset has lost the attributes that fit_grid gave it, which say whether it holds "
            "maxima or minima. Copy them back with assign_attrs."
        )
    zeros = bool(attrs.get("zeros", "n_zero" in params))
    if absent := {*PARAMETERS, "n", *["n_zero"] * zeros} - set(params.data_vars):
        raise ValueError(
            f"The Dataset lacks {listing(sorted(absent))}. Pass all that fit_grid returned."
        )

    name = method_name(attrs["method"])
    method, fixed = METHODS[name], _words(attrs, "fixed")
    if not set(fixed) <= set(PARAMETERS):
        raise ValueError(f"The attribute fixed must be 'none' or name parameters; got {fixed}.")
    fixed = sorted({*fixed, *["kappa"] * method.gumbel})
    orders = tuple(map(int, _words(attrs, "orders"))) or method.orders
    known = (method.gumbel or "fixed" in attrs) and (
        "eta" not in method.options or "orders" in attrs
    )
    return Stored(
        sign=signs[attrs["distribution"]],
        method=name,
        fixed=tuple(fixed) if known else None,
        orders=orders[:2] if "kappa" in fixed else orders,
        zeros=zeros,
        block_years=as_block_years(attrs.get("block_years")),
        formula=_formula(params),
        options=str([attrs.get("prior"), *map(float, attrs.get("kappa_bounds", ()))]),
    )
