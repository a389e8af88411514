"""What annual extremes remember of how they were taken, and the units of labelled values.

It travels in `attrs`, as one string, which neither `pandas.concat` nor NetCDF can fail on. Since
`attrs` outlives edits to the values, it may prompt a warning but changes no number.
"""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from gevstats._messages import record_notes
from gevstats._messages.notes import UNNAMED, Note, worded_note
from gevstats._types import Array

KEY, PEAK_LIST, _ORIGIN = "annual_extremes", "peak_list", "origin"
_TAILS = {1: ("maxima", "genextreme_kappa"), -1: ("minima", "gevmin")}
TEMPERATURE = re.compile(
    r"K|[CF]|(?:\xb0|deg(?:rees?)?)[ _]?(?:[CFK]|celsius|fahrenheit|kelvin)"
    r"|celsius|fahrenheit|kelvin",
    re.IGNORECASE,
)
_SPELLINGS = {"kelvin": "k", "celsius": "c", "fahrenheit": "f", "millimeter": "mm", "meter": "m"}


@np.errstate(all="ignore")
def _mean_and_skewness(values: Array) -> list[float]:
    x = values[np.isfinite(values)].astype(float)
    deviations = x - (mean := x.sum() / x.size)
    squares = deviations * deviations
    skewness = np.sqrt(x.size) * (squares @ deviations) / squares.sum() ** 1.5
    return [float(f"{each:.6g}") for each in np.nan_to_num([mean, skewness])]


def remembered(sign: float, values: Array | None, **facts: Any) -> dict[str, str]:
    """Return the attribute for these annual extremes. Lazy `values` are None."""
    shape = {} if values is None else {"moments": _mean_and_skewness(values)}
    return {KEY: json.dumps({"tail": _TAILS[int(sign)][0], **facts, **shape})}


def provenance_of(data: Any) -> dict[str, Any]:
    attrs = getattr(data, "attrs", {})
    provenance: dict[str, Any] = {"tail": "maxima"} if attrs.get("peaks") else {}
    for key in (_ORIGIN, KEY):
        provenance |= json.loads(attrs.get(key, "{}"))
    return provenance


def note_origin(data: Any, **facts: Any) -> None:
    """Keep what only a report needs: earlier warnings, and the dates of a file's peaks."""
    if facts := {key: value for key, value in facts.items() if value}:
        data.attrs[_ORIGIN] = json.dumps(json.loads(data.attrs.get(_ORIGIN, "{}")) | facts)


def warning_facts(raised: Sequence[Note]) -> dict[str, Any]:
    """Return some warnings as a provenance holds them."""
    keys = [[note.name, *note._subjects] for note in raised]
    return {"warnings": list(map(str, raised)), "warning_keys": keys}


def keep_warnings(data: Any, raised: Sequence[Note]) -> None:
    """Let data carry the warnings about them to later steps, and to a report."""
    note_origin(data, **warning_facts(raised))


def earlier_warnings(provenance: Mapping[str, Any]) -> list[Note]:
    """Return what earlier steps warned of. Version 0.3 kept only the texts."""
    texts = provenance.get("warnings", ())
    keys = provenance.get("warning_keys", [[UNNAMED]] * len(texts))
    return [
        worded_note(name, text, subjects=subjects)
        for text, (name, *subjects) in zip(texts, keys, strict=True)
    ]


def year_key(year: float) -> str:
    return f"{year:.10g}"


def dates_of(
    years: Iterable[Any], days: Iterable[str], values: Iterable[float]
) -> dict[str, list[Any]]:
    """Each date has its value beside it, by which a later edit of the years can be told."""
    return {
        year_key(year): [day, float(f"{value:.6g}")]
        for year, day, value in zip(years, days, values, strict=True)
        if not np.isnan(value)
    }


def with_unit(name: str, units: str | None) -> str:
    return (
        name if not units or f"({units})" in name or f"[{units}]" in name else f"{name} ({units})"
    )


def listed_peaks(values: Array, threshold: float, years: float) -> dict[str, str]:
    """Return the attribute of a list of peaks whose file states its threshold and length."""
    total = float(np.nansum(values))
    return {PEAK_LIST: json.dumps({"threshold": threshold, "years": years, "total": total})}


def stated_list(data: Any) -> tuple[float, float] | None:
    """Return the threshold and the years that a file stated. They hold only for its own values."""
    if PEAK_LIST not in getattr(data, "attrs", {}):
        return None
    stated = json.loads(data.attrs[PEAK_LIST])
    if not np.isclose(np.nansum(data), stated["total"], rtol=1e-6):
        raise ValueError(
            "These peaks were selected or converted since they were read, so the file's threshold "
            f"of {stated['threshold']:g} and its {stated['years']:.2f} years may not hold. Give "
            "both the threshold and years."
        )
    return stated["threshold"], stated["years"]


def _negated(then: list[float], values: Array) -> bool:
    mean, skewness = _mean_and_skewness(values)
    mirrored = abs(mean + then[0]) < abs(mean - then[0]) / 4
    return bool(mirrored or abs(skewness + then[1]) < 1e-3 * abs(then[1]))


def tail_warnings(provenance: Mapping[str, Any], sign: float | None, values: Any) -> list[str]:
    """`values` may be lazy, and are then taken to be as they were."""
    if sign is None or provenance.get("tail") != _TAILS[-int(sign)][0]:
        return []
    known = "moments" in provenance and getattr(values, "chunks", None) is None
    if known and _negated(provenance["moments"], np.asarray(values)):
        return []
    taken, dist = _TAILS[-int(sign)]
    return [record_notes.WRONG_TAIL(taken=taken, fitted=_TAILS[int(sign)][0], dist=dist)]


def join_warnings(
    provenance: Mapping[str, Any], years: Array, name: str, covariate: Any
) -> list[str]:
    """Doubt a join by year of blocks that lie mostly in the year after their label."""
    if not provenance.get("late") or name == "year" or provenance_of(covariate).get("late"):
        return []
    relabelled = (years > provenance["last"]).any()
    return [] if relabelled else [record_notes.LATE_BLOCKS(name=name)]


def units_of(data: Any) -> str | None:
    units = getattr(data, "attrs", {}).get("units")
    held = getattr(getattr(data, "variable", None), "_data", data)
    return str(held.units) if hasattr(held, "magnitude") else None if units is None else str(units)


def _plain(units: str) -> str:
    word = re.sub(r"[\s_*^\xb0]|deg(?:rees?)?", "", units.lower())
    return _SPELLINGS.get(word, word)


def lacks_true_zero(units: str | None) -> bool:
    """Is this a temperature, and not in kelvin?"""
    return bool(units and TEMPERATURE.fullmatch(units) and _plain(units) != "k")


def unit_warnings(name: str, given: Any, fitted: str, units: str | None) -> list[str]:
    own = units_of(given)
    if not (own and units) or _plain(own) == _plain(units):
        return []
    return [
        record_notes.OTHER_UNITS(name=name, fitted=fitted, units=" and ".join(sorted([own, units])))
    ]
