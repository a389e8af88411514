"""Remedies for a synthesis."""

from gevstats import synthesize
from gevstats._studies.synthesis import synthesis_notes
from tests.remedies.support import InPython
from tests.studies.test_synthesis import FEW, NOW, THEN, fit


def by(quantity):
    """Two of three models rule the event out in the earlier climate, in nearly every draw."""
    models = {seed: fit(seed, kappa=0.4, scale=0.2) for seed in (0, 1)} | {2: fit()}
    found = {
        name: model.attribution(None, NOW, THEN, return_period=5, **FEW)
        for name, model in models.items()
    }
    return synthesize(models=found, quantity=quantity)


CASES = [InPython(synthesis_notes.MOST_LEFT_OUT, lambda: by("ratio"), lambda: by("change"))]
