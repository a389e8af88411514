"""From a file to the results that the command prints and saves."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from gevstats import (
    annual_maxima,
    annual_minima,
    genextreme_kappa,
    gevmin,
    peaks_over,
    peaks_under,
    screen,
)
from gevstats._cli.fitting import fit
from gevstats._cli.options import BLOCKING, PEAKS, READING, as_flag, given
from gevstats._cli.output import Coverage, Outcome
from gevstats._files.read import read_file
from gevstats._fitting.methods import require_observations
from gevstats._input.extras import require
from gevstats._messages.notes import Note
from gevstats._messages.raising import FitWarning, RecordWarning, recorded_warnings, warn
from gevstats._messages.wording import listing, year_ranges
from gevstats._record.history import checked_periods, period_of
from gevstats._record.observations import Record
from gevstats._record.peak_codes import peak_codes
from gevstats._record.provenance import PEAK_LIST
from gevstats._record.spacing import annual_labels
from gevstats._record.years import years_of
from gevstats._studies.gauge.screening import screening_warnings
from gevstats._studies.peaks.result import Peaks


@contextmanager
def notices() -> Iterator[list[Note]]:
    """Send the package's warnings to standard error as plain lines, and yield a list of them."""

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        print(f"gevstats: warning: {message}", file=sys.stderr)

    with warnings.catch_warnings(), recorded_warnings() as raised:
        warnings.simplefilter("always", FitWarning)
        warnings.simplefilter("always", RecordWarning)
        warnings.showwarning = show
        yield raised


def _check_outputs(options: dict[str, Any]) -> None:
    if "title" in options and "report" not in options:
        raise ValueError("--title is that of a report. Pass --report FILE too.")
    if "observations" in options and "periods_of" in options:
        raise ValueError("--observations prints only that table. Leave it or --periods-of out.")
    for name, path in given(options, ("report", "plot")).items():
        if os.path.realpath(path) == os.path.realpath(options["file"]):
            raise ValueError(f"--{name} would overwrite the record. Name another file.")


def read(options: dict[str, Any], every_column: bool = False) -> Any:
    _check_outputs(options)
    source, reading = (
        sys.stdin.buffer if options["file"] == "-" else options["file"],
        given(options, READING),
    )
    where: dict[str, list[str]] = {}
    for column, value in reading.pop("where", []):
        where.setdefault(column, []).append(value)
    return read_file(
        source, where=where, every_column=every_column, listed_peaks="years" in options, **reading
    )


def _peaks(record: Any, options: dict[str, Any]) -> Peaks:
    for name in given(options, ("year_start", "min_coverage", "label")):
        raise ValueError(
            f"Peaks have no annual blocks, so {as_flag(name)} cannot apply. Leave it out."
        )
    take = peaks_over if options["command"] == "maxima" else peaks_under
    asked = given(options, [*BLOCKING, "per_year", "separation", "years"])
    return take(record, options.get("peak_threshold"), **asked)


def _annual_values(record: Any, options: dict[str, Any]) -> tuple[Any, bool]:
    """Return one value a year, and whether they were taken from a finer record."""
    pandas, blocking = require("pandas"), given(options, BLOCKING)
    first = as_flag(next(iter(blocking), ""))
    if "block_years" in options:
        if blocking:
            raise ValueError(
                f"With --block-years the values are fitted as they are, so {first} "
                "cannot apply. Leave one of them out."
            )
        return record, False
    if isinstance(record.index, pandas.RangeIndex) and record.index.name is None:
        if blocking:
            raise ValueError(f"The file has no dates, so {first} cannot apply.")
        if len(record) > 365 and (unread := record.attrs.get("unread_dates")):
            raise ValueError(
                f"The file has {len(record)} values without dates, which may be in "
                f"{listing(map(repr, unread))}. Name the date's columns with --date-column, or "
                "pass --block-years 1 if each value is one year's extreme."
            )
        return record, False
    annual = (annual_maxima if options["command"] == "maxima" else annual_minima)(
        record, **blocking
    )
    return annual, len(annual) != len(record)


def _without_historic_peaks(annual: Any, options: dict[str, Any]) -> Any:
    """Leave out those that no threshold covers, since they would pass for ordinary years."""
    periods = checked_periods(options.get("threshold"))
    listed = [year for year in peak_codes(annual).historic if year in annual.dropna().index]
    years = [year for year in listed if not period_of(year, periods)]
    if not years:
        return annual
    warn(
        f"The historic peaks of {year_ranges(years)} are left out, since the file lists them only "
        "because they were large. To use them, cover them with --threshold FIRST:LAST:LEVEL.",
        RecordWarning,
    )
    return annual.mask(annual.index.isin(years))


