"""Putting a status into words: errors and warnings for one series, counts for a batch."""

from typing import Any, NoReturn

import numpy as np
from scipy.stats import CensoredData, FitError

from gevstats._estimators.table import METHODS, method_name
from gevstats._input.values import as_floats
from gevstats._messages import input_notes, statuses
from gevstats._messages.notes import Note
from gevstats._messages.raising import warn, warn_each
from gevstats._messages.statuses import STATUSES
from gevstats._messages.wording import Message, Scope
from gevstats._types import Array, Estimate


def _can_fit(name: str, data: Any) -> bool:
    """Tell whether a method could fit the data. Any could, where they are None."""
    if isinstance(data, CensoredData):
        return METHODS[name].likelihood or not data.num_censored()
    if data is None or METHODS[name].reads != "pwms":
        return True
    values = np.sort(as_floats(data, "data"), axis=None)
    values = values[~np.isnan(values)]
    # With all values but one tied, the L-skewness is 1 or -1, which no GEV has.
    return bool(values.size > 2 and values[0] < values[-2] and values[1] < values[-1])


def scope_of(method: str, data: Any = None) -> Scope:
    """Return what a message may advise: not the method in use, nor one that the data rule out."""

    def usable(name: str) -> bool:
        in_use = METHODS[name] is METHODS[method_name(method)]
        return not in_use and _can_fit(name, data)

    return Scope(usable)


def _gravest(status: Array) -> Array:
    """Return the position of the highest flag, counted from 1; 0 where there is none."""
    _, exponent = np.frexp(np.asarray(status, dtype=float))
    return np.asarray(exponent, dtype=np.int64)  # A flag may lie beyond 32 bits.


def status_codes(status: Array) -> Array:
    """Return the code of each series' gravest status; 0 where there is none."""
    codes = np.zeros(64, dtype=np.int8)  # by the position of a flag in an int64
    for flag, entry in STATUSES.items():
        codes[flag.bit_length()] = entry.code
    return np.asarray(codes[_gravest(status)])


def flags_of_codes(codes: Array) -> Array:
    """Return the flag that each of a grid's codes stands for."""
    flags = np.zeros(np.iinfo(np.int8).max, dtype=np.int64)
    for flag, entry in STATUSES.items():
        flags[entry.code] = flag
    return np.asarray(flags[codes])


def refuse(status: int, detail: str) -> NoReturn:
    """Raise the error for a series that has no fit."""
    gravest_flag = 1 << (int(status).bit_length() - 1)
    error = FitError if gravest_flag == statuses.NO_CONVERGENCE else ValueError
    entry = STATUSES[gravest_flag]
    raise error(Message(f"No fit, because {entry.meaning} ({detail}).", *entry.remedies))


def _bound_detail(kappa: float) -> str:
    """Say which bound of kappa a fit lies on."""
    if kappa == 1:
        return "the likelihood rises all the way to kappa = 1, and is unbounded beyond"
    if kappa == -1:
        return "the likelihood rises all the way to kappa = -1, often because of ties"
    return f"kappa = {kappa:g}"


def status_warnings(status: int, kappa: float, scope: Scope) -> list[Note]:
    """Return a note for each reason why one fit needs care, the gravest first."""
    notes = []
    for flag, entry in reversed(STATUSES.items()):
        if flag >= statuses.FAILED or not status & flag:
            continue
        clause = entry.meaning
        if flag == statuses.ON_BOUND:
            clause += f" ({_bound_detail(kappa)})"
        sentence = f"{clause[0].upper()}{clause[1:]}."
        notes.append(entry(sentence=sentence)._within(scope))
    return notes


def warn_single(estimate: Estimate, scope: Scope) -> None:
    """Warn of each reason why one fit needs care."""
    if 0 < estimate.status < statuses.FAILED:
        warn_each(status_warnings(estimate.status, estimate.kappa, scope))


def _bullet(flag: int, count: int, scope: Scope) -> str:
    """Return the line of a batch's warning for the series with one status."""
    entry = STATUSES[flag]
    note = entry(sentence=f"{entry.meaning}.")._within(scope)
    outcome = "with no fit" if flag >= statuses.FAILED else "to use with care"
    return f"- {count} {outcome}: {note} [{note.name}]"


def warn_batch(status: Array, scope: Scope) -> None:
    """Give one warning with counts by status. A NaN that the caller let propagate needs none."""
    marked = status[(status != 0) & (status != statuses.MISSING)]
    if not marked.size:
        return
    failed = marked >= statuses.FAILED
    # A series with no fit counts once, under its gravest status.
    marked = np.where(failed, 1 << (_gravest(marked) - 1), marked)
    bullets = []
    for flag in reversed(STATUSES):
        count = int(np.count_nonzero(marked & flag))
        if count:
            bullets.append(_bullet(flag, count, scope))
    note = input_notes.SERIES_NEED_CARE(
        size=status.size,
        n_failed=failed.sum(),
        n_flagged=(~failed).sum(),
        bullets="\n".join(bullets),
    )
    warn(note)
