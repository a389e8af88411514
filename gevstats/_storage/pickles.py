"""Results are pickled as a name and plain fields, so that classes can move.

The names below and their classes' fields are a stored format. A new field needs a default.
"""

import copyreg
import dataclasses
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from gevstats._curve.amplification import Amplification
from gevstats._curve.combination import Combination
from gevstats._curve.combined import CombinedModel
from gevstats._curve.curve import Curve
from gevstats._curve.design_life import DesignLife
from gevstats._curve.goodness import FitTest, GoodnessOfFit
from gevstats._curve.observations import Observations
from gevstats._curve.rise import Rise
from gevstats._curve.shifted import ShiftedModel
from gevstats._curve.tables import Intervals, ParameterIntervals, ReturnLevels, ReturnPeriods
from gevstats._distributions.gev import GEV, MaximaGEV, MinimaGEV
from gevstats._distributions.levels import FrozenGEV
from gevstats._estimators.table import METHODS
from gevstats._fitting.request import Request
from gevstats._likelihood.priors import Prior
from gevstats._messages.notes import Note, as_note, worded_note
from gevstats._record.history import HistoricRecord, PerceptionPeriod
from gevstats._record.observations import Baseline, Exceedance, Record
from gevstats._studies.attribution.result import Attribution, Limited
from gevstats._studies.covariates.batch import Fits
from gevstats._studies.covariates.dispersion import Dispersion
from gevstats._studies.covariates.formula import Formula
from gevstats._studies.covariates.model import CovariateModel
from gevstats._studies.covariates.regression import Climate, Regression
from gevstats._studies.durations.depths import DepthTable
from gevstats._studies.durations.model import DurationModel
from gevstats._studies.durations.result import Durations
from gevstats._studies.durations.tables import DurationLevels, DurationTest
from gevstats._studies.gauge.analysis import Analysis
from gevstats._studies.gauge.comparison import Comparison
from gevstats._studies.gauge.history import History
from gevstats._studies.gauge.model import QuantileModel, StationaryModel
from gevstats._studies.gauge.mostly_dry import MostlyDryModel
from gevstats._studies.gauge.rivals import NamedRival, Rival
from gevstats._studies.gauge.screening import Screening
from gevstats._studies.low_flows.days import FlowSummary
from gevstats._studies.low_flows.model import WindowModel
from gevstats._studies.low_flows.result import LowFlows
from gevstats._studies.low_flows.table import LowFlowLevels
from gevstats._studies.peaks import peak_notes
from gevstats._studies.peaks.model import ThresholdModel
from gevstats._studies.peaks.result import Peaks, digest
from gevstats._studies.peaks.series import TimeSeries
from gevstats._studies.peaks.thresholds import Thresholds
from gevstats._studies.region.model import RegionalModel
from gevstats._studies.region.result import Region
from gevstats._studies.region.sites import SiteSummaries
from gevstats._studies.region.tables import RegionTests, Sites
from gevstats._studies.simulation.study import Study
from gevstats._studies.sites.attempts import Attempt
from gevstats._studies.sites.limits import Uncertainty
from gevstats._studies.sites.model import ShrunkModel
from gevstats._studies.sites.result import SiteAnalyses
from gevstats._studies.sites.tables import SiteLevels, SiteSummary
from gevstats._studies.synthesis.entries import DataSet
from gevstats._studies.synthesis.evaluation import Evaluation
from gevstats._studies.synthesis.result import Synthesis
from gevstats._types import Check, Estimate, Fixed

