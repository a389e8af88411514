"""Observations: their years, codes, history and covariates, and the notes on them."""
