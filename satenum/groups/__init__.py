"""Groups that act on cells. In every orbit, the lexicographically largest vector is canonical."""
