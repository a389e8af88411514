"""RDB files with a table for each site, one below the other, and each under its own header."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from gevstats._files.messages import by_fact, where_option
from gevstats._files.selection import select_rows
from gevstats._messages import file_notes
from gevstats._messages.wording import Message, listing

_HEADER = re.compile(r"\nagency_cd[\t,;]site_no[\t,;].*")
_SITE = re.compile(r"\n[A-Z]\w*[\t,;](\d+)")  # after the agency
_NOT_A_COMMENT = re.compile(r"(?m)^[^#\n].*")
_SERIES_NUMBER = re.compile(r"(?<=[\t,;])\d+_(?=\d{5})")  # the first of 51588_00060_00003


class _Table(NamedTuple):
    header: str  # with the line break before it
    rows: str
    comments: str  # the rows, with only their comments and their line breaks
    sites: set[str]


class Tables(NamedTuple):
    """A text that is cut at each header."""

    above: str
    tables: list[_Table]

    @property
    def sites(self) -> list[str]:
        return sorted(set().union(*(table.sites for table in self.tables)))

    def text_of(self, sites: set[str]) -> str:
        """Return the text with blank lines for the tables of all other sites."""
        chosen = [table for table in self.tables if table.sites & sites]
        _check_alike(chosen)
        parts = [self.above]
        for table in self.tables:
            parts.append(table.header if table is chosen[0] else "\n")
            parts.append(table.rows if table in chosen else table.comments)
        return "".join(parts)[1:]


def find_tables(text: str) -> Tables | None:
    """Return the tables of a text that has several."""
    if "\nagency_cd" not in text:
        return None
    padded = "\n" + text  # The first line may be a header.
    headers = list(_HEADER.finditer(padded))
    if len(headers) < 2:
        return None
    tables = []
    ends = [*(header.start() for header in headers[1:]), len(padded)]
    for header, end in zip(headers, ends, strict=True):
        rows = padded[header.end() : end]
        comments = _NOT_A_COMMENT.sub("", rows)
        tables.append(_Table(header[0], rows, comments, set(_SITE.findall(rows))))
    if not any(table.sites for table in tables):
        return None
    return Tables(padded[: headers[0].start()], tables)


def chosen_tables(text: str, where: Mapping[str, Any]) -> str:
    """Return the text with blank lines for the tables of the sites that `where` does not name."""
    tables = find_tables(text)
    if tables is None:
        return text
    sites = tables.sites
    named = named_sites(sites, where)
    if not named and len(sites) > 1:
        message = (
            f"The file joins the tables of several sites: {listing(sites)}. "
            f"Choose one, such as {where_option('site_no', sites[0])}."
        )
        raise ValueError(Message(message, file_notes.EVERY_SITE, facts=by_fact("site_no")))
    return tables.text_of(set(named or sites))


def is_site_heading(heading: object) -> bool:
    return bool(re.fullmatch(r"site[ _]?no|column ?2", str(heading).strip(), re.IGNORECASE))


def named_sites(sites: list[str], where: Mapping[str, Any]) -> list[str]:
    """Return the sites that `where` names, if any."""
    for heading, wanted in where.items():
        if is_site_heading(heading):
            return list(select_rows(pd.DataFrame({"site_no": sites}), {"site_no": wanted}).site_no)
    return []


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
