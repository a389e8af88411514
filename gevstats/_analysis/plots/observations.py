"""Where the observations stand in a figure."""

import numpy as np

from gevstats._analysis.positions import (
    censored_masses,
    expected_ranks,
    historic_positions,
    position_name,
    positions,
)
from gevstats._display.marks import DRY_YEAR, HISTORIC, MEASURED, SET_ASIDE, Marks
from gevstats._fitting.block import censored_block
from gevstats._model.model import Model
from gevstats._model.sample import Sample
from gevstats._record.past import Past
from gevstats._types import Array


def known_marks(past: Past, x: Array, label: str) -> Marks:
    kind = np.select([past.set_aside(), past.historic], [SET_ASIDE, HISTORIC], MEASURED)
    return Marks(x, past.lower, past.upper, label, kind)


def censored_values(sample: Sample) -> tuple[Array, Array, Array]:
    """Return the lower ends, the upper ends and the masses of censored data, in ascending order."""
    block = censored_block(sample.fitted, 1.0)
    assert block.censoring is not None
    lower, upper, mass = censored_masses(block.censoring)
    return block.origin + block.unit * lower, block.origin + block.unit * upper, mass


def observed(sample: Sample, plotting_position: str, with_zeros: bool = True) -> Marks:
    """Return the observations at their non-exceedance probabilities."""
    label = f"Observed ({position_name(plotting_position).capitalize()})"
    if sample.censored and sample.past:
        chances = historic_positions(sample.past, plotting_position)
        label = "Observed (Hirsch-Stedinger)" if sample.past.periods else label
        return known_marks(sample.past, 1 - chances if sample.past.sign > 0 else chances, label)
    if sample.censored:
        lower, upper, mass = censored_values(sample)
        ranks = expected_ranks(mass)
    else:
        lower = upper = np.sort(sample.record.values if with_zeros else sample.fitted)
        ranks = None
    kind = np.where((lower == 0) & sample.zeros, DRY_YEAR, MEASURED)
    return Marks(positions(lower.size, plotting_position, ranks), lower, upper, label, kind)


def _given(model: Model) -> Marks:
    """Return the quantiles behind a fit, at their non-exceedance probabilities."""
    present = ~np.ma.getmaskarray(model.sample.fitted)
    values = np.asarray(model.sample.fitted)[present]
    p = np.exp(-np.exp(-model.request.variates.ravel()[present]))
    return Marks(
        p if model.sign > 0 else 1 - p, values, values, "Given quantiles", np.full(p.size, MEASURED)
    )


def points(model: Model, plotting_position: str, with_zeros: bool) -> Marks:
    return (
        _given(model)
        if model.from_quantiles
        else observed(model.sample, plotting_position, with_zeros)
    )
