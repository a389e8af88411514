"""Wording that the errors and warnings about files share."""

import re
from collections.abc import Collection
from typing import TYPE_CHECKING

from gevstats._wording import listing

if TYPE_CHECKING:
    import pandas as pd

SKIP_REMEDY = "If notes above the table were read as rows, pass skip= with their number of lines."


def first_cell(cells: "pd.Series[str]") -> str:
    """Where the first of these cells is, and what it holds."""
    more = f" (and {len(cells) - 1} more)" if len(cells) > 1 else ""
    return f"{cells.iloc[0][:60]!r} on line {cells.index[0]} of column {cells.name!r}{more}"


def choose(wanted: object, names: Collection[str], option: str) -> str:
    """The name that an option asks for, whatever its letter case and spacing, or by position."""
    if str(wanted) in names:
        return str(wanted)
    matches = [name for name in names if _squeezed(name) == _squeezed(str(wanted))]
    if not matches and (numbered := re.fullmatch(r"column(\d+)", _squeezed(str(wanted)))):
        matches = list(names)[int(numbered[1]) - 1 : int(numbered[1])]
    if len(matches) != 1:
        raise ValueError(
            f"{option}={wanted!r} is not in the file. Choose from {listing(map(repr, names), 20)}."
        )
    return matches[0]


def _squeezed(name: str) -> str:
    return "".join(name.casefold().replace("_", " ").split())
