"""What a family is: its definition, its verbs, and what a subclass inherits."""
