"""A table of annual maximum rainfall by duration, checked."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gevstats._formulas.standardized import l_moment_weights
from gevstats._input.extras import require
from gevstats._input.values import as_choice, require_all
from gevstats._messages import record_notes
from gevstats._messages.notes import Note, is_warning, new_notes, prefixed, without_remedies
from gevstats._messages.raising import RecordWarning, warn_each
from gevstats._messages.wording import listing, option
from gevstats._record.codes import find_codes
from gevstats._record.durations import MINUTES_IN, as_minutes, duration_label
from gevstats._record.intake import make_record
from gevstats._record.observations import Record
from gevstats._record.provenance import earlier_warnings, provenance_of, units_of
from gevstats._record.values import FEWEST_TO_POOL, normal_scores
from gevstats._record.years import year_column, years_of
from gevstats._studies.durations import duration_notes
from gevstats._types import Array

_OTHER_RATE = re.compile(r"(?:/ ?|per )(?:s|sec|min|minute|d|day|ha)\b| (?:s|min|d|day)-1", re.I)
_FEWEST_IN_COMMON = 10  # years, from which two durations' correlation is estimated
_USUAL_POWER = 0.2  # of their ratio: 0.87 for a doubling, where 527 stations have 0.85 to 0.88


class DepthTable(NamedTuple):
    """The depths, with the shortest duration first."""

    minutes: Array
    records: tuple[Record, ...]  # Their positions are the rows of the table.
    correlations: Array  # of each duration with the one before
    units: str | None
    notes: tuple[Note, ...]

    @property
    def lengths(self) -> Array:
        return np.array([record.n for record in self.records])

    @property
    def l_moments(self) -> Array:
        """l1, l2 and l3, with a column for each duration."""
        return np.transpose(
            [l_moment_weights(each.n)[:3] @ np.sort(each.lower) for each in self.records]
        )


def _columns(table: Any) -> tuple[list[tuple[Any, Any]], bool]:
    """Return each heading with its values, and whether the rows are surely the same years."""
    if isinstance(table, Mapping) and any(hasattr(each, "iloc") for each in table.values()):
        table = require("pandas").DataFrame(table)
    if isinstance(table, Mapping):
        pairs = [
            (heading, each) for heading, each in table.items() if str(heading).lower() != "year"
        ]
        return pairs, len({np.size(each) for _, each in pairs}) == 1
    if not hasattr(table, "columns"):
        raise TypeError(
            "table must be a DataFrame with a column for each duration, or a mapping; got "
            f"{type(table).__name__}. From a rain record, make it by annual_maxima with a list of "
            "windows."
        )
    if column := year_column(table.loc[:, ~table.columns.duplicated()]):
        table = table.drop(columns=column[0]).set_axis(column[1])
    across = years_of(table.columns)
    if across is not None and across.size > 2 and np.median(np.diff(across)) == 1:
        raise ValueError(
            "The table's columns are years. Give a column for each duration: pass table.T."
        )
    return list(table.items()), True


def _depths(heading: Any, values: Any) -> Record:
    try:
        record = make_record(values, 1.0, prefix=None, takes_blocks=False, takes_censored=False)
    except (ValueError, TypeError) as error:
        raise type(error)(f"Duration {heading}: {error}") from None
    if record.provenance.get("tail") == "minima":
        raise ValueError("These are annual minima, and durations are only for maxima of rain.")
    coded = np.isin(record.lower, find_codes(record.lower)[0]) | (record.lower < 0)
    require_all(
        ~coded,
        record.lower,
        f"Duration {heading}: a depth cannot be negative or a code",
        "Put NaN there.",
    )
    return record


def _clock_factors(minutes: Array, step: Any) -> tuple[Array, Note]:
    """Return what turns maxima over fixed clock intervals into those over sliding ones."""
    if step is None:
        return np.ones(minutes.size), duration_notes.MAYBE_CLOCK_INTERVALS()
    length = as_minutes(step)
    count = minutes / length
    rule = f"Each duration must be a whole number of steps of {duration_label(length)}"
    require_all(abs(count - count.round()) < 1e-6, count, rule, "Check the step, or leave it out.")
    factors = 1 + 0.13 * count**-1.5
    note = duration_notes.CLOCK_FACTORS(
        step=duration_label(length),
        most=factors[0],
        shortest=duration_label(minutes[0]),
        least=factors[-1],
    )
    return factors, note


def _require_depths(means: Array, minutes: Array, intensity: bool) -> None:
    """`means` are those of the values as they were given."""
    span = f"from {duration_label(minutes[0])} to {duration_label(minutes[-1])}"
    if intensity and means[-1] > means[0]:
        raise ValueError(
            f"The values rise {span}, as depths do. Leave {option:intensity=True} out."
        )
    if not intensity and means[-1] < means[0]:
        raise ValueError(
            f"The values fall {span}, as intensities do. If they are per hour, pass "
            f"{option:intensity=True}. If annual_maxima made them, give it statistic='sum'."
        )


def _require_hourly(labels: list[str], intensity: bool) -> None:
    for label in labels:
        if intensity and _OTHER_RATE.search(label):
            raise ValueError(
                f"Intensities must be per hour, but the table says {label!r}. Convert the values, "
                "and put the new unit there."
            )


def _shrinking(given: list[Record], minutes: Array, intensity: bool) -> list[Note]:
    """A longer storm holds the shorter one. Gaps explain a small shortfall, but not a half."""
    warnings, hours = [], minutes / 60 if intensity else np.ones(minutes.size)
    for i, (short, long) in enumerate(pairwise(given)):
        _, first, second = np.intersect1d(short.positions, long.positions, return_indices=True)
        wrong = 2 * hours[i + 1] * long.lower[second] < hours[i] * short.lower[first]
        if wrong.any():
            warnings.append(
                duration_notes.SHRINKING_DEPTH(
                    longer=duration_label(minutes[i + 1]),
                    depths=listing([f"{x:g}" for x in long.lower[second][wrong]], 5),
                    shorter=duration_label(minutes[i]),
                )
            )
    return warnings


def _correlation(short: Record, long: Record, ratio: float, aligned: bool) -> float:
    common, first, second = np.intersect1d(short.positions, long.positions, return_indices=True)
    pair = short.lower[first], long.lower[second]
    if not aligned or common.size < _FEWEST_IN_COMMON or not all(map(np.ptp, pair)):
        return float(ratio**_USUAL_POWER)
    return float(np.clip(np.mean(normal_scores(pair[0]) * normal_scores(pair[1])), 0, 0.99))


def _record_warnings(records: Mapping[str, Record], shape_free: bool) -> list[Note]:
    """Return each duration's own warnings, and once what holds for several."""
    labels_by_warning: dict[Note, list[str]] = {}
    for label, record in records.items():
        for note in new_notes(
            [*record.notes, *record.fit_warnings(shape_free)], earlier_warnings(record.provenance)
        ):
            if note.name == record_notes.DRY.name:  # Its remedy is not for durations.
                note = without_remedies(note)
            if is_warning(note):
                labels_by_warning.setdefault(note, []).append(label)
    return [prefixed(f"At {listing(labels)}: ", note) for note, labels in labels_by_warning.items()]


