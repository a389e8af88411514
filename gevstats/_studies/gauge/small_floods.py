"""Telling when small floods drive a likelihood fit, so that its rare levels run far too high."""

import numpy as np
from scipy.stats import FitError

from gevstats._fitting.request import Request, make_request
from gevstats._fitting.single import fit_single
from gevstats._messages.notes import Note
from gevstats._record.observations import Record
from gevstats._studies.gauge import limit_notes
from gevstats._types import Array

_FEWEST = 15  # gauged values
# Kappa by L-moments may exceed the likelihood's by this, and by that over the count. Of simulated
# GEV records at most 1.7% pass it.
_USUAL_GAP, _GAP_OF_FEW = 0.15, 15


def _plain_kappa(values: Array, method: str) -> float:
    try:
        return float(fit_single(make_request(1.0, method, (), {}), values).kappa)
    except (ValueError, FitError):
        return np.nan


def _lows_are_censored(record: Record) -> bool:
    if record.history is None:
        return record.censored
    return bool(record.history.set_aside().any())


def small_flood_warnings(request: Request, record: Record, kappa: float) -> list[Note]:
    """Return a warning if the gauged maxima alone have a far heavier tail by likelihood.

    `kappa` is that of the fit by this request.
    """
    applies = request.name == "mle" and request.sign > 0 and request.fixed.kappa is None
    if not applies or _lows_are_censored(record):
        return []
    values = record.gauged().fitted if record.history else record.fitted
    if values.size < _FEWEST:
        return []
    by_l_moments = _plain_kappa(values, "pwm")
    is_plain = record.history is None and request.n_free == 3 and not request.options
    by_likelihood = kappa if is_plain else _plain_kappa(values, "mle")
    # Bounds on kappa may have kept the fit itself from following the small floods.
    by_likelihood = max(by_likelihood, request.options.get("kappa_bounds", (-np.inf,))[0])
    if not by_l_moments - by_likelihood > _USUAL_GAP + _GAP_OF_FEW / values.size:
        return []
    can_censor = not record.zeros and record.block_years == 1
    entry = limit_notes.SMALL_FLOODS if can_censor else limit_notes.SMALL_FLOODS_UNCENSORABLE
    return [entry(by_likelihood=by_likelihood, by_l_moments=by_l_moments)]
