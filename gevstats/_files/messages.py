"""What messages about files share: where a cell is, which name was meant, and remedies to type."""

import re
import shlex
from collections.abc import Collection

import pandas as pd

from gevstats._messages.wording import listing, option, worded

# argparse takes such a value for a flag, unless = joins it to its own.
_LIKE_A_FLAG = re.compile(r"-(?!\d*\.?\d+$)[^ ]+")


def skip_remedy() -> str:
    return (
        f"If notes above the table were read as rows, pass {option:skip=} with their number of "
        "lines."
    )


def _flag(name: str, value: str, quoted: str) -> str:
    return f"--{name}{'=' if _LIKE_A_FLAG.fullmatch(value) else ' '}{quoted}"


def code_option(name: str, code: float | str) -> str:
    """The option `missing` or `trace` that names this code, ready to be typed."""
    text = code if isinstance(code, str) else f"{code:.15g}"
    literal = repr(code) if isinstance(code, str) else text
    shell_misreads = text.isprintable() and re.search(r"[\\$`]", literal)
    quoted = shlex.quote(text) if shell_misreads else literal
    return worded(f"{name}={literal}", _flag(name, text, quoted))


def where_option(heading: str, value: str) -> str:
    """The option that keeps the rows with this value, ready to be typed."""
    condition = f"{heading}={value}"
    return worded(f"where={ {heading: value}!r}", _flag("where", condition, shlex.quote(condition)))


def first_cell(cells: "pd.Series[str]") -> str:
    """Where the first of these cells is, and what it holds."""
    more = f" (and {len(cells) - 1} more)" if len(cells) > 1 else ""
    return f"{cells.iloc[0][:60]!r} on line {cells.index[0]} of column {cells.name!r}{more}"


def choose(wanted: object, names: Collection[str], keyword: str) -> str:
    """The name that an option asks for, whatever its letter case and spacing, or by position."""
    if str(wanted) in names:
        return str(wanted)
    matches = [name for name in names if _squeezed(name) == _squeezed(str(wanted))]
    if not matches and (numbered := re.fullmatch(r"column(\d+)", _squeezed(str(wanted)))):
        matches = list(names)[int(numbered[1]) - 1 : int(numbered[1])]
    if len(matches) != 1:
        raise ValueError(
            f"{option:{keyword}={wanted!r}} is not in the file. "
            f"Choose from {listing(map(repr, names), 20)}."
        )
    return matches[0]


def _squeezed(name: str) -> str:
    return "".join(name.casefold().replace("_", " ").split())