_KINDS: dict[str, type] = {
    "Amplification": Amplification,
    "Analysis": Analysis,
    "Attribution": Attribution,
    "Check": Check,
    "Climate": Climate,
    "Combination": Combination,
    "Comparison": Comparison,
    "Curve": Curve,
    "DesignLife": DesignLife,
    "Dispersion": Dispersion,
    "DurationLevels": DurationLevels,
    "DurationTest": DurationTest,
    "Durations": Durations,
    "Evaluation": Evaluation,
    "FitTest": FitTest,
    "FlowSummary": FlowSummary,
    "FrozenGEV": FrozenGEV,
    "GoodnessOfFit": GoodnessOfFit,
    "History": History,
    "Limited": Limited,
    "LowFlowLevels": LowFlowLevels,
    "LowFlows": LowFlows,
    "Note": Note,
    "Observations": Observations,
    "ParameterIntervals": ParameterIntervals,
    "Peaks": Peaks,
    "Region": Region,
    "RegionTests": RegionTests,
    "Regression": Regression,
    "ReturnLevels": ReturnLevels,
    "ReturnPeriods": ReturnPeriods,
    "Screening": Screening,
    "SiteAnalyses": SiteAnalyses,
    "SiteLevels": SiteLevels,
    "SiteSummary": SiteSummary,
    "Sites": Sites,
    "Study": Study,
    "Synthesis": Synthesis,
    "Thresholds": Thresholds,
    "genextreme_kappa": MaximaGEV,
    "gevmin": MinimaGEV,
    # What those hold:
    "attempt": Attempt,
    "baseline": Baseline,
    "combined model": CombinedModel,
    "course": TimeSeries,  # Only version 0.3 stored it.
    "covariate fits": Fits,
    "covariate model": CovariateModel,
    "data set": DataSet,
    "depth table": DepthTable,
    "duration model": DurationModel,
    "estimate": Estimate,
    "exceedance": Exceedance,
    "fixed": Fixed,
    "formula": Formula,
    "historic record": HistoricRecord,
    "mostly dry model": MostlyDryModel,
    "named rival": NamedRival,
    "perception period": PerceptionPeriod,
    "prior": Prior,
    "quantile model": QuantileModel,
    "record": Record,
    "regional model": RegionalModel,
    "request": Request,
    "rise": Rise,
    "rival": Rival,
    "shifted model": ShiftedModel,
    "shrinkage uncertainty": Uncertainty,
    "shrunk model": ShrunkModel,
    "site summaries": SiteSummaries,
    "stationary model": StationaryModel,
    "threshold model": ThresholdModel,
    "window model": WindowModel,
}

# Fields that the code calls by one name, and pickles by another.
_STORED_AS: dict[type, dict[str, str]] = {
    DepthTable: {"notes": "remarks"},
    HistoricRecord: {"notes": "remarks"},
    Record: {"notes": "remarks", "provenance": "meaning"},
    RegionalModel: {"pooling_notes": "remarks"},
    **{kind: {"_own_notes": "_remarks"} for kind in _KINDS.values() if issubclass(kind, Intervals)},
}


def _fields(thing: Any) -> dict[str, Any]:
    """Return what a thing holds, by the names that the code uses."""
    if isinstance(thing, Note):
        parts = {"finding": thing.finding, "remedies": thing.remedies}
        return {"name": thing.name, **parts, "subjects": thing._subjects}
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


def with_named_notes(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Return stored fields whose notes are `Note`s. Up to version 0.3 they were plain text."""
    names = {"notes", "remarks", "_remarks"} & fields.keys()
    return {**fields, **{name: tuple(map(as_note, fields[name])) for name in names}}


def _from_version_3(kind: type, fields: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the fields of peaks as they are stored now. Version 0.3 stored them otherwise."""
    if kind is Peaks and "_course" in fields:  # It kept the whole series.
        others = {name: value for name, value in fields.items() if name != "_course"}
        return {**others, "notes": fields["_record"].all_notes(), **digest(fields["_course"])}
    if kind is Record and fields.get("exceedance") and fields["remarks"]:
        summary, *notes = fields["remarks"]  # It always came first, and a report asks for it.
        if not isinstance(summary, Note):
            return {**fields, "remarks": (worded_note(peak_notes.SUMMARY.name, summary), *notes)}
    return fields


def from_stored(kind: type, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Return the stored fields of a kind as its constructor takes them."""
    fields = _from_version_3(kind, fields)
    in_code = {stored: name for name, stored in _STORED_AS.get(kind, {}).items()}
    return {in_code.get(name, name): value for name, value in with_named_notes(fields).items()}


def restore(name: str, fields: dict[str, Any]) -> Any:
    """Return the thing that was stored under this name, with these fields."""
    if name not in _KINDS:
        raise ValueError(f"This {name} was stored by a later version. Upgrade gevstats.")
    kind: Any = _KINDS[name]
    if kind is Note:
        return worded_note(**fields)
    if kind is Request:
        return Request(**fields, method=METHODS[fields["name"]])
    if not issubclass(kind, GEV | FrozenGEV):
        return kind(**from_stored(kind, fields))
    distribution = object.__new__(kind)
    getattr(distribution, "__setstate__", vars(distribution).update)(fields)
    return distribution


def pickle_through(loader: Callable[[str, dict[str, Any]], Any]) -> None:
    """Have each kind pickled as a call of `loader`, which must keep its module and its name."""

    def reduce(name: str, thing: Any) -> tuple[Any, ...]:
        stored_as = _STORED_AS.get(type(thing), {})
        fields = {stored_as.get(field, field): value for field, value in _fields(thing).items()}
        return loader, (name, fields)

    for name, kind in _KINDS.items():
        copyreg.pickle(kind, partial(reduce, name))
