"""A curve's observations as a table, with their dates, ranks and plotted periods."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats._curve.model import FittedModel
from gevstats._display.table import Result, Table
from gevstats._fitting.censoring import central
from gevstats._formulas.periods import annual_period
from gevstats._record.observations import Record
from gevstats._record.positions import chances
from gevstats._record.provenance import year_key
from gevstats._record.years import day_of
from gevstats._studies.covariates.fit import CovariateModel
from gevstats._types import Array


@dataclass(frozen=True, eq=False, repr=False)
class Observations(Result):
    """The values behind a curve, in the order of time.

    Attributes
    ----------
    year : ndarray
        Or the position from 1, for a record without years.
    date : tuple of str
        Blank where it is not known.
    value : ndarray
        NaN for one that is only known to lie between `lower` and `upper`.
    lower, upper : ndarray
    rank : ndarray
        1 is the most extreme.
    period : ndarray
        The return period at which the figure draws each.
    """

    year: Array
    date: tuple[str, ...]
    value: Array
    lower: Array
    upper: Array
    rank: Array
    period: Array
    title: str
    notes: tuple[str, ...]

    def _tables(self) -> list[Table]:
        names = ["year", "date", "value", "rank", "period"]
        names += ["lower", "upper"] * bool((self.lower < self.upper).any())
        columns: dict[str, Iterable[Any]] = {name: getattr(self, name) for name in names}
        unit = _last_digit(np.append(self.lower, self.upper))
        return [Table(columns, {"period": 1.0} | dict.fromkeys(("value", "lower", "upper"), unit))]


def _last_digit(values: Array) -> float | None:
    """Return the unit at which a table shows the values as recorded, or to five digits."""
    values = values[np.isfinite(values)]
    if not values.any():
        return None
    most = max(0, 4 - int(np.floor(np.log10(abs(values).max()))))
    exact = (n for n in range(most) if np.allclose(values, values.round(n), rtol=1e-9, atol=0))
    return float(1.001 * 10.0 ** (2 - next(exact, most)))


def _dates(record: Record, years: Array, values: Array) -> tuple[str, ...]:
    """A date stands only beside the value that it came with."""
    if record.exceedance and record.exceedance.dates:
        return tuple(map(day_of, record.exceedance.dates))
    known = [record.provenance.get("dates", {}).get(year_key(year), ("", np.nan)) for year in years]
    return tuple(
        day if np.isclose(value, then, rtol=1e-5, atol=0) else ""
        for (day, then), value in zip(known, values, strict=True)
    )


def _rows(model: FittedModel, record: Record) -> tuple[Array, Array, Array, Array]:
    """Return the year, the two bounds and the chance of being passed, of each known value."""
    history = record.history if record.censored else None
    if not isinstance(model, CovariateModel):
        known = history or record
        return known.years, known.lower, known.upper, chances(record, model.sign)
    listed = ~history.rows().quiet if history else slice(None)
    columns = record.years, record.lower, record.upper, chances(model.observations, model.sign)
    years, lower, upper, chance = (each[listed] for each in columns)
    return years, lower, upper, chance


def observation_table(model: FittedModel) -> Observations:
    title = f"{model.title}\nObservations"
    if (record := model.own_record) is None:
        none = np.zeros(0)
        return Observations(
            none, (), none, none, none, none, none, title, ("This curve has none of its own.",)
        )
    years, lower, upper, chance = _rows(model, record)
    period = annual_period(chance, record.block_years)
    if peaks := record.exceedance:
        lower = upper = peaks.peaks
        period = -1 / np.expm1(-record.n / peaks.years * chance)
    dates, order = _dates(record, years, central(lower, upper)), np.argsort(years, kind="stable")
    counted = (
        np.arange(1, years.size + 1) if np.isnan(years).any() else np.floor(years[order] + 1e-9)
    )
    notes = ["Rank 1 is the most extreme. The period is the one that a value's rank suggests."]
    if record.history and record.history.censor is not None:
        side, level = record.history.side, record.history.censor
        notes.append(
            f"Values {side} {level:g} are listed as recorded, but count only as {side} it."
        )
    if isinstance(model, CovariateModel):
        notes.append(
            "Values are as recorded, but are ranked with the covariates' effect taken out."
        )
    return Observations(
        year=counted.astype(int),
        date=tuple(dates[row] for row in order),
        value=np.where(lower == upper, lower, np.nan)[order],
        lower=lower[order],
        upper=upper[order],
        rank=(np.argsort(np.argsort(chance, kind="stable")) + 1)[order],
        period=period[order],
        title=title,
        notes=tuple(notes),
    )
