"""Many logs of many ships, on Dask."""
