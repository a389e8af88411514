"""What messages about files share: where a cell is, which name was meant, and remedies to type."""

import re
import shlex
from collections.abc import Collection

import pandas as pd

from gevstats._messages.wording import listing, option, worded

# argparse takes such a value for a flag, unless = joins it to its own.
_LIKE_A_FLAG = re.compile(r"-(?!\d*\.?\d+$)[^ ]+")
SHOWN_CHARACTERS = 60  # of a cell or a row, in a message
SHOWN_MARK_CHARACTERS = 40


def skip_remedy() -> str:
    """Return the sentence that ends an error about a row that may be no data."""
    return (
        f"If notes above the table were read as rows, pass {option:skip=} with their number of "
        "lines."
    )


def _flag(name: str, value: str, quoted: str) -> str:
    """Return a flag with its quoted value."""
    if _LIKE_A_FLAG.fullmatch(value):
        return f"--{name}={quoted}"
    return f"--{name} {quoted}"


def code_option(name: str, code: float | str) -> str:
    """Return the option `missing` or `trace` that names this code, ready to be typed."""
    if isinstance(code, str):
        text = code
        literal = repr(code)
    else:
        text = f"{code:.15g}"
        literal = text
    shell_misreads = text.isprintable() and re.search(r"[\\$`]", literal)
    quoted = shlex.quote(text) if shell_misreads else literal
    return worded(f"{name}={literal}", _flag(name, text, quoted))


def where_option(heading: str, value: str) -> str:
    """Return the option that keeps the rows with this value, ready to be typed."""
    mapping = {heading: value}
    condition = f"{heading}={value}"
    return worded(f"where={mapping!r}", _flag("where", condition, shlex.quote(condition)))


def by_fact(heading: str) -> dict[str, str]:
    """Return the flag that parts a table by this column, as the fact `by` of a remedy."""
    return {"by": _flag("by", heading, shlex.quote(heading))}


def first_cell(cells: "pd.Series[str]") -> str:
    """Return what the first of these cells holds, and where it is."""
    shown = cells.iloc[0][:SHOWN_CHARACTERS]
    more = f" (and {len(cells) - 1} more)" if len(cells) > 1 else ""
    return f"{shown!r} on line {cells.index[0]} of column {cells.name!r}{more}"


def choose(wanted: object, names: Collection[str], keyword: str) -> str:
    """Return the name that an option asks for, in any letter case and spacing, or by position."""
    if str(wanted) in names:
        return str(wanted)
    squeezed = _squeezed(str(wanted))
    matches = [name for name in names if _squeezed(name) == squeezed]
    numbered = re.fullmatch(r"column(\d+)", squeezed)
    if numbered and not matches:
        position = int(numbered[1])
        matches = list(names)[position - 1 : position]
    if len(matches) != 1:
        raise ValueError(
            f"{option:{keyword}={wanted!r}} is not in the file. "
            f"Choose from {listing(map(repr, names), 20)}."
        )
    return matches[0]


def _squeezed(name: str) -> str:
    """Return a name in lower case, without spaces or underscores."""
    return "".join(name.casefold().replace("_", " ").split())
