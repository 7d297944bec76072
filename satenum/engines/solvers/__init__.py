"""The solvers behind the engines, and the translation of constraints into their terms."""
