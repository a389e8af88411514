"""Annual blocks. `annual.py` and `rules.py` load without pandas; the rest is imported on use."""
