"""Methods with their keywords, as `compare` and `simulate` take them and as tables name them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gevstats._estimators.table import METHODS, method_name
from gevstats._messages.wording import option


def method_label(name: str, kwds: Mapping[str, Any]) -> str:
    """Name a method with its plain options, such as 'hpwm(eta=2)'."""
    shown = [
        f"{key}={value}" if isinstance(value, int | float | np.number | tuple | str) else key
        for key, value in kwds.items()
        if value is not None and key not in METHODS["quantile"].options
    ]
    return f"{name}({', '.join(shown)})" if shown else name


def method_entries(methods: Any, shared: Mapping[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """Return each entry of `methods`, a name or a dict of keywords, as a name and its keywords."""
    if isinstance(methods, str | Mapping):
        methods = [methods]
    entries = []
    for entry in methods:
        own = entry if isinstance(entry, Mapping) else {"method": entry}
        kwds = {**shared, **own}
        if "method" not in kwds:
            raise ValueError(f"A dict in methods needs the key 'method'; got {entry!r}.")
        name = method_name(kwds.pop("method"))
        entries.append((name, kwds))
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
