"""The tables of many sites: their levels, and a summary of their records and fits."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from gevstats._curve.limits import level_table
from gevstats._curve.model import FittedModel
from gevstats._curve.tables import Intervals
from gevstats._display.table import Result, Table
from gevstats._intervals.options import IntervalOptions
from gevstats._messages import curve_notes
from gevstats._messages.notes import Note, is_warning, new_notes
from gevstats._messages.wording import listing
from gevstats._record.spacing import annual_labels
from gevstats._studies.gauge.checks import trend_check
from gevstats._studies.gauge.screening import can_screen, gauged_record
from gevstats._studies.sites import site_notes
from gevstats._studies.sites.attempts import Attempt, attempt, warn_of_sites
from gevstats._studies.sites.model import ShrunkModel
from gevstats._types import PARAMETERS, Array

_KEYS = (curve_notes.FIDUCIAL_MEANING, curve_notes.PREDICTIVE_MEANING, curve_notes.AEP_OF_MINIMA)


@dataclass(frozen=True, eq=False, repr=False)
class SiteLevels(Intervals):
    """The design table of many sites, with a row for each site and period.

    Attributes
    ----------
    site : tuple
    own, variance_left : ndarray or None
        With shrinkage: the site's estimate by itself, and the share of its variance that is left.
        The other attributes are those of `ReturnLevels`. A site without a result has NaN.
    """

    site: tuple[Hashable, ...]
    period: Array
    aep: Array | None
    ari: Array | None
    predictive: Array | None
    own: Array | None
    variance_left: Array | None
    _spreads: Array  # of each row's site

    def _tables(self) -> list[Table]:
        def present(*names: str) -> dict[str, Any]:
            return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

        table = self._table(present("site", "period", "aep", "ari"), self._spreads)
        for name, values in present("predictive", "own", "variance_left").items():
            table = table.with_column(
                name, values, 1 if name == "variance_left" else self._spreads, 0
            )
        return [table]


@dataclass(frozen=True, eq=False, repr=False)
class SiteSummary(Result):
    """A row for each site. Numbers that it lacks are NaN.

    Attributes
    ----------
    site : tuple
    n, first_year, last_year : ndarray
        The count of values that were fitted, and their span.
    kappa, loc, scale : ndarray
    trend_pvalue : ndarray
        That of Mann-Kendall's test on the gauged annual values.
    warnings : tuple of str
        The names of the site's warnings, with spaces between them.
    error : tuple of str
        Why the site has no fit, or nothing.
    """

    site: tuple[Hashable, ...]
    n: Array
    first_year: Array
    last_year: Array
    kappa: Array
    loc: Array
    scale: Array
    trend_pvalue: Array
    warnings: tuple[str, ...]
    error: tuple[str, ...]
    title: str
    notes: tuple[Note, ...]

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        return {**self._tables()[0].columns, "error": self.error}

    def _tables(self) -> list[Table]:
        names = ("site", "n", "first_year", "last_year", *PARAMETERS, "trend_pvalue", "warnings")
        units = {"kappa": 0.1, "loc": self.scale, "scale": self.scale, "trend_pvalue": 0.1}
        return [Table({name: getattr(self, name) for name in names}, units)]


def warnings_of(outcome: Attempt) -> list[Note]:
    """Return all that a site was warned of, in its fit or before."""
    notes = outcome.value.notes if outcome.value else ()
    return new_notes([*outcome.warnings, *filter(is_warning, notes)])


def failure_notes(attempts: Mapping[Hashable, Attempt]) -> list[Note]:
    return [
        site_notes.NO_RESULT(site=site, cause=outcome.cause)
        for site, outcome in attempts.items()
        if outcome.value is None
    ]


def _record_facts(model: FittedModel) -> dict[str, float]:
    facts = dict(zip(PARAMETERS, model.params, strict=True))
    record = model.own_record
    if record is None:
        return facts
    facts["n"] = record.n
    if record.dated:
        years = np.floor(record.years) if record.exceedance else annual_labels(record.years)
        facts |= {"first_year": years.min(), "last_year": years.max()}
    gauged = None if record.exceedance else gauged_record(record)
    if gauged and can_screen(gauged.values):
        facts["trend_pvalue"] = trend_check(gauged.values, gauged.years).pvalue
    return facts


def site_summary(attempts: Mapping[Hashable, Attempt], title: str) -> SiteSummary:
    """Return the summary of the sites' curves."""
    outcomes = attempts.values()
    rows = [_record_facts(outcome.value._model) if outcome.value else {} for outcome in outcomes]
    numbers = ("n", "first_year", "last_year", *PARAMETERS, "trend_pvalue")
    names = [dict.fromkeys(note.name for note in warnings_of(outcome)) for outcome in outcomes]
    return SiteSummary(
        site=tuple(attempts),
        **{name: np.array([row.get(name, np.nan) for row in rows], float) for name in numbers},
        warnings=tuple(map(" ".join, names)),
        error=tuple(outcome.cause for outcome in outcomes),
        title=title,
        notes=tuple(failure_notes(attempts)),
    )


