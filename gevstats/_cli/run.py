"""From a file to a report."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from gevstats import (
    _cautions,
    annual_maxima,
    annual_minima,
    genextreme_kappa,
    gevmin,
    read_record,
    screen,
)
from gevstats._cli.fitting import Fitted, fit
from gevstats._cli.options import BLOCKING, READING, as_flag, given
from gevstats._cli.output import Report
from gevstats._extras import require
from gevstats._fitting.methods import require_observations
from gevstats._record.history import checked_periods, period_of
from gevstats._record.peak_codes import peak_codes
from gevstats._record.spacing import annual_labels
from gevstats._record.years import years_of
from gevstats._studies.screening import doubts
from gevstats._warnings import FitWarning, RecordWarning, warn
from gevstats._wording import listing, year_ranges


@contextmanager
def notices() -> Iterator[list[str]]:
    """Send the package's warnings to standard error as plain lines, and collect them."""
    said: list[str] = []

    def show(message: Any, *_: Any, **__: Any) -> None:
        # The reader names any doubtful code, with its line and with the flag that mends it.
        if str(message) not in said and not any(map(_cautions.CODE.gave, message.args)):
            said.append(str(message))
            print(f"gevstats: warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", FitWarning)
        warnings.simplefilter("always", RecordWarning)
        warnings.showwarning = show
        yield said


def _annual_values(options: dict[str, Any]) -> tuple[Any, bool]:
    """Return one value a year, and whether they were taken from a finer record."""
    pandas = require("pandas")
    source = sys.stdin.buffer if options["file"] == "-" else options["file"]
    reading, blocking = given(options, READING), given(options, BLOCKING)
    where: dict[str, list[str]] = {}
    for column, value in reading.pop("where", []):
        where.setdefault(column, []).append(value)
    record = read_record(source, where=where, **reading)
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
    with warnings.catch_warnings(action="ignore"):  # The analysis has given them.
        screening = screen(gauged, block_years=options.get("block_years"))
    for doubt in doubts(screening, of_time="trend" not in options):
        warn(doubt, RecordWarning)


def _save_figure(fitted: Fitted, path: str, how: dict[str, Any]) -> None:
    require("matplotlib").use("agg")  # No display is needed.
    figure = fitted.draw(**how)
    try:
        figure.savefig(path, dpi=150)
    finally:
        require("matplotlib.pyplot").close(figure)


def run(options: dict[str, Any], said: list[str]) -> Report:
    require_observations(options.get("method", "pwm"))
    annual, blocked = _annual_values(options)
    dist = genextreme_kappa if options["command"] == "maxima" else gevmin
    annual = _without_historic_peaks(annual, options)
    fitted = fit(dist, annual, options)
    how = {**given(options, ("confidence_level", "interval")), "rng": options["seed"]}
    asked = given(options, ("return_periods", "aep", "ari"))
    asked = {name: np.concatenate(lists) for name, lists in asked.items()}
    levels = fitted.curve.return_levels(**asked, **how, predictive=options["predictive"])
    periods = None
    if "periods_of" in options:
        periods = fitted.curve.return_periods(np.concatenate(options["periods_of"]), **how)
    _screen(annual, options)
    if "plot" in options:
        _save_figure(fitted, options["plot"], {**how, "predictive": options["predictive"]})

    record = fitted.model.record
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
        known = {
            *history.years,
            *(y for each in history.periods for y in range(each.first, each.last + 1)),
        }
        used = sorted(int(year) for year in known - set(history.unknown) if not np.isnan(year))
    if set(peak_codes(annual).historic) - set(used):
        why += ", or a historic peak without a threshold"
    remarks = [
        *(history.notes() if history else ()),
        *levels._remarks,
        *(periods._remarks if periods else ()),
    ]
    coverage = options.get("min_coverage", 1)
    return Report(
        column=str(annual.name),
        units=annual.attrs.get("units"),
        years=used,
        left_out=sorted(set(span) - set(used)),
        why=f"a gap, or coverage below {coverage:g}" if blocked else why,
        blocks=given(options, BLOCKING) if blocked else None,
        fitted=fitted,
        levels=levels,
        periods=periods,
        warnings=said,
        remarks=list(dict.fromkeys(remarks)),
    )
