"""Numbers that are likely to be codes for a missing value."""

from collections.abc import Sequence

import numpy as np

from gevstats._messages import record_notes
from gevstats._messages.notes import Note, value_subjects
from gevstats._messages.wording import listing
from gevstats._record.quality import far_values
from gevstats._types import Array

_NINES = [
    float("9" * whole + "." + "9" * decimals) for whole in range(2, 10) for decimals in range(4)
]
_OTHER_CODES = [-1, -9, -9.9, -9.99, -7777, -8888, -9.99e8]
_ENDS_OF_INTEGERS = [-32768, -32767, 32767, 65535, -(2**31), 1 - 2**31]  # of 16 and 32 bits
_CODES = [*_NINES, *np.negative(_NINES), *_OTHER_CODES, *_ENDS_OF_INTEGERS]
_CODES += [float(np.float32(code)) for code in _CODES if abs(code) < 1e5]  # as NetCDF holds them
_SORTED_CODES = np.unique(_CODES)
# Fill values, such as netCDF's 9.97e36, start at 1e20. A measurement can be as large in some units,
# but is not also this many times the next value. The limit allows for single precision.
_FILL = 0.999e20
_FILL_GAP = 1e5
_CERTAIN_CODE = -999  # A listed code this low is certain, if it lies apart from the rest.
_OWN_CODE = -90  # A lone negative value below this may be an agency's own code.
_NEIGHBOURS = 10  # values on each side, with whose counts that of a code is compared
_COMMONER = 5  # times its commonest neighbour's count, that a code of three digits or fewer needs
_MOST_CODES = 3  # that one record may have beyond its measurements
_LONG_RECORD = 10_000  # values, above which a sound record is spared the sorting
_SAMPLE = 1000  # values, in which a long record must show its variety


def _is_listed(values: Array) -> Array:
    """Mark the listed codes, as `np.isin` would, but several times as fast on a map."""
    listed = np.asarray((values <= -1) | (values >= 99))  # No code lies between.
    candidates = np.asarray(values)[listed]
    next_code = _SORTED_CODES.take(np.searchsorted(_SORTED_CODES, candidates), mode="clip")
    listed[listed] = next_code == candidates
    return listed


def _fills(values: Array) -> Array:
    """Mark the fill values of each series, from the largest down."""
    sizes = np.abs(values, dtype=float)
    fills = np.zeros(values.shape, dtype=bool)
    while True:
        top = np.fmax.reduce(sizes, initial=0, where=~fills)
        # One fill value may come in single precision and in double.
        at_top = ~fills & (sizes >= (1 - 1e-6) * top)
        below = np.fmax.reduce(sizes, initial=0, where=~(fills | at_top))
        new_fills = at_top & (top >= _FILL) & (top / _FILL_GAP >= below)
        if not new_fills.any():
            return fills
        fills |= new_fills


def _lone_negative(values: Array, measured: Array, low: Array, high: Array) -> Array:
    """Mark the value that is its series' only negative one, and a large one."""
    if not (low < _OWN_CODE).any():
        return np.zeros(values.shape, dtype=bool)
    next_lowest = np.min(values, axis=0, initial=np.inf, where=measured & (values > low))
    alone = (low < _OWN_CODE) & (next_lowest >= 0) & (next_lowest < high)
    return np.asarray(alone & (values == low))


def mark_codes(values: Array) -> tuple[Array, Array]:
    """Mark the values that are surely codes, and the other codes that lie apart from their series.

    Each series runs along the first axis.
    """
    fills = _fills(values)
    listed = _is_listed(values)
    measured = ~(fills | listed | np.isnan(values))
    values = values.astype(float, copy=False)
    low = np.min(values, axis=0, initial=np.inf, where=measured)
    high = np.max(values, axis=0, initial=-np.inf, where=measured)

    negative = values < 0
    far = np.maximum(low - values, values - high) > high - low
    wrong_sign = negative & (low >= 0)
    wrong_size = far & (negative | (values > 2 * high))
    apart = listed & (wrong_sign | wrong_size)
    certain = fills | (apart & (values <= _CERTAIN_CODE))
    suspected = apart | _lone_negative(values, measured, low, high)
    return certain, suspected & ~certain & measured.any(axis=0)


