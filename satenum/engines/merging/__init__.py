"""The engine `dp`, which counts without listing.

`translation.py` turns a model into bounds on sums of whole numbers, and `columns.py` does so for a
matrix whose columns are unordered. `states.py` orders the variables, and native/count/ then merges
the partial solutions that have the same completions. `burnside.py` gets the classes from such
counts, one for each conjugacy class of the group.
"""

STAGE_PREFIX = "dp "
"""Every stage that this engine saves in a checkpoint starts so."""
