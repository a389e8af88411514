"""The curve of several independent causes, whose yearly rates of passing a level add up."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

import numpy as np
from scipy import optimize

from gevstats._curve.intervals import checked_draws, choose_interval
from gevstats._curve.model import FittedModel, Labels, ValidRange
from gevstats._curve.source import Source
from gevstats._distributions.levels import FrozenGEV
from gevstats._formulas.periods import period_of_rate, yearly_rate
from gevstats._intervals.draws import CurveDraws
from gevstats._intervals.options import DRAWN, IntervalOptions, Limits
from gevstats._intervals.percentiles import (
    Predictive,
    percentiles,
    predictive_level,
)
from gevstats._messages import curve_notes
from gevstats._messages.notes import Note, by_part, prefixed
from gevstats._messages.wording import listing
from gevstats._record.provenance import with_unit
from gevstats._report.sections import Facts, Section, Statement, joined
from gevstats._types import Array, Values

_HALVINGS = 60
_MANY_PARTS = 3


def _refuse_parameters() -> NoReturn:
    raise ValueError("A combined curve is not one GEV. Ask each of its parts, in .parts.")


def _bracket(
    sign: float, n_parts: int, period: Values, levels_at: Callable[[Values], Sequence[Values]]
) -> tuple[Values, Values]:
    """Return a milder and a more extreme level than that of all parts together.

    At the first, one part alone has the whole rate. At the second, none has more than its share.
    """
    shared = period_of_rate(yearly_rate(period) / n_parts)
    mild, extreme = (sign * np.max(sign * np.array(levels_at(t)), axis=0) for t in (period, shared))
    return mild, extreme


class PairedDraws(NamedTuple):
    """Draws of all the parts together. Without `places`, each part has a single draw."""

    parts: Sequence[CurveDraws]
    places: Sequence[Array] = ()  # of each joint draw, among each part's
    weight: Values = 1.0
    n_failed: int = 0
    warnings: tuple[Note, ...] = ()

    @property
    def sign(self) -> float:
        return self.parts[0].sign

    def _part_levels(self, period: Values) -> list[Values]:
        levels = [part.levels(period) for part in self.parts]
        if not self.places:
            return levels
        return [own[places] for own, places in zip(levels, self.places, strict=True)]

    def _rate(self, level: Values) -> Values:
        if not self.places:
            return sum(yearly_rate(part.periods(level)) for part in self.parts)
        rate = 0.0
        for part, places in zip(self.parts, self.places, strict=True):
            asked = np.zeros(part.weight.size)
            asked[places] = level
            rate += yearly_rate(part.periods(asked))[places]
        return rate

    @np.errstate(all="ignore")
    def levels(self, period: Values) -> Values:
        mild, extreme = _bracket(self.sign, len(self.parts), period, self._part_levels)
        for _ in range(_HALVINGS):
            middle = (mild + extreme) / 2
            too_mild = self._rate(middle) > yearly_rate(period)
            mild = np.where(too_mild, middle, mild)
            extreme = np.where(too_mild, extreme, middle)
        return extreme

    def periods(self, level: Values) -> Values:
        return period_of_rate(self._rate(level))

    def parameters(self) -> list[Values]:
        _refuse_parameters()


def _level_of(
    rate_at: Callable[[float], float], period: float, mild: float, extreme: float
) -> float:
    """Return the level, between two others, whose rate is that of a period."""

    def surplus(level: float) -> float:
        return float(1 / period_of_rate(rate_at(level)) - 1 / period)

    if not np.isfinite(extreme - mild) or surplus(extreme) >= 0:
        return extreme
    if surplus(mild) <= 0:
        return mild
    return float(optimize.brentq(surplus, mild, extreme, xtol=1e-9 * abs(extreme - mild)))


def _rate_limits(parts: Sequence[CurveDraws], level: float, tail: float) -> Array:
    """Return the lower and the upper limit of the rate: the sums of the parts' own."""
    tails = np.array([tail])
    own = [percentiles(yearly_rate(part.periods(level)), part.weight, tails) for part in parts]
    return np.asarray(np.sum(own, axis=0)[:, 0])


