"""The estimators: pure functions from a summary of maxima to parameters."""
