"""From cells of text to numbers, whatever their decimal mark, their codes and their marks."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from gevstats._files.cells import Spelling, as_numbers_too
from gevstats._files.messages import code_option, first_cell
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option
from gevstats._types import Array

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
_FIGURES = r"[-+\u2212]?[.,]?\d(?:[\d.,]*\d)?"
# A lone k means thousands, and O, l and I are slips for digits.
_MARKED = re.compile(rf"({_FIGURES}) ?(?![kKoOlI]+$)([*#?!\u2020]{{1,3}}|[A-Za-z]+)")
_BOUND = re.compile(rf"([<>\u2264\u2265]=?) ?{_FIGURES}.*|{_FIGURES} ?([+<>])")


def _unmarked(word: str, spelling: Spelling) -> tuple[str, str]:
    """Return what to read as a number, or nothing for no value, and any mark that it had."""
    if spelling.is_missing(word):
        return "", ""
    if word.casefold() in spelling.trace:
        return "0", ""
    if word[0].isdecimal() and word[-1].isdecimal():
        return word, ""
    if (bound := _BOUND.fullmatch(word)) and (bound[1] or bound[2]) in spelling.missing_flags:
        return "", ""
    if not (marked := _MARKED.fullmatch(word)):
        return word, ""
    return ("", "") if marked[2].casefold() in spelling.missing_flags else (marked[1], marked[2])


def _unreadable(cells: pd.Series[str], decimal: str) -> ValueError:
    missing = code_option("missing", cells.iloc[0][:60])
    if _BOUND.fullmatch(cells.iloc[0]):
        return ValueError(
            f"{first_cell(cells)} is a bound, and no value. To fit it as censored, give it to "
            f"with_history as a range. To leave it out, which biases the fit, pass {missing}."
        )
    return ValueError(
        f"{first_cell(cells)} is not a finite number with {decimal!r} as its decimal mark. "
        f"Correct it, or pass {missing} if it means no value, or {option:trace=} if it means 0."
    )


def parse_values(
    cells: pd.Series[str], spelling: Spelling, separator: str
) -> tuple[pd.Series[float], dict[str, int]]:
    """Return floats, with NaN where a cell says that it has no value, and each mark's count."""
    positions, distinct = pd.factorize(cells)
    pairs = [_unmarked(word, spelling) for word in distinct.tolist()]
    words = [word for word, _ in pairs]
    decimal = spelling.decimal or _find_decimal(cells, words, separator)
    numbers = _to_floats(words, decimal)

    unreadable = ~np.isfinite(numbers) & np.array([bool(word) for word in words])
    if unreadable.any():
        raise _unreadable(cells[unreadable[positions]], decimal)
    absent = _is_code(numbers, spelling.missing)
    numbers[_is_code(numbers, spelling.trace)] = 0
    numbers[absent] = np.nan
    marks: dict[str, int] = {}
    for (_, mark), count in zip(pairs, np.bincount(positions) * ~absent, strict=True):
        if mark and count:
            marks[mark] = marks.get(mark, 0) + int(count)
    return pd.Series(numbers[positions], cells.index, name=cells.name, copy=False), marks


def warn_of_marks(marks: dict[str, int]) -> None:
    if marks:
        warn(
            f"Values with a mark are kept as they stand: "
            f"{listing(f'{count} with {mark[:40]!r}' for mark, count in marks.items())}. If a mark "
            f"means no value, name it in {option:missing_flags=}.",
            RecordWarning,
        )


def _to_floats(words: list[str], decimal: str) -> Array:
    is_number, plain = _NUMBER[decimal].fullmatch, _TO_PLAIN[decimal]
    return np.array([float(word.translate(plain)) if is_number(word) else np.nan for word in words])


def _is_code(numbers: Array, codes: frozenset[str]) -> Array:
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
    example = cells[cells.str.contains((with_comma or marked)[0], regex=False)].head(1)
    warning = (
        f"{first_cell(example)} may have decimals or "
        f"thousands. Name the decimal mark with {option:decimal='.'} or {option:decimal=','}."
    )
    # Semicolons come from places where a point groups thousands.
    if with_comma or separator == ";" or _suggests_thousands(words, marked):
        raise ValueError(warning)
    warn(f"The point was read as a decimal mark, but {warning}", RecordWarning)
    return "."


def _suggests_thousands(words: list[str], pointed: list[str]) -> bool:
    """Whether the numbers are all round like 154.000, or stand beside a whole one like 950."""
    return all(word.endswith("0") for word in pointed) or any(
        re.fullmatch(r"[1-9]\d\d", word) for word in words
    )
