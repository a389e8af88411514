"""From a time series to its annual extremes."""
