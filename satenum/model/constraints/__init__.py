"""The kinds of constraint, a class for each, and the models that are made of them."""
