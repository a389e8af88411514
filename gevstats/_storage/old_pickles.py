"""Opening the pickles of versions 0.1 and 0.2, which name classes by their private paths."""

import sys
from collections import namedtuple
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from scipy.stats import CensoredData

from gevstats._curve.design_life import DesignLife
from gevstats._curve.goodness import FitTest, GoodnessOfFit
from gevstats._curve.tables import ParameterIntervals, ReturnLevels, ReturnPeriods
from gevstats._display.table import Result
from gevstats._estimators.generalized import gmle
from gevstats._fitting.censoring import bounds_of
from gevstats._messages.notes import Note
from gevstats._record.history import HistoricRecord, PerceptionPeriod
from gevstats._record.observations import Record
from gevstats._storage.pickles import from_stored, with_named_notes
from gevstats._studies.attribution.result import Attribution, Limited
from gevstats._studies.covariates.batch import Fits
from gevstats._studies.covariates.formula import Formula
from gevstats._studies.covariates.model import CovariateModel
from gevstats._studies.covariates.regression import Climate, Regression
from gevstats._studies.gauge.analysis import Analysis
from gevstats._studies.gauge.comparison import Comparison
from gevstats._studies.gauge.history import History
from gevstats._studies.gauge.model import QuantileModel, StationaryModel
from gevstats._studies.gauge.rivals import Rival
from gevstats._studies.gauge.screening import Screening
from gevstats._studies.region.model import RegionalModel
from gevstats._studies.region.result import Region
from gevstats._studies.region.sites import summarized
from gevstats._studies.region.tables import RegionTests, Sites
from gevstats._studies.simulation.study import Study
from gevstats._types import Check, Fixed

# These tuples were stored by position. Version 0.1 lacks the fields that have a default.
_Record = namedtuple(
    "_Record",
    "values years dated n_missing name block_years remarks positions",
    defaults=(1.0, (), None),
)
_Sample = namedtuple("_Sample", "record zeros fitted past", defaults=(None,))
_Past = namedtuple("_Past", "sign gauged years lower upper historic periods censor unknown remarks")
_CovariateFit = namedtuple("_CovariateFit", "model form covariates fits")
_Pool = namedtuple("_Pool", "dist records means ratios params correlation")


class _Model(namedtuple("_Model", "dist request sample estimate label")):
    @property
    def levels(self) -> StationaryModel:
        """A comparison stored this method for each curve, where it now holds the model."""
        return _stationary(self)


def _measured(old: _Record) -> Record:
    fields = old._asdict()
    values = fields.pop("values")
    if old.positions is None:
        fields["positions"] = np.arange(values.size)
    return Record(values, values, **from_stored(Record, fields))


def _historic(old: _Past) -> Record:
    fields = old._asdict()
    gauged = _measured(fields.pop("gauged"))
    return gauged.joined(HistoricRecord(**from_stored(HistoricRecord, fields), n_gauged=gauged.n))


def _record(old: _Sample) -> Record:
    record = (_historic(old.past) if old.past else _measured(old.record))._replace(zeros=old.zeros)
    if isinstance(old.fitted, CensoredData) and not old.past:
        return record.of_bounds(*bounds_of(old.fitted))
    if np.ma.isMA(old.fitted):  # Quantiles are held in their given order.
        values, positions = old.fitted.compressed(), np.flatnonzero(~np.ma.getmaskarray(old.fitted))
        return record._replace(lower=values, upper=values, positions=positions)
    return record


def _stationary(old: _Model) -> StationaryModel:
    kind = StationaryModel if old.request.variates is None else QuantileModel
    return kind(old.dist, old.request, _record(old.sample), old.label, old.estimate)


def _covariates(old: _CovariateFit, climate: Any = None) -> CovariateModel:
    dist, request, sample, _, label = old.model
    record = _record(sample)._replace(covariates=old.covariates)
    return CovariateModel(dist, request, record, label, old.form, old.fits, climate)


def _analysis(title: str, notes: tuple[Note, ...], _model: _Model, **_: Any) -> Analysis:
    return Analysis(title, notes, _stationary(_model))


