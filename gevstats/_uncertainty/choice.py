"""Which kind of interval applies to a fit, and its limits."""

from typing import Any

import numpy as np

from gevstats import _cautions
from gevstats._input import as_choice, as_count
from gevstats._model.model import Model
from gevstats._types import Array
from gevstats._uncertainty import bootstrap, delta, fiducial, profile
from gevstats._uncertainty.limits import Limits, Question

# Best calibrated first. Each module has `obstacle(model)` and `limits(model, question)`.
KINDS = {"fiducial": fiducial, "profile": profile, "bootstrap": bootstrap, "delta": delta}
NO_INTERVAL = (
    "A fit from quantiles has no interval: they do not say how many years lie behind them."
)


def _choose(model: Model, interval: str | None) -> str:
    applicable = (name for name, kind in KINDS.items() if kind.obstacle(model) is None)
    if interval is None:
        return next(applicable)
    if obstacle := KINDS[interval].obstacle(model):
        raise ValueError(
            f"interval={interval!r} does not apply to this fit by {model.label}, since "
            f"{obstacle}. These do: {', '.join(map(repr, applicable))}."
        )
    return interval


def make_question(
    periods: Array | None,
    confidence_level: float,
    interval: str | None,
    rng: Any,
    n_resamples: int | None = None,
) -> Question:
    """Check the caller's arguments."""
    if not (isinstance(confidence_level, int | float | np.number) and 0 < confidence_level < 1):
        raise ValueError(
            f"confidence_level={confidence_level!r} must lie between 0 and 1, such as 0.9."
        )
    return Question(
        periods=periods,
        confidence=float(confidence_level),
        rng=np.random.default_rng(rng),
        n_resamples=None if n_resamples is None else as_count(n_resamples, "n_resamples", 1),
        interval=None if interval is None else as_choice(interval, "interval", KINDS),
    )


@np.errstate(all="ignore")
def find_limits(model: Model, question: Question) -> tuple[str | None, Limits]:
    """Return the kind of interval and its limits; for a fit from quantiles, None and NaN."""
    periods = question.periods
    if model.from_quantiles:
        if question.interval is not None:
            raise ValueError(f"{NO_INTERVAL} Leave interval out to get the levels alone.")
        low, high = np.full((2, 3 if periods is None else periods.size), np.nan)
        return None, Limits(low, high)

    name = _choose(model, question.interval)
    limits: Limits = KINDS[name].limits(model, question)
    if periods is None:
        low, high = (np.where(model.free, limit, model.params) for limit in limits[:2])
        limits = limits._replace(low=low, high=high)
    if np.isinf(limits[:2]).any():
        limits = limits._replace(cautions=(_cautions.INFINITE_LIMIT(), *limits.cautions))
    return name, limits
