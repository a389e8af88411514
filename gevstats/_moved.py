"""The paths under which a release pickled classes that have since moved."""

import sys
from types import ModuleType

from gevstats._model.model import Model
from gevstats._model.sample import Sample
from gevstats._record.record import Record

_OLD_HOMES = {
    "gevstats._analysis.model": (Model, Sample),
    "gevstats._analysis.record": (Record,),
}


def keep_old_paths() -> None:
    for path, classes in _OLD_HOMES.items():
        module = sys.modules[path] = ModuleType(path)
        vars(module).update({each.__name__: each for each in classes})
