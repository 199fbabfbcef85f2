"""Work in other processes: workers that can be killed, outside programs, and Dask."""
