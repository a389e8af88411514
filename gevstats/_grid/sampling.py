"""Limits for the cells of a likelihood fit, from the sampler that serves one series.

Every cell takes the same standard points, so the map is smooth and does not depend on its chunks.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._fitting.batch import progress_bar
from gevstats._fitting.prior_option import checked_priors
from gevstats._fitting.status_words import scope_of, warn_batch
from gevstats._formulas.standardized import Standardized, standardized
from gevstats._grid.loop import Input, Output, is_lazy, over_cells, spread_along
from gevstats._grid.metadata import describe_status
from gevstats._grid.stored import StoredFit, stored_priors
from gevstats._grid.stored_data import Cell, StoredData, cell_inputs, cells_of
from gevstats._input.extras import require
from gevstats._intervals.draws import Draws, zero_shares
from gevstats._intervals.importance import Points
from gevstats._intervals.options import IntervalOptions, draw_count
from gevstats._intervals.percentiles import percentiles
from gevstats._intervals.weights import FEWEST_EXACT, Evidence, weighted_draws
from gevstats._likelihood.priors import Prior, log_density
from gevstats._messages import grid_notes, statuses
from gevstats._messages.raising import warn
from gevstats._studies.covariates.batch import scaled
from gevstats._types import PARAMETERS, Array, Fixed, Values

# The kinds of interval that each estimator has from its likelihood. The first is its default.
SAMPLED = {"mle": ("fiducial", "posterior"), "mps": ("fiducial",), "gmle": ("posterior",)}
# For each cell. benchmarks/maps.py shows that so few still cover.
_USUAL_DRAWS = 1024
_PILOT_DRAWS = 128
_SAMPLING_FLAGS = (statuses.POOR_DRAWS, statuses.ALTERED)

# From the draws in each climate, and then the events: a row for each output.
Measure = Callable[..., Sequence[Values]]


class SamplingRequest(NamedTuple):
    """What is wanted from the draws of every cell."""

    measure: Measure
    outputs: Sequence[str]
    along: Mapping[str, int]  # the one dimension of the measure's rows, and its size
    climates: Sequence[Mapping[str, Any]]
    events: Sequence[Any] = ()  # numbers or maps


def limits_of(draws: Draws, functions: Sequence[Values], tail: float) -> list[Array]:
    """Return the lower limit of each function of the draws, and then the upper ones."""
    limits = [percentiles(function, draws.weight, np.array([tail])) for function in functions]
    return list(np.hstack(limits))


class _Sampler(NamedTuple):
    """How to draw the coefficients of any one cell."""

    fit: StoredFit
    options: IntervalOptions
    kappa_bounds: tuple[float, float]
    priors: tuple[Prior, ...] | None  # None for the fiducial weight

    def _evidence(self, cell: Cell) -> tuple[Evidence, Array, Values]:
        """Return a cell's standardized data, its fit in their units, and the slopes' units."""
        sign = self.fit.sign
        fixed = Fixed(**{name: cell.theta[PARAMETERS.index(name)] for name in self.fit.fixed or ()})
        if self.fit.formula is None:
            series = standardized(np.sort(sign * cell.values), sign)
            theta = np.array(series.standardize(Fixed(*cell.theta)))
            return Evidence(series, series.standardize(fixed), self.kappa_bounds), theta, 1.0
        data = scaled(sign, self.fit.formula, cell.values[None], cell.columns)  # a batch of one
        series = Standardized(data.batch.x[0], data.batch.origin[0], data.batch.unit[0], sign)
        theta = data.standardize(cell.theta[:, None])[:, 0]
        return Evidence(series, fixed, design=data.design), theta, data.units[3:]

    def draws(self, cell: Cell, n_zero: int, points: Points) -> Draws:
        """Return a cell's weighted draws, in the caller's units."""
        evidence, theta, slope_units = self._evidence(cell)
        if self.priors is not None:
            log_prior = partial(log_density, self.priors, evidence.batch)
            evidence = evidence._replace(log_prior=log_prior)
        draws = weighted_draws(evidence, theta, self.options, points)
        draws = draws._replace(slopes=draws.slopes * slope_units, block_years=self.fit.block_years)
        if not self.fit.zeros:
            return draws
        n = cell.values.size + n_zero
        rng = np.random.default_rng([self.options.seed, 1])
        return draws._replace(zero_share=zero_shares(n, n_zero, draws.weight.size, rng))

    def checked_draws(
        self, cell: Cell, checksums: tuple[float, float], n_zero: int, points: Points
    ) -> tuple[Draws | None, int]:
        """Return a cell's draws, or None, and the flag of any trouble."""
        if not cell.is_as_fitted(self.fit, *checksums):
            return None, statuses.ALTERED
        if cell.values.size < FEWEST_EXACT:
            return None, statuses.POOR_DRAWS
        try:
            draws = self.draws(cell, int(n_zero), points)
        except (FitError, np.linalg.LinAlgError):
            return None, statuses.POOR_DRAWS
        flag = statuses.POOR_DRAWS if draws.warnings else 0
        return draws, flag

    def in_climate(self, cell: Cell, draws: Draws, covariates: Array) -> Draws:
        """Return the draws with their loc and scale at these values of the covariates."""
        if self.fit.formula is None:
            return draws
        offsets = covariates - cell.columns.mean(axis=1)
        design = self.fit.formula.design(offsets[:, None])
        loc, scale = design.moved(draws.level, draws.scale, draws.slopes)
        return draws._replace(level=loc[:, 0], scale=scale[:, 0])


