"""A family as the searches see it: its constraints, and which of its vectors are listed."""
