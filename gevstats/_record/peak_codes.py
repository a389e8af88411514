"""What an agency's file says of single peaks, as it travels in a record's `attrs`."""

from typing import Any, NamedTuple

KEY = "peak_codes"


class PeakCodes(NamedTuple):
    """Water years, so that the codes survive slicing and a change of units."""

    historic: list[int]  # in the file only because the peak was large
    less_than: list[int]  # The true peak was lower.
    greater_than: list[int]
    highest_since: list[list[int]]  # pairs of a peak's year and an earlier one

    def store(self, record: Any) -> None:
        record.attrs["peaks"] = True
        if any(self):
            record.attrs[KEY] = self._asdict()


def peak_codes(record: Any) -> PeakCodes:
    stored = getattr(record, "attrs", {}).get(KEY)
    return PeakCodes(**stored) if stored else PeakCodes([], [], [], [])
