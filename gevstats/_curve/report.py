"""The parts of a report, in their order. Each is a table or a figure that exists by itself too."""

import calendar
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._curve.goodness import goodness_of_fit
from gevstats._curve.limits import ReturnLevels, ReturnPeriods
from gevstats._curve.model import FittedModel
from gevstats._curve.observations import observation_table
from gevstats._curve.record_model import RecordModel
from gevstats._display.table import Result, Table, format_number
from gevstats._fitting.methods import for_client, spelled_out
from gevstats._intervals.options import interval_options
from gevstats._messages.raising import recorded_so_far, recorded_warnings
from gevstats._messages.wording import listing, year_ranges
from gevstats._record.durations import duration_label
from gevstats._record.observations import Record
from gevstats._record.spacing import annual_labels, as_fraction
from gevstats._report import page
from gevstats._report.references import method_words
from gevstats._studies.covariates.figure import draw_regression
from gevstats._studies.covariates.fit import CovariateModel
from gevstats._studies.durations.fit import DurationModel
from gevstats._studies.durations.tables import DurationLevels, kappa_test
from gevstats._studies.gauge.comparison import compare_record, in_words
from gevstats._studies.gauge.diagnostics import draw_history
from gevstats._studies.gauge.rivals import NAMES, fit_rival
from gevstats._studies.gauge.screening import Screening, screen_record, screening_warnings
from gevstats._studies.peaks.model import ThresholdModel, fit_threshold
from gevstats._studies.region.model import TEST_REGIONS, RegionalModel
from gevstats._studies.region.tables import region_tests, site_table
from gevstats._types import Array

_ESTIMATORS = ("pwm", "mle", "mps", "mom")
_SIMULATED, _SIZE = 999, 0.05


class Subject(NamedTuple):
    model: FittedModel
    levels: ReturnLevels | DurationLevels
    figure: Callable[[], Any]
    title: str | None
    source: str | None
    warnings: Sequence[str]  # that were given on the way here
    periods: ReturnPeriods | None = None
    whole_family: bool = False  # It is about every duration, and not one.

    @property
    def record(self) -> Record | None:
        return None if self.whole_family else self.model.own_record

    @property
    def records(self) -> Sequence[Record]:
        """All that the fit rests on."""
        if isinstance(self.model, DurationModel):
            return self.model.table.records
        if isinstance(self.model, RegionalModel):
            return self.model.sites.records
        return [self.record] if self.record else []


class Part(NamedTuple):
    html: str = ""
    warnings: Sequence[str] = ()  # which go among the warnings


def _shown(result: Result, known: Sequence[str]) -> str:
    """Return a result's tables, with the notes that the report does not have elsewhere."""
    return page.tables(result._tables()) + page.notes(
        each for each in result.notes if each not in known
    )


def _design(subject: Subject) -> str:
    model, levels = subject.model, subject.levels
    heading = levels.title.splitlines()[-1] + (f", in {model.units}" if model.units else "")
    kappa, loc, scale = model.params
    stated = f"Shape (kappa) {format_number(kappa, 0.1)}"
    if not subject.whole_family:
        stated += f", location {format_number(loc, scale)}, scale {format_number(scale, scale)}"
    provenance = (
        "The period is in years: a 100-year level is passed with a chance of 1 in 100 each year."
    )
    return (
        page.paragraph(f"{heading}.")
        + page.tables(levels._tables())
        + page.notes([provenance, *levels.notes[: _n_meanings(levels)], f"{stated}."])
        + (
            page.paragraph(f"{subject.periods.title.splitlines()[-1]}.")
            + page.tables(subject.periods._tables())
            if subject.periods
            else ""
        )
        + page.figure(subject.figure, "The design levels, their limits and the observations")
    )


def _n_meanings(levels: ReturnLevels | DurationLevels) -> int:
    """These kinds of interval are explained by the table's first note."""
    return int(levels.interval in ("fiducial", "posterior"))


def _warnings(subject: Subject, parts: Sequence[Part]) -> str:
    earlier = [text for record in subject.records for text in record.provenance.get("warnings", ())]
    own = [*subject.levels.notes[_n_meanings(subject.levels) :]]
    if fixed := [name for name, free in subject.model.free.items() if not free]:
        own.append(f"The limits take the fixed {listing(fixed)} as exact.")
    texts = list(
        dict.fromkeys(
            [*subject.warnings, *earlier, *(d for each in parts for d in each.warnings), *own]
        )
    )
    texts = [text for text in texts if not any(text != other and text in other for other in texts)]
    return page.bullets(texts) if texts else page.paragraph("There are none.")


