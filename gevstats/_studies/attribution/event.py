"""One event in two climates: its chances, their ratio, and the change in its size."""

from typing import Any

import numpy as np

from gevstats._formulas import gev
from gevstats._formulas.periods import period_array
from gevstats._intervals.draws import Draws
from gevstats._types import Values

QUANTITIES = ("ratio", "change", "p_factual", "p_counterfactual", "relative_change")


def event_period(event: Any, return_period: Any, factual: Any, counterfactual: Any) -> float | None:
    """Check which arguments were given. Return None for an event that is given by its level."""
    if factual is None or counterfactual is None:
        raise TypeError("Give both climates: factual and counterfactual.")
    if (event is None) == (return_period is None):
        raise ValueError("Give either the event's level, or its return_period, but not both.")
    if return_period is None:
        return None
    periods = period_array(return_period)
    if periods.size != 1:
        raise ValueError("return_period must be one number. Ask once for each.")
    return float(periods[0])


def _log_chance(climate: Draws, event: Values) -> Values:
    """Return the logarithm of the chance that the event is passed."""
    return gev.logsf(climate.sign * (event - climate.level) / climate.scale, climate.kappa)


def event_quantities(now: Draws, then: Draws, event: Values, period: float | None) -> list[Values]:
    """Return the `QUANTITIES`. With a period, each draw's own factual level is the event."""
    now = now.annual()
    then = then.annual()
    if period is not None:
        event = now.levels(period)
    log_now = _log_chance(now, event)
    log_then = _log_chance(then, event)
    # Kappa is the same in both, so equally rare levels lie equally many scales from the location.
    as_rare = then.level + then.scale * (event - now.level) / now.scale
    change = event - as_rare
    relative = np.where(event > 0, 100 * change / np.maximum(as_rare, 0.0), np.nan)
    return [np.exp(log_now - log_then), change, np.exp(log_now), np.exp(log_then), relative]
