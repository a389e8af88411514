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
        """Mark a Series as a file's peaks, and put any codes into its `attrs`."""
        record.attrs["peaks"] = True
        if not any(self):
            return
        coded_years = {*self.historic, *self.less_than, *self.greater_than}
        coded_years |= {year for year, _ in self.highest_since}
        peaks = [
            [int(year), float(value)]
            for year, value in record.dropna().items()
            if year in coded_years
        ]
        record.attrs[KEY] = self._replace(peaks=peaks)._asdict()

    def require_in_place(self, years: Array, values: Array) -> None:
        """Refuse a record whose years were renumbered by one, since codes do not follow peaks."""
        for year, value in self.peaks:
            years_now = years[values == value]
            if years_now.size and year not in years_now and abs(years_now - year).min() == 1:
                raise ValueError(
                    f"The peak that the file codes for {year} now has another year. Keep the "
                    "file's water years."
                )


def peak_codes(record: Any) -> PeakCodes:
    """Return the codes that a record carries, which may be none."""
    stored = getattr(record, "attrs", {}).get(KEY)
    if not stored:
        return PeakCodes(historic=[], less_than=[], greater_than=[], highest_since=[])
    return PeakCodes(**stored)