def _years(record: Record) -> dict[str, Any]:
    if record.exceedance:
        return {"Peaks": record.notes[0]}
    kinds = f" ({kinds})" if (kinds := record.kinds_of_year()) else ""
    if record.block_years != 1:
        length = f"{record.n}, with {as_fraction(record.block_years)} years of record for each"
        return {"Values used": length, "Left out": record.n_missing or "none"}
    if not record.dated:
        return {"Years used": f"{record.n}{kinds}", "Left out": record.n_missing or "none"}
    used = annual_labels(record.years).astype(int)
    absent = np.setdiff1d(
        [*range(used.min(), used.max()), *map(int, record.provenance.get("blank", ()))], used
    )
    gappy = np.intersect1d(record.provenance.get("partial", []), used).astype(int)
    periods = record.history.periods if record.history else ()
    return {
        "Years used": f"{record.n}{kinds}: {year_ranges(used)}",
        "Left out": year_ranges(absent) if absent.size else "none",
        "Kept with gaps": year_ranges(gappy) if gappy.size else None,
        "Thresholds": "; ".join(
            f"{each.threshold:g} from {each.first} to {each.last}" for each in periods
        ),
    }


def _blocks(provenance: Mapping[str, Any], with_window: bool) -> str:
    """Say how the extremes were taken, if we took them."""
    if "separation" in provenance:
        words = (
            f"events over {provenance['separation']} apart"
            if provenance["separation"]
            else "every listed value"
        )
    elif "year_start" in provenance:
        start, label = calendar.month_name[provenance["year_start"]], provenance["label"] or "start"
        words = f"{provenance['tail']} of years from {start}, labelled by their {label}"
    else:
        return ""
    if len(provenance["months"]) < 12:
        words += (
            f"; {listing((calendar.month_abbr[month] for month in provenance['months']), 12)} only"
        )
    if with_window and provenance["window"] != "1":
        words += f"; {provenance['statistic']} over a window of {provenance['window']}"
    return words


def _source(subject: Subject) -> str:
    model, record = subject.model, subject.record
    stated = {"Source": subject.source, "Series": record and record.name, "Unit": model.units}
    if subject.records:
        stated["Taken as"] = _blocks(
            subject.records[0].provenance,
            subject.record is not None and not isinstance(model, DurationModel),
        )
    text = page.facts(stated | (_years(record) if record else {}))
    if isinstance(model, RegionalModel):
        return text + _shown(site_table(model), subject.levels.notes)
    if isinstance(model, DurationModel) and record is None:
        rows = zip(model.table.minutes, map(_years, model.table.records), strict=True)
        return text + page.facts(
            {
                duration_label(each): "; ".join(f"{k.lower()} {v}" for k, v in row.items() if v)
                for each, row in rows
            }
        )
    return text if record else text + page.paragraph("The curve passes through given quantiles.")


def _depth_table(model: DurationModel) -> Table:
    records = model.table.records
    years = np.unique(np.concatenate([np.floor(record.years) for record in records]))
    columns: dict[str, Any] = {"year": years.astype(int)}
    for minutes, record in zip(model.table.minutes, records, strict=True):
        depths = dict(zip(np.floor(record.years), record.lower, strict=True))
        columns[duration_label(minutes)] = [depths.get(year, np.nan) for year in years]
    return Table(columns, dict.fromkeys(list(columns)[1:], float(np.median(records[0].lower))))


def _observations(subject: Subject) -> str:
    model = subject.model
    if subject.whole_family and isinstance(model, DurationModel):
        return page.tables([_depth_table(model)]) + page.notes(
            ["These are the depths as fitted, after any correction for clock intervals."]
        )
    if subject.record is None:
        return ""
    found, drawn = observation_table(model), ""
    if isinstance(model, CovariateModel):
        options = interval_options(None, subject.levels.confidence_level, None, 0)
        draw = partial(draw_regression, replace(model, climate=None), options, model.climate, None)
        if not all(map(model.why_not, ("fiducial", "posterior"))):
            drawn = page.figure(draw, "The change of the levels")
    elif (
        isinstance(model, RecordModel)
        and not model.record.exceedance
        and (model.record.history or not model.record.censored)
    ):
        drawn = page.figure(partial(draw_history, None, model), "The record in time")
    (table,) = found._tables()
    columns = {
        name: each for name, each in table.columns.items() if name != "date" or any(found.date)
    }
    return drawn + page.tables([table._replace(columns=columns)]) + page.notes(found.notes)


def _gauged(subject: Subject) -> Record | None:
    record = subject.record
    return (
        None
        if record is None or record.exceedance or (record.censored and not record.history)
        else record.gauged()
    )


def _screened(record: Record) -> Screening:
    """Dry years are not fitted, so they are not screened."""
    return screen_record(
        record.keeping(record.lower > 0)._replace(n_missing=record.n_missing)
        if record.zeros
        else record
    )


def _screened_durations(model: DurationModel) -> Part:
    labels, found = (
        list(map(duration_label, model.table.minutes)),
        list(map(_screened, model.table.records)),
    )
    verdicts = {
        name: [getattr(each, name).verdict for each in found]
        for name in ("trend", "shift", "outliers")
    }
    flagged = [
        f"At {label}: {warning}"
        for label, each in zip(labels, found, strict=True)
        for warning in screening_warnings(each)
    ]
    return Part(page.tables([Table({"duration": labels, **verdicts})]), flagged)


