"""The one unit of a table's depths, from its headings, its row of units or its attributes."""

from collections.abc import Iterable, Sequence

from gevstats._messages.notes import Note
from gevstats._messages.wording import listing
from gevstats._record.units import RainUnit, as_rain_unit, is_quotient
from gevstats._studies.durations import duration_notes
from gevstats._studies.durations.columns import Column

_HOUR = 3600.0  # seconds


def _statements(column: Column) -> list[str]:
    """Return what may be a column's unit. What the table itself says outranks its attributes."""
    written = [*column.heading.remarks, *column.own_units]
    units = [text for text in written if as_rain_unit(text) or is_quotient(text)]
    if units:
        return units
    if column.carried_units:
        return [*column.own_units, column.carried_units]
    return written


def _quoted(texts: Iterable[str]) -> str:
    return listing(dict.fromkeys(map(repr, texts)), 5)


def _seconds(unit: RainUnit, column: Column, intensity: bool) -> float | None:
    """Return a unit's time. Among depths, so much a day is a depth for the duration of a day."""
    is_own_duration = unit.seconds == 60 * column.heading.minutes
    return None if is_own_duration and not intensity else unit.seconds


def _require_hourly(texts: Iterable[str]) -> None:
    """Refuse any rate but a depth per hour."""
    for text in texts:
        unit = as_rain_unit(text)
        is_right = unit.seconds in (None, _HOUR) if unit else not is_quotient(text)
        if not is_right:
            raise ValueError(
                f"Intensities must be per hour, as a depth, but the table says {text!r}. Convert "
                "the values, and put the new unit in the headings, as in '1h (mm/h)'."
            )


def _require_one_unit(columns: Sequence[Column], intensity: bool) -> None:
    """Refuse units that we know to differ."""
    texts_by_size: dict[tuple[float, str], str] = {}
    for column in columns:
        for text in _statements(column):
            if unit := as_rain_unit(text):
                # As text, since the NaN of a month does not equal itself.
                size = unit.millimetres, str(_seconds(unit, column, intensity))
                texts_by_size.setdefault(size, f"{text!r} at {column.heading.spelling}")
    if len(texts_by_size) > 1:
        raise ValueError(
            f"The table mixes units: {listing(texts_by_size.values())}. Convert the values to one, "
            "and put it in every heading."
        )


def _of_intensities(texts: list[str], are_means: bool) -> tuple[str | None, list[Note]]:
    """Return the depth in the intensities' unit, and a warning unless that is surely per hour."""
    units = [as_rain_unit(text) for text in texts]
    doubtful = [
        text for text, unit in zip(texts, units, strict=True) if not (unit and unit.seconds)
    ]
    depth = units[0].depth if units[0] and all(units) else None
    if not doubtful or are_means:  # Means keep their record's unit, and have their own warning.
        return depth, []
    return depth, [duration_notes.MAYBE_NOT_HOURLY(stated=_quoted(doubtful))]


def _of_depths(columns: Sequence[Column], texts: list[str]) -> tuple[str | None, list[Note]]:
    """Return the unit of depths, or a warning if the table may mean something else."""
    depths = []
    for column in columns:
        for text in _statements(column):
            unit = as_rain_unit(text)
            if unit and _seconds(unit, column, intensity=False) is None:
                depths.append(unit.depth)
    if len(depths) == len(texts):
        return depths[0], []
    text = texts[0]
    if len(set(texts)) > 1 or as_rain_unit(text):
        return None, [duration_notes.MAYBE_NOT_DEPTHS(stated=_quoted(texts))]
    # The columns agree, so no number is in doubt. But in a heading it may be no unit, as "max".
    is_remark = any(text in column.heading.remarks for column in columns)
    return None if is_remark else text, []


def depth_units(
    columns: Sequence[Column], intensity: bool, are_means: bool
) -> tuple[str | None, list[Note]]:
    """Return the unit of the depths if it is known, and any warning. Refuse one that is wrong."""
    texts = [text for column in columns for text in _statements(column)]
    if not texts:
        return None, []
    if intensity:
        _require_hourly(texts)
    _require_one_unit(columns, intensity)
    return _of_intensities(texts, are_means) if intensity else _of_depths(columns, texts)
