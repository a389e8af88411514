"""Methods with their keywords, as `compare` and `simulate` take them and as tables name them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from gevstats._estimators.table import METHODS, method_name
from gevstats._messages.wording import option

_IN_WORDS = {
    "mle": "maximum likelihood",
    "gmle": "maximum likelihood with priors",
    "mps": "maximum product of spacings",
    "pwm": "L-moments",
    "lmom": "L-moments",
    "pwm-raynal": "probability weighted moments",
    "hpwm": "higher probability weighted moments",
    "mom": "moments",
    "mm": "moments",
    "pwm-hosking": "approximate L-moments",
    "pwm-approx": "approximate L-moments",
    "hpwm-approx": "approximate higher probability weighted moments",
    "mom-approx": "approximate moments",
    "quantile": "matched quantiles",
    "entropy": "maximum entropy (Gumbel)",
    "cml": "corrected likelihood (Gumbel)",
    "mix": "mixed moments (Gumbel)",
}
_FIT = re.compile(r"\b(genextreme_kappa|gevmin)(?: by ([a-z-]+(?:\(.*?\)+)?)|(?= pooled))")


def method_label(name: str, kwds: Mapping[str, Any]) -> str:
    """Name a method with its plain options, such as 'hpwm(eta=2)'."""
    shown = [
        f"{key}={value}" if isinstance(value, int | float | np.number | tuple | str) else key
        for key, value in kwds.items()
        if value is not None and key not in METHODS["quantile"].options
    ]
    return f"{name}({', '.join(shown)})" if shown else name


def spelled_out(label: str) -> str:
    """Turn 'pwm(fkappa=0)' into 'L-moments (kappa fixed at 0)'."""
    name, _, options = label.partition("(")
    options = re.sub(r"\bf(kappa|loc|scale)=", r"\1 fixed at ", options)
    return _IN_WORDS.get(name, name) + f" ({options}" * (options not in ("", "prior)"))


def for_client(title: str) -> str:
    """Name a title's distribution and estimator in words, and not as the code does."""

    def words(match: re.Match[str]) -> str:
        name = "GEV for minima" if match[1] == "gevmin" else "GEV"
        return f"{name}, {spelled_out(match[2])}" if match[2] else name

    return _FIT.sub(words, title).replace("with loc ", "with location ")


def method_entries(methods: Any, shared: Mapping[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """Return each entry of `methods`, a name or a dict of keywords, as a name and its keywords."""
    entries = []
    for entry in [methods] if isinstance(methods, str | Mapping) else methods:
        kwds = {**shared, **(entry if isinstance(entry, Mapping) else {"method": entry})}
        if "method" not in kwds:
            raise ValueError(f"A dict in methods needs the key 'method'; got {entry!r}.")
        entries.append((method_name(kwds.pop("method")), kwds))
    if not entries:
        raise ValueError("methods is empty. Name at least one, such as 'pwm'.")
    return entries


def takes_quantiles(method: str) -> bool:
    return METHODS[method_name(method)].reads == "quantiles"


def require_observations(method: str) -> None:
    """Refuse the one estimator that cannot be given a record."""
    if takes_quantiles(method):
        raise ValueError(
            f"{option:method='quantile'} takes quantiles, not observations. Choose another, or "
            "give quantiles to from_quantiles in Python."
        )


def own_label(name: str, kwds: Mapping[str, Any], shared: Mapping[str, Any]) -> str:
    """Label a row by what sets it apart, leaving out the keywords that all rows share."""
    own = {
        key: value for key, value in kwds.items() if key not in shared or shared[key] is not value
    }
    return method_label(name, own)
