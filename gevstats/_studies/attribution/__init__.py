"""One event in two climates."""
