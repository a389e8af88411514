"""The `prior` of "gmle", checked."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from gevstats._estimators.generalized import flood_prior
from gevstats._formulas.gev import reduced_from_sf
from gevstats._input.values import require_all
from gevstats._likelihood.priors import Prior
from gevstats._messages.wording import Message, Remedy, worded
from gevstats._types import Values

USE_SPACINGS = Remedy("Use {methods} there.", ("mps",))
_NO_KAPPA = 5.0  # No record has a kappa of this size.


def _require_frozen(distribution: Any, of: str, example: str) -> None:
    """Raise unless a prior is one frozen distribution, with the methods that are needed."""
    needed = ("logpdf", "support") if of == "kappa" else ("logpdf", "support", "ppf")
    has_methods = all(hasattr(distribution, name) for name in needed)
    if not has_methods or hasattr(distribution, "freeze"):
        raise TypeError(
            f"prior must be a frozen continuous distribution of {of}, such as "
            f"scipy.stats.norm({example}); got {distribution!r:.60}."
        )
    low, high = distribution.support()
    if np.ndim(low) or not low < high:
        raise ValueError(f"The prior of {of} must be one valid distribution. Check its parameters.")


def _on_kappa(distribution: Any, kappa: Values) -> Prior:
    """Return a prior on kappa, which must allow `kappa` if that is fixed."""
    _require_frozen(distribution, "kappa", "-0.1, 0.12")
    lowest, _ = distribution.support()
    if not lowest < 1:
        rule = (
            "prior must be one valid distribution that allows some kappa below 1, above which "
            "the likelihood is unbounded."
        )
        raise ValueError(Message(rule, USE_SPACINGS))
    if hasattr(distribution, "ppf"):
        median = distribution.ppf(0.5)
        if abs(median) > _NO_KAPPA:
            example = worded("prior={100: ...}", "--prior 100:MEAN:SD")
            raise ValueError(
                f"A prior centred on {median:g} cannot be one on kappa. For a level, name its "
                f"period, as in {example}."
            )
    if kappa is not None:
        allowed = ~(distribution.logpdf(kappa) == -np.inf)
        require_all(allowed, kappa, "The prior rules out this fkappa")
    return Prior(distribution)


def _on_level(period: Any, distribution: Any) -> Prior:
    """Return a prior on the level of a return period."""
    if not (isinstance(period, Real) and 1 < float(period) < np.inf):
        raise ValueError(
            f"The keys of prior are 'kappa' and return periods such as 100; got {period!r}."
        )
    _require_frozen(distribution, f"the {period:g}-year level", "480, 80")
    return Prior(distribution, float(period), reduced_from_sf(1 / float(period)))


def checked_priors(prior: Any, sign: float, kappa: Values) -> tuple[Prior, ...]:
    """Return the priors that the `prior` option stands for. `kappa` is the fixed shape, or None."""
    if prior is None:
        if sign < 0:
            example = worded("prior=scipy.stats.norm(0.4, 0.3)", "--prior kappa:0.4:0.3")
            raise ValueError(
                "The default prior of 'gmle' describes floods. For minima give your own for "
                f"kappa, such as {example}."
            )
        prior = flood_prior()
    if not isinstance(prior, Mapping):
        prior = {"kappa": prior}
    if not prior:
        remedy = Remedy("Use {methods}.", ("mle",))
        raise ValueError(Message("prior is empty. Give one, or fit without.", remedy))
    return tuple(
        _on_kappa(distribution, kappa) if key == "kappa" else _on_level(key, distribution)
        for key, distribution in prior.items()
    )
