"""Putting a status into words: errors and warnings for one series, counts for a batch."""

from typing import Any, NoReturn

import numpy as np
from scipy.stats import CensoredData, FitError

from gevstats._estimators.table import METHODS, method_name
from gevstats._input.values import as_floats
from gevstats._messages import statuses
from gevstats._messages.raising import warn, warn_each
from gevstats._messages.statuses import STATUSES
from gevstats._messages.wording import Message, Scope
from gevstats._types import Array, Estimate


def _can_fit(name: str, data: Any) -> bool:
    if isinstance(data, CensoredData):
        return METHODS[name].likelihood or not data.num_censored()
    if data is None or METHODS[name].reads != "pwms":
        return True
    values = np.sort(as_floats(data, "data"), axis=None)
    values = values[~np.isnan(values)]
    # With all values but one tied, the L-skewness is 1 or -1, which no GEV has.
    return bool(values.size > 2 and values[0] < values[-2] and values[1] < values[-1])


def scope_of(method: str, data: Any = None) -> Scope:
    """No message may advise the method that is in use, or one that the data rule out."""
    return Scope(
        lambda name: METHODS[name] is not METHODS[method_name(method)] and _can_fit(name, data)
    )


def _gravest(status: Array) -> Array:
    """Return the position of the highest flag, counted from 1; 0 where there is none."""
    return np.asarray(np.frexp(np.asarray(status, dtype=float))[1])


def status_codes(status: Array) -> Array:
    """Return the code of each series' gravest cause; 0 where there is none."""
    codes = np.zeros(64, dtype=np.int8)
    for flag, cause in STATUSES.items():
        codes[flag.bit_length()] = cause.code
    return np.asarray(codes[_gravest(status)])


def refuse(status: int, detail: str) -> NoReturn:
    """Raise the error for a series that has no fit."""
    flag = 1 << (int(status).bit_length() - 1)
    error = FitError if flag == statuses.NO_CONVERGENCE else ValueError
    cause = STATUSES[flag]
    raise error(Message(f"No fit, because {cause.meaning} ({detail}).", *cause.remedies))


def _bound_detail(kappa: float) -> str:
    if kappa == 1:
        return " (the likelihood rises all the way to kappa = 1, and is unbounded beyond)"
    if kappa == -1:
        return " (the likelihood rises all the way to kappa = -1, often because of ties)"
    return f" (kappa = {kappa:g})"


def status_warnings(status: int, kappa: float, scope: Scope) -> list[str]:
    """Return a sentence and a remedy for each reason why one fit needs care."""
    warnings = []
    for flag, cause in reversed(STATUSES.items()):
        if status & flag and flag < statuses.FAILED:
            detail = _bound_detail(kappa) if flag == statuses.ON_BOUND else ""
            sentence = f"{cause.meaning[0].upper()}{cause.meaning[1:]}{detail}."
            warnings.append(cause(sentence=sentence).within(scope))
    return warnings


def warn_single(estimate: Estimate, scope: Scope) -> None:
    if 0 < estimate.status < statuses.FAILED:
        warn_each(status_warnings(estimate.status, estimate.kappa, scope))


def warn_batch(status: Array, scope: Scope) -> None:
    """Give one warning with counts by cause. A NaN that the caller let propagate needs none."""
    marked = status[(status != 0) & (status != statuses.MISSING)]
    if not marked.size:
        return
    failed = marked >= statuses.FAILED
    marked = np.where(failed, 1 << (_gravest(marked) - 1), marked)
    lines = [
        f"\n- {count} {'with no fit' if flag >= statuses.FAILED else 'to use with care'}: "
        f"{cause(sentence=f'{cause.meaning}.').within(scope)}"
        for flag, cause in reversed(STATUSES.items())
        if (count := np.count_nonzero(marked & flag))
    ]
    warn(
        f"Of {status.size} series, {failed.sum()} have no fit and are NaN, and "
        f"{(~failed).sum()} need care.{''.join(lines)}"
    )
