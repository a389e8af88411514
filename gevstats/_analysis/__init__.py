"""Frequency analysis: results, intervals, checks, studies and figures."""
