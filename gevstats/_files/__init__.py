"""From a file to a series. `read.py` leads through these stages:

1. Bytes to text: `archives`, `decoding`, `workbook`.
2. Text to rows of cells: `delimited` and `body`, with `layout` for the table's place, and
   `empty_columns`.
3. The table's shape: `side_by_side`, `wide`, and `selection` for the rows and the column.
4. Dates: `time_columns`, `time_index`, `dates`, `serials`.
5. Values: `numbers`, then `series` and `metadata` for their checks, unit and flags.

`plain` runs the last three for any table. `usgs` with `usgs_sites`, `uk` and `ghcn` know one
agency's files each. `sites` parts a file of many sites, and passes each through those stages.
Every stage may use `cells`, `columns`, `spelling` and `messages`.
"""
