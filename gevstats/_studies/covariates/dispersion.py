"""The dispersion, scale over loc, which a proportional fit keeps the same in every climate."""

from dataclasses import dataclass

import numpy as np

from gevstats._curve.intervals import interval_of
from gevstats._curve.limits import interval_fields
from gevstats._curve.model import FittedModel
from gevstats._display.table import Result, Table
from gevstats._intervals.draws import CurveDraws
from gevstats._intervals.options import IntervalOptions
from gevstats._messages.notes import Note
from gevstats._studies.attribution.result import Limited
from gevstats._types import Values


@dataclass(frozen=True, eq=False, repr=False)
class Dispersion(Result):
    """Scale over loc, with its limits.

    Attributes
    ----------
    estimate, low, high : float
    """

    estimate: float
    low: float
    high: float
    title: str
    notes: tuple[Note, ...]

    def _tables(self) -> list[Table]:
        columns = {name: [getattr(self, name)] for name in Limited._fields}
        return [Table(columns, dict.fromkeys(columns, abs(self.estimate)))]


def _fields(model: FittedModel, options: IntervalOptions, over_loc: bool) -> dict[str, Values]:
    """Return the fields of a table of kappa and the scale, or the dispersion."""

    def functions(draws: CurveDraws) -> list[Values]:
        kappa, loc, scale, *_ = draws.parameters()
        return [kappa, scale / loc if over_loc else scale]

    interval = interval_of(model, options, functions)
    return interval_fields(
        model, options, interval, "Dispersion", np.array(functions(model.estimate))
    )


def shape_and_spread(model: FittedModel, options: IntervalOptions, over_loc: bool) -> list[Limited]:
    """Return kappa, and the scale or the dispersion, with their limits."""
    fields = _fields(model, options, over_loc)
    return list(map(Limited, *(fields[name].tolist() for name in Limited._fields)))


def dispersion_of(model: FittedModel, options: IntervalOptions) -> Dispersion:
    fields = _fields(model, options, over_loc=True)
    estimate, low, high = (float(fields[name][1]) for name in Limited._fields)
    return Dispersion(estimate, low, high, fields["title"], fields["notes"])
