"""Each series' neighbours, itself included: on a grid, or among stations on the sphere."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from scipy import ndimage, spatial

from gevstats._input.values import as_floats
from gevstats._types import Array

# From values, with the series on the last axes, to their totals over each series' neighbours.
Neighbours: TypeAlias = Callable[[Array], Array]

_POSITION_NAMES = (("lon", "longitude"), ("lat", "latitude"))
NEAREST = 16  # stations
REACH = 2  # cells to each side, which makes a box of 5 by 5


def in_box(values: Array) -> Array:
    """Return the totals over a box of cells, on the last two axes."""
    for axis in (-2, -1):
        values = ndimage.correlate1d(values, np.ones(2 * REACH + 1), axis, float, mode="constant")
    return values


def position_names(names: Iterable[Any]) -> tuple[Any, Any] | None:
    """Return those of some names that stand for longitude and latitude, if both are there."""
    plain = {str(name).lower(): name for name in names}
    lon, lat = (plain.get(short, plain.get(long)) for short, long in _POSITION_NAMES)
    return None if lon is None or lat is None else (lon, lat)


def as_degrees(longitudes: Any, latitudes: Any) -> tuple[Array, Array]:
    """Return some positions as floats, or refuse any that are not on the globe."""
    lon = as_floats(longitudes, "lon")
    lat = as_floats(latitudes, "lat")
    if not ((abs(lat) <= 90) & (abs(lon) <= 360)).all():
        raise ValueError(
            "Positions must be in degrees, with lat from -90 to 90 and none missing. Mend or "
            "convert them, or leave them out."
        )
    return lon, lat


def nearest_stations(lon: Array, lat: Array, usable: Array) -> Neighbours | None:
    """Return the neighbours among the usable stations, or None if those are too few."""
    if usable.sum() < NEAREST:
        return None
    east = np.radians(lon)
    north = np.radians(lat)
    points = np.transpose(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
    # In the order of their places, so that that of the table breaks no tie between distances.
    candidates = np.lexsort(points.T)
    candidates = candidates[usable[candidates]]
    _, found = spatial.KDTree(points[candidates]).query(points, NEAREST)
    nearest = candidates[found]

    def totals(values: Array) -> Array:
        return np.asarray(sum(values[..., column] for column in nearest.T))

    return totals
