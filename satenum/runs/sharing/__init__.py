"""Sharing the pieces of a search among threads, processes or the machines of a cluster."""
