"""What block designs need besides their encoding: existence, constructions and groups."""
