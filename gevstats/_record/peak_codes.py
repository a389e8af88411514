"""What an agency's file says of single peaks, as it travels in a record's `attrs`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gevstats._types import Array

KEY = "peak_codes"


class PeakCodes(NamedTuple):
    """Water years, so that the codes survive slicing and a change of units."""

    historic: list[int]  # in the file only because the peak was large
    less_than: list[int]  # The true peak was lower.
    greater_than: list[int]
    highest_since: list[list[int]]  # pairs of a peak's year and an earlier one
    peaks: Sequence[list[float]] = ()  # pairs of a year and its value, for each of those

    def store(self, record: Any) -> None:
        record.attrs["peaks"] = True
        if any(self):
            years = {*self.historic, *self.less_than, *self.greater_than}
            years |= {year for year, _ in self.highest_since}
            peaks = [[int(year), float(x)] for year, x in record.dropna().items() if year in years]
            record.attrs[KEY] = self._replace(peaks=peaks)._asdict()

    def require_in_place(self, years: Array, values: Array) -> None:
        """Codes go by year, so they do not follow their peaks when the years are renumbered."""
        for year, value in self.peaks:
            found = years[values == value]
            if found.size and year not in found and abs(found - year).min() == 1:
                raise ValueError(
                    f"The peak that the file codes for {year} now has another year. Keep the "
                    "file's water years."
                )


def peak_codes(record: Any) -> PeakCodes:
    stored = getattr(record, "attrs", {}).get(KEY)
    return PeakCodes(**stored) if stored else PeakCodes([], [], [], [])
