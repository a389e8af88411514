"""Confidence intervals: one file for each kind, and `choice.py` to pick among them."""
