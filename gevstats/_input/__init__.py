"""Checking what a user passes: numbers, labelled arrays, and the optional packages."""
