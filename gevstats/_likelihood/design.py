"""How covariates move the location and the scale."""

from typing import NamedTuple

import numpy as np

from gevstats._types import Array, Values


class Design(NamedTuple):
    """Covariates as offsets from their reference, one to a row, with the years on the last axis.

    The first `n_loc` shift the location, and the rest the logarithm of the scale. If
    `proportional`, the factor on the scale applies to the location too.
    """

    columns: Array
    n_loc: int
    proportional: bool = False

    @property
    def size(self) -> int:
        return int(self.columns.shape[-2])

    def of(self, rows: Array) -> "Design":
        """Return the design of some series, where each has its own."""
        return self if self.columns.ndim == 2 else self._replace(columns=self.columns[rows])

    def keeping(self, kept: Array) -> "Design":
        return Design(self.columns[..., kept, :], int(kept[: self.n_loc].sum()), self.proportional)

    def _combined(self, slopes: Array, which: slice) -> Values:
        columns = self.columns[..., which, :]
        if columns.ndim == 2:
            return slopes[which].T @ columns
        return np.einsum("pr,rpn->rn", slopes[which], columns)

    def effects(self, slopes: Array) -> tuple[Values, Values]:
        """Return the location's shift and the log scale's, a row for each column of `slopes`."""
        return (
            self._combined(slopes, slice(self.n_loc)) if self.n_loc else 0.0,
            self._combined(slopes, slice(self.n_loc, None)) if self.n_loc < self.size else 0.0,
        )

    def moved(self, loc: Values, scale: Values, slopes: Array) -> tuple[Array, Array]:
        """Return the location and the scale in each year, a row for each column of `slopes`."""
        shift, stretch = self.effects(slopes)
        loc, factor = np.reshape(loc, (-1, 1)), np.exp(stretch)
        loc = loc * factor if self.proportional else loc + shift
        return loc, np.reshape(scale, (-1, 1)) * factor
