"""Putting a status into words: errors and warnings for one series, counts for a batch."""

from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import numpy as np
from scipy.stats import FitError

from gevstats import _status
from gevstats._fitting.advice import suited
from gevstats._status import CAUSES
from gevstats._types import Array, Estimate
from gevstats._warnings import warn


def _gravest(status: Array) -> Array:
    """Return the position of the highest flag, counted from 1; 0 where there is none."""
    return np.asarray(np.frexp(np.asarray(status, dtype=float))[1])


def status_codes(status: Array) -> Array:
    """Return the code of each series' gravest cause; 0 where there is none."""
    codes = np.zeros(32, dtype=np.int8)
    for flag, cause in CAUSES.items():
        codes[flag.bit_length()] = cause.code
    return np.asarray(codes[_gravest(status)])


def refuse(status: int, detail: str) -> NoReturn:
    """Raise the error for a series that has no fit."""
    flag = 1 << (int(status).bit_length() - 1)
    error = FitError if flag == _status.NO_CONVERGENCE else ValueError
    raise error(f"No fit, because {CAUSES[flag].meaning} ({detail}). {CAUSES[flag].remedy}")


def _bound_detail(kappa: float) -> str:
    if kappa == 1:
        return " (the likelihood rises all the way to kappa = 1, and is unbounded beyond)"
    if kappa == -1:
        return " (the likelihood rises all the way to kappa = -1, often because of ties)"
    return f" (kappa = {kappa:g})"


def cautions(estimate: Estimate) -> tuple[str, ...]:
    """Return a sentence and a remedy for each reason why one fit needs care."""
    return tuple(
        f"{cause.meaning[0].upper()}{cause.meaning[1:]}"
        f"{_bound_detail(estimate.kappa) if flag == _status.ON_BOUND else ''}. {cause.remedy}"
        for flag, cause in reversed(CAUSES.items())
        if estimate.status & flag and flag < _status.FAILED
    )


def warn_single(estimate: Estimate, method: str, data: Any = None) -> None:
    if 0 < estimate.status < _status.FAILED:
        warn(suited(" ".join(cautions(estimate)), method, data))


def warn_batch(status: Array, method: str) -> None:
    warn_counts(status, partial(suited, method=method))


def warn_counts(status: Array, suit: Callable[[str], str]) -> None:
    """Give one warning with counts by cause. A NaN that the caller let propagate needs none."""
    marked = status[(status != 0) & (status != _status.MISSING)]
    if not marked.size:
        return
    failed = marked >= _status.FAILED
    marked = np.where(failed, 1 << (_gravest(marked) - 1), marked)
    lines = [
        f"\n- {count} {'with no fit' if flag >= _status.FAILED else 'to use with care'}: "
        f"{cause.meaning}. {suit(cause.remedy)}"
        for flag, cause in reversed(CAUSES.items())
        if (count := np.count_nonzero(marked & flag))
    ]
    warn(
        f"Of {status.size} series, {failed.sum()} have no fit and are NaN, and "
        f"{(~failed).sum()} need care.{''.join(lines)}"
    )
