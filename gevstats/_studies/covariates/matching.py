"""Finding each covariate's value for each year of a record."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gevstats._input.labelled import as_series, following, with_levels_of
from gevstats._input.values import as_floats, require_all
from gevstats._messages.notes import Note, prefixed
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option, worded, year_ranges
from gevstats._record.codes import code_warning, find_codes
from gevstats._record.intake import make_record
from gevstats._record.observations import Record
from gevstats._record.provenance import join_warnings
from gevstats._record.spacing import months_of, whole_years
from gevstats._record.years import is_month, stray_labels, year_column, years_of
from gevstats._studies.covariates import covariate_notes
from gevstats._types import Array, Values

_MOST_QUIET = 10_000  # years. Each has its own term in the likelihood.


def refuse_zeros(zeros: bool) -> None:
    if zeros:
        raise ValueError(
            f"{option:zeros=True} cannot go with covariates. Fit dry records without them."
        )


def as_mapping(covariates: Any) -> dict[Any, Any]:
    """Return the covariates by name, from a table, a mapping, or one named series."""
    if covariates is None:
        return {}
    one = hasattr(covariates, "variable") or getattr(covariates, "ndim", None) == 1
    if one and getattr(covariates, "name", None) is not None:
        return {covariates.name: covariates}
    if not hasattr(covariates, "keys") or getattr(covariates, "ndim", None) == 1:
        raise TypeError(
            "covariates must be a DataFrame, a named Series, or a mapping from names to values, "
            "such as {'gmst': values}."
        )
    return {name: covariates[name] for name in covariates.keys()}  # noqa: SIM118


def require_named(names: Sequence[str], given: Mapping[Any, Any], dated: bool) -> None:
    """Refuse a covariate that is not given. A `dated` record brings its own "year"."""
    for name in names:
        if name == "year" and name not in given and not dated:
            remedy = worded(
                "Index it by year, or pass covariates={'year': ...}.", "Add a column of years."
            )
            raise ValueError(f"The record has no years for the covariate 'year'. {remedy}")
        if name != "year" and name not in given:
            choices = list(given)
            if dated and "year" not in given:
                choices.append("year")
            known = listing(map(repr, choices)) or "none"
            raise ValueError(f"There is no covariate {name!r}. Pass it, or choose among: {known}.")


def own_years(values: Any, given: Mapping[Any, Any]) -> Array | None:
    """Return a covariate's years: from its index, or else from a column of years beside it."""
    years = years_of(getattr(as_series(values), "index", None))
    if years is not None:
        return years
    column = year_column(given)
    if not column:
        return None
    _, beside = column
    if beside.shape != np.shape(values):
        return None
    months = [given[label] for label in given if is_month(label, given[label])]
    return beside + (np.asarray(months[0]) - 1) / 12 if months else beside


def covariate_values(name: str, values: Any) -> Values:
    """Return a covariate as floats. True and false count as 1 and 0."""
    numbers = np.asarray(values, dtype=float) if np.asarray(values).dtype == bool else values
    return as_floats(numbers, f"The covariate {name!r}")


def without_codes(
    name: str, column: Array, labels: Array, among: str = ""
) -> tuple[Array, list[Note]]:
    """Return a covariate with NaN for what is surely a code, and what to warn of."""
    require_all(~np.isinf(column), column, f"The covariate {name!r} must be finite")
    sure, possible = ([], []) if name == "year" else find_codes(column)
    if sure:
        column = np.where(np.isin(column, sure), np.nan, column)
    warnings = []
    if codes := [code for code in possible if code != -1]:  # An index may well be -1.
        warnings.append(prefixed(f"In {name!r}, ", code_warning(codes)))
    if np.isnan(column).any():
        which = among + year_ranges(labels[np.isnan(column)])
        warnings.append(covariate_notes.NO_COVARIATE(name=name, which=which))
    return column, warnings


def places_by_year(name: str, own: Array, wanted: Array) -> Array:
    """Return where each wanted year stands among a covariate's own, or -1."""
    if np.array_equal(own, wanted):
        return np.arange(own.size)
    labels = whole_years(own)
    calendar_years = np.floor(wanted)
    wanted = whole_years(wanted)
    if (wanted != calendar_years).any():
        warn(covariate_notes.SPLIT_YEARS(first=wanted.min(), last=wanted.max()), RecordWarning)
    distinct, first, counts = np.unique(labels, return_index=True, return_counts=True)
    if repeated := [year for year in distinct[counts > 1] if year in wanted]:
        raise ValueError(
            f"The covariate {name!r} has several values in {year_ranges(repeated)}. Give one for "
            "each year, such as their mean."
        )
    place = np.searchsorted(distinct, wanted).clip(max=distinct.size - 1)
    return np.where(distinct[place] == wanted, first[place], -1)


