"""A curve whose every level has risen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gevstats._curve.model import FittedModel, Labels, ValidRange
from gevstats._curve.observations import RankedValues
from gevstats._curve.rise import Rise
from gevstats._curve.source import Source
from gevstats._distributions.gev import GEV
from gevstats._distributions.levels import FrozenGEV
from gevstats._intervals.draws import CurveDraws
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._intervals.percentiles import Predictive, predictive_levels
from gevstats._messages import curve_notes
from gevstats._messages.notes import Note
from gevstats._record.observations import Record
from gevstats._record.positions import PlottingPoints
from gevstats._report.sections import Paragraph, Section, Statement, joined
from gevstats._types import Array, Values


class ShiftedDraws(NamedTuple):
    before: CurveDraws
    rise: Values
    moves: Sequence[bool]  # whether each parameter rises with the levels

    @property
    def sign(self) -> float:
        return self.before.sign

    @property
    def weight(self) -> Values:
        return self.before.weight

    @property
    def n_failed(self) -> int:
        return self.before.n_failed

    @property
    def warnings(self) -> tuple[Note, ...]:
        return self.before.warnings

    def levels(self, period: Values) -> Values:
        return self.before.levels(period) + self.rise

    def periods(self, level: Values) -> Values:
        return self.before.periods(level - self.rise)

    def parameters(self) -> list[Values]:
        rows = zip(self.before.parameters(), self.moves, strict=True)
        return [row + self.rise if moves else row for row, moves in rows]


def require_no_dry_years(model: FittedModel) -> None:
    if model.dry_period or (model.own_record and model.own_record.zeros):
        raise ValueError(
            "A curve with dry years cannot be shifted, since a dry year has no level to move. "
            "Change the record itself, and fit it again."
        )


@dataclass(frozen=True, eq=False)
class ShiftedModel(FittedModel):
    """A model after a rise. Its observations and its checks are those from before."""

    before: FittedModel
    rise: Rise

    @property
    def _moves(self) -> list[bool]:
        return [name == "loc" for name in self.before.free]

    @property
    def estimate(self) -> ShiftedDraws:
        return ShiftedDraws(self.before.estimate, self.rise.median, self._moves)

    @property
    def n_shifts(self) -> int:
        return self.before.n_shifts + 1

    def _risen(self, draws: CurveDraws, options: IntervalOptions) -> ShiftedDraws:
        rise = self.rise.drawn(draws.weight.size, options, self.n_shifts)
        return ShiftedDraws(draws, rise, self._moves)

    def draws(self, kind: str, options: IntervalOptions) -> ShiftedDraws:
        return self._risen(self.before.draws(kind, options), options)

    def joint_draws(self, kind: str, options: IntervalOptions) -> CurveDraws | None:
        draws = self.before.joint_draws(kind, options)
        return None if draws is None else self._risen(draws, options)

    def limits(self, kind: str, options: IntervalOptions) -> Limits:
        """Without draws, the rise's error and the fit's add in squares, on each side."""
        limits = self.before.limits(kind, options)
        if options.periods is None:
            estimate, moves = np.array(self.before.estimate.parameters()), np.array(self._moves)
        else:
            estimate, moves = self.before.estimate.levels(options.periods), np.array(True)
        if self.rise.distribution is None:
            rise = moves * self.rise.median
            return limits._replace(low=limits.low + rise, high=limits.high + rise)
        down, up = self.rise.distances(options.tail)
        risen = estimate + moves * self.rise.median
        return limits._replace(
            low=risen - np.hypot(estimate - limits.low, moves * down),
            high=risen + np.hypot(limits.high - estimate, moves * up),
            se=None,
        )

    def period_limits(self, kind: str, options: IntervalOptions, levels: Array) -> Limits:
        if self.rise.distribution is None:
            return self.before.period_limits(kind, options, levels - self.rise.median)
        return super().period_limits(kind, options, levels)

    def predictive(self, options: IntervalOptions) -> Predictive:
        if self.rise.distribution is None:
            before = self.before.predictive(options)
            return before._replace(levels=before.levels + self.rise.median)
        draws = self.joint_draws(self.kinds[0], options)
        if draws is None or options.periods is None:
            raise ValueError(
                f"There is no predictive level for {self.labels.subject} after an uncertain rise. "
                "Leave predictive out, or shift it by a number."
            )
        return predictive_levels(draws, options.periods)

    @property
    def drawn(self) -> tuple[str, ...]:
        return self.before.drawn

    @property
    def kinds(self) -> tuple[str, ...]:
        return self.before.kinds

    def why_not(self, kind: str) -> str | None:
        return self.before.why_not(kind)

    @property
    def free(self) -> dict[str, bool]:
        return self.before.free

    @property
    def distribution(self) -> FrozenGEV:
        """The GEV after the median rise."""
        before = self.before.distribution
        kappa, loc, scale = self.params[:3]
        dist: GEV = before.dist
        return dist.freeze(kappa, loc, scale)

    @property
    def spread(self) -> float:
        return self.before.spread

    @property
    def valid_range(self) -> ValidRange:
        valid = self.before.valid_range
        if valid.shortest == 1 or valid.refuses:
            return valid
        edge = self.estimate.levels(valid.shortest)
        return valid._replace(reason=f"commoner levels lie short of the risen threshold, {edge:g}")

    @property
    def end_point(self) -> float | None:
        end = self.before.end_point
        return None if end is None or self.rise.distribution else end + self.rise.median

    @property
    def own_record(self) -> Record | None:
        return self.before.own_record

    @property
    def units(self) -> str | None:
        return self.before.units

    def plotting_points(self, plotting_position: str) -> PlottingPoints:
        return self.before.plotting_points(plotting_position)

    def ranked_values(self) -> RankedValues | None:
        return self.before.ranked_values()

    @property
    def companions(self) -> dict[str, FittedModel]:
        return {"Before the rise": self.before}

    @property
    def title(self) -> str:
        return f"{self.before.title}, shifted by {self.rise.median:.4g}"

    @property
    def client_title(self) -> str:
        return f"{self.before.client_title}, after a rise of {self.rise.median:.4g}"

    @property
    def labels(self) -> Labels:
        return self.before.labels._replace(legend=f"After a rise of {self.rise}")

    def notes(self) -> list[Note]:
        return [*self.before.notes(), curve_notes.SHIFTED(rise=self.rise)]

    def interval_warnings(self) -> list[Note]:
        return self.before.interval_warnings()

    def interval_notes(self, kind: str | None) -> list[Note]:
        return self.before.interval_notes(kind)

    def earlier_warnings(self) -> list[Note]:
        return self.before.earlier_warnings()

    def parameter_statement(self) -> str:
        return f"Before the rise: {self.before.parameter_statement()}"

    def method_statement(self) -> Statement:
        text = f"Every level was then shifted by {self.rise}, with nothing else changed."
        if self.rise.distribution is not None:
            text += " The estimate takes the median rise, and the limits allow for its uncertainty."
        return joined([self.before.method_statement(), Statement(text)])

    def source(self) -> Source:
        source = self.before.source()
        caveat = Paragraph("The observations and the checks below are from before the rise.")
        return Source({**source.facts, "Rise": str(self.rise)}, [*source.contents, caveat])

    def checks(self, design: IntervalOptions) -> list[Section]:
        return self.before.checks(design)
