"""Canonical augmentation: one object of each class, built up a vertex or an index at a time.

Its objects are in no canonical form, so it serves counts and lists with `canonical=False`.
`strategy.py` runs one of the native searches that `small.py`, `sparse.py` and `axes.py` prepare.
"""

from typing import NamedTuple

from satenum.methods import NativeSearch
from satenum.support.arrays import Ints


class Augmentation(NamedTuple):
    """One manner in which the objects of a model can be built up."""

    stage: str  # its name in a checkpoint, which must never change
    words: str  # what it does, for a printed plan
    search: NativeSearch
    inputs: Ints  # for each value that the search takes as `towards`, the literal of a cell
    is_sure: bool = False  # whether the form of the model shows that it beats the orderly search
