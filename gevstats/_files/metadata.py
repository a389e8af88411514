"""What a file says about its values: their unit, and marks such as "accumulated" or "suspect"."""

import re

import numpy as np
import pandas as pd

from gevstats._files.cells import LAST_WORD, NUMBER_LIKE, SAMPLE_ROWS, is_unheaded, mostly
from gevstats._files.delimited import TextTable
from gevstats._files.messages import SHOWN_MARK_CHARACTERS
from gevstats._files.spelling import Spelling
from gevstats._messages import file_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing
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
    r"|qc|qartod|qn(?:_\d)?|cd|sym|symbol|grade)"
    r"|.*_attributes|.*flag"
    r"|.*(?:period over which|days? of accum).*",
    re.IGNORECASE,
)
# In GHCN-Daily a quality flag is blank unless the value failed a check.
_GHCN_QUALITY = re.compile(r"q[-_ ]?flag", re.IGNORECASE)
_FAILED = re.compile(r"\b(?:fail|bad|suspect|invalid|reject|err|doubt|unusable)", re.IGNORECASE)
_SHORT_MARK = re.compile(r"[A-Za-z*<>][\w:<>*]{0,3}")
RARE_SHARE = 0.05  # of the values, or one of them
_MOST_MARKS = 200  # from each end of the values, since pandas copies `attrs` at every step


def find_unit(table: TextTable, column: str) -> str | None:
    """Return the unit that a file states for a column.

    It may be in the heading, a column or row of units, a line about the column, or the details.
    """
    cells = table.cells
    if in_heading := _IN_HEADING.search(column):
        return in_heading[1]
    for name in cells.columns:
        if re.fullmatch(_KEY, name, re.IGNORECASE):
            stated = {word.strip() for word in cells[name].unique()} - {""}
            if len(stated) == 1:
                return str(stated.pop())

    position = list(cells.columns).index(column)
    for row in table.below_header:
        if len(row) > position and (alone := _ALONE.fullmatch(row[position])):
            return alone[1]
    # USGS explains 51588_00060_00003 on a line that has spaces for the underscores.
    heading = r"[_\s]+".join(map(re.escape, column.split("_")))
    about_column = re.compile(rf"[#\s]*(?:[-\d ]+ )?{heading}[\s:=]", re.IGNORECASE)
    for line in filter(about_column.match, table.above):
        if in_words := _IN_WORDS.search(line):
            return in_words[1]
    for line in table.above:
        if as_detail := _AS_DETAIL.search(line):
            return as_detail[1]
    return None


def is_flag_column(name: str, cells: pd.DataFrame) -> bool:
    """Return whether a column holds flags, by its heading or, if it has none, by its cells."""
    is_quality_of_another = name.upper().startswith("Q_") and name[2:] in cells
    if FLAG_HEADING.fullmatch(name) or is_quality_of_another:
        return True
    if not is_unheaded(name):
        return False
    sample = [cell.strip() for cell in cells[name].head(SAMPLE_ROWS)]
    return mostly(_SHORT_MARK, sample) or not any(sample)


def _columns_about(column: str, cells: pd.DataFrame, any_words: bool = False) -> list[str]:
    """Return the flag columns that name this one, or else those between it and the next numbers.

    With `any_words`, every column of words that follows counts as one of flags.
    """
    names = list(cells.columns)
    stem = re.escape(re.sub(r" ?[(].*", "", column))
    with_stem = re.compile(rf"(?:q_)?{stem}(?:[ _]\w+|flag)?", re.IGNORECASE)
    naming = [
        name
        for name in names
        if name != column and with_stem.fullmatch(name) and is_flag_column(name, cells)
    ]
    if naming:
        return naming
    following = []
    for name in names[names.index(column) + 1 :]:
        if is_flag_column(name, cells):
            following.append(name)
        elif mostly(NUMBER_LIKE, map(str.strip, cells[name].head(SAMPLE_ROWS))):
            break
        elif any_words:
            following.append(name)
    return following


def _means_failure(mark: str, heading: str) -> bool:
    """Return whether a mark says that its value failed a check, by its words or its convention."""
    if _GHCN_QUALITY.fullmatch(heading):
        return bool(re.fullmatch("[A-Z]", mark))
    if heading.lower().endswith("_attributes"):  # GHCN's three flags, with that one second
        return bool(re.match("[^,]?,[A-Z],", mark))
    if "qartod" in heading.lower():
        return mark in ("3", "4")  # suspect, and failed
    return bool(_FAILED.search(mark))


def rare_marks(cells: pd.DataFrame, values: "pd.Series[float]") -> dict[int, str]:
    """Return, by row, the marks that few values have, and those that say a value failed."""
    marks: dict[int, str] = {}
    for name in _columns_about(str(values.name), cells):
        counts = cells[name][values.notna().to_numpy()].value_counts()
        others = counts.iloc[1:]  # The commonest mark is the ordinary one.
        rare = others.index[others <= max(1, RARE_SHARE * values.count())]
        failed = [word for word in counts.index if _means_failure(word.strip(), name)]
        rows = np.flatnonzero(cells[name].isin([word for word in [*rare, *failed] if word.strip()]))
        marked = pd.Series(values.to_numpy()[rows], index=rows).dropna()
        for row in [*marked.nlargest(_MOST_MARKS).index, *marked.nsmallest(_MOST_MARKS).index]:
            mark = cells[name].iloc[row].strip()
            marks[int(row)] = f"{mark[:SHOWN_MARK_CHARACTERS]!r} in {name!r}"
    return dict(sorted(marks.items()))


def _has_flag(cell: str, flags: frozenset[str]) -> bool:
    """Return whether a cell is one of these flags, or lists one."""
    word = cell.strip().casefold()
    return word in flags or not flags.isdisjoint(re.split(r"[\s,;:]+", word))


def flagged_rows(cells: pd.DataFrame, column: str, spelling: Spelling) -> Array:
    """Mark the rows in which a flag of this column is among the caller's `missing_flags`."""
    flagged = np.zeros(len(cells), dtype=bool)
    if not spelling.missing_flags:
        return flagged
    own_columns = _columns_about(column, cells, any_words=True)
    unapplied = []
    for name in cells.columns.drop(column):
        flags = [word for word in cells[name].unique() if _has_flag(word, spelling.missing_flags)]
        if name in own_columns or name == LAST_WORD:
            flagged |= cells[name].isin(flags).to_numpy()
        elif flags:
            of_other_values = bool(own_columns) and is_flag_column(name, cells)
            only_numbers = all(map(NUMBER_LIKE.fullmatch, flags))
            if not (of_other_values or only_numbers):
                unapplied.append(name)
    if unapplied:
        flag_columns = listing(map(repr, unapplied))
        warn(file_notes.FLAGS_NOT_APPLIED(flag_columns=flag_columns, column=column), RecordWarning)
    return flagged


def count_last_words(cells: pd.DataFrame, values: "pd.Series[float]") -> dict[str, int]:
    """Return how many values each word follows, at the end of a row between spaces."""
    if LAST_WORD not in cells:
        return {}
    counts = cells[LAST_WORD][values.notna().to_numpy()].value_counts()
    return {str(word): int(count) for word, count in counts.items() if word}
