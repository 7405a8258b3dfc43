"""Clustering shards on a Dask cluster. It needs neither NumPy nor the C extension, so that the
Debian package can ship it beside the command."""