def _screening(subject: Subject) -> Part:
    model = subject.model
    if subject.whole_family and isinstance(model, DurationModel):
        return _screened_durations(model)
    if isinstance(model, ThresholdModel):
        return Part(
            "", ["Peaks are taken to come at a steady rate and size. No trend was tested for."]
        )
    if (record := _gauged(subject)) is None:
        return Part()
    found, changing = _screened(record), isinstance(model, CovariateModel)
    flagged = screening_warnings(found, of_time=not changing)
    if changing and found.outliers.flagged:
        flagged.append(f"Screening, outliers: {found.outliers.verdict}.")
    return Part(page.tables(found._tables()) + page.notes(found.notes[:1]), flagged)


def _tests(subject: Subject) -> Part:
    model, known = subject.model, subject.levels.notes
    if isinstance(model, RegionalModel):
        return Part(_shown(region_tests(model, TEST_REGIONS, 0), known))
    if isinstance(model, DurationModel):
        shared = kappa_test(model, _SIMULATED, 0)
        text = page.paragraph(shared.title.splitlines()[-1]) + _shown(shared, known)
        return Part(
            text,
            [f"One kappa does not suit all durations (p = {shared.pvalue:.2g})."]
            * (shared.pvalue < _SIZE),
        )
    if not isinstance(model, RecordModel) or subject.record is None:
        return Part()
    found = goodness_of_fit(model, _SIMULATED, "weibull", 0, False)
    text = _shown(found, known)
    if isinstance(model, CovariateModel):
        slopes = zip(model.formula.coefficients[3:], model.fits.theta[3:, 0], strict=True)
        text += page.paragraph(
            "The slopes are "
            f"{listing(f'{name} {format_number(slope)}' for name, slope in slopes)}. Against no "
            f"change, the likelihood ratio gives p = {model.fits.pvalue.item():.2g}."
        )
    warning = f"The Anderson-Darling test speaks against the fit (p = {found.ad.pvalue:.2g})."
    return Part(text, [warning] * (found.ad.pvalue < _SIZE))


def _level_rows(labels: Sequence[str], periods: Array, levels: Array, scale: float) -> str:
    columns = {
        f"{period:.4g} years": column for period, column in zip(periods, levels.T, strict=True)
    }
    return page.tables([Table({"fit": labels, **columns}, dict.fromkeys(columns, scale))])


def _other_peak_fits(model: ThresholdModel, periods: Array) -> Part:
    fits = [fit_threshold(model.dist, model.record, name, {}) for name in _ESTIMATORS[:2]]
    levels = np.array(
        [
            np.where(periods < each.reach.shortest, np.nan, each.estimate.levels(periods))
            for each in fits
        ]
    )
    labels = [spelled_out(each.method) for each in fits]
    warnings = [
        f"By {label}: {text}"
        for label, each in zip(labels, fits, strict=True)
        for text in each.status_warnings()
    ]
    return Part(_level_rows(labels, periods, levels, model.params[2]) + page.notes(warnings))


def _others(subject: Subject) -> Part:
    model, periods = subject.model, subject.levels.period
    if isinstance(model, ThresholdModel):
        return _other_peak_fits(model, periods)
    if (record := _gauged(subject)) is None:
        return Part()
    rivals, remarks = [], []
    for name in NAMES:
        try:
            rivals.append(fit_rival(name, record, model.sign).name)
        except ValueError as error:
            remarks.append(str(error).partition(". ")[0] + ".")
    found = compare_record(model.dist, record, _ESTIMATORS, periods, rivals, "weibull", {})
    labels = list(map(in_words, found.method))
    remarks += [f"{label}: {note}" for label, note in zip(labels, found.note, strict=True) if note]
    alone = (
        f"Each is fitted to the {record.n_exact} gauged values alone, with nothing fixed or moving."
    )
    return Part(
        _level_rows(labels, periods, found.levels, model.params[2])
        + page.notes([alone, *remarks])
        + page.figure(found.plot, "The curves of the other estimators and distributions")
    )


def _tried(make: Callable[[Subject], Part], subject: Subject) -> Part:
    """A check that the record is too poor for must not stop the report, nor vanish from it."""
    try:
        return make(subject)
    except (ValueError, FitError) as error:
        return Part(page.paragraph(f"This could not be done. {error}"))


@np.errstate(all="ignore")
def write_report(path: str | os.PathLike[str], subject: Subject) -> Path:
    target, model = page.checked_path(path), subject.model
    subject = subject._replace(warnings=[*recorded_so_far(), *subject.warnings])
    with recorded_warnings(
        quiet=True
    ):  # The design table has given every warning that concerns the fit.
        screening, tests, others = (_tried(make, subject) for make in (_screening, _tests, _others))
        method, references = method_words(model, subject.levels, _gauged(subject) is not None)
        sections = {
            "Design table": _design(subject),
            "Warnings and notes": _warnings(subject, [screening, tests]),
            "Source and years": _source(subject),
            "Observations": _observations(subject),
            "Screening": screening.html,
            "Tests of fit": tests.html,
            "Other estimators and distributions": others.html,
            "Method": page.paragraph(method) + page.notes(references),
        }
    title = "Frequency analysis" if subject.title is None else str(subject.title)
    page.save(page.page(title, for_client(subject.levels.title.splitlines()[0]), sections), target)
    return target
