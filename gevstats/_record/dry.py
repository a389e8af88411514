"""Whether a stream runs dry."""

from gevstats._types import Array


def runs_dry(values: Array) -> bool:
    """Is there a zero, and nothing below it? Beside negative values a zero is a temperature."""
    return bool(values.size and values.min() == 0)
