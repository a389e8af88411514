"""A check that a call gives exactly the expected warnings."""

import warnings
from contextlib import contextmanager

from gevstats import RecordWarning


@contextmanager
def warns_of(*names):
    """Expect one RecordWarning of each name and no other. Yield a dict that gains their texts."""
    texts = {}
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield texts
    assert all(warning.category is RecordWarning for warning in caught)
    raised = [warning.message.name for warning in caught]
    assert sorted(raised) == sorted(names), f"raised {raised}"
    texts.update({warning.message.name: str(warning.message) for warning in caught})
