"""What a command reads, and what it saves."""

import os
import sys
from collections.abc import Callable
from typing import Any

from gevstats._cli.options import READING, Options, given
from gevstats._files.read import read_file
from gevstats._input.extras import require


def _check_outputs(options: Options) -> None:
    if "title" in options and "report" not in options:
        raise ValueError("--title is that of a report. Pass --report FILE too.")
    if "observations" in options and "periods_of" in options:
        raise ValueError("--observations prints only that table. Leave it or --periods-of out.")
    for name, path in given(options, ("report", "plot")).items():
        if os.path.realpath(path) == os.path.realpath(options["file"]):
            raise ValueError(f"--{name} would overwrite the record. Name another file.")


def read(options: Options, every_column: bool = False) -> Any:
    """Return the file's series, or a table of `every_column`."""
    _check_outputs(options)
    source = sys.stdin.buffer if options["file"] == "-" else options["file"]
    reading = given(options, READING)
    where: dict[str, list[str]] = {}
    for column, value in reading.pop("where", []):
        where.setdefault(column, []).append(value)
    return read_file(
        source, where=where, every_column=every_column, listed_peaks="years" in options, **reading
    )


def save_figure(draw: Callable[[], Any], path: str) -> None:
    """Save what `draw` returns: a figure, or its axes."""
    require("matplotlib").use("agg")  # No display is needed.
    figure = draw().figure
    try:
        figure.savefig(path, dpi=150)
    finally:
        require("matplotlib.pyplot").close(figure)


def save_report(result: Any, options: Options, **design: Any) -> None:
    """Write the result's report, if one was asked for."""
    if "report" in options:
        require("matplotlib").use("agg")
        source = "standard input" if options["file"] == "-" else os.path.basename(options["file"])
        result.report(options["report"], options.get("title"), source=source, **design)
