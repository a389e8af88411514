"""From a column of text to numbers."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from gevstats._files.cells import Spelling, as_numbers_too
from gevstats._files.messages import code_option, first_cell
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import option

_GROUPING = " \xa0\u2009\u202f'\u2019"
_NUMBER = {
    decimal: re.compile(
        rf"[-+\u2212]?(?:(?:\d++|[1-9]\d?\d?(?:[{other}{_GROUPING}]\d{{3}})++)"
        rf"(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    )
    for decimal, other in (".,", ",.")
}
_TO_PLAIN = {
    decimal: str.maketrans(f"{decimal}\u2212", ".-", other + _GROUPING)
    for decimal, other in (".,", ",.")
}


def parse_values(cells: pd.Series[str], spelling: Spelling, separator: str) -> pd.Series[float]:
    """Floats, with NaN where a cell says that it has no value."""
    positions, distinct = pd.factorize(cells)
    words = ["" if spelling.is_missing(word) else word for word in distinct.tolist()]
    words = ["0" if word.casefold() in spelling.trace else word for word in words]
    decimal = spelling.decimal or _find_decimal(cells, words, separator)
    numbers = _to_floats(words, decimal)

    unreadable = ~np.isfinite(numbers) & np.array([bool(word) for word in words])
    if unreadable.any():
        wrong = cells[unreadable[positions]]
        raise ValueError(
            f"{first_cell(wrong)} is not a finite number with {decimal!r} as its decimal mark. "
            f"Correct it, or pass {code_option('missing', wrong.iloc[0][:60])} if it means no "
            f"value, or {option:trace=} if it means 0."
        )
    absent = _is_code(numbers, spelling.missing)
    numbers[_is_code(numbers, spelling.trace)] = 0
    numbers[absent] = np.nan
    return pd.Series(numbers[positions], index=cells.index, name=cells.name)


def _to_floats(words: list[str], decimal: str) -> np.ndarray:
    is_number, plain = _NUMBER[decimal].fullmatch, _TO_PLAIN[decimal]
    return np.array([float(word.translate(plain)) if is_number(word) else np.nan for word in words])


def _is_code(numbers: np.ndarray, codes: frozenset[str]) -> np.ndarray:
    return np.isin(numbers, [code for code in as_numbers_too(codes) if isinstance(code, float)])


def _find_decimal(cells: pd.Series[str], words: list[str], separator: str) -> str:
    """The decimal mark, from the first number that can be read in only one way."""
    marked = []
    for word in words:
        if "." in word or "," in word:
            marks = [mark for mark, number in _NUMBER.items() if number.fullmatch(word)]
            if len(marks) == 1:
                return marks[0]
            if marks:
                marked.append(word)
    with_comma = [word for word in marked if "," in word]
    if not marked or (separator == "," and not with_comma):
        return "."
    doubt = (
        f"{first_cell(cells[cells == (with_comma or marked)[0]].head(1))} may have decimals or "
        f"thousands. Name the decimal mark with {option:decimal='.'} or {option:decimal=','}."
    )
    # Semicolons come from places where a point groups thousands.
    if with_comma or separator == ";" or _suggests_thousands(words, marked):
        raise ValueError(doubt)
    warn(f"The point was read as a decimal mark, but {doubt}", RecordWarning)
    return "."


def _suggests_thousands(words: list[str], pointed: list[str]) -> bool:
    """Whether the numbers are all round like 154.000, or stand beside a whole one like 950."""
    return all(word.endswith("0") for word in pointed) or any(
        re.fullmatch(r"[1-9]\d\d", word) for word in words
    )
