"""What is known of a site's years beyond a plain list of values."""

from typing import NamedTuple

import numpy as np

from gevstats._record.record import Record
from gevstats._types import Array


class Period(NamedTuple):
    """Years in which any value beyond the threshold would have been recorded."""

    first: int
    last: int
    threshold: float
    n_quiet: int = 0  # of its years have no known value


class Past(NamedTuple):
    """The known values, each between two bounds that are equal if it is exact, and the periods."""

    sign: float
    gauged: Record
    years: Array  # NaN for a gauged value without one
    lower: Array
    upper: Array
    historic: Array  # which of them are known only because they were extreme
    periods: tuple[Period, ...]
    censor: float | None  # Less extreme values count only as such.
    unknown: tuple[int, ...]  # years of the periods that had an event of unknown size
    remarks: tuple[str, ...]

    @property
    def side(self) -> str:
        """Where less extreme values lie."""
        return "below" if self.sign > 0 else "above"

    @property
    def n_quiet(self) -> int:
        return sum(period.n_quiet for period in self.periods)

    def set_aside(self) -> Array:
        """Mark the known values that `censor` leaves only a bound of."""
        if self.censor is None:
            return np.zeros(self.years.size, dtype=bool)
        return self.upper < self.censor if self.sign > 0 else self.lower > self.censor

    def central(self) -> Array:
        """Return one number for each known value: a range's middle, or its only bound."""
        middle = self.lower / 2 + self.upper / 2
        return np.select(
            [np.isinf(self.lower), np.isinf(self.upper)], [self.upper, self.lower], middle
        )

    def notes(self) -> list[str]:
        notes = []
        if self.periods:
            notes.append(
                f"Gauged years: {(~self.historic).sum()}. Historic events: {self.historic.sum()}. "
                f"Other years, known to be {self.side} a threshold: {self.n_quiet}."
            )
        if ranges := int((self.lower < self.upper).sum()):
            notes.append(f"Values known only as a range or a bound: {ranges}.")
        if self.censor is not None:
            notes.append(f"Censored values: {self.set_aside().sum()}, {self.side} {self.censor:g}.")
        return [*notes, *self.remarks]
