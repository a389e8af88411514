"""Marks on single values, such as "accumulated" or "suspect"."""

import re

import pandas as pd

from gevstats._files.cells import NUMBER_LIKE, SAMPLE_ROWS, mostly

FLAG_HEADING = re.compile(
    r"(?:.*[ _])?(?:flags?|[mq]flag|quality(?:[ _]code)?|qual|qualifiers?|qc|cd|sym|symbol|grade)"
    r"|.*_attributes"
    r"|.*(?:period over which|days? of accum).*",
    re.IGNORECASE,
)
_SHORT_MARK = re.compile(r"[A-Za-z*<>][\w:<>*]{0,3}")
_RARE = 0.05  # of the values, or one of them
_MOST = 200  # marked values kept from each end, since pandas copies `attrs` at every step


def is_flag_column(name: str, cells: pd.DataFrame) -> bool:
    if FLAG_HEADING.fullmatch(name) or (name.upper().startswith("Q_") and name[2:] in cells):
        return True
    sample = [cell.strip() for cell in cells[name].head(SAMPLE_ROWS)]
    return name.startswith("column ") and (mostly(_SHORT_MARK, sample) or not any(sample))


def _columns_about(column: str, cells: pd.DataFrame) -> list[str]:
    """The flag columns that name this one, or that follow it before the next column of numbers."""
    names, following = list(cells.columns), []
    for name in names[names.index(column) + 1 :]:
        if is_flag_column(name, cells):
            following.append(name)
        elif mostly(NUMBER_LIKE, map(str.strip, cells[name].head(SAMPLE_ROWS))):
            break
    stem = re.compile(rf"(?:q_)?{re.escape(re.sub(r' ?[(].*', '', column))}(?:[ _]\w+)?", re.I)
    naming = [
        name
        for name in names
        if name != column and stem.fullmatch(name) and is_flag_column(name, cells)
    ]
    return naming or following


def rare_marks(cells: pd.DataFrame, values: "pd.Series[float]") -> dict[int, str]:
    """Return, by line, the marks that few values have."""
    marks: dict[int, str] = {}
    for name in _columns_about(str(values.name), cells):
        words = cells[name][values.notna()]
        counts = words.value_counts()
        few = counts.index[1:][counts.iloc[1:] <= max(1, _RARE * len(words))]
        marked = values[words.index[words.isin([word for word in few if word.strip()])]]
        for line in [*marked.nlargest(_MOST).index, *marked.nsmallest(_MOST).index]:
            marks[line] = f"{words[line].strip()[:40]!r} in {name!r}"
    return marks
