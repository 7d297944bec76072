"""What a family states: its cells and constraints, in terms that no solver owns.

A family writes on a `Model`, which checks what it is given and passes it to a `Builder`. The result
is a frozen `Constraints`, which is all that the engines see.
"""
