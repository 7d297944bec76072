"""Groups that act on cells. In every orbit, the lexicographically largest vector is canonical."""

from satenum.symmetry.automorphisms import Automorphisms
from satenum.symmetry.axes import Axes
from satenum.symmetry.base import Symmetry
from satenum.symmetry.generators import Generators
from satenum.symmetry.listed import ListedGroup
from satenum.symmetry.matrix import RowsAndColumns
from satenum.symmetry.relabelling import Relabelling, TriangularRelabelling

__all__ = [
    "Automorphisms",
    "Axes",
    "Generators",
    "ListedGroup",
    "Relabelling",
    "RowsAndColumns",
    "Symmetry",
    "TriangularRelabelling",
]
