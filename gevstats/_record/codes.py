"""Numbers that are likely to be codes for a missing value."""

from collections.abc import Iterable, Sequence

import numpy as np

from gevstats._messages import record_notes
from gevstats._messages.notes import value_subjects
from gevstats._messages.wording import listing
from gevstats._record.quality import far_values
from gevstats._types import Array

_NINES = [
    float("9" * whole + "." + "9" * decimals) for whole in range(2, 10) for decimals in range(4)
]
# The odd ones out are the ends of the 16-bit and 32-bit integers.
_CODES = [
    *_NINES,
    *np.negative(_NINES),
    -1,
    -9,
    -9.9,
    -9.99,
    -7777,
    -8888,
    -32768,
    -32767,
    32767,
    65535,
    -9.99e8,
    -(2**31),
    1 - 2**31,
]
_CODES += [float(np.float32(code)) for code in _CODES if abs(code) < 1e5]  # as NetCDF holds them
# Fill values, such as netCDF's 9.97e36, start at 1e20. A measurement can be as large in some units,
# but is not also this many times the next value. The limit allows for single precision.
_FILL, _FILL_GAP = 0.999e20, 1e5
_SORTED = np.unique(_CODES)
_NEIGHBOURS = 10
_MOST_CODES = 3  # that one record may have beyond its measurements


def _is_listed(values: Array) -> Array:
    """As `np.isin` with the codes, but several times as fast on a map."""
    listed = np.asarray((values <= -1) | (values >= 99))
    some = np.asarray(values)[listed]
    listed[listed] = _SORTED.take(np.searchsorted(_SORTED, some), mode="clip") == some
    return listed


def _fills(values: Array) -> Array:
    sizes, fills = np.abs(values, dtype=float), np.zeros(values.shape, dtype=bool)
    while True:
        top = np.fmax.reduce(sizes, initial=0, where=~fills)
        # One fill value may come in single precision and in double.
        at_top = ~fills & (sizes >= (1 - 1e-6) * top)
        below = np.fmax.reduce(sizes, initial=0, where=~(fills | at_top))
        found = at_top & (top >= _FILL) & (top / _FILL_GAP >= below)
        if not found.any():
            return fills
        fills |= found


def mark_codes(values: Array) -> tuple[Array, Array]:
    """Mark the values that are surely codes, and the other codes that lie apart from their series.

    Each series runs along the first axis.
    """
    fills, listed = _fills(values), _is_listed(values)
    measured = ~(fills | listed | np.isnan(values))
    values = values.astype(float, copy=False)
    low = np.min(values, axis=0, initial=np.inf, where=measured)
    high = np.max(values, axis=0, initial=-np.inf, where=measured)
    far = np.maximum(low - values, values - high) > high - low
    apart = listed & (((values < 0) & (low >= 0)) | (far & ((values < 0) | (values > 2 * high))))
    sure = fills | (apart & (values <= -999))
    return sure, apart & ~sure & measured.any(axis=0)


def may_hold_codes(low: Array, high: Array) -> Array:
    """Mark, by their ends, the series for which `mark_codes` is worth its time."""
    return np.asarray((low <= -_FILL) | (high >= _FILL) | _is_listed(low) | _is_listed(high))


def _repeated_apart(distinct: Array, counts: Array) -> Array:
    """Mark the largest values if they repeat, and lie further from the rest than those spread."""
    marked = np.zeros(distinct.size, dtype=bool)
    for i in range(max(distinct.size - _MOST_CODES, _NEIGHBOURS), distinct.size):
        if counts[i] > 1 and distinct[i] - distinct[i - 1] > distinct[i - 1] - distinct[0]:
            marked[i:] = True
    return marked


def _plainly_sound(values: Array) -> bool:
    """Tell it of a long record without sorting: both halves of its range hold many values."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if not -90 < low < high < _FILL or ((low <= -1 or high >= 99) and _is_listed(values).any()):
        return False
    middle, some = low / 2 + high / 2, values[:: values.size // 1000]
    halves = values[values > middle][:1000], some[some < middle]
    return all(np.unique(half).size > _MOST_CODES for half in halves)


def find_codes(values: Array) -> tuple[list[float], list[float]]:
    """The codes among the values that no gauge would measure, and those that are only doubtful."""
    if values.size > 10_000 and _plainly_sound(values):
        return [], []
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    sure, doubtful = mark_codes(distinct)
    measured = ~(sure | _is_listed(distinct))
    if measured.any():
        # An agency's own code shows as the only negative value, and a large one.
        doubtful |= measured & (distinct < -90) & ((distinct < 0).sum() == 1) & (distinct.size > 2)
        # Among the measurements, a code shows by being commoner than its neighbours.
        rest, rest_counts = distinct[measured], counts[measured]
        for i in np.flatnonzero(~(measured | sure)):
            place = int(np.searchsorted(rest, distinct[i]))
            usual = rest_counts[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS].max()
            if abs(distinct[i]) > 999:
                doubtful[i] |= counts[i] >= usual or place in (0, rest.size)
            else:
                doubtful[i] |= counts[i] >= 5 * usual
        doubtful[measured] |= _repeated_apart(rest, rest_counts)
        doubtful[measured] |= _repeated_apart(-rest[::-1], rest_counts[::-1])[::-1] & (rest != 0)
    return distinct[sure].tolist(), distinct[doubtful].tolist()


def _written(codes: Iterable[float]) -> list[str]:
    return [f"{code:.{6 if code % 1 or abs(code) >= _FILL else 10}g}" for code in codes]


def code_warning(codes: list[float]) -> str:
    return record_notes.CODE(value_subjects(codes), codes=" and ".join(_written(codes)))


def far_warnings(annual: Array, named: Sequence[float] = ()) -> list[str]:
    """No list of codes is complete, so judge annual values by distance, all but those `named`."""
    values = annual[~(np.isnan(annual) | np.isin(annual, named))]
    if not (values.size and (far := far_values(values[None])[0]).any()) or far.all():
        return []
    listed = listing(_written(np.unique(values[far])), 5)
    return [
        record_notes.FAR_VALUE(
            value_subjects(values[far]),
            values=listed,
            low=values[~far].min(),
            high=values[~far].max(),
        )
    ]
