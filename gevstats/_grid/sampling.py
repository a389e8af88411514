"""Limits for the cells of a likelihood fit, from the sampler that serves one series.

Every cell takes the same standard points, so the map is smooth and does not depend on its chunks.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._fitting.batch import progress_bar
from gevstats._fitting.prior_option import checked_priors
from gevstats._fitting.status_words import scope_of, warn_batch
from gevstats._formulas.standardized import Standardized, standardized
from gevstats._grid.kept import Cell, Kept, cell_inputs, cells_of
from gevstats._grid.loop import Output, is_lazy, over_cells, spread_along
from gevstats._grid.metadata import describe_status
from gevstats._grid.stored import Stored, stored_priors
from gevstats._input.extras import require
from gevstats._intervals.draws import Draws, zero_shares
from gevstats._intervals.importance import Points
from gevstats._intervals.options import IntervalOptions, draw_count
from gevstats._intervals.percentiles import percentiles
from gevstats._intervals.weights import FEWEST_EXACT, Evidence, weighted_draws
from gevstats._likelihood.priors import Prior, log_density
from gevstats._messages import statuses
from gevstats._messages.raising import warn
from gevstats._studies.covariates.batch import scaled
from gevstats._types import PARAMETERS, Array, Fixed, Values

# The kinds of interval that each estimator has from its likelihood. The first is its default.
SAMPLED = {"mle": ("fiducial", "posterior"), "mps": ("fiducial",), "gmle": ("posterior",)}
_DRAWS, _PILOT = 1024, 128  # for each cell; benchmarks/maps.py shows that so few still cover
_SAME = 1e-3  # relative: how far storage in single precision may move a cell's check
_MARKS = (statuses.POOR_DRAWS, statuses.ALTERED)

# From the draws in each climate, and any other numbers asked about: a row for each output.
Measure = Callable[..., Sequence[Values]]


class Question(NamedTuple):
    """What is asked of every cell."""

    measure: Measure
    outputs: Sequence[str]
    along: Mapping[str, int]  # the one dimension of the measure's rows, and its size
    climates: Sequence[Mapping[str, Any]]
    others: Sequence[Any] = ()  # numbers or maps


class _Sampler(NamedTuple):
    stored: Stored
    options: IntervalOptions
    bounds: tuple[float, float]
    priors: tuple[Prior, ...] | None  # None for the fiducial weight

    def _evidence(self, cell: Cell) -> tuple[Evidence, Array, Values]:
        """Also return the fit in the units of the evidence, and the units of the slopes."""
        sign, formula, held = self.stored.sign, self.stored.formula, self.stored.fixed or ()
        fixed = Fixed(**{name: cell.theta[PARAMETERS.index(name)] for name in held})
        if formula is None:
            batch = standardized(np.sort(sign * cell.values), sign)
            theta = np.array(batch.standardize(Fixed(*cell.theta)))
            return Evidence(batch, batch.standardize(fixed), self.bounds), theta, 1.0
        data = scaled(sign, formula, cell.values[None], cell.columns)
        batch = Standardized(data.batch.x[0], data.batch.origin[0], data.batch.unit[0], sign)
        theta = data.standardize(cell.theta[:, None])[:, 0]
        return Evidence(batch, fixed, design=data.design), theta, data.units[3:]

    def draws(self, cell: Cell, n_zero: int, shared: Points) -> Draws:
        evidence, theta, units = self._evidence(cell)
        if self.priors is not None:
            evidence = evidence._replace(
                log_prior=partial(log_density, self.priors, evidence.batch)
            )
        draws = weighted_draws(evidence, theta, self.options, shared)
        draws = draws._replace(slopes=draws.slopes * units, block_years=self.stored.block_years)
        if not self.stored.zeros:
            return draws
        n, rng = cell.values.size + n_zero, np.random.default_rng([self.options.seed, 1])
        return draws._replace(zero_share=zero_shares(n, n_zero, draws.weight.size, rng))

    def in_climate(self, cell: Cell, draws: Draws, covariates: Array) -> Draws:
        if self.stored.formula is None:
            return draws
        design = self.stored.formula.design((covariates - cell.columns.mean(axis=1))[:, None])
        loc, scale = design.moved(draws.level, draws.scale, draws.slopes)
        return draws._replace(level=loc[:, 0], scale=scale[:, 0])


def limits_of(draws: Draws, functions: Sequence[Values], tail: float) -> list[Array]:
    """Return the lower limit of each function of the draws, and then the upper ones."""
    return list(
        np.hstack([percentiles(each, draws.weight, np.array([tail])) for each in functions])
    )


class _Chunk(NamedTuple):
    """The work on one chunk. It holds no array, so that dask can send it to a worker."""

    sampler: _Sampler
    measure: Measure
    outputs: Sequence[str]
    sizes: tuple[int, ...]  # of an output within a cell
    n_dims: int
    n_climates: int
    n_asked: int
    progress: bool

    def _answers(self, cell: Cell, draws: Draws, asked: Array) -> Sequence[Values]:
        covariates, others = np.split(asked, [self.n_climates * len(cell.columns)])
        climates = covariates.reshape(self.n_climates, len(cell.columns))
        return self.measure(
            *(self.sampler.in_climate(cell, draws, each) for each in climates), *others
        )

    def work(self, check: Array, status: Array, n_zero: Array, *chunks: Array) -> dict[str, Array]:
        shape, within, stored = np.shape(check), self.sizes[:-1], self.sampler.stored
        asked = [np.broadcast_to(each, shape + within) for each in chunks[: self.n_asked]]
        found = np.full((len(self.outputs), *shape, *self.sizes), np.nan)
        n_zero, marks = np.broadcast_to(n_zero, shape), np.zeros(shape, dtype=np.int8)
        shared = Points(self.sampler.options.fresh_rng(), _PILOT)
        with progress_bar(self.progress, int(np.isfinite(check).sum()), "cells") as advance:
            for place, cell in cells_of(chunks[self.n_asked :], shape, stored, self.n_dims):
                advance(1)
                draws, mark = self._sampled(cell, check[place], n_zero[place], shared)
                marks[place] = mark and statuses.STATUSES[mark].code
                for index in np.ndindex(within) if draws else ():
                    numbers = np.array([each[place + index] for each in asked], dtype=float)
                    np.moveaxis(found, 0, -2)[place + index] = self._answers(cell, draws, numbers)
        status = np.where(marks, marks, np.nan_to_num(status))
        return dict(zip(self.outputs, found, strict=True)) | {"status": status}

    def _sampled(self, cell: Cell, check: float, n_zero: int, shared: Points) -> tuple[Any, int]:
        """Return a cell's draws, or None, and the flag of any trouble."""
        if not math.isclose(cell.check(self.sampler.stored), check, rel_tol=_SAME):
            return None, statuses.ALTERED
        if cell.values.size < FEWEST_EXACT:
            return None, statuses.POOR_DRAWS
        try:
            draws = self.sampler.draws(cell, int(n_zero), shared)
        except (FitError, np.linalg.LinAlgError):
            return None, statuses.POOR_DRAWS
        return draws, statuses.POOR_DRAWS * bool(draws.warnings)


