"""Other distributions by name, each fitted as its guidelines fit it."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from gevstats._formulas.gev import quantile, reduced_from_cdf, reduced_from_sf
from gevstats._formulas.standardized import l_moment_weights
from gevstats._input.values import as_choice, quantile_function
from gevstats._messages.wording import Message, Remedy
from gevstats._record.observations import Record
from gevstats._types import Array

NAMES = {
    "lp3": "log-Pearson III",
    "glo": "generalized logistic",
    "lognormal": "lognormal",
    "gumbel": "Gumbel",
}
_OF_LOGARITHMS = ("lp3", "lognormal")
_FEWEST = 4  # values


class NamedRival(NamedTuple):
    """A distribution of `NAMES`, with its fitted parameters."""

    name: str
    sign: float
    shape: float
    loc: float
    scale: float

    @property
    def n_estimated(self) -> int:
        return 3 if self.name in ("lp3", "glo") else 2

    def ppf(self, p: Array) -> Array:
        if self.name == "glo":
            z = quantile(special.logit(p), self.shape)
        elif self.name == "gumbel":
            z = reduced_from_cdf(p) if self.sign > 0 else -reduced_from_sf(p)
        else:
            return np.asarray(np.exp(stats.pearson3.ppf(p, self.shape, self.loc, self.scale)))
        return np.asarray(self.loc + self.scale * z)


def _by_logarithms(name: str, values: Array) -> tuple[float, float, float]:
    """Return the moments of the logarithms, as in Bulletin 17C but without a regional skew."""
    logs = np.log(values)
    skew = stats.skew(logs, bias=False) if name == "lp3" else 0.0
    return skew, logs.mean(), logs.std(ddof=1)


def _by_l_moments(name: str, sign: float, values: Array) -> tuple[float, float, float]:
    l1, l2, l3, _ = l_moment_weights(values.size) @ np.sort(values)
    if name == "gumbel":
        return 0.0, l1 - sign * np.euler_gamma * l2 / np.log(2), l2 / np.log(2)
    k = -l3 / l2
    # Hosking's u = l1 - a (1/k - pi / sin(k pi)), with its series where that would cancel.
    shift = (1 - np.sinc(k)) / k if abs(k) > 1e-4 else np.pi**2 * k / 6
    return k, l1 + l2 * shift, l2 * np.sinc(k)


def why_no_rival(name: str, record: Record) -> Message | None:
    """Return the reason why a named distribution cannot be fitted, or None if it can."""
    if record.censored:
        finding = f"The rival {name!r} cannot take censored values or history."
        return Message(finding, Remedy("Compare on the gauged record."))
    values = record.fitted
    if values.size < _FEWEST or not np.ptp(values):
        finding = f"The rival {name!r} needs {_FEWEST} values that are not all equal."
        return Message(finding, Remedy("Find more."))
    if name in _OF_LOGARITHMS and values.min() <= 0:
        finding = (
            f"The rival {name!r} is fitted to logarithms, so every value must be positive; got "
            f"{values.min():g}."
        )
        return Message(finding, Remedy("Leave it out, or pass zeros=True if zero means dry."))
    return None


def fit_rival(name: str, record: Record, sign: float) -> NamedRival:
    """Return a named distribution, fitted to the record."""
    name = as_choice(name.lower(), "A rival's name", NAMES)
    if reason := why_no_rival(name, record):
        raise ValueError(reason)
    if name in _OF_LOGARITHMS:
        return NamedRival(name, sign, *_by_logarithms(name, record.fitted))
    return NamedRival(name, sign, *_by_l_moments(name, sign, record.fitted))


class Rival(NamedTuple):
    """Another model of the values that the GEV describes."""

    distribution: Any
    record: Record
    sign: float

    def levels(self, periods: Array) -> Array:
        chance = self.record.tail_chance(self.sign, periods)
        levels = np.full(chance.shape, np.nan)
        wet = ~np.isnan(chance)
        quantiles = quantile_function(self.distribution, "A rival")
        levels[wet] = quantiles(1 - chance[wet] if self.sign > 0 else chance[wet])
        return np.asarray(self.record.floored(levels, chance))
