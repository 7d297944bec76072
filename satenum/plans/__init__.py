"""Which ways search a problem, and the competition in which they take turns."""
