"""Keeping a message from advising a method that is in use, or that the data rule out.

Such advice stands in a sentence of its own, like "Try method='mps' or method='pwm'."
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.stats import CensoredData, FitError

from gevstats._estimators.table import METHODS, method_name
from gevstats._input import as_floats

_ADVICE = re.compile(r" (Try|Use|Compare with) ((?:method='[\w-]+'(?: or )?)+)([^.]*\.)")


def _can_fit(name: str, data: Any) -> bool:
    if isinstance(data, CensoredData):
        return METHODS[name].likelihood or not data.num_censored()
    if data is None or METHODS[name].reads != "pwms":
        return True
    values = np.sort(as_floats(data, "data"), axis=None)
    values = values[~np.isnan(values)]
    # With all values but one tied, the L-skewness is 1 or -1, which no GEV has.
    return bool(values.size > 2 and values[0] < values[-2] and values[1] < values[-1])


def suited(message: str, method: str, data: Any = None) -> str:
    """Return the message with only the advice that suits a fit by `method`, and these data."""
    used = METHODS[method_name(method)]

    def trimmed(sentence: re.Match[str]) -> str:
        verb, methods, rest = sentence.groups()
        names = re.findall(r"'([\w-]+)'", methods)
        kept = [f"method={n!r}" for n in names if METHODS[n] is not used and _can_fit(n, data)]
        return f" {verb} {' or '.join(kept)}{rest}" if kept else ""

    return _ADVICE.sub(trimmed, message)


@contextmanager
def suited_errors(method: Any, data: Any) -> Iterator[None]:
    """Apply `suited` to an error on its way out."""
    try:
        yield
    except (ValueError, FitError) as error:
        if _ADVICE.search(str(error)):
            error.args = (suited(str(error), method, data),)
        raise


def without_advice(message: str) -> str:
    """For a model that offers no choice of method."""
    return _ADVICE.sub("", message)
