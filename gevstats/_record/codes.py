"""Numbers that are likely to be codes for a missing value."""

import numpy as np

from gevstats import _cautions

_NINES = [
    float("9" * whole + "." + "9" * decimals) for whole in range(2, 10) for decimals in range(4)
]
# -32768, 32767 and 65535 are the ends of the 16-bit integers.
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
]
_CODES += [float(np.float32(code)) for code in _CODES if abs(code) < 1e5]  # as NetCDF holds them
# Fill values, such as netCDF's 9.97e36, start at 1e20. A measurement can be as large in some units,
# but is not also this many times the next value. The limit allows for single precision.
_FILL, _FILL_GAP = 0.999e20, 1e5
_NEIGHBOURS = 10


def _smallest_fill(distinct: np.ndarray) -> float:
    """The size from which these values are fill values, or infinity if none is."""
    sizes = np.unique(np.append(0, np.abs(distinct)))
    smallest = np.inf
    for size in sizes[sizes >= _FILL][::-1]:
        # One fill value may come in single precision and in double.
        if size < _FILL_GAP * sizes[sizes < (1 - 1e-6) * size][-1]:
            break
        smallest = size
    return smallest


def find_codes(values: np.ndarray) -> tuple[list[float], list[float]]:
    """The codes among the values that no gauge would measure, and those that are only doubtful."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    is_fill = np.abs(distinct) >= _smallest_fill(distinct)
    is_code = np.isin(distinct, _CODES) | is_fill
    # An agency's own code shows as the only negative value, and a large one.
    lone = (distinct < -90) & ((distinct < 0).sum() == 1) & (distinct.size > 2) & ~is_code
    rest, rest_counts = distinct[~is_code], counts[~is_code]
    if not rest.size:
        return distinct[is_fill | (distinct <= -999)].tolist(), []
    low, high = rest[0], rest[-1]

    certain, doubtful = [], distinct[lone].tolist()
    for code, count in zip(distinct[is_code].tolist(), counts[is_code], strict=True):
        gap = max(low - code, code - high)
        apart = code < 0 <= low or (gap > high - low and (code < 0 or code > 2 * high))
        # Within the range of the record, a code shows by being commoner than its neighbours.
        place = int(np.searchsorted(rest, code))
        usual = rest_counts[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS].max()
        common = (count >= usual or gap > 0) if abs(code) > 999 else count >= 5 * usual
        if abs(code) >= _FILL or (apart and code <= -999):
            certain.append(code)
        elif apart or common:
            doubtful.append(code)
    return certain, doubtful


def code_caution(codes: list[float]) -> str:
    return _cautions.CODE(
        codes=" and ".join(
            f"{code:.{6 if code % 1 or abs(code) >= _FILL else 10}g}" for code in codes
        )
    )
