"""The strategies of search, a file for each. Each belongs to one engine, and uses no other."""

ENGINES = "formula", "dfs", "ganak", "sat", "cpsat", "dp"
"""The names that users give."""
