"""Runs happen in processes of their own, watched by a thread here or on a Dask worker."""
