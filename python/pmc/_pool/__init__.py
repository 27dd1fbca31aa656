"""Python in other processes: workers, Dask and pythonia."""
