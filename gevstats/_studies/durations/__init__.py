"""Rainfall across durations: intensity-duration-frequency (IDF) curves."""