def depth_table(
    table: Any, intensity: bool, unit: str | None, step: Any, shape_free: bool
) -> DepthTable:
    """Check the table, warn of doubts, and turn its values into depths over sliding intervals."""
    if unit is not None:
        as_choice(unit, "unit", MINUTES_IN)
    (columns, aligned), records = _columns(table), {}
    _require_hourly([str(units_of(table)), *(str(heading) for heading, _ in columns)], intensity)
    for heading, values in columns:
        if (length := as_minutes(heading, unit)) in records:
            raise ValueError(
                f"The duration {duration_label(length)} is given twice. Keep one column."
            )
        records[length] = _depths(heading, values)
    empty = [duration_label(each) for each, record in records.items() if not record.n]
    usable = sorted(
        each
        for each, record in records.items()
        if record.n >= FEWEST_TO_POOL and np.ptp(record.lower)
    )
    if len(usable) < 2:
        raise ValueError(
            f"Curves need two durations or more, each with {FEWEST_TO_POOL} values that differ; got "
            f"{len(usable)}. For one, use analyze."
        )
    minutes, given = np.array(usable), [records[each] for each in usable]
    _require_depths(np.array([each.lower.mean() for each in given]), minutes, intensity)

    warnings = _record_warnings(
        dict(zip(map(duration_label, usable), given, strict=True)), shape_free
    )
    if aligned:
        warnings += _shrinking(given, minutes, intensity)
    if short := [
        duration_label(each) for each in records if each not in usable and records[each].n
    ]:
        warnings.append(duration_notes.LEFT_OUT(fewest=FEWEST_TO_POOL, labels=listing(short)))
    provenance, units = provenance_of(table), units_of(table)
    if intensity and provenance.get("statistic") == "mean" and provenance.get("step") != "1 hour":
        warnings.append(duration_notes.MEANS_AS_HOURLY(step=provenance.get("step")))
    warn_each(warnings, RecordWarning)

    factors, about_step = _clock_factors(minutes, step)
    factors = factors * (minutes / 60 if intensity else 1)
    depths = [
        each._replace(lower=f * each.lower, upper=f * each.upper)
        for each, f in zip(given, factors, strict=True)
    ]
    of_empty = [duration_notes.EMPTY(labels=listing(empty))] if empty else []
    neighbours = zip(given, given[1:], minutes[:-1] / minutes[1:], strict=False)
    return DepthTable(
        minutes=minutes,
        records=tuple(depths),
        correlations=np.array([_correlation(*each, aligned) for each in neighbours]),
        units=units
        and (re.sub(r" ?(/ ?|per )?(h|hr|hour)(-1)?$", "", units) if intensity else units),
        notes=(*of_empty, *warnings, about_step),
    )
