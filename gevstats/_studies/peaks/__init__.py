"""Peaks over a threshold: declustering, and the Poisson and generalized Pareto model."""