def _screen(annual: Any, options: dict[str, Any]) -> None:
    gauged = annual[~annual.index.isin(peak_codes(annual).historic)]
    if gauged.count() < 4 or gauged.nunique() == 1:
        return
    with recorded_warnings(quiet=True):  # The analysis has given them.
        screening = screen(gauged, block_years=options.get("block_years"))
    for warning in screening_warnings(screening, of_time="trend" not in options):
        warn(warning, RecordWarning)


def save_figure(draw: Callable[[], Any], path: str) -> None:
    """`draw` returns a figure, or its axes."""
    require("matplotlib").use("agg")  # No display is needed.
    figure = draw().figure
    try:
        figure.savefig(path, dpi=150)
    finally:
        require("matplotlib.pyplot").close(figure)


def save_report(result: Any, options: dict[str, Any], **design: Any) -> None:
    if "report" in options:
        require("matplotlib").use("agg")
        source = "standard input" if options["file"] == "-" else os.path.basename(options["file"])
        result.report(options["report"], options.get("title"), source=source, **design)


def asked_of(options: dict[str, Any]) -> dict[str, Any]:
    """Return the periods of the design table, or what stands in their place."""
    asked = given(options, ("return_periods", "aep", "ari"))
    return {name: np.concatenate(lists) for name, lists in asked.items()}


def _years_of_blocks(
    annual: Any, record: Record, blocked: bool, options: dict[str, Any]
) -> Coverage:
    years = years_of(annual.index)
    if years is not None and record.block_years == 1:
        years = annual_labels(years)
    used, span = [], range(0)
    if years is not None:
        used = [int(year) for year in years[annual.notna()]]
        if record.block_years == 1:
            span = range(int(years.min()), int(years.max()) + 1)
    history, why = record.history, "no value in the file"
    if history:
        periods = (range(each.first, each.last + 1) for each in history.periods)
        known = set(history.years).union(*periods) - set(history.unknown)
        used = sorted(int(year) for year in known if not np.isnan(year))
    if set(peak_codes(annual).historic) - set(used):
        why += ", or a historic peak without a threshold"
    if blocked:
        why = f"a gap, or coverage below {options.get('min_coverage', 1):g}"
    return Coverage(
        used, sorted(set(span) - set(used)), why, given(options, BLOCKING) if blocked else None
    )


def _years_of_peaks(peaks: Peaks, options: dict[str, Any]) -> Coverage:
    series = peaks._course
    if series.observed is None:
        return Coverage([], [], "", None)
    years, seen = series.first_year + np.arange(len(series.observed)), series.observed.any(axis=1)
    return Coverage(years[seen].tolist(), years[~seen].tolist(), "a gap", given(options, BLOCKING))


def run(options: dict[str, Any], said: list[str]) -> Outcome:
    require_observations(options.get("method", "pwm"))
    source, dist = read(options), genextreme_kappa if options["command"] == "maxima" else gevmin
    if by_peaks := bool(given(options, PEAKS)) or PEAK_LIST in source.attrs:
        data = _peaks(source, options)
    else:
        annual, blocked = _annual_values(source, options)
        data = annual = _without_historic_peaks(annual, options)
    fitted = fit(dist, data, options)
    how = {**given(options, ("confidence_level", "interval")), "rng": options["seed"]}
    levels = fitted.curve.return_levels(
        **asked_of(options), **how, predictive=options["predictive"]
    )
    periods = None
    if "periods_of" in options:
        periods = fitted.curve.return_periods(np.concatenate(options["periods_of"]), **how)
    record = fitted.model.record
    if by_peaks:
        coverage, remarks = _years_of_peaks(data, options), [*data.notes[1:]]
        remarks = [each for each in remarks if not any(each in warning for warning in said)]
    else:
        _screen(annual, options)
        coverage = _years_of_blocks(annual, record, blocked, options)
        remarks = record.history.all_notes() if record.history else []
    if "plot" in options:
        longest = fitted.curve._reaching(levels)
        draw = partial(fitted.draw, **how, predictive=options["predictive"], max_period=longest)
        save_figure(draw, options["plot"])
    save_report(
        fitted.curve,
        options,
        periods_of=periods and periods.level,
        **asked_of(options),
        **how,
        predictive=options["predictive"],
    )
    remarks += [*levels._remarks, *(periods._remarks if periods else ())]
    return Outcome(
        column=str(source.name),
        units=record.units,
        coverage=coverage,
        fitted=fitted,
        levels=levels,
        periods=periods,
        warnings=said,
        remarks=list(dict.fromkeys(remarks)),
    )
