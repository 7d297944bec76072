from satenum.encodings.block_designs import BlockDesigns as BlockDesigns
from satenum.encodings.crossing_free_graphs import CrossingFreeGraphs as CrossingFreeGraphs
from satenum.encodings.crossing_free_trees import CrossingFreeTrees as CrossingFreeTrees
from satenum.encodings.dags import Dags as Dags
from satenum.encodings.graphs import Graphs as Graphs
from satenum.encodings.incidence_systems import IncidenceSystems as IncidenceSystems
from satenum.encodings.posets import Posets as Posets
from satenum.encodings.preorders import Preorders as Preorders
from satenum.encodings.relations import Relations as Relations
from satenum.encodings.semigroups import Semigroups as Semigroups
from satenum.encodings.semilattices import Semilattices as Semilattices
from satenum.encodings.spanning_trees import SpanningTrees as SpanningTrees
from satenum.encodings.triangulations import Triangulations as Triangulations
from satenum.errors import Incomplete as Incomplete
from satenum.errors import InputError as InputError
from satenum.family import Family as Family
from satenum.model import Model as Model
from satenum.readers.cayley import read_table as read_table
from satenum.readers.designs import read_design as read_design
from satenum.readers.graphs import read_graph as read_graph
from satenum.readers.graphs import read_relation as read_relation
from satenum.readers.points import read_points as read_points
from satenum.report import Comparison as Comparison
from satenum.solution import Solution as Solution
from satenum.statistics import Statistics as Statistics
from satenum.structures.design import Design as Design
from satenum.structures.isomorphism import Isomorphism as Isomorphism
from satenum.structures.relation import Relation as Relation
from satenum.structures.rooted_dag import RootedDag as RootedDag
from satenum.structures.semilattice import Semilattice as Semilattice
from satenum.symmetry.axes import Axes as Axes
from satenum.symmetry.generators import Generators as Generators
from satenum.symmetry.matrix import RowsAndColumns as RowsAndColumns
from satenum.symmetry.relabelling import Relabelling as Relabelling
from satenum.symmetry.relabelling import TriangularRelabelling as TriangularRelabelling

__version__: str
_MODULES: dict[str, str]
