"""The unit that a file states for a column."""

import re

from gevstats._files.delimited import TextTable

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
