"""Strategies that improve the best object, and the bound on all others, until the two meet."""
