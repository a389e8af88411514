"""RDB files with a table for each site, one below the other, and each under its own header."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from gevstats._files.messages import where_option
from gevstats._files.selection import select_rows
from gevstats._messages.wording import listing

_HEADER = re.compile(r"\nagency_cd[\t,;]site_no[\t,;].*")
_SITE = re.compile(r"\n[A-Z]\w*[\t,;](\d+)")  # after the agency
_NOT_A_COMMENT = re.compile(r"(?m)^[^#\n].*")
_SERIES_NUMBER = re.compile(r"(?<=[\t,;])\d+_(?=\d{5})")  # the first of 51588_00060_00003


class _Table(NamedTuple):
    header: str  # with the line break before it
    rows: str
    sites: set[str]


def chosen_tables(text: str, where: Mapping[str, Any]) -> str:
    """Return the text with blank lines for the tables of the sites that `where` does not name."""
    if "\nagency_cd" not in text:
        return text
    padded = "\n" + text  # The first line may be a header.
    headers = list(_HEADER.finditer(padded))
    if len(headers) < 2:
        return text
    tables = []
    ends = [*(header.start() for header in headers[1:]), len(padded)]
    for header, end in zip(headers, ends, strict=True):
        rows = padded[header.end() : end]
        tables.append(_Table(header[0], rows, set(_SITE.findall(rows))))
    if not any(table.sites for table in tables):
        return text
    wanted = _wanted_sites(sorted(set().union(*(table.sites for table in tables))), where)
    chosen = [table for table in tables if table.sites & wanted]
    _check_alike(chosen)

    parts = [padded[: headers[0].start()]]
    for table in tables:
        parts.append(table.header if table is chosen[0] else "\n")
        parts.append(table.rows if table in chosen else _NOT_A_COMMENT.sub("", table.rows))
    return "".join(parts)[1:]


def _wanted_sites(sites: list[str], where: Mapping[str, Any]) -> set[str]:
    """Return the sites that `where` names, or the only one."""
    for heading, wanted in where.items():
        if re.fullmatch(r"site[ _]?no|column ?2", str(heading).strip(), re.IGNORECASE):
            return set(select_rows(pd.DataFrame({"site_no": sites}), {"site_no": wanted}).site_no)
    if len(sites) > 1:
        raise ValueError(
            f"The file joins the tables of several sites: {listing(sites)}. "
            f"Choose one, such as {where_option('site_no', sites[0])}."
        )
    return set(sites)


def _check_alike(tables: list[_Table]) -> None:
    """Refuse to join tables unless they have the same parameters, and a site has one series."""
    headers = {table.header for table in tables}
    parameters = {_SERIES_NUMBER.sub("", header) for header in headers}
    sites = [site for table in tables for site in table.sites]
    if len(parameters) > 1 or (len(headers) > 1 and len(set(sites)) < len(sites)):
        raise ValueError(
            f"The tables of {listing(sorted(set(sites)))} have different columns, and cannot be "
            "joined. Save one to a file."
        )