def _climate(title: str, notes: tuple[Note, ...], _fit: Any, _climate: Any, **_: Any) -> Climate:
    return Climate(title, notes, _covariates(_fit, _climate))


def _regression(_fit: _CovariateFit, **fields: Any) -> Regression:
    return Regression(**fields, _model=_covariates(_fit))


def _region(title: str, notes: tuple[Note, ...], _pool: _Pool, **_: Any) -> Region:
    sites = summarized({name: _measured(record) for name, record in _pool.records.items()})
    model = RegionalModel(_pool.dist, sites, _pool.params, _pool.correlation, notes)
    return Region(title, notes, model)


def _screening(_record: _Record, **fields: Any) -> Screening:
    return Screening(**fields, _record=_measured(_record))


def _comparison(_sample: _Sample, _curves: Any, **fields: Any) -> Comparison:
    record = _record(_sample)
    curves = tuple(
        Rival(each.args[0], record, fields["_sign"]) if isinstance(each, partial) else each
        for each in _curves
    )
    return Comparison(**fields, _record=record, _curves=curves)


def _rebuilt_by(build: Callable[..., Result]) -> type:
    """Return a class whose instance, once given its old fields, turns into today's result."""

    class Loader:
        def __setstate__(self, fields: dict[str, Any]) -> None:
            result = build(**with_named_notes(fields))
            vars(self).update(vars(result))
            self.__class__ = type(result)  # type: ignore[assignment]

    return Loader


def _as_stored(kind: type[Result]) -> type:
    """Return the loader of a result that has only gained fields, each with a default."""

    class Loader:
        def __setstate__(self, fields: dict[str, Any]) -> None:
            vars(self).update(with_named_notes(fields))
            self.__class__ = kind  # type: ignore[assignment]

    return Loader


# Whatever else those pickles name is still where it was, and has the same fields.
_LOADERS: dict[str, dict[str, Any]] = {
    "_analysis.analysis": {"Analysis": _rebuilt_by(_analysis)},
    "_analysis.checks": {"Check": Check},
    "_analysis.comparison": {"Comparison": _rebuilt_by(_comparison), "_rival_levels": Rival},
    "_analysis.estimates": {
        "ParameterIntervals": _as_stored(ParameterIntervals),
        "ReturnLevels": _as_stored(ReturnLevels),
        "ReturnPeriods": _as_stored(ReturnPeriods),
    },
    "_analysis.goodness": {"FitTest": FitTest, "GoodnessOfFit": _as_stored(GoodnessOfFit)},
    "_analysis.history.history": {
        "History": _rebuilt_by(lambda _past, **_: History(_historic(_past)))
    },
    "_analysis.model": {"Model": _Model, "Sample": _Sample},
    "_analysis.record": {"Record": _Record},
    "_analysis.screening": {"Screening": _rebuilt_by(_screening), "Check": Check},
    "_analysis.study": {"Study": _as_stored(Study)},
    "_covariates.attribution": {"Attribution": _as_stored(Attribution), "Limited": Limited},
    "_covariates.batch": {"Fits": Fits},
    "_covariates.climate": {"Climate": _rebuilt_by(_climate)},
    "_covariates.design_life": {"DesignLife": _as_stored(DesignLife)},
    "_covariates.fit": {"CovariateFit": _CovariateFit},
    "_covariates.form": {"Form": Formula},
    "_covariates.regression": {"Regression": _rebuilt_by(_regression)},
    "_estimators.likelihood": {"gmle": gmle},
    "_model.model": {"Model": _Model},
    "_model.sample": {"Sample": _Sample},
    "_record.past": {"Past": _Past, "Period": PerceptionPeriod},
    "_record.record": {"Record": _Record},
    "_region.homogeneity": {"RegionTests": _as_stored(RegionTests)},
    "_region.pool": {"Pool": _Pool},
    "_region.region": {"Region": _rebuilt_by(_region), "Sites": _as_stored(Sites)},
    "_types": {"Given": Fixed},
}


def keep_old_paths() -> None:
    for path, loaders in _LOADERS.items():
        name = f"gevstats.{path}"
        vars(sys.modules.setdefault(name, ModuleType(name))).update(loaders)
