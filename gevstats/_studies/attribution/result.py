"""How much likelier, and how much more intense, one climate makes an event than another."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gevstats._curve.limits import Intervals, as_levels, interval_fields
from gevstats._curve.model import interval_of
from gevstats._display.table import Table
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions
from gevstats._record.provenance import lacks_true_zero
from gevstats._studies.attribution.event import QUANTITIES, event_period, event_quantities
from gevstats._studies.covariates.fit import CovariateModel
from gevstats._studies.covariates.formula import describe_climate
from gevstats._types import Values

_OFTEN = 0.05  # the weight of undefined ratios from which the table speaks of them


class Limited(NamedTuple):
    estimate: float
    low: float
    high: float


_UNKNOWN = Limited(np.nan, np.nan, np.nan)


@dataclass(frozen=True, eq=False, repr=False)
class Attribution(Intervals):
    """One event in two climates.

    Attributes
    ----------
    ratio : tuple
        The event's chance in the factual climate over that in the counterfactual one, with its
        ``estimate``, ``low`` and ``high``. It is 0 or infinite if one climate rules the event out,
        and NaN if both do.
    change : tuple
        Likewise, the event less the level that is as rare in the counterfactual climate.
    relative_change : tuple
        Likewise, the change in percent of that level. It needs a true zero, and is NaN for a
        record with negative values, or in degrees Celsius or Fahrenheit.
    p_factual, p_counterfactual : float
        The event's yearly chance in each.
    estimate, low, high : ndarray
        The ratio, the change and the two chances. The others are those of `ReturnLevels`.
    """

    ratio: Limited
    change: Limited
    p_factual: float
    p_counterfactual: float
    relative_change: Limited = _UNKNOWN

    def _tables(self) -> list[Table]:
        """Its rows differ in size by many powers of ten, so their points are not lined up."""
        rows = np.array([self.estimate, self.low, self.high]).T
        if not np.isnan(self.relative_change.estimate):
            rows = np.vstack([rows, self.relative_change])
        units = [None, self._scale, None, None, None][: len(rows)]
        columns = {
            "quantity": QUANTITIES[: len(rows)],
            **dict(zip(Limited._fields, rows.T, strict=True)),
        }
        low, high = (0, 0) if self._noise is None else self._noise[:, : len(rows)]
        noise = {"low": low, "high": high}
        return [Table(columns, dict.fromkeys(Limited._fields, units), noise, points_aligned=False)]

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        return self._table({"quantity": QUANTITIES[:4]}, None).columns


@np.errstate(all="ignore")
def attribution(
    model: CovariateModel,
    options: IntervalOptions,
    event: Any,
    return_period: Any,
    factual: Any,
    counterfactual: Any,
) -> Attribution:
    if (period := event_period(event, return_period, factual, counterfactual)) is None:
        if (levels := as_levels(event, model, "event")).size != 1:
            raise ValueError("event must be one number. Ask once for each.")
        event = levels.item()
    now = model.formula.checked_climate(factual, "factual")
    then = model.formula.checked_climate(counterfactual, "counterfactual")
    true_zero = not (lacks_true_zero(model.units) or (model.record.stand_ins() < 0).any())

    def quantities(draws: Draws) -> list[Values]:
        *found, relative = event_quantities(
            model.at(draws, now), model.at(draws, then), event, period
        )
        return [*found, relative if true_zero else np.nan * relative]

    estimate = np.array(quantities(model.coefficients))
    found = interval_of(model, options, quantities)
    assert found.draws is not None
    remarks = [f"Factual: {describe_climate(now)}. Counterfactual: {describe_climate(then)}."]
    if not 0 < estimate[0] < np.inf:
        which = "both climates" if np.isnan(estimate[0]) else "one climate"
        remarks.append(f"The event lies beyond the fitted end point in {which}.")
    if (undefined := found.draws.weight @ np.isnan(quantities(found.draws)[0])) > _OFTEN:
        remarks.append(
            f"{undefined:.0%} of the draws rule the event out in both climates, and have no say in "
            "the ratio's limits."
        )
    if not np.isnan(estimate[-1]):
        remarks.append("relative_change is in percent, and needs values with a true zero.")
    warnings = model.extrapolation(now) + model.extrapolation(then)
    what = f"The event {event:g}" if period is None else f"The {period:g}-year event"
    rows = np.transpose([estimate, *found.limits[:2]]).tolist()
    low, high = found.limits.low[:4], found.limits.high[:4]
    if period is not None:  # Only rounding parts the factual chance from its limits.
        estimate[2] = low[2] = high[2] = 1 / period
    found = found._replace(limits=found.limits._replace(low=low, high=high))
    return Attribution(
        **interval_fields(
            model, options, found, f"{what} in two climates,", estimate[:4], warnings, remarks
        ),
        ratio=Limited(*rows[0]),
        change=Limited(*rows[1]),
        p_factual=float(estimate[2]),
        p_counterfactual=rows[3][0],
        relative_change=Limited(*rows[4]),
    )
