"""What satenum writes, and its own stored formats."""
