"""Reading gauge files, and cutting a record into annual blocks.

The two modules imported here, and `messages`, load without pandas. The rest are imported on use.
"""

from gevstats._records.annual import annual_maxima, annual_minima
from gevstats._records.read import read_record

__all__ = ["annual_maxima", "annual_minima", "read_record"]
