"""A GEV that moves with covariates: its formula, its likelihood, the search, and the model."""
