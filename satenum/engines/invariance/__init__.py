"""Whether a family's group fits its constraints. If it does not, a search loses classes.

`proof` shows that it does: by the form of the constraints, which `structure` compares, or with a
solver. `examine` looks for a counterexample where that fails, and tests the Python checks, which
nothing can prove. `guard` refuses a run without a proof, and `audit` goes on testing while it runs.
"""
