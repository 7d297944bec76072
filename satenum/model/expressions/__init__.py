"""Literals, formulas and whole numbers, as a family writes them.

None of them has a value while a model is written, so no path leads from one to a plain Python
value. `nodes` has their trees, `trees` computes with arrays of those, `codes` packs literals into
integers, and `expression` has the classes that a user sees.
"""

from satenum.model.expressions import numpy_functions  # noqa: F401  # It fills a table in `expression`.
