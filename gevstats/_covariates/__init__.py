"""A changing climate: fits with covariates, and what is asked of them."""
