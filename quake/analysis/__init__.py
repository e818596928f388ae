"""Model (and record) to arrays, through the kernel, to an xarray Dataset."""
