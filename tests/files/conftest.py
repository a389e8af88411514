import io

import pytest

from gevstats import read_record


@pytest.fixture
def read():
    """`read_record` on a file with the given text or bytes."""

    def read(content, **options):
        content = content.encode() if isinstance(content, str) else content
        return read_record(io.BytesIO(content), **options)

    return read
