"""Graphs as data, and what is computed from them: automorphisms and numbers of spanning trees."""
