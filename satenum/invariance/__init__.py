"""Whether a family's group fits its constraints. If it does not, a search loses classes.

`structure` proves what it can from the form of the constraints. `examine` asks a solver about the
rest and tests what no solver can be asked. `guard` decides whether a run may start, and `audit`
goes on testing while it runs.
"""
