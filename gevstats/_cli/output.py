"""The command's results as a table, as CSV or as JSON."""

import calendar
import csv
import io
import json
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from gevstats._cli.fitting import Fitted
from gevstats._curve.limits import ReturnLevels, ReturnPeriods
from gevstats._display.table import Result, format_number
from gevstats._messages.wording import year_ranges
from gevstats._record.spacing import as_fraction
from gevstats._types import PARAMETERS


class Coverage(NamedTuple):
    years: list[int]  # that were used; empty if the file has none
    left_out: list[int]
    why: str
    blocks: dict[str, Any] | None  # the options, if a finer record was cut into years or events


class Outcome(NamedTuple):
    column: str
    units: str | None
    coverage: Coverage
    fitted: Fitted
    levels: ReturnLevels
    periods: ReturnPeriods | None
    warnings: list[str]
    remarks: list[str]  # that need no warning

    @property
    def block_years(self) -> float:
        return self.fitted.model.record.block_years

    def fit(self) -> dict[str, Any]:
        model, peaks = self.fitted.model, self.fitted.model.record.exceedance
        return {
            "column": self.column,
            "distribution": model.dist.name,
            "method": model.method,
            "n": model.record.n,
            "n_zero": model.record.n_zero,
            **dict(zip(PARAMETERS, model.params, strict=True)),
            **dict(zip(("sef", "mard"), self.fitted.scores, strict=True)),
            "interval": self.levels.interval,
            "confidence_level": self.levels.confidence_level,
            **({} if self.block_years == 1 else {"block_years": self.block_years}),
            **({"threshold": peaks.threshold, "years": peaks.years} if peaks else {}),
        }


def _rows(result: Result) -> list[dict[str, float]]:
    columns = result._columns()
    return [
        dict(zip(columns, map(float, row), strict=True))
        for row in zip(*columns.values(), strict=True)
    ]


def _blocks(outcome: Outcome) -> str:
    if outcome.fitted.model.record.exceedance:
        return ""
    if outcome.block_years != 1:
        return f"as given, with {as_fraction(outcome.block_years)} years of record for each value"
    if (options := outcome.coverage.blocks) is None:
        return "one value a year, as given"
    month, label = calendar.month_name[options.get("year_start", 1)], options.get("label", "start")
    words = f"years from {month}, labelled by their {label}"
    if "months" in options:
        words += f"; {', '.join(calendar.month_abbr[month] for month in options['months'])} only"
    if "window" in options:
        words += f"; {options.get('statistic', 'mean')} over a window of {options['window']}"
    return words


def _trend(trend: Mapping[str, Any]) -> str:
    if not trend:
        return ""
    slope, year = format_number(trend["coefficients"]["loc_year"]), trend["at"]["year"]
    return f"loc changes by {slope} a year (p = {trend['pvalue']:.2g}); all else is for {year:g}"


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def as_table(outcome: Outcome) -> str:
    record, fit = outcome.fitted.model.record, outcome.fit()
    kappa, loc, scale = outcome.fitted.model.params
    span = (
        f", from {min(outcome.coverage.years)} to {max(outcome.coverage.years)}"
        if outcome.coverage.years
        else ""
    )
    left_out = (
        year_ranges(outcome.coverage.left_out) if outcome.coverage.left_out else record.n_missing
    )
    kinds = f" ({kinds})" if (kinds := record.kinds_of_year()) else ""
    sef = format_number(fit["sef"], scale / 10)
    mard = "undefined" if math.isnan(fit["mard"]) else f"{fit['mard']:.2f}%"
    lines = {
        "Column": printable(outcome.column),
        "Unit": printable(outcome.units or ""),
        "Blocks": _blocks(outcome),
        "Peaks": record.exceedance and record.notes[0],
        "Years used" if outcome.block_years == 1 else "Values used": not record.exceedance
        and f"{record.n}{span}{kinds}",
        "Left out": f"{left_out} ({outcome.coverage.why})" if left_out else "none",
        "Zero years": record.n_zero and f"{record.n_zero}, which the levels allow for",
        "Fit": f"{fit['distribution']} by {fit['method']}",
        "Parameters": f"kappa {format_number(kappa, 0.1)}, loc {format_number(loc, scale)}, "
        f"scale {format_number(scale, scale)}",
        "Trend": _trend(outcome.fitted.trend),
        "Scores": not math.isnan(fit["sef"])
        and f"standard error of fit (SEF) {sef}, mean relative deviation (MARD) {mard}",
        "Failed refits": outcome.levels.n_failed,
    }
    head = "\n".join(f"{name + ':':15}{text}" for name, text in lines.items() if text)
    tables = [
        f"\n{result.title.splitlines()[-1]}\n{result._tables()[0].text()}"
        for result in (outcome.levels, outcome.periods)
        if result is not None
    ]
    return "\n".join([head, *tables, *outcome.remarks])


def _as_text(cell: Any) -> Any:
    """Keep a spreadsheet from running a heading as a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell


def as_csv(outcome: Outcome) -> str:
    trend = outcome.fitted.trend
    at = (
        {"at_year": trend["at"]["year"], "loc_year": trend["coefficients"]["loc_year"]}
        if trend
        else {}
    )
    rows = [{**row, **outcome.fit(), **at} for row in _rows(outcome.periods or outcome.levels)]
    for row in rows:
        if "predictive" in row:  # It goes last, so that every other column keeps its place.
            row["predictive"] = row.pop("predictive")
    return csv_text(rows)


def csv_text(rows: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    # With text quoted, a semicolon in a heading starts no new cell where it is the separator.
    csv.writer(text, lineterminator="\n").writerow(rows[0])
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_as_text, row.values()) for row in rows)
    return text.getvalue().rstrip("\n")


def finite(values: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity or NaN, so both are null."""
    return {
        k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in values.items()
    }


def as_json(outcome: Outcome) -> str:
    result = {
        **finite(outcome.fit()),
        "years_used": outcome.coverage.years,
        "years_left_out": outcome.coverage.left_out,
        "levels": list(map(finite, _rows(outcome.levels))),
        **({"periods": list(map(finite, _rows(outcome.periods)))} if outcome.periods else {}),
        "warnings": outcome.warnings,
        "notes": outcome.remarks,
        "units": outcome.units,
        **outcome.fitted.trend,
    }
    return json.dumps(result, indent=2, allow_nan=False)


def as_observations(outcome: Outcome, kind: str) -> str:
    found = outcome.fitted.curve.observations
    if kind == "table":
        return "\n".join([found._tables()[0].text(), *found.notes])
    columns = {name: np.asarray(column).tolist() for name, column in found._columns().items()}
    rows = [
        finite(dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)
    ]
    if kind == "csv":
        return csv_text(rows)
    return json.dumps(
        {
            **finite(outcome.fit()),
            "observations": rows,
            "warnings": outcome.warnings,
            "units": outcome.units,
        },
        indent=2,
        allow_nan=False,
    )


FORMATS = {"table": as_table, "csv": as_csv, "json": as_json}
