"""What a family's cells stand for."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from satenum.arrays import Ints
from satenum.symmetry import Symmetry


@dataclass(frozen=True)
class Layout:
    """The cells of a family and their group. Equal vectors in equal layouts are equal objects."""

    size: int
    symmetry: Symmetry = field(compare=False)
    rigid: bool = field(default=False, compare=False, kw_only=True)  # keep only rigid objects
    one_hot: bool = field(default=False, kw_only=True)  # the last axis spells a number


@dataclass(frozen=True)
class MatrixLayout(Layout):
    """The entries of a matrix or a longer array, row by row."""

    shape: tuple[int, ...]


@dataclass(frozen=True)
class EdgeLayout(Layout):
    """The possible edges of a graph, in ascending order."""

    labels: tuple[Hashable, ...]  # of the vertices
    edges: tuple[tuple[Hashable, ...], ...]  # by those labels, and a key if some are parallel
    ends: Ints = field(compare=False)  # the same by the numbers of the vertices
