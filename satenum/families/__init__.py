"""What a family is: its definition, its verbs, and the list of the built-in ones."""
