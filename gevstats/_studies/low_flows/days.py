"""The daily flows of a record: their means, and their flow-duration curve."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from gevstats._display.table import Result, Table
from gevstats._messages.notes import Note
from gevstats._studies.low_flows import low_flow_notes
from gevstats._types import Array

_CURVE_POINTS = 301


@dataclass(frozen=True, eq=False, repr=False)
class FlowSummary(Result):
    """The daily flows of a low-flow study: every observed day of its season, in any year.

    Attributes
    ----------
    mean, harmonic_mean : float
    q95, q90, q50 : float
        The flows that were passed on 95%, 90% and 50% of the days.
    n_days : int
    """

    mean: float
    harmonic_mean: float
    q95: float
    q90: float
    q50: float
    n_days: int
    title: str
    notes: tuple[Note, ...]
    # The flow-duration curve:
    _shares: Array
    _flows: Array

    def _tables(self) -> list[Table]:
        names = ("mean", "harmonic_mean", "q95", "q90", "q50")
        return [Table({name: [getattr(self, name)] for name in names})]


def daily_means(values: Array, days: Array) -> Array:
    """Return the mean of each day that has a value. `days` numbers the day of each."""
    known = ~np.isnan(values)
    _, day = np.unique(days[known], return_inverse=True)
    return np.asarray(np.bincount(day, values[known]) / np.bincount(day))


def harmonic_mean(flows: Array) -> float:
    """Return that of the days with flow, times their share, as the EPA's DFLOW does."""
    wet = flows[flows > 0]
    if not wet.size:
        return 0.0
    return float(wet.size / np.sum(1 / wet) * wet.size / flows.size)


def _passed(flows: Array, shares: Array) -> Array:
    """Return the flows that are passed on these shares of the days, by Weibull's positions."""
    return np.asarray(np.quantile(flows, 1 - shares, method="weibull"))


def flow_summary(flows: Array, subject: str) -> FlowSummary:
    """Return the summary of some daily flows. `subject` starts its title."""
    q95, q90, q50 = map(float, _passed(flows, np.array([0.95, 0.9, 0.5])))
    rarest = special.ndtri(1 / (flows.size + 1))
    shares = special.ndtr(np.linspace(rarest, -rarest, _CURVE_POINTS))
    notes = [low_flow_notes.DAYS_MEANING()]
    if dry_share := float(np.mean(flows == 0)):
        notes.append(low_flow_notes.DRY_DAYS(share=dry_share))
    return FlowSummary(
        mean=float(flows.mean()),
        harmonic_mean=harmonic_mean(flows),
        q95=q95,
        q90=q90,
        q50=q50,
        n_days=flows.size,
        title=f"{subject}daily flows of {flows.size} days",
        notes=tuple(notes),
        _shares=shares,
        _flows=_passed(flows, shares),
    )
