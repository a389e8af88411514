"""The GEV's functions and moments, return periods, and the sample statistics that fits read."""
