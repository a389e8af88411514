"""The paths under which a release pickled classes and functions that have since moved."""

import sys
from collections.abc import Callable
from types import ModuleType

from gevstats._estimators.generalized import gmle
from gevstats._model.model import Model
from gevstats._model.sample import Sample
from gevstats._record.record import Record

_OLD_HOMES: dict[str, tuple[Callable[..., object], ...]] = {
    "gevstats._analysis.model": (Model, Sample),
    "gevstats._analysis.record": (Record,),
    "gevstats._estimators.likelihood": (gmle,),
}


def keep_old_paths() -> None:
    for path, moved in _OLD_HOMES.items():
        module = sys.modules.setdefault(path, ModuleType(path))
        vars(module).update({each.__name__: each for each in moved})