def _sampler(
    params: Any, stored: Stored, kept: Kept | None, options: IntervalOptions
) -> _Sampler | None:
    """Warn, and return None, if the grid does not hold all that the draws need."""
    if kept is None:
        warn(
            f"The limits of a grid fitted by {stored.method!r} need its values, so they are NaN. "
            "Fit it with keep_data=True."
        )
        return None
    priors: tuple[Prior, ...] | None = () if options.interval == "posterior" else None
    if stored.method == "gmle":
        if (given := stored_priors(params)) is None:
            warn(
                "The grid could not store its prior, so the limits are NaN. Fit it with one that "
                "scipy.stats has by name, such as norm(-0.1, 0.12)."
            )
            return None
        priors = checked_priors(given, stored.sign, None)
    low, high = params.attrs.get("kappa_bounds", (-np.inf, np.inf))
    options = options._replace(n_resamples=draw_count(options, _DRAWS))
    return _Sampler(stored, options, (low, high), priors)


def sampled(
    params: Any,
    stored: Stored,
    kept: Kept | None,
    options: IntervalOptions,
    question: Question,
    progress: bool,
) -> dict[str, Any]:
    """Return the question's outputs and a status, or nothing if the cells cannot be sampled."""
    if (sampler := _sampler(params, stored, kept, options)) is None:
        return {}
    assert kept is not None
    terms = stored.formula.terms if stored.formula else ()
    given = [*(each[name] for each in question.climates for name in terms), *question.others]
    asked = [require("xarray").DataArray(each).reset_coords(drop=True) for each in given]
    # One set of draws answers for every warming level or event, so those lie within a cell.
    within = {
        dim: size
        for each in asked
        for dim, size in each.sizes.items()
        if dim not in kept.check.dims
    }
    sizes = {**within, **question.along}
    inputs = [
        *((each, ()) for each in (kept.check, params.get("status", 0), params.get("n_zero", 0))),
        *((spread_along(each, within), list(within)) for each in asked),
        *cell_inputs(params, stored, kept),
    ]
    chunk = _Chunk(
        sampler=sampler,
        measure=question.measure,
        outputs=question.outputs,
        sizes=tuple(sizes.values()),
        n_dims=len(kept.dims),
        n_climates=len(question.climates),
        n_asked=len(asked),
        progress=progress and not is_lazy(inputs),
    )
    outputs = dict.fromkeys(question.outputs, Output(float, sizes)) | {"status": Output(np.int8)}
    found = over_cells(chunk.work, inputs, outputs)
    if not is_lazy(inputs):
        codes = found["status"].to_numpy()
        flags = sum(flag * (codes == statuses.STATUSES[flag].code) for flag in _MARKS)
        warn_batch(np.asarray(flags), scope_of(stored.method))
    describe_status(found["status"], params["loc"])
    return found