@dataclass(frozen=True, eq=False)
class CombinedModel(FittedModel):
    """The extreme of a year, by whichever of some independent causes."""

    parts: Mapping[str, FittedModel]

    @property
    def estimate(self) -> PairedDraws:
        return PairedDraws([part.estimate for part in self.parts.values()])

    @property
    def drawn(self) -> tuple[str, ...]:
        return ()

    @property
    def kinds(self) -> tuple[str, ...]:
        """Each part has its default kind of draws, and the first one's names the whole."""
        return (choose_interval(next(iter(self.parts.values())), None, DRAWN),)

    def why_not(self, kind: str) -> str | None:
        return None if kind in self.kinds else "each part has its default kind"

    def _part_draws(self, options: IntervalOptions) -> list[CurveDraws]:
        return [
            checked_draws(part, choose_interval(part, None, DRAWN), options._replace(seed=seed))
            for seed, part in enumerate(self.parts.values(), options.seed)
        ]

    def _limits(self, draws: Sequence[CurveDraws], low: Values, high: Values) -> Limits:
        warnings = by_part(
            {name: own.warnings for name, own in zip(self.parts, draws, strict=True)}
        )
        return Limits(np.array(low), np.array(high), warnings=tuple(warnings))

    def limits(self, kind: str, options: IntervalOptions) -> Limits:
        if options.periods is None:
            _refuse_parameters()
        draws = self._part_draws(options)
        tail = options.tail

        def limit(period: float, side: int) -> float:
            def own_limits(at: float) -> list[float]:
                own = [
                    percentiles(part.levels(at), part.weight, np.array([tail])) for part in draws
                ]
                return [ends[side, 0] for ends in own]

            # The upper limit of the rate gives the more extreme level.
            rate_side = side if self.sign > 0 else 1 - side
            ends = _bracket(self.sign, len(draws), period, own_limits)
            return _level_of(lambda x: _rate_limits(draws, x, tail)[rate_side], period, *ends)

        low, high = ([limit(period, side) for period in options.periods] for side in (0, 1))
        return self._limits(draws, low, high)

    def period_limits(self, kind: str, options: IntervalOptions, levels: Array) -> Limits:
        draws = self._part_draws(options)
        rates = np.reshape([_rate_limits(draws, level, options.tail) for level in levels], (-1, 2))
        longest, shortest = period_of_rate(rates.T)
        return self._limits(draws, shortest, longest)

    @np.errstate(all="ignore")
    def predictive(self, options: IntervalOptions) -> Predictive:
        assert options.periods is not None
        draws = self._part_draws(options)

        def rate_at(level: float) -> float:
            return float(sum(-np.log1p(-part.weight @ (1 / part.periods(level))) for part in draws))

        def own_levels(period: float) -> list[float]:
            return [predictive_level(part, period) for part in draws]

        levels = [
            _level_of(rate_at, period, *_bracket(self.sign, len(draws), period, own_levels))
            for period in options.periods
        ]
        return Predictive(np.array(levels), np.zeros(len(levels)), ())

    def joint_draws(self, kind: str, options: IntervalOptions) -> PairedDraws:
        """Return the parts' draws, paired at random. For parts that are alike these run high."""
        draws = self._part_draws(options)
        rng = options.fresh_rng()
        count = min(part.weight.size for part in draws)
        places = [rng.permutation(part.weight.size)[:count] for part in draws]
        weight = np.prod(
            [part.weight[own] for part, own in zip(draws, places, strict=True)], axis=0
        )
        return PairedDraws(draws, places, weight / weight.sum())

    @property
    def free(self) -> dict[str, bool]:
        return {}

    @property
    def distribution(self) -> FrozenGEV:
        _refuse_parameters()

    @property
    def spread(self) -> float:
        return max(part.spread for part in self.parts.values())

    @property
    def valid_range(self) -> ValidRange:
        """It holds only where every part does."""
        edges = {
            name: float(part.estimate.levels(part.valid_range.shortest))
            for name, part in self.parts.items()
            if part.valid_range.shortest > 1
        }
        if not edges:
            return ValidRange()
        name = max(edges, key=lambda name: self.sign * edges[name])
        reason = f"the part {name!r} says nothing of levels short of {edges[name]:g}"
        return ValidRange(float(self.estimate.periods(edges[name])), reason)

    @property
    def units(self) -> str | None:
        return next(filter(None, (part.units for part in self.parts.values())), None)

    @property
    def companions(self) -> dict[str, FittedModel]:
        return dict(self.parts)

    @property
    def title(self) -> str:
        return f"Independent causes: {listing(self.parts)}"

    @property
    def labels(self) -> Labels:
        axes = {part.labels.axis for part in self.parts.values()}
        axis = axes.pop() if len(axes) == 1 else with_unit("Value", self.units)
        return Labels("a combined curve", "All causes", axis)

    def _of_parts(self, notes_of: Callable[[FittedModel], Sequence[Note]]) -> list[Note]:
        return by_part({name: notes_of(part) for name, part in self.parts.items()})

    def fit_warnings(self) -> list[Note]:
        count = len(self.parts)
        return [curve_notes.MANY_PARTS(count=count)] if count >= _MANY_PARTS else []

    def notes(self) -> list[Note]:
        return [*self._of_parts(lambda part: part.notes()), *self.fit_warnings()]

    def interval_warnings(self) -> list[Note]:
        return self._of_parts(lambda part: part.interval_warnings())

    def earlier_warnings(self) -> list[Note]:
        return self._of_parts(lambda part: part.earlier_warnings())

    def parameter_statement(self) -> str:
        return " ".join(
            f"{name}: {part.parameter_statement()}" for name, part in self.parts.items()
        )

    def method_statement(self) -> Statement:
        statements = []
        for name, part in self.parts.items():
            own = part.method_statement()
            statements.append(own._replace(text=f"For {name}: {own.text}"))
        together = Statement(
            "The causes were taken as independent, so their yearly rates of passing a level add "
            "up. A limit adds up the causes' own limits of those rates."
        )
        return joined([*statements, together])

    def source(self) -> Source:
        of_parts = [
            Facts({"Cause": name, **part.source().facts}) for name, part in self.parts.items()
        ]
        return Source({"Unit": self.units}, of_parts)

    def checks(self, design: IntervalOptions) -> list[Section]:
        return [
            section._replace(
                heading=f"{section.heading}: {name}",
                warnings=[prefixed(f"For {name}: ", note) for note in section.warnings],
            )
            for name, part in self.parts.items()
            for section in part.checks(design)
        ]
