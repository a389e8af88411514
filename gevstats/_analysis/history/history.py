"""`with_history`, and the censored data that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from scipy.stats import CensoredData

from gevstats._analysis.history.assembly import assemble
from gevstats._analysis.history.entries import checked_events, checked_periods
from gevstats._analysis.history.grubbs_beck import low_outlier_threshold
from gevstats._display.table import Result, Table
from gevstats._distributions.gev import GEV, sign_of
from gevstats._input import as_choice, as_floats
from gevstats._record.past import Past
from gevstats._record.peak_codes import peak_codes
from gevstats._record.record import make_record
from gevstats._types import Array
from gevstats._wording import option


class History(Result, CensoredData):  # type: ignore[misc]
    """A `scipy.stats.CensoredData` that remembers its years, as `with_history` returns it.

    It prints what is known besides the exact gauged values.
    """

    def __init__(self, past: Past) -> None:
        lower, upper = _ranges(past)
        exact, below, above = lower == upper, np.isinf(lower), np.isinf(upper)
        between = np.column_stack([lower, upper])[~(exact | below | above)]
        plain = CensoredData(lower[exact], left=upper[below], right=lower[above], interval=between)
        title = f"{past.gauged.name or 'The record'} with its history, n = {lower.size}"
        notes = (*past.gauged.notes(), *past.notes())
        self.__dict__.update(vars(plain), title=title, notes=notes, _past=past)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("A history cannot be changed. Call with_history again.")

    __str__ = Result.__repr__

    def _tables(self) -> list[Table]:
        past: Past = self._past
        rows = [
            (int(year), int(year), "historic event" if historic else "gauged", 1, low, high)
            for year, low, high, historic in zip(*past[2:6], strict=True)
            if historic or low < high
        ]
        for first, last, threshold, n_quiet in past.periods:
            bounds = sorted([-past.sign * np.inf, threshold])
            rows.append((first, last, "other years", n_quiet, bounds[0], bounds[1]))
        names = ("first_year", "last_year", "kind", "count", "low", "high")
        return [Table({name: [row[i] for row in sorted(rows)] for i, name in enumerate(names)})]


def _ranges(past: Past) -> tuple[Array, Array]:
    """Return the bounds of every year's value, as the likelihood is to take them."""
    quiet = np.repeat(
        [each.threshold for each in past.periods], [each.n_quiet for each in past.periods]
    )
    mild, extreme = (past.lower, past.upper)[:: int(past.sign)]
    mild = np.append(past.sign * mild, np.full(quiet.size, -np.inf))
    extreme = past.sign * np.append(extreme, quiet)
    if past.censor is not None:
        aside = extreme < past.sign * past.censor
        mild[aside], extreme[aside] = -np.inf, past.sign * past.censor
    return (mild, extreme) if past.sign > 0 else (-extreme, -mild)


def _censoring_level(censor: Any, past: Past) -> float:
    if not isinstance(censor, str):
        level = as_floats(censor, "censor")
        if np.ndim(level) or not np.isfinite(level):
            raise ValueError(f"censor must be one finite number, or 'mgbt'; got {censor!r}.")
        return float(level)
    as_choice(censor.lower(), "censor, if it is no number,", ["mgbt"])
    if past.sign < 0:
        raise ValueError(
            f"{option:censor='mgbt'} is a test for floods. For minima, give censor a number."
        )
    return low_outlier_threshold(past.central()[~past.historic])


def with_history(
    dist: GEV,
    gauged: Any,
    events: Mapping[int, Any] | None = None,
    thresholds: Iterable[tuple[int, int, float]] | None = None,
    censor: float | str | None = None,
) -> History:
    """Add to a gauged record what is known of other years, or set its mildest values aside.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        Says which values are extreme: the large ones, or the small.
    gauged : pandas.Series or array_like
        One value for each year, indexed by year. USGS peaks from `read_record` bring their codes:
        4 and 8 are bounds, 7 needs a threshold, and "highest since" is one.
    events : mapping, optional
        From a year to its value, or to a range ``(low, high)`` with None for an open end. Each
        must lie in a period of `thresholds`, or else counts as an ordinary year in a gap of the
        gauged ones.
    thresholds : list of (first year, last year, threshold), optional
        Periods in which any value beyond the threshold would be known. Each year in one that has
        no event and no gauged value counts as less extreme. A period includes both its years.
    censor : float or "mgbt", optional
        Less extreme values count only as being so. "mgbt" finds the level for floods by the
        multiple Grubbs-Beck test.

    Returns
    -------
    History
        A `scipy.stats.CensoredData`, for `analyze` or ``fit`` by "mle" or "gmle".

    Examples
    --------
    >>> import pandas as pd
    >>> from gevstats import genextreme_kappa, with_history
    >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=30, random_state=0)
    >>> gauged = pd.Series(simulated, index=range(1991, 2021))
    >>> with_history(genextreme_kappa, gauged, {1910: (2800, 3400)}, [(1850, 1990, 2600)])
    The record with its history, n = 171
    first_year  last_year  kind            count   low  high
          1850       1990  other years       140  -inf  2600
          1910       1910  historic event      1  2800  3400
    Gauged years: 30. Historic events: 1. Other years, known to be below a threshold: 140.
    Values known only as a range or a bound: 1.
    """
    sign, record, codes = sign_of(dist), make_record(gauged, takes_blocks=False), peak_codes(gauged)
    if any(codes) and not record.dated:
        raise ValueError("The peaks have lost their years, which their codes need. Keep the index.")
    past = assemble(sign, record, codes, checked_events(events), checked_periods(thresholds))
    if not past.years.size:
        raise ValueError("There is no gauged value and no event. Give at least one.")
    if censor is not None:
        past = past._replace(censor=_censoring_level(censor, past))
        if past.set_aside().all():
            raise ValueError(
                f"{option:censor={past.censor:g}} leaves no value. Choose a milder level."
            )
    return History(past)
