"""Structures that are given by their axioms: from Python's operators to the searches."""
