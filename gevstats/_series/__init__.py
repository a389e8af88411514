"""From a time series to its extremes.

1. `tidy` checks the values and orders the times; `steps` finds their step.
2. `plan` divides the times into years, and `extremes` surveys each, with `gaps` filled.
3. `prepared` does both for one series, and gathers the notes of `value_checks`. Every rule about
   raw values stands there, so that blocks and peaks share it.
4. `blocks` decides which years count, by `seasons`, and has the notes of `left_out` and `turn`.
   `from_pandas` and `from_xarray` label its results. `moving` gives the windows for peaks.
"""
