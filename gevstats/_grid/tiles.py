"""Work on a map in tiles, each with a margin of its neighbours' cells, lazily under dask.

The tiles depend only on the map's shape, so no result depends on its chunks.
"""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.extras import require

_VALUES_IN_TILE = 250_000


class Tile(NamedTuple):
    """Each is an index for an array whose last two axes are the map's."""

    outer: tuple[Any, slice, slice]  # the tile and its margin, within the map
    inner: tuple[Any, slice, slice]  # the tile, within `outer`
    shape: tuple[int, int]


def _spans(size: int, length: int, margin: int) -> list[tuple[slice, slice]]:
    spans = []
    for start in range(0, size, length):
        stop = min(start + length, size)
        first = max(start - margin, 0)
        spans.append((slice(first, min(stop + margin, size)), slice(start - first, stop - first)))
    return spans


class Tiling(NamedTuple):
    tiles: list[Tile]  # row by row
    n_columns: int
    lazy: bool

    def later(self, function: Callable[..., Any]) -> Any:
        """Return a function that, for a lazy map, only plans its work."""
        return require("dask").delayed(function, pure=True) if self.lazy else function

    def part(self, array: Any, tile: Tile) -> Any:
        """Return an array's cells in a tile and its margin, for a function that runs `later`."""
        cells = array[tile.outer]
        return cells.rechunk(-1).to_delayed(optimize_graph=False).item() if self.lazy else cells

    def as_array(self, result: Any, shape: tuple[int, ...]) -> Any:
        """Return a result that may come `later` as an array of floats."""
        return require("dask.array").from_delayed(result, shape, float) if self.lazy else result

    def joined(self, results: list[Any], n_rows: int) -> Any:
        """Return as one map the tiles' results, which have so many rows for each cell."""
        arrays = iter(
            self.as_array(result, (n_rows, *tile.shape))
            for result, tile in zip(results, self.tiles, strict=True)
        )
        n_across = self.n_columns
        rows = [list(itertools.islice(arrays, n_across)) for _ in self.tiles[::n_across]]
        return (require("dask.array") if self.lazy else np).block(rows)


def tiling_of(values: Any, margin: int, whole: bool = False) -> Tiling:
    """Return the tiles of an array by year, row and column: only one, if it must stay `whole`."""
    n_years, n_rows, n_columns = values.shape
    n_cells = max(_VALUES_IN_TILE // n_years, 1)
    width = min(n_columns, max(math.isqrt(n_cells), n_cells // n_rows))
    height = n_cells // width
    if whole:
        height, width = n_rows, n_columns
    across = _spans(n_columns, width, margin)
    tiles = [
        Tile(
            outer=(..., rows, columns),
            inner=(..., inner_rows, inner_columns),
            shape=(inner_rows.stop - inner_rows.start, inner_columns.stop - inner_columns.start),
        )
        for rows, inner_rows in _spans(n_rows, height, margin)
        for columns, inner_columns in across
    ]
    return Tiling(tiles, len(across), lazy=not isinstance(values, np.ndarray))
