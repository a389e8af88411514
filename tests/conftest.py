import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from gevstats._messages import raising
from gevstats._messages.notes import is_warning
from gevstats.results import Note, Result

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=30,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=1000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real records, which are not ours to redistribute."""
    folder = os.environ.get("GEVSTATS_DATA")
    if not folder:
        pytest.skip("GEVSTATS_DATA does not name the folder of real records")
    return Path(folder)


@pytest.fixture(autouse=True, scope="session")
def every_note_has_an_entry():
    """Whatever any test makes: a result holds only notes, and a warning is listed as one."""
    settle, with_name = Result.__post_init__, raising._with_name

    def checked_result(result):
        assert all(isinstance(note, Note) for note in result.notes), result.notes
        settle(result)

    def checked_warning(note):
        assert is_warning(note), f"{note.name} is raised, so its entry must be a WarningEntry"
        return with_name(note)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Result, "__post_init__", checked_result)
        patch.setattr(raising, "_with_name", checked_warning)
        yield
