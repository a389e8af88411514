"""Numbers that are likely to be codes for a missing value."""

import numpy as np

_NINES = [
    float("9" * whole + "." + "9" * decimals) for whole in range(2, 10) for decimals in range(4)
]
# -32768 and 32767 are the ends of a 16-bit integer, and 1e20 and beyond are netCDF fill values.
_CODES = [*_NINES, *np.negative(_NINES), -1, -9, -9.9, -9.99, -7777, -8888, -32768, -32767, 32767]
_FILL = 1e20
_NEIGHBOURS = 10


def find_codes(values: np.ndarray) -> tuple[list[float], list[float]]:
    """The codes among the values that no gauge would measure, and those that are only doubtful."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    is_code = np.isin(distinct, _CODES) | (np.abs(distinct) >= _FILL)
    # An agency's own code shows as the only negative value, and a large one.
    lone = (distinct < -90) & ((distinct < 0).sum() == 1) & (distinct.size > 2) & ~is_code
    rest, rest_counts = distinct[~is_code], counts[~is_code]
    if not rest.size:
        return [code for code in distinct.tolist() if code <= -999], []
    low, high = rest[0], rest[-1]

    certain, doubtful = [], distinct[lone].tolist()
    for code, count in zip(distinct[is_code].tolist(), counts[is_code], strict=True):
        gap = max(low - code, code - high)
        apart = code < 0 <= low or (gap > high - low and (code < 0 or code > 2 * high))
        # Within the range of the record, a code shows by being commoner than its neighbours.
        place = int(np.searchsorted(rest, code))
        usual = rest_counts[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS].max()
        common = (count >= usual or gap > 0) if abs(code) > 999 else count >= 5 * usual
        if apart and (code <= -999 or code >= _FILL):
            certain.append(code)
        elif apart or common:
            doubtful.append(code)
    return certain, doubtful
