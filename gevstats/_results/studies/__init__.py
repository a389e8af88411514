"""Studies around a fit: screening a record, comparing estimators, and simulating them."""
