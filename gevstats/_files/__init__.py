"""Reading gauge files. `read.py` loads without pandas, and imports the rest on use."""
