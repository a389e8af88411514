"""Observations: their years, codes, history and covariates, and every doubt about them."""
