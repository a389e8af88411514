"""The results of many sites as one table, one CSV or one JSON object."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from gevstats._cli.output import Printed, printable, warning_fields
from gevstats._display.table import Table
from gevstats._messages.notes import Note
from gevstats._studies.sites.attempts import Attempt

Row: TypeAlias = dict[str, Any]

SHRUNK_COLUMNS = ("own", "variance_left")
_ASKED = ("statistic", "window", "period", "aep", "ari", "level")  # the same at every site
_NUMBERS = ("estimate", "low", "high")
_LEVELS = (*_NUMBERS, "se", "predictive", "own")
_HEADINGS = {"levels": "Return levels", "periods": "Return periods", "observations": "Observations"}


def _names(tried: Attempt) -> list[str]:
    return list(dict.fromkeys(note.name for note in tried.warnings))


def _empty_rows(done: Sequence[Sequence[Row]]) -> list[Row]:
    """Return the rows of a failed site, from the rows of those that did not fail."""
    if not done:
        return [dict.fromkeys(("period", *_NUMBERS))]
    if "estimate" not in done[0][0]:  # The rows are observations.
        return [{}]
    return [{name: row[name] for name in _ASKED if name in row} for row in done[0]]


def _joined(rows_by_site: Mapping[Hashable, Sequence[Row]]) -> list[Row]:
    """Return all rows under the same columns, after the site's. A failed site has given none."""
    done = [rows for rows in rows_by_site.values() if rows]
    empty = _empty_rows(done)
    columns = dict.fromkeys(name for rows in [*done, empty] for name in rows[0])
    return [
        {"site": site, **columns, **row}
        for site, rows in rows_by_site.items()
        for row in rows or empty
    ]


def _csv_rows(attempts: Mapping[Hashable, Attempt]) -> list[Row]:
    rows = _joined(
        {site: [] if tried.value is None else tried.value.rows for site, tried in attempts.items()}
    )
    for row in rows:
        tried = attempts[row["site"]]
        row["warning_names"] = " ".join(_names(tried))
        row["error"] = tried.cause
    return rows


def _site_fields(site: Hashable, tried: Attempt) -> Row:
    if tried.value is None:
        return {"site": site, "error": tried.cause, **warning_fields(tried.warnings)}
    return {"site": site, **tried.value.fields}


def _shown(cell: Any) -> Any:
    if isinstance(cell, str):
        return printable(cell)
    return math.nan if cell is None else cell


def _aligned(rows: Sequence[Row], units: Iterable[float] = ()) -> str:
    """Return rows as a table, with each row's levels to the precision of its unit."""
    columns = {name: [_shown(row[name]) for row in rows] for name in rows[0]}
    sizes = list(units)
    return Table(columns, dict.fromkeys(_LEVELS, sizes) if sizes else {}).text()


def _heading(name: str, fields: Iterable[Row]) -> str:
    if name == "observations":
        return _HEADINGS[name]
    kinds = [f"{100 * site['confidence_level']:g}% {site['interval']}" for site in fields]
    return f"{_HEADINGS[name]} with {' or '.join(dict.fromkeys(kinds))} intervals"


def _about(tried: Attempt) -> Row:
    """Return what the table says of a site beside its numbers."""
    if tried.value is None:
        return {"n": "", "years": "failed", "unit": "", "warnings": ", ".join(_names(tried))}
    fields = tried.value.fields
    years = fields.get("years_used")
    return {
        "n": fields["n"],
        "years": f"{min(years)}-{max(years)}" if years else "",
        "unit": fields["units"] or "",
        "warnings": ", ".join(_names(tried)),
    }


def _as_table(attempts: Mapping[Hashable, Attempt]) -> str:
    done = {site: tried.value for site, tried in attempts.items() if tried.value is not None}
    parts = []
    for name in _HEADINGS:
        if not any(name in alone.fields for alone in done.values()):
            continue
        rows = _joined({site: done[site].fields[name] if site in done else [] for site in attempts})
        scales = {site: alone.fields.get("scale", math.nan) for site, alone in done.items()}
        units = [scales.get(row["site"], math.nan) for row in rows] if name == "levels" else []
        heading = _heading(name, (alone.fields for alone in done.values()))
        parts.append(f"{heading}\n{_aligned(rows, units)}")
    about = [{"site": site, **_about(tried)} for site, tried in attempts.items()]
    if not any(row["unit"] for row in about):
        for row in about:
            del row["unit"]
    return "\n\n".join([*parts, _aligned(about)])


def printed_sites(attempts: Mapping[Hashable, Attempt], raised: Sequence[Note]) -> Printed:
    """Return the output for sites whose attempts hold what each would print alone."""
    sites = [_site_fields(site, tried) for site, tried in attempts.items()]
    fields = {"sites": sites, **warning_fields(raised)}
    return Printed(_as_table(attempts), _csv_rows(attempts), fields)
