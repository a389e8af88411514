"""How much likelier, and how much more intense, one climate makes an event than another."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gevstats import _gev
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions
from gevstats._models.base import interval_of
from gevstats._models.covariates.formula import describe_climate
from gevstats._models.covariates.model import CovariateModel
from gevstats._results.limits import Intervals, as_levels, interval_fields
from gevstats._results.table import Table
from gevstats._types import Values

_QUANTITIES = ("ratio", "change", "p_factual", "p_counterfactual")
_OFTEN = 0.05  # the weight of undefined ratios from which the table speaks of them


class Limited(NamedTuple):
    estimate: float
    low: float
    high: float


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
    p_factual, p_counterfactual : float
        The event's yearly chance in each.
    estimate, low, high : ndarray
        Those four in this order. The other attributes are those of `ReturnLevels`.
    """

    ratio: Limited
    change: Limited
    p_factual: float
    p_counterfactual: float

    def _tables(self) -> list[Table]:
        return [self._table({"quantity": _QUANTITIES}, [None, self._scale, None, None])]


def _quantities(now: Draws, then: Draws, event: float) -> list[Values]:
    log_now, log_then = (
        _gev.logsf(each.sign * (event - each.level) / each.scale, each.kappa)
        for each in (now, then)
    )
    # Kappa is the same in both, so equally rare levels lie equally many scales from the location.
    as_rare = then.level + then.scale * (event - now.level) / now.scale
    return [np.exp(log_now - log_then), event - as_rare, np.exp(log_now), np.exp(log_then)]


@np.errstate(all="ignore")
def attribution(
    model: CovariateModel, options: IntervalOptions, event: Any, factual: Any, counterfactual: Any
) -> Attribution:
    if (levels := as_levels(event, model, "event")).size != 1:
        raise ValueError("event must be one number. Ask once for each.")
    now = model.formula.checked_climate(factual, "factual")
    then = model.formula.checked_climate(counterfactual, "counterfactual")

    def quantities(draws: Draws) -> list[Values]:
        return _quantities(
            model.at(draws, now).annual(), model.at(draws, then).annual(), levels.item()
        )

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
    doubts = model.extrapolation(now) + model.extrapolation(then)
    what = f"The event {levels.item():g} in two climates,"
    rows = np.transpose([estimate, *found.limits[:2]]).tolist()
    return Attribution(
        **interval_fields(model, options, found, what, estimate, doubts, remarks),
        ratio=Limited(*rows[0]),
        change=Limited(*rows[1]),
        p_factual=rows[2][0],
        p_counterfactual=rows[3][0],
    )
