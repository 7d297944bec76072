"""The ways to search, a file for each. Each belongs to one engine, and never uses another."""

ENGINES = "formula", "dfs", "ganak", "sat", "cpsat"
"""The names that users give, fastest first."""
