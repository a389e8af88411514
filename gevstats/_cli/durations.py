"""`gevstats durations`: from a rain record, or a ready table, to the design table."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gevstats import annual_maxima, fit_durations
from gevstats._cli.options import BLOCKING, DURATIONS, as_flag, given
from gevstats._cli.output import csv_text, printable
from gevstats._cli.run import asked_of, read, save_figure, save_report
from gevstats._messages.raising import warn
from gevstats._record.durations import duration_label
from gevstats._record.years import holds_dates


def _table(options: dict[str, Any]) -> Any:
    blocking = given(options, BLOCKING)
    if "durations" in options:
        if "intensity" in options:
            raise ValueError(
                "--intensity is for a ready table. To print intensities, pass --show intensity."
            )
        return annual_maxima(
            read(options), window=options["durations"], statistic="sum", **blocking
        )
    for name in [*blocking, *given(options, ["column"])]:
        raise ValueError(
            f"{as_flag(name)} is for a rain record. Name its windows with --durations."
        )
    table = read(options, every_column=True)
    if table.shape[1] < 2 or (holds_dates(table.index) and len(table) > 1000):
        raise ValueError(
            "The file is no table of annual maxima by duration. For a rain record, name its "
            "windows, as in --durations 1h 6h 24h."
        )
    return table


def run_durations(options: dict[str, Any], said: list[str]) -> str:
    curves = fit_durations(_table(options), **given(options, DURATIONS))
    intensity = (
        options.get("show", "intensity" if "intensity" in options else "depth") == "intensity"
    )
    how = {
        "confidence_level": options["confidence_level"],
        "rng": options["seed"],
        "intensity": intensity,
    }
    levels = curves.return_levels(
        **asked_of(options), **how, durations=options.get("at"), predictive=options["predictive"]
    )
    test = curves.goodness_of_fit(rng=options["seed"])
    if test.pvalue < 0.05:
        warn(
            f"One kappa does not suit all durations (p = {test.pvalue:.2g}). Compare with a fit of "
            "each."
        )
    if "plot" in options:
        save_figure(partial(curves.plot, return_periods=levels.period, **how), options["plot"])
    save_report(
        curves,
        options,
        **asked_of(options),
        **how,
        durations=options.get("at"),
        predictive=options["predictive"],
    )

    units = replace(curves._model, intensity=intensity).units
    fit = {
        "quantity": "intensity" if intensity else "depth",
        "kappa": curves.kappa,
        "interval": levels.interval,
        "confidence_level": levels.confidence_level,
    }
    if options["format"] == "table":
        head = f"kappa {curves.kappa:.3f}; does it suit all durations? p = {test.pvalue:.2g}"
        return "\n".join(
            [head, *[f"Unit: {printable(units or '')}"] * bool(units), "", str(levels)]
        )
    columns = dict(levels._columns())
    minutes = np.asarray(columns.pop("duration")) / np.timedelta64(1, "m")
    rows = [
        {
            "duration": duration_label(each),
            "minutes": float(each),
            **dict(zip(columns, map(float, row), strict=True)),
        }
        for each, *row in zip(minutes, *columns.values(), strict=True)
    ]
    if options["format"] == "csv":
        return csv_text([row | fit for row in rows])
    more = {
        "pvalue": test.pvalue,
        "levels": rows,
        "warnings": said,
        "notes": levels.notes,
        "units": units,
    }
    return json.dumps(fit | more, indent=2)