class _ChunkWork(NamedTuple):
    """The work on one chunk. It holds no array, so that dask can send it to a worker.

    Its arguments are the covariates of each climate, and then the events.
    """

    sampler: _Sampler
    measure: Measure
    outputs: Sequence[str]
    sizes: tuple[int, ...]  # of an output within a cell: the arguments' own, then the measure's
    n_dims: int
    n_climates: int
    n_arguments: int
    progress: bool

    def _measured(self, cell: Cell, draws: Draws, arguments: Array) -> Sequence[Values]:
        """Return the measure of a cell's draws, for one value of each argument."""
        n_slopes = len(cell.columns)
        covariates, events = np.split(arguments, [self.n_climates * n_slopes])
        climates = covariates.reshape(self.n_climates, n_slopes)
        moved = [self.sampler.in_climate(cell, draws, climate) for climate in climates]
        return self.measure(*moved, *events)

    def run(
        self, checksum: Array, signed_checksum: Array, status: Array, n_zero: Array, *chunks: Array
    ) -> dict[str, Array]:
        """Return the outputs and the status. `chunks` are the arguments, then `cell_inputs`."""
        shape = np.shape(checksum)
        within = self.sizes[:-1]
        arguments = [np.broadcast_to(chunk, shape + within) for chunk in chunks[: self.n_arguments]]
        cells = cells_of(chunks[self.n_arguments :], shape, self.sampler.fit, self.n_dims)
        n_zero = np.broadcast_to(n_zero, shape)
        signed_checksum = np.broadcast_to(signed_checksum, shape)

        results = np.full((len(self.outputs), *shape, *self.sizes), np.nan)
        results_by_cell = np.moveaxis(results, 0, -2)  # a view, with a measure's rows last
        codes = np.zeros(shape, dtype=np.int8)
        points = Points(self.sampler.options.fresh_rng(), _PILOT_DRAWS)
        with progress_bar(self.progress, int(np.isfinite(checksum).sum()), "cells") as advance:
            for place, cell in cells:
                advance(1)
                checksums = checksum[place], signed_checksum[place]
                draws, flag = self.sampler.checked_draws(cell, checksums, n_zero[place], points)
                if flag:
                    codes[place] = statuses.STATUSES[flag].code
                if draws is None:
                    continue
                for index in np.ndindex(within):
                    numbers = np.array([array[place + index] for array in arguments], dtype=float)
                    results_by_cell[place + index] = self._measured(cell, draws, numbers)

        outputs = dict(zip(self.outputs, results, strict=True))
        outputs["status"] = np.where(codes, codes, np.nan_to_num(status))
        return outputs


def _sampler(params: Any, fit: StoredFit, options: IntervalOptions) -> _Sampler | None:
    """Return the sampler for a grid, or None if it needs a prior that was not stored."""
    priors: tuple[Prior, ...] | None = None
    if fit.method == "gmle":
        given = stored_priors(params)
        if given is None:
            return None
        priors = checked_priors(given, fit.sign, None)
    elif options.interval == "posterior":
        priors = ()
    low, high = params.attrs.get("kappa_bounds", (-np.inf, np.inf))
    options = options._replace(n_resamples=draw_count(options, _USUAL_DRAWS))
    return _Sampler(fit, options, (low, high), priors)


def _arguments(request: SamplingRequest, fit: StoredFit) -> list[Any]:
    """Return the covariates of each climate, and then the events, as DataArrays."""
    covariates = [climate[name] for climate in request.climates for name in fit.terms]
    arrays = [require("xarray").DataArray(value) for value in (*covariates, *request.events)]
    return [array.reset_coords(drop=True) for array in arrays]


def _warn_of_draws(codes: Array, method: str) -> None:
    """Warn of the statuses that sampling gave. The fit has warned of its own."""
    flags = np.zeros(codes.shape, dtype=np.int64)
    for flag in _SAMPLING_FLAGS:
        flags[codes == statuses.STATUSES[flag].code] = flag
    warn_batch(flags, scope_of(method))


def sampled_maps(
    params: Any,
    fit: StoredFit,
    data: StoredData | None,
    options: IntervalOptions,
    request: SamplingRequest,
    progress: bool,
) -> dict[str, Any]:
    """Return the request's outputs and a status, or warn and return none if the grid lacks data."""
    if data is None:
        warn(grid_notes.VALUES_NOT_STORED(method=fit.method))
        return {}
    sampler = _sampler(params, fit, options)
    if sampler is None:
        warn(grid_notes.PRIOR_NOT_STORED())
        return {}

    arguments = _arguments(request, fit)
    # One set of draws answers for every warming level or event, so those lie within a cell.
    within: dict[Any, int] = {
        dim: size
        for array in arguments
        for dim, size in array.sizes.items()
        if dim not in data.checksum.dims
    }
    inputs = [
        Input(data.checksum),
        Input(data.signed_checksum),
        Input(params.get("status", 0)),
        Input(params.get("n_zero", 0)),
        *(Input(spread_along(array, within), list(within)) for array in arguments),
        *cell_inputs(params, fit, data),
    ]
    sizes = {**within, **request.along}
    outputs = dict.fromkeys(request.outputs, Output(float, sizes))
    outputs["status"] = Output(np.int8)
    work = _ChunkWork(
        sampler=sampler,
        measure=request.measure,
        outputs=request.outputs,
        sizes=tuple(sizes.values()),
        n_dims=len(data.dims),
        n_climates=len(request.climates),
        n_arguments=len(arguments),
        progress=progress and not is_lazy(inputs),
    )
    maps = over_cells(work.run, inputs, outputs)
    if not is_lazy(inputs):
        _warn_of_draws(maps["status"].to_numpy(), fit.method)
    describe_status(maps["status"], params["loc"])
    return maps
