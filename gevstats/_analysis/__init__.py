"""The analysis of one record: results, tests, screening, comparison, studies and figures."""
