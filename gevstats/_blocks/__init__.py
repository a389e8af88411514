"""Annual blocks. `annual.py` loads without pandas, and imports the rest on use."""
