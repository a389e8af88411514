"""What a file says about its values: their unit, and marks such as "accumulated" or "suspect"."""

import re

import numpy as np
import pandas as pd

from gevstats._files.cells import LAST_WORD, NUMBER_LIKE, SAMPLE_ROWS, Spelling, mostly
from gevstats._files.delimited import TextTable
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option
from gevstats._types import Array

_UNIT = (
    r"(?:0[.,]0*1 ?|tenths of )?"
    r"(?:(?:m|ft|l)(?:\^?[3\xb3])?/s(?:ec)?|m3 ?s-1|[mc]m/(?:h|hr|d|day)|ml/d|km/h|cfs|cms|cumecs"
    r"|cubic (?:feet|met(?:re|er)s) per second|(?:milli|centi)?met(?:re|er)s|feet|inch(?:es)?"
    r"|(?:\xb0|deg(?:rees?)? ?)(?:celsius|fahrenheit|[cf])|hpa|mph|knots|mm|cm|ft|in|m)"
)
_ALONE = re.compile(rf"[(\[]?({_UNIT})[)\]]?", re.IGNORECASE)
_IN_HEADING = re.compile(rf"[(\[]({_UNIT})[)\]]", re.IGNORECASE)
_IN_WORDS = re.compile(rf"(?:\bin |, |[(\[])({_UNIT})(?![\w/]| \d)", re.IGNORECASE)
_KEY = r"(?:units?|unit_of_measure|einheit|unit\xe9|unidad)"
_AS_DETAIL = re.compile(rf"\b{_KEY}[\s:;,=\"]+({_UNIT})[\s;,\"]*$", re.IGNORECASE)

FLAG_HEADING = re.compile(
    r"(?:.*[ _])?(?:flags?|[mq]flag|quality(?:[ _]code)?|qual|qualifiers?"
    r"|qc|qn(?:_\d)?|cd|sym|symbol|grade)"
    r"|.*_attributes|.*flag"
    r"|.*(?:period over which|days? of accum).*",
    re.IGNORECASE,
)
_SHORT_MARK = re.compile(r"[A-Za-z*<>][\w:<>*]{0,3}")
_RARE = 0.05  # of the values, or one of them
_MOST = 200  # marked values kept from each end, since pandas copies `attrs` at every step


def find_unit(table: TextTable, column: str) -> str | None:
    """Look in the heading, a column or row of units, a line about the column, and the details."""
    cells = table.cells
    if found := _IN_HEADING.search(column):
        return found[1]
    for name in cells.columns:
        if re.fullmatch(_KEY, name, re.IGNORECASE):
            stated = {word.strip() for word in cells[name].unique()} - {""}
            if len(stated) == 1:
                return str(stated.pop())

    position = list(cells.columns).index(column)
    # USGS explains 51588_00060_00003 on a line that has spaces for the underscores.
    heading = r"[_\s]+".join(map(re.escape, column.split("_")))
    about = re.compile(rf"[#\s]*(?:[-\d ]+ )?{heading}[\s:=]", re.IGNORECASE)
    clues = [
        *(_ALONE.fullmatch(row[position]) for row in table.below_header if len(row) > position),
        *(_IN_WORDS.search(line) for line in table.above if about.match(line)),
        *map(_AS_DETAIL.search, table.above),
    ]
    return next((clue[1] for clue in clues if clue), None)


def is_flag_column(name: str, cells: pd.DataFrame) -> bool:
    if FLAG_HEADING.fullmatch(name) or (name.upper().startswith("Q_") and name[2:] in cells):
        return True
    sample = [cell.strip() for cell in cells[name].head(SAMPLE_ROWS)]
    return name.startswith("column ") and (mostly(_SHORT_MARK, sample) or not any(sample))


def _columns_about(column: str, cells: pd.DataFrame, any_words: bool = False) -> list[str]:
    """The flag columns that name this one, or that follow it before the next column of numbers."""
    names, following = list(cells.columns), []
    for name in names[names.index(column) + 1 :]:
        if is_flag_column(name, cells):
            following.append(name)
        elif mostly(NUMBER_LIKE, map(str.strip, cells[name].head(SAMPLE_ROWS))):
            break
        elif any_words:
            following.append(name)
    stem = re.compile(rf"(?:q_)?{re.escape(re.sub(r' ?[(].*', '', column))}(?:[ _]\w+|flag)?", re.I)
    naming = [
        name
        for name in names
        if name != column and stem.fullmatch(name) and is_flag_column(name, cells)
    ]
    return naming or following


def rare_marks(cells: pd.DataFrame, values: "pd.Series[float]") -> dict[int, str]:
    """Return, by row, the marks that few values have."""
    marks: dict[int, str] = {}
    for name in _columns_about(str(values.name), cells):
        counts = cells[name][values.notna().to_numpy()].value_counts()
        few = counts.index[1:][counts.iloc[1:] <= max(1, _RARE * values.count())]
        rows = np.flatnonzero(cells[name].isin([word for word in few if word.strip()]))
        marked = pd.Series(values.to_numpy()[rows], rows).dropna()
        for row in [*marked.nlargest(_MOST).index, *marked.nsmallest(_MOST).index]:
            marks[int(row)] = f"{cells[name].iloc[row].strip()[:40]!r} in {name!r}"
    return dict(sorted(marks.items()))


def flagged_rows(cells: pd.DataFrame, column: str, spelling: Spelling) -> Array:
    """Mark the rows in which a flag of this column is among the caller's `missing_flags`."""
    flagged = np.zeros(len(cells), dtype=bool)
    if not spelling.missing_flags:
        return flagged
    about, unapplied = _columns_about(column, cells, any_words=True), []
    for name in cells.columns.drop(column):
        named = [
            word
            for word in cells[name].unique()
            if spelling.missing_flags
            & {(flag := word.strip().casefold()), *re.split(r"[\s,;:]+", flag)}
        ]
        if name in (*about, LAST_WORD):
            flagged |= cells[name].isin(named).to_numpy()
        elif (
            named
            and not (about and is_flag_column(name, cells))
            and not all(map(NUMBER_LIKE.fullmatch, named))
        ):
            unapplied.append(name)
    if unapplied:
        warn(
            f"{option:missing_flags=} is not applied to {listing(map(repr, unapplied))}, which "
            f"does not follow {column!r}. To leave those rows out, use {option:where=}.",
            RecordWarning,
        )
    return flagged


def last_words(cells: pd.DataFrame, values: "pd.Series[float]") -> dict[str, int]:
    if LAST_WORD not in cells:
        return {}
    counts = cells[LAST_WORD][values.notna().to_numpy()].value_counts()
    return {str(word): int(count) for word, count in counts.items() if word}
