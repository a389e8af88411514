"""Results are pickled as a name and plain fields, so that classes can move.

The names below and their classes' fields are a stored format. A new field needs a default.
"""

import copyreg
import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

from gevstats._distributions.gev import GEV, MaximaGEV, MinimaGEV
from gevstats._distributions.levels import FrozenGEV
from gevstats._estimators.table import METHODS
from gevstats._fitting.request import Request
from gevstats._likelihood.priors import Prior
from gevstats._models.covariates.batch import Fits
from gevstats._models.covariates.formula import Formula
from gevstats._models.covariates.model import CovariateModel
from gevstats._models.durations import DurationModel
from gevstats._models.regional.model import RegionalModel
from gevstats._models.stationary import QuantileModel, StationaryModel
from gevstats._models.threshold import ThresholdModel
from gevstats._record.durations import DepthTable
from gevstats._record.history import HistoricRecord, PerceptionPeriod
from gevstats._record.observations import Exceedance, Record
from gevstats._record.peaks import Course
from gevstats._record.sites import SiteSummaries
from gevstats._results.analysis import Analysis
from gevstats._results.attribution import Attribution, Limited
from gevstats._results.curve import Curve
from gevstats._results.design_life import DesignLife
from gevstats._results.duration_tables import DurationLevels, DurationTest
from gevstats._results.durations import Durations
from gevstats._results.goodness import FitTest, GoodnessOfFit
from gevstats._results.history import History
from gevstats._results.limits import ParameterIntervals, ReturnLevels, ReturnPeriods
from gevstats._results.observations import Observations
from gevstats._results.peaks import Peaks, Thresholds
from gevstats._results.region import Region
from gevstats._results.region_tables import RegionTests, Sites
from gevstats._results.regression import Climate, Regression
from gevstats._results.studies.comparison import Comparison, Rival
from gevstats._results.studies.rivals import NamedRival
from gevstats._results.studies.screening import Screening
from gevstats._results.studies.simulation import Study
from gevstats._types import Check, Estimate, Fixed

_KINDS: dict[str, type] = {
    "Analysis": Analysis,
    "Attribution": Attribution,
    "Check": Check,
    "Climate": Climate,
    "Comparison": Comparison,
    "Curve": Curve,
    "DesignLife": DesignLife,
    "DurationLevels": DurationLevels,
    "DurationTest": DurationTest,
    "Durations": Durations,
    "FitTest": FitTest,
    "FrozenGEV": FrozenGEV,
    "GoodnessOfFit": GoodnessOfFit,
    "History": History,
    "Limited": Limited,
    "Observations": Observations,
    "ParameterIntervals": ParameterIntervals,
    "Peaks": Peaks,
    "Region": Region,
    "RegionTests": RegionTests,
    "Regression": Regression,
    "ReturnLevels": ReturnLevels,
    "ReturnPeriods": ReturnPeriods,
    "Screening": Screening,
    "Sites": Sites,
    "Study": Study,
    "Thresholds": Thresholds,
    "genextreme_kappa": MaximaGEV,
    "gevmin": MinimaGEV,
    # What those hold:
    "course": Course,
    "covariate fits": Fits,
    "covariate model": CovariateModel,
    "depth table": DepthTable,
    "duration model": DurationModel,
    "estimate": Estimate,
    "exceedance": Exceedance,
    "fixed": Fixed,
    "formula": Formula,
    "historic record": HistoricRecord,
    "named rival": NamedRival,
    "perception period": PerceptionPeriod,
    "prior": Prior,
    "quantile model": QuantileModel,
    "record": Record,
    "regional model": RegionalModel,
    "request": Request,
    "rival": Rival,
    "site summaries": SiteSummaries,
    "stationary model": StationaryModel,
    "threshold model": ThresholdModel,
}


def _fields(thing: Any) -> dict[str, Any]:
    if isinstance(thing, GEV | FrozenGEV):
        state: Any = thing.__getstate__()
        return dict(state)
    if isinstance(thing, History):
        return {"record": thing._record}
    if dataclasses.is_dataclass(thing):
        return {each.name: getattr(thing, each.name) for each in dataclasses.fields(thing)}
    fields: dict[str, Any] = thing._asdict()
    if isinstance(thing, Request):
        del fields["method"]  # Its name is enough.
    return fields


def restore(name: str, fields: dict[str, Any]) -> Any:
    if name not in _KINDS:
        raise ValueError(f"This {name} was stored by a later version. Upgrade gevstats.")
    kind: Any = _KINDS[name]
    if kind is Request:
        return Request(**fields, method=METHODS[fields["name"]])
    if not issubclass(kind, GEV | FrozenGEV):
        return kind(**fields)
    distribution = object.__new__(kind)
    getattr(distribution, "__setstate__", vars(distribution).update)(fields)
    return distribution


def pickle_through(loader: Callable[[str, dict[str, Any]], Any]) -> None:
    """Have each kind pickled as a call of `loader`, which must keep its module and its name."""

    def reduce(name: str, thing: Any) -> tuple[Any, ...]:
        return loader, (name, _fields(thing))

    for name, kind in _KINDS.items():
        copyreg.pickle(kind, partial(reduce, name))
