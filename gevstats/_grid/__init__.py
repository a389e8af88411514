"""xarray and dask around the fits: parameters, levels and periods for every cell."""
