"""Files as people have them. docs/formats.md says what is read, and how it is told apart."""
