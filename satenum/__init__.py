"""Find, count and list combinatorial objects exactly once each.

The names in `__all__` are the public interface. The modules behind them may change.
"""

from importlib.util import find_spec as _find_spec

if _find_spec("satenum._native") is None:
    raise ImportError(
        f"satenum was imported from its source folder, {__path__[0]}, which has no compiled "
        "extension. Run `pip install -e .` in the checkout, or start Python somewhere else."
    )

from satenum.encodings.block_designs import BlockDesigns
from satenum.encodings.crossing_free_graphs import CrossingFreeGraphs
from satenum.encodings.crossing_free_trees import CrossingFreeTrees
from satenum.encodings.dags import Dags
from satenum.encodings.graphs import Graphs
from satenum.encodings.incidence_systems import IncidenceSystems
from satenum.encodings.posets import Posets
from satenum.encodings.preorders import Preorders
from satenum.encodings.relations import Relations
from satenum.encodings.semigroups import Semigroups
from satenum.encodings.semilattices import Semilattices
from satenum.encodings.spanning_trees import SpanningTrees
from satenum.encodings.triangulations import Triangulations
from satenum.errors import Incomplete, InputError
from satenum.family import Family
from satenum.model import Model
from satenum.readers.cayley import read_table
from satenum.readers.designs import read_design
from satenum.readers.graphs import read_graph, read_relation
from satenum.readers.points import read_points
from satenum.report import Comparison
from satenum.solution import Solution
from satenum.statistics import Statistics
from satenum.structures.design import Design
from satenum.structures.isomorphism import Isomorphism
from satenum.structures.relation import Relation
from satenum.structures.rooted_dag import RootedDag
from satenum.structures.semilattice import Semilattice
from satenum.symmetry import Axes, Generators, Relabelling, RowsAndColumns, TriangularRelabelling

__version__ = "0.1.0"

__all__ = [
    "Axes",
    "BlockDesigns",
    "Comparison",
    "CrossingFreeGraphs",
    "CrossingFreeTrees",
    "Dags",
    "Design",
    "Family",
    "Generators",
    "Graphs",
    "IncidenceSystems",
    "Incomplete",
    "InputError",
    "Isomorphism",
    "Model",
    "Posets",
    "Preorders",
    "Relabelling",
    "Relation",
    "Relations",
    "RootedDag",
    "RowsAndColumns",
    "Semigroups",
    "Semilattice",
    "Semilattices",
    "Solution",
    "SpanningTrees",
    "Statistics",
    "TriangularRelabelling",
    "Triangulations",
    "read_design",
    "read_graph",
    "read_points",
    "read_relation",
    "read_table",
]
