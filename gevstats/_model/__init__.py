"""A fit with its record and its options: what draws, tests and figures start from."""
