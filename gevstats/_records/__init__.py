"""Reading gauge files, and cutting a record into annual blocks.

Only the two modules imported here load without pandas. They import the others on use.
"""

from gevstats._records.annual import annual_maxima, annual_minima
from gevstats._records.read import read_record

__all__ = ["annual_maxima", "annual_minima", "read_record"]
