"""How much likelier, and how much more intense, one climate makes an event than another."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gevstats._curve.intervals import interval_of
from gevstats._curve.limits import as_levels, interval_fields
from gevstats._curve.model import FittedModel
from gevstats._curve.record_model import RecordModel
from gevstats._curve.tables import Intervals
from gevstats._display.table import Table
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions
from gevstats._messages.notes import Note
from gevstats._record.provenance import lacks_true_zero
from gevstats._studies.attribution import attribution_notes
from gevstats._studies.attribution.event import QUANTITIES, event_quantities
from gevstats._types import Values

if TYPE_CHECKING:
    import pandas as pd

_OFTEN = 0.05  # the weight of undefined ratios from which the table speaks of them
_N_IN_ARRAYS = 4  # of the `QUANTITIES`. The relative change is not in a result's arrays.


class Limited(NamedTuple):
    """An estimate with its limits."""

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
    _units: str | None = None

    def _tables(self) -> list[Table]:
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
        # The rows differ in size by many powers of ten, so their points are not lined up.
        return [Table(columns, dict.fromkeys(Limited._fields, units), noise, points_aligned=False)]

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        return self._table({"quantity": QUANTITIES[:_N_IN_ARRAYS]}, None).columns

    def to_pandas(self, *, relative_change: bool = False) -> pd.DataFrame:
        """Return the table as a DataFrame, with the title and notes in its ``attrs``.

        Parameters
        ----------
        relative_change : bool
            Add it as a fifth row.

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, regress
        >>> simulated = genextreme_kappa.rvs(-0.1, 50, 10, size=60, random_state=0)
        >>> model = regress(genextreme_kappa, pd.Series(simulated, range(1961, 2021)), loc="year")
        >>> found = model.attribution(80, {"year": 2020}, {"year": 1961})
        >>> found.to_pandas(relative_change=True).quantity.iloc[-1]
        'relative_change'
        """
        frame = super().to_pandas()
        if relative_change:
            attrs = frame.attrs
            row: Any = [QUANTITIES[_N_IN_ARRAYS], *self.relative_change]
            frame.loc[_N_IN_ARRAYS] = row
            frame.attrs = attrs
        return frame


class Scenario(NamedTuple):
    """One of the two climates."""

    description: str
    move: Callable[[Draws], Draws]  # It takes a model's draws to this climate.
    warnings: Sequence[Note]
    notes: Sequence[Note] = ()


def event_level(event: Any, model: FittedModel) -> float:
    """Return the level that a caller gave for the event, checked."""
    levels = as_levels(event, model, "event")
    if levels.size != 1:
        raise ValueError("event must be one number. Ask once for each.")
    return float(levels.item())


def _notes(ratio: Limited, undefined_share: float, relative_change: float) -> list[Note]:
    notes = []
    if not 0 < ratio.estimate < np.inf:
        which = "both climates" if np.isnan(ratio.estimate) else "one climate"
        notes.append(attribution_notes.BEYOND_END_POINT(which=which))
    if not any(0 < value < np.inf for value in ratio):
        notes.append(attribution_notes.RATIO_WITHOUT_LIMIT())
    if undefined_share > _OFTEN:
        notes.append(attribution_notes.UNDEFINED_RATIOS(share=undefined_share))
    if not np.isnan(relative_change):
        notes.append(attribution_notes.RELATIVE_CHANGE())
    return notes


@np.errstate(all="ignore")
def attribution(
    model: RecordModel,
    options: IntervalOptions,
    level: float | None,
    period: float | None,
    now: Scenario,
    then: Scenario,
) -> Attribution:
    """Return what the two climates make of an event, given by its level or by its period now."""
    true_zero = not (lacks_true_zero(model.units) or (model.record.stand_ins() < 0).any())

    def quantities(draws: Draws) -> list[Values]:
        *others, relative = event_quantities(now.move(draws), then.move(draws), level, period)
        return [*others, relative if true_zero else np.nan * relative]

    estimate = np.array(quantities(model.estimate))
    interval = interval_of(model, options, quantities)
    low = interval.limits.low
    high = interval.limits.high
    rows = map(Limited, estimate.tolist(), low.tolist(), high.tolist())
    limited = dict(zip(QUANTITIES, rows, strict=True))

    assert isinstance(interval.draws, Draws)
    drawn_ratios = quantities(interval.draws)[0]
    undefined_share = interval.draws.weight @ np.isnan(drawn_ratios)
    notes = [
        attribution_notes.CLIMATES(factual=now.description, counterfactual=then.description),
        *then.notes,
        *_notes(limited["ratio"], undefined_share, limited["relative_change"].estimate),
    ]

    p_now = QUANTITIES.index("p_factual")
    if period is not None:  # Only rounding parts the factual chance from its limits.
        estimate[p_now] = low[p_now] = high[p_now] = 1 / period
    limits = interval.limits._replace(low=low[:_N_IN_ARRAYS], high=high[:_N_IN_ARRAYS])
    event = f"The event {level:g}" if period is None else f"The {period:g}-year event"
    fields = interval_fields(
        model,
        options,
        interval._replace(limits=limits),
        f"{event} in two climates",
        estimate[:_N_IN_ARRAYS],
        [*now.warnings, *then.warnings],
        notes,
        after_comma=True,
    )
    return Attribution(
        **fields,
        ratio=limited["ratio"],
        change=limited["change"],
        p_factual=float(estimate[p_now]),
        p_counterfactual=limited["p_counterfactual"].estimate,
        relative_change=limited["relative_change"],
        _units=model.units,
    )
