"""Reading and writing, one file to a format."""