@np.errstate(all="ignore")
def _shrinkage_columns(model: FittedModel, options: IntervalOptions) -> dict[str, Any]:
    if isinstance(model, ShrunkModel):
        left = model.narrowed(options).variance_left
        return {"own": model.own.levels(options.periods), "variance_left": left}
    return {"own": model.estimate.levels(options.periods), "variance_left": 1.0}


def _kind_notes(tables: Mapping[Hashable, Any], usual: str | None) -> list[Note]:
    others: dict[str | None, list[Hashable]] = {}
    for site, table in tables.items():
        if table.interval != usual:
            others.setdefault(table.interval, []).append(site)
    return [
        site_notes.SEVERAL_INTERVALS(kind=kind or "missing", sites=listing(sites))
        for kind, sites in others.items()
    ]


def design_table(
    attempts: Mapping[Hashable, Attempt],
    options: IntervalOptions,
    asked: Mapping[str, Array],
    predictive: bool,
    title: str,
) -> SiteLevels:
    """Return every site's levels, with one warning of whatever the limits bring up."""
    periods = options.periods
    assert periods is not None
    models = {site: outcome.value._model for site, outcome in attempts.items() if outcome.value}
    outcomes = {
        site: attempt(partial(level_table, model, options, asked, predictive))
        for site, model in models.items()
    }
    tables = {site: outcome.value for site, outcome in outcomes.items() if outcome.value}
    if outcomes and not tables:  # The fault is then in the options.
        raise ValueError(next(iter(outcomes.values())).cause)
    warn_of_sites(outcomes)

    shrunk = [model for model in models.values() if isinstance(model, ShrunkModel)]
    rows: dict[Hashable, dict[str, Any]] = {site: {} for site in attempts}
    for site, table in tables.items():
        low_noise, high_noise = (0, 0) if table._noise is None else table._noise
        rows[site] = {**vars(table), "low_noise": low_noise, "high_noise": high_noise}
        if shrunk:
            rows[site] |= _shrinkage_columns(models[site], options)

    def column(name: str) -> Array:
        parts = (np.asarray(row.get(name), dtype=float) for row in rows.values())
        return np.concatenate([np.broadcast_to(part, periods.shape) for part in parts])

    def repeated(name: str) -> Array | None:
        return np.tile(asked[name], len(attempts)) if name in asked else None

    first = next(iter(tables.values()), None)
    kind = first.interval if first else None
    heading = first._heading if first else "Return levels"
    notes = [note for key in _KEYS for note in key.among(first.notes if first else ())]
    if shrunk:
        notes += [site_notes.SHRUNK(count=shrunk[0].n_sites), site_notes.SHRUNK_COLUMNS()]
    notes += _kind_notes(tables, kind) + failure_notes({**attempts, **outcomes})
    return SiteLevels(
        site=tuple(site for site in attempts for _ in periods),
        period=np.tile(periods, len(attempts)),
        aep=repeated("aep"),
        ari=repeated("ari"),
        estimate=column("estimate"),
        low=column("low"),
        high=column("high"),
        se=column("se") if kind == "delta" else None,
        predictive=column("predictive") if predictive else None,
        own=column("own") if shrunk else None,
        variance_left=column("variance_left") if shrunk else None,
        interval=kind,
        confidence_level=options.confidence,
        n_failed=sum(table.n_failed for table in tables.values()),
        title=f"{title}\n{heading}",
        notes=tuple(notes),
        _scale=np.nan,
        _spreads=column("_scale"),
        _noise=np.array([column("low_noise"), column("high_noise")]),
        _heading=heading,
        _own_notes=tuple(notes),
    )
