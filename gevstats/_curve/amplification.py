"""How many times as often a level is passed after a rise."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gevstats._curve.intervals import choose_interval
from gevstats._curve.limits import interval_fields
from gevstats._curve.model import FittedModel
from gevstats._curve.rise import Rise
from gevstats._curve.tables import Intervals
from gevstats._display.table import Table, format_noisy
from gevstats._formulas.periods import period_of_rate, yearly_rate
from gevstats._intervals.draws import CurveDraws
from gevstats._intervals.options import DRAWN, IntervalOptions, Limits
from gevstats._intervals.percentiles import Interval, percentile_limits
from gevstats._messages import curve_notes
from gevstats._types import Array, Values

_HIGHEST_RATE = 1.0  # a year. Annual extremes say nothing of commoner levels.


@dataclass(frozen=True, eq=False, repr=False)
class Amplification(Intervals):
    """How many times as often today's level of one period is passed after each rise.

    Attributes
    ----------
    rise, estimate, low, high : ndarray
        An uncertain rise stands as its median. A factor over `most` is infinite.
    period : float
    most : float
        The largest factor that the curve can tell.
    """

    rise: Array
    period: float
    most: float

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        return self._table({"rise": self.rise}, None).columns

    def _tables(self) -> list[Table]:
        def written(factor: float, noise: float) -> str:
            if np.isinf(factor):
                return f"more than {self.most:.3g}"
            return format_noisy(factor, None, noise)

        low_noise, high_noise = (
            np.zeros((2, self.rise.size)) if self._noise is None else self._noise
        )
        columns: dict[str, Iterable[Any]] = {
            "rise": self.rise,
            "estimate": [written(factor, 0) for factor in self.estimate],
            "low": list(map(written, self.low, low_noise)),
            "high": list(map(written, self.high, high_noise)),
        }
        return [Table(columns)]


@np.errstate(all="ignore")
def amplification_table(
    model: FittedModel, rises: Sequence[Rise], period: float, options: IntervalOptions
) -> Amplification:
    """Return the factors. Each draw is asked about its own level of the period."""
    shortest, reason, _ = model.valid_range
    most = float(min(_HIGHEST_RATE, yearly_rate(shortest)) / yearly_rate(period))
    if most <= 1:
        least = max(shortest, period_of_rate(_HIGHEST_RATE))
        why = f", since {reason}" if reason else ""
        raise ValueError(f"The period must be over {least:.3g} years{why}; got {period:g}.")

    def factors(draws: CurveDraws, rise: Values) -> Values:
        later = yearly_rate(draws.periods(draws.levels(period) - rise)) / yearly_rate(period)
        return np.where(later > most, np.inf, later)

    estimate = np.array([factors(model.estimate, rise.median) for rise in rises])
    interval = Interval(None, Limits(np.full(len(rises), np.nan), np.full(len(rises), np.nan)))
    if model.kinds or options.interval:
        kind = choose_interval(model, options.interval, DRAWN)
        draws = model.joint_draws(kind, options)
        if draws is not None:
            drawn = [rise.drawn(draws.weight.size, options, model.n_shifts + 1) for rise in rises]
            by_rise = (factors(draws, rise) for rise in drawn)
            limits = percentile_limits(draws, by_rise, options.tail)
            # A rise of nothing gives 1 but for rounding, which is no disagreement.
            low = np.where(np.isclose(limits.low, estimate), estimate, limits.low)
            high = np.where(np.isclose(limits.high, estimate), estimate, limits.high)
            interval = Interval(kind, limits._replace(low=low, high=high))

    notes = [curve_notes.AMPLIFICATION_MEANING()]
    notes += [curve_notes.UNCERTAIN_RISE(rise=rise) for rise in rises if rise.distribution]
    what = f"Amplification of the {period:g}-year level"
    fields = interval_fields(model, options, interval, what, estimate, (), notes, after_comma=True)
    medians = np.array([rise.median for rise in rises])
    return Amplification(**fields, rise=medians, period=period, most=most)
