"""From the sites' own fits to shrunk ones: what may be shrunk, and matching years and places."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gevstats._curve.curve import Curve
from gevstats._estimators.table import METHODS
from gevstats._fitting.request import Request
from gevstats._fitting.status_words import status_warnings
from gevstats._messages import statuses
from gevstats._messages.notes import Note
from gevstats._messages.raising import warn_each
from gevstats._messages.wording import NO_METHOD, listing, option, worded
from gevstats._record.observations import Record
from gevstats._record.provenance import lacks_true_zero, unit_clash
from gevstats._record.spacing import annual_labels
from gevstats._studies.gauge.model import StationaryModel
from gevstats._studies.sites import site_notes
from gevstats._studies.sites.attempts import Attempt, warn_of_sites
from gevstats._studies.sites.jackknife import jackknife
from gevstats._studies.sites.limits import Uncertainty
from gevstats._studies.sites.model import ShrunkModel
from gevstats._studies.sites.neighbours import as_degrees, nearest_stations, position_names
from gevstats._studies.sites.shrinkage import FEWEST_SERIES, network_of, shrunk, survey
from gevstats._types import Array


def require_plain_fit(request: Request, zeros: bool, block_years: float) -> None:
    """Refuse what shrinkage has not been tested with."""
    plain = METHODS["pwm"]
    untested = {
        f"{option:method={request.name!r}}": request.method is not plain,
        "a fixed parameter": request.n_free < 3,
        "orders of your own": request.method is plain and request.orders != plain.orders,
        f"{option:zeros=True}": zeros,
        f"{option:block_years}": block_years != 1,
    }
    for what, is_given in untested.items():
        if is_given:
            raise ValueError(
                f"Shrinkage is for annual values fitted by 'pwm', and is untested with {what}. "
                f"Leave that out, or {option:shrink}."
            )


def require_enough_series(size: int) -> None:
    if size < FEWEST_SERIES:
        raise ValueError(
            f"Shrinkage needs {FEWEST_SERIES} series, each with ten years that differ and, if it "
            f"is relative, one sign; got {size}. Leave {option:shrink} out."
            + worded(" For a few similar sites, use pool_sites.", "")
        )


def zero_warnings(relative: bool, units: str | None) -> list[Note]:
    return [site_notes.NO_TRUE_ZERO(units=units)] if relative and lacks_true_zero(units) else []


def _own_fit(site: Hashable, curve: Curve, rows_shared: bool) -> StationaryModel:
    model = curve._model
    if not isinstance(model, StationaryModel) or model.record.censored or model.record.history:
        raise ValueError(
            f"Shrinkage is for measured annual values, but site {site} has a history, bounds, "
            f"peaks or a trend. Give its annual values alone, or leave {option:shrink} out."
        )
    require_plain_fit(model.request, model.record.zeros, model.record.block_years)
    if not (model.record.dated or rows_shared):
        raise ValueError(
            f"Shrinkage matches the sites' years, but the values of site {site} have none. Label "
            f"them by year, or leave {option:shrink} out."
        )
    return model


def _require_one_unit(records: Mapping[Hashable, Record]) -> None:
    units = {site: record.units for site, record in records.items()}
    if clash := unit_clash(units):
        first, other = clash
        raise ValueError(
            f"Site {first} is in {units[first]}, but {other} in {units[other]}. Convert them to "
            f"one unit, or pass {option:relative=True} if zero is a true zero."
        )


def _by_year(records: list[Record]) -> Array:
    """Return the values by year and site. A site that repeats a year has none."""
    years = [annual_labels(record.years) for record in records]
    all_years = np.unique(np.concatenate(years))
    table = np.full((all_years.size, len(records)), np.nan)
    for column, (record, own) in enumerate(zip(records, years, strict=True)):
        if np.unique(own).size == own.size:
            table[np.searchsorted(all_years, own), column] = record.values
    return table


def _places(positions: Any, sites: list[Hashable]) -> tuple[Array, Array]:
    """Return the sites' longitudes and latitudes, matched by name."""
    headings = position_names(getattr(positions, "columns", ()))
    if headings is None:
        raise ValueError("positions must be a DataFrame with the columns lon and lat, by site.")
    if lacking := [site for site in sites if site not in positions.index]:
        raise ValueError(
            f"The index of positions lacks the sites {listing(map(repr, lacking), 3)}; it starts "
            f"with {listing(map(repr, positions.index[:3].tolist()))}. Index it by the same names."
        )
    rows = positions.loc[sites]
    if len(rows) > len(sites):
        raise ValueError("positions lists a site twice. Give each once.")
    return as_degrees(*(rows[heading] for heading in headings))


def _as_shrunk(outcome: Attempt, model: ShrunkModel) -> Attempt:
    of_own_estimator = {note.name for note in model.own.status_warnings()}
    kept = [note for note in outcome.warnings if note.name not in of_own_estimator]
    curve = Curve(model.title, tuple(model.notes()), model)
    return Attempt(curve, "", (*kept, *model.fit_warnings()))


def _as_left_alone(outcome: Attempt) -> Attempt:
    (note,) = status_warnings(statuses.NOT_SHRUNK, np.nan, NO_METHOD)
    analysis = replace(outcome.value, notes=(*outcome.value.notes, note))
    return Attempt(analysis, "", (*outcome.warnings, note))


def with_shrinkage(
    attempts: Mapping[Hashable, Attempt],
    relative: bool,
    positions: Any = None,
    rows_shared: bool = False,
) -> dict[Hashable, Attempt]:
    """Return the sites with a shrunk curve in place of each analysis that can have one.

    With `rows_shared`, values without years are matched by their rows.
    """
    fits = {
        site: _own_fit(site, outcome.value, rows_shared)
        for site, outcome in attempts.items()
        if outcome.value is not None
    }
    if len(fits) < FEWEST_SERIES:
        warn_of_sites(attempts)  # It may say why.
    require_enough_series(len(fits))
    records = {site: fit.record for site, fit in fits.items()}
    if not relative:
        _require_one_unit(records)
    for units in dict.fromkeys(record.units for record in records.values()):
        warn_each(zero_warnings(relative, units))

    sign = next(iter(fits.values())).sign
    series = jackknife(sign * _by_year(list(records.values())), relative)
    neighbours = None
    if positions is not None:
        neighbours = nearest_stations(*_places(positions, list(fits)), series.n > 0)
    surveyed = survey(series, relative, neighbours)
    network = network_of([surveyed.totals], neighbours is not None)
    require_enough_series(network.size)
    result = shrunk(surveyed.n, surveyed.moments, surveyed.features, network, neighbours)

    outcomes = dict(attempts)
    for column, (site, own) in enumerate(fits.items()):
        kappa, loc, scale = result.parameters[:, column].tolist()
        if np.isnan(kappa):
            outcomes[site] = _as_left_alone(attempts[site])
            continue
        model = ShrunkModel(
            dist=own.dist,
            own=own,
            fit=(kappa, sign * loc, scale),
            uncertainty=Uncertainty(network.covariance, network.steps, result.gains[:, column]),
            n_sites=network.size,
            relative=relative,
            has_neighbours=network.has_neighbours,
        )
        outcomes[site] = _as_shrunk(attempts[site], model)
    return outcomes