def _places_by_date(name: str, own: Array, wanted: Array) -> Array:
    """Match short blocks by year, by month, or by day if a month holds several."""
    if np.unique(np.floor(own)).size == own.size:
        return places_by_year(name, own, wanted)
    if not ((own % 1).any() and (wanted % 1).any()):
        raise ValueError(
            f"Years alone cannot match the record's blocks to {name!r}. Index both by date."
        )
    monthly = np.unique(months_of(wanted)).size == np.unique(wanted).size
    at_the_end = (12 * own - months_of(own) > 0.8).all()  # as pandas stamps a quarter
    if not monthly:  # Counted in 31sts of a month, each day has a number of its own.
        own = 31 * own
        wanted = 31 * wanted
    own = months_of(own)
    wanted = months_of(wanted)
    distinct, first = np.unique(own, return_index=True)
    if distinct.size < own.size:
        raise ValueError(
            f"The covariate {name!r} has several values in a {'month' if monthly else 'day'}. "
            "Give one for each block, such as their mean."
        )
    length = np.diff(distinct).min() if monthly else 1  # for which each value holds
    starts = distinct - (length - 1) if at_the_end else distinct
    place = np.maximum(np.searchsorted(starts, wanted, "right") - 1, 0)
    return np.where((wanted - starts[place]) // length == 0, first[place], -1)


def _places_in_time(name: str, years: Array, record: Record) -> Array:
    """Return where each of the record's values stands among a covariate's years, or -1."""
    if years.size == record.n_given and np.array_equal(years[record.positions], record.years):
        return np.asarray(record.positions)
    if record.block_years >= 1:
        return places_by_year(name, years, record.years)
    return _places_by_date(name, years, record.years)


def _column(name: str, given: Mapping[Any, Any], data: Any, record: Record) -> Array:
    """Return a covariate's value for each of the record's: by label, by time, or by position."""
    if name not in given:  # It is "year".
        return whole_years(record.years).astype(float)
    covariate = as_series(given[name])
    labels = getattr(data, "index", ())
    labelled = hasattr(data, "iloc") and hasattr(covariate, "iloc")
    if labelled and covariate.index.nlevels == data.index.nlevels > 1 and covariate.index.is_unique:
        covariate = covariate.set_axis(with_levels_of(covariate.index, labels))
        if covariate.index.isin(labels).any():  # as for the members of an ensemble
            return np.asarray(covariate_values(name, covariate.reindex(labels))[record.positions])
    values = covariate_values(name, covariate)
    if np.ndim(values) != 1:
        raise ValueError(f"The covariate {name!r} must have one value for each year, in one row.")
    years = own_years(covariate, given) if record.dated else None
    if years is not None:
        places = _places_in_time(name, years, record)
        return np.where(places < 0, np.nan, values[places])
    if values.size != record.n_given:
        raise ValueError(
            f"The covariate {name!r} has {values.size} values, and the record {record.n_given}. "
            "Give as many, or index both by year."
        )
    if labelled:
        values = covariate_values(
            name, following(covariate, labels, what=f"The record and {name!r}")
        )
    elif record.dated and (strays := stray_labels(getattr(covariate, "index", None))):
        raise ValueError(
            f"The labels {listing(strays)} of {name!r} are no years. Drop or mend them."
        )
    return np.asarray(values[record.positions])


def _position_notes(name: str, given: Mapping[Any, Any], record: Record) -> list[Note]:
    """Say how a covariate was paired with the record, if only one of them has years."""
    if name == "year" or not record.n:
        return []
    years = own_years(given[name], given)
    if record.dated == (years is not None):
        return []
    if years is None:
        years = record.years[np.argsort(record.positions)]
    first, last = np.floor(years[[0, -1]])
    bare = repr(name) if record.dated else "The record"
    return [covariate_notes.PAIRED_BY_POSITION(bare=bare, first=first, last=last)]


def _require_order(record: Record) -> Record:
    """Return a censored record if covariates can be matched to it, by year or by position."""
    history = record.history
    if history and not record.dated and record.n > history.n_gauged:
        raise ValueError("With covariates, a history needs years. Index the gauged values by year.")
    if history and history.n_quiet > _MOST_QUIET:
        raise ValueError(
            f"With covariates, the periods may hold {_MOST_QUIET} years without a value; got "
            f"{history.n_quiet}. Shorten them."
        )
    if history:
        return record
    kinds = [record.lower == record.upper, np.isinf(record.lower), np.isinf(record.upper)]
    n_kinds = np.unique(kinds, axis=1).shape[1]
    return record.with_warnings([covariate_notes.BY_KIND()]) if n_kinds > 1 else record


def _before_labels(record: Record) -> str:
    """Return the words that lead a list of the years, or the positions, of some values."""
    if not record.dated:
        return "the values "
    return "some dates in " if record.block_years < 1 else ""


def record_with_covariates(
    data: Any,
    sign: float,
    covariates: Any,
    names: Sequence[str],
    zeros: bool,
    block_years: float | None,
) -> Record:
    """Return the record with the covariates of these `names`, less the years that lack one."""
    data = as_series(data)
    refuse_zeros(zeros)
    # Covariates may explain the seasons, so the fit judges what they leave.
    record = make_record(data, sign, block_years=block_years, judge_seasons=False)
    given = as_mapping(covariates)
    require_named(names, given, record.dated)
    if record.censored:
        record = _require_order(record)
    columns = {name: _column(name, given, data, record) for name in names}
    labels = whole_years(record.years)
    among = _before_labels(record)
    for name in names:
        columns[name], warnings = without_codes(name, columns[name], labels, among)
        if name in given and record.dated and own_years(given[name], given) is not None:
            warnings += join_warnings(record.provenance, labels, name, given[name])
        record = record.with_warnings(warnings)
    notes = [note for name in names for note in _position_notes(name, given, record)]
    record = record._replace(covariates=columns, notes=(*record.notes, *dict.fromkeys(notes)))
    return record.keeping(~np.isnan(np.sum(list(columns.values()), axis=0)))
