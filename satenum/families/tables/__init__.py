"""Counts for ranges of parameters, as a paper or the OEIS would have them."""