def may_hold_codes(low: Array, high: Array) -> Array:
    """Mark, by their ends, the series for which `mark_codes` is worth its time."""
    return np.asarray((low < _OWN_CODE) | (high >= _FILL) | _is_listed(low) | _is_listed(high))


def _repeated_apart(distinct: Array, counts: Array) -> Array:
    """Mark the largest values if they repeat, and lie further from the rest than those spread."""
    marked = np.zeros(distinct.size, dtype=bool)
    for i in range(max(distinct.size - _MOST_CODES, _NEIGHBOURS), distinct.size):
        gap = distinct[i] - distinct[i - 1]
        spread = distinct[i - 1] - distinct[0]
        if counts[i] > 1 and gap > spread:
            marked[i:] = True
    return marked


def _plainly_sound(values: Array) -> bool:
    """Is a long record free of codes? It is if many values lie on each side of its midrange."""
    low = np.fmin.reduce(values)
    high = np.fmax.reduce(values)
    if not _OWN_CODE < low < high < _FILL:
        return False
    reaches_codes = low <= -1 or high >= 99
    if reaches_codes and _is_listed(values).any():
        return False
    middle = low / 2 + high / 2
    above = values[values > middle][:_SAMPLE]
    thinned = values[:: values.size // _SAMPLE]
    below = thinned[thinned < middle]
    return np.unique(above).size > _MOST_CODES and np.unique(below).size > _MOST_CODES


def _stands_out(code: float, count: int, measured: Array, measured_counts: Array) -> bool:
    """Does a listed code stand out from the ascending measurements, by being commoner?"""
    place = int(np.searchsorted(measured, code))
    neighbours = slice(max(place - _NEIGHBOURS, 0), place + _NEIGHBOURS)
    usual = measured_counts[neighbours].max()
    if abs(code) > 999:
        beyond_all = place in (0, measured.size)
        return bool(count >= usual or beyond_all)
    return bool(count >= _COMMONER * usual)


def _unlisted_codes(measured: Array, counts: Array) -> Array:
    """Mark the distinct, ascending values that repeat far from the rest, at either end."""
    high = _repeated_apart(measured, counts)
    low = _repeated_apart(-measured[::-1], counts[::-1])[::-1]
    return np.asarray(high | (low & (measured != 0)))


def find_codes(values: Array) -> tuple[list[float], list[float]]:
    """Return the codes that no gauge would measure, and the values only suspected to be codes."""
    if values.size > _LONG_RECORD and _plainly_sound(values):
        return [], []
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    certain, suspected = mark_codes(distinct)
    is_measured = ~(certain | _is_listed(distinct))
    if is_measured.any():
        measured = distinct[is_measured]
        measured_counts = counts[is_measured]
        for i in np.flatnonzero(~(is_measured | certain)):
            suspected[i] |= _stands_out(distinct[i], counts[i], measured, measured_counts)
        suspected[is_measured] |= _unlisted_codes(measured, measured_counts)
    return distinct[certain].tolist(), distinct[suspected].tolist()


def _written(value: float) -> str:
    """Write a whole number with all its digits, and any other value with six."""
    if value % 1 or abs(value) >= _FILL:
        return f"{value:.6g}"
    return f"{value:.10g}"


def code_warning(codes: list[float]) -> Note:
    """Return the note on values that look like codes."""
    return record_notes.CODE(value_subjects(codes), codes=" and ".join(map(_written, codes)))


def far_warnings(annual: Array, named: Sequence[float] = ()) -> list[Note]:
    """Return a note on the annual values that lie far from the rest, but for those `named`.

    No list of codes is complete, so values are judged by their distance too.
    """
    values = annual[~(np.isnan(annual) | np.isin(annual, named))]
    if not values.size:
        return []
    far = far_values(values[None])[0]
    if not far.any() or far.all():
        return []
    note = record_notes.FAR_VALUE(
        value_subjects(values[far]),
        values=listing(map(_written, np.unique(values[far])), 5),
        low=values[~far].min(),
        high=values[~far].max(),
    )
    return [note]
