"""What every model supplies, and the intervals that follow from it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._distributions.gev import GEV, sign_of
from gevstats._intervals.draws import Draws
from gevstats._intervals.inversion import period_limits
from gevstats._intervals.options import DRAWN, KINDS, IntervalOptions, Limits
from gevstats._intervals.percentiles import Interval, percentile_limits, predictive_levels
from gevstats._likelihood.priors import Prior
from gevstats._messages.wording import NO_METHOD, Message, Scope, option, try_method
from gevstats._record.observations import Record
from gevstats._record.positions import PlottingPoints
from gevstats._types import PARAMETERS, Array, Values

NO_INTERVAL = (
    "A fit from quantiles has no interval: they do not say how many years lie behind them."
)


class Labels(NamedTuple):
    """What a fit is called."""

    subject: str  # in a message
    legend: str
    axis: str  # of its levels
    remark: str = ""  # above the legend


class ValidRange(NamedTuple):
    """The shortest return period for which a curve holds, and why."""

    shortest: float = 1.0
    reason: str = ""
    refuses: bool = False  # to give the level of a shorter one, which is otherwise NaN


class FittedModel(ABC):
    """An estimate and weighted draws of one GEV, with its observations and its notes."""

    dist: GEV

    @property
    @abstractmethod
    def estimate(self) -> Draws: ...

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def words(self) -> Labels: ...

    @property
    @abstractmethod
    def kinds(self) -> tuple[str, ...]:
        """The kinds of interval, best calibrated first; none if the fit has no limits."""

    @abstractmethod
    def why_not(self, kind: str) -> str | None:
        """Say why a kind of interval does not apply."""

    @abstractmethod
    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        """Return the draws of a kind in `DRAWN`."""

    def limits(self, kind: str, options: IntervalOptions) -> Limits:
        """Return the limits of any other kind that applies."""
        raise NotImplementedError

    @abstractmethod
    def marks(self, plotting_position: str) -> PlottingPoints:
        """Return the observations at their return periods."""

    @abstractmethod
    def notes(self) -> list[str]:
        """Return what every table of this fit says below it."""

    @abstractmethod
    def interval_warnings(self) -> list[str]:
        """Return the cautions that each table of limits warns of."""

    @abstractmethod
    def negative_warnings(self, what: str, levels: Array) -> list[str]:
        """Say so if a record that is never negative got a negative level or limit."""

    @property
    def sign(self) -> float:
        return sign_of(self.dist)

    @property
    def params(self) -> tuple[float, float, float]:
        estimate = self.estimate
        return float(estimate.kappa), float(estimate.level), float(estimate.scale)

    @property
    def free(self) -> dict[str, bool]:
        """Each of `Draws.parameters` by name, and whether it was estimated."""
        return dict.fromkeys(PARAMETERS, True)

    @property
    def priors(self) -> tuple[Prior, ...]:
        return ()

    @property
    def reach(self) -> ValidRange:
        return ValidRange()

    @property
    def own_record(self) -> Record | None:
        """The observations of this very curve, if it has any."""
        return None

    @property
    def units(self) -> str | None:
        return None

    @property
    def scope(self) -> Scope:
        return NO_METHOD

    def choose(self, interval: str | None, among: tuple[str, ...] = KINDS) -> str:
        """Return the kind that was asked for, or else the first that applies."""
        if not self.kinds:
            raise ValueError(f"{NO_INTERVAL} Leave interval and predictive out.")
        applicable = (kind for kind in self.kinds if kind in among and not self.why_not(kind))
        if interval is None:
            if kind := next(applicable, None):
                return kind
            raise ValueError(
                f"There are no draws for {self.words.subject}: too few values are exact."
            )
        if why_not := self.why_not(interval) if interval in among else "this needs draws":
            raise ValueError(
                f"{option:interval={interval!r}} does not apply to {self.words.subject}, since "
                f"{why_not}. These do: {', '.join(map(repr, applicable))}."
            )
        return interval


def _checked_draws(model: FittedModel, kind: str, options: IntervalOptions) -> Draws:
    draws = model.draws(kind, options)
    if draws.n_failed and (draws.weight.size + 1) * options.tail < 1 - 1e-9:
        count = draws.n_failed + draws.weight.size
        message = f"{draws.n_failed} of {count} refits failed, so there is no interval."
        raise FitError(Message(message, try_method("pwm")).within(model.scope))
    return draws


@np.errstate(all="ignore")
def interval_of(
    model: FittedModel,
    options: IntervalOptions,
    functions: Callable[[Draws], Iterable[Values]],
    without_draws: Callable[[str], Limits] | None = None,
) -> Interval:
    """Return the limits of some functions of the parameters.

    `without_draws` gives them for a kind of interval that has no draws, if there is a way.
    """
    if not model.kinds and options.interval is None:
        low, high = np.full((2, len(list(functions(model.estimate)))), np.nan)
        return Interval(None, Limits(low, high))
    kind = model.choose(options.interval, KINDS if without_draws else DRAWN)
    if without_draws and kind not in DRAWN:
        return Interval(kind, without_draws(kind))
    draws = _checked_draws(model, kind, options)
    return Interval(kind, percentile_limits(draws, functions(draws), options.tail), draws)


@np.errstate(all="ignore")
def level_interval(
    model: FittedModel, options: IntervalOptions, predictive: bool = False
) -> Interval:
    """The predictive levels come from the default draws, whatever the kind of interval."""
    periods = options.periods
    assert periods is not None
    found = interval_of(
        model,
        options,
        lambda draws: map(draws.levels, periods),
        lambda kind: model.limits(kind, options),
    )
    if not predictive:
        return found
    kind, draws = model.choose(None, DRAWN), found.draws
    if draws is None or found.kind != kind:
        draws = _checked_draws(model, kind, options)
    return found._replace(predictive=predictive_levels(draws, periods))


def parameter_interval(model: FittedModel, options: IntervalOptions) -> Interval:
    return interval_of(model, options, Draws.parameters, lambda kind: model.limits(kind, options))


def period_interval(model: FittedModel, options: IntervalOptions, levels: Array) -> Interval:
    def level_limits(kind: str, periods: Array) -> Limits:
        return model.limits(kind, options._replace(periods=periods))

    return interval_of(
        model,
        options,
        lambda draws: map(draws.periods, levels),
        lambda kind: period_limits(partial(level_limits, kind), model.estimate, levels),
    )
