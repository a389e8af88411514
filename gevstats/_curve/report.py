"""Putting a design table and a model's description together as a report."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gevstats._curve.model import Description
from gevstats._curve.source import Source
from gevstats._curve.tables import Intervals, ReturnPeriods
from gevstats._display.names import interval_name
from gevstats._display.saving import checked_path
from gevstats._intervals.options import IntervalOptions, interval_options
from gevstats._messages import curve_notes
from gevstats._messages.notes import Note, new_notes
from gevstats._messages.raising import recorded_so_far, recorded_warnings
from gevstats._messages.wording import listing
from gevstats._report import references
from gevstats._report.page import save_page
from gevstats._report.sections import (
    Bullets,
    Content,
    Facts,
    Paragraph,
    Picture,
    Section,
    SmallPrint,
    Statement,
    method_section,
)
from gevstats._types import Array

_PERIOD_MEANING = (
    "The period is in years: a 100-year level is passed with a chance of 1 in 100 each year."
)


class Cover(NamedTuple):
    """What the caller says of a report."""

    title: str | None
    source: str | None


class DesignResults(NamedTuple):
    """What a report is written for."""

    levels: Intervals
    return_periods: Array  # of those levels
    draw: Callable[[], Any]  # their figure
    warnings: Sequence[Note]  # that were raised on the way
    periods: ReturnPeriods | None = None  # of levels that the caller asked about


def _design_section(design: DesignResults, description: Description) -> Section:
    levels = design.levels
    heading = f"{levels._heading}, in {description.units}" if description.units else levels._heading
    meaning = curve_notes.FIDUCIAL_MEANING.among(levels.notes)
    contents: list[Content] = [
        Paragraph(f"{heading}."),
        *levels._tables(),
        SmallPrint([_PERIOD_MEANING, *meaning, description.parameters]),
    ]
    if design.periods:
        contents += [Paragraph(f"{design.periods._heading}."), *design.periods._tables()]
    contents.append(Picture(design.draw, "The design levels, their limits and the observations"))
    return Section("Design table", contents)


def _warning_section(design: DesignResults, description: Description) -> Section:
    meaning = curve_notes.FIDUCIAL_MEANING.among(design.levels.notes)
    notes = [
        *design.warnings,
        *description.earlier_warnings,
        *(warning for check in description.checks for warning in check.warnings),
        *(note for note in design.levels.notes if note not in meaning),
    ]
    if description.fixed:
        notes.append(curve_notes.FIXED_AS_EXACT(names=listing(description.fixed)))
    content = Bullets(new_notes(notes)) if notes else Paragraph("There are none.")
    return Section("Warnings and notes", [content])


def _source_section(cover: Cover, source: Source) -> Section:
    facts = Facts({"Source": cover.source, **source.facts})
    return Section("Source and years", [facts, *source.contents])


def _without(notes: Sequence[Note], section: Section) -> Section:
    """Return a section whose small print does not repeat these notes."""
    contents = []
    for content in section.contents:
        if isinstance(content, SmallPrint):
            content = SmallPrint([line for line in content.lines if line not in notes])
        contents.append(content)
    return section._replace(contents=contents)


def _interval_statement(levels: Intervals) -> Statement | None:
    if levels.interval is None:
        return None
    source = references.HANNIG if levels.interval == "fiducial" else references.COLES
    return Statement(
        f"The limits are those of a {interval_name(levels.interval, levels.confidence_level)} "
        f"({source}). They allow for the shortness of the record, but not for a wrong model or "
        "errors of measurement.",
        (source,),
    )


def _method_section(design: DesignResults, description: Description) -> Section:
    of_checks = (check.method for check in description.checks)
    return method_section([description.method, _interval_statement(design.levels), *of_checks])


@np.errstate(all="ignore")
def write_report(
    path: str | os.PathLike[str],
    cover: Cover,
    design: DesignResults,
    describe: Callable[[IntervalOptions], Description],
) -> Path:
    """Write the report of whatever can `describe` itself, and return its path."""
    target = checked_path(path, "report")
    design = design._replace(warnings=[*recorded_so_far(), *design.warnings])
    options = interval_options(design.return_periods, design.levels.confidence_level, None, rng=0)
    # The design table has given every warning that concerns the fit.
    with recorded_warnings(quiet=True):
        description = describe(options)
        details = [_source_section(cover, description.source), *description.checks]
        sections = [
            _design_section(design, description),
            _warning_section(design, description),
            *(_without(design.levels.notes, section) for section in details),
            _method_section(design, description),
        ]
        title = "Frequency analysis" if cover.title is None else cover.title
        return save_page(target, title, description.title, sections)
