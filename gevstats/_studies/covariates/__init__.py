"""Non-stationary fits, in which covariates move the GEV."""
