"""What the classes of binary relations share (Tenzina)."""

import dataclasses
from collections import Counter
from typing import TYPE_CHECKING, Any, ClassVar, cast

import numpy as np

from satenum._native import MAX_SEARCH_VERTICES, MAX_VERTICES
from satenum.arrays import Batch, Ints, ints
from satenum.deadline import Deadline
from satenum.engines.dfs import Dfs
from satenum.engines.problem import Counting, DirectSearch, Tally
from satenum.errors import InputError
from satenum.family import Family
from satenum.model import Model
from satenum.parameters import shown, whole_number
from satenum.runs.run import tally_of
from satenum.solution import Matrix
from satenum.structures.relation_search import Kind, Options, Task, survey_of
from satenum.symmetry.relabelling import Relabelling

if TYPE_CHECKING:
    import networkx as nx

    from satenum.formats.codes import Level
    from satenum.statistics import RelationStatistics


class RelationMatrix(Matrix):
    """A relation, with a 1 in row i and column j for an arc from i to j."""

    __slots__ = ()
    _fields = ("matrix", "code")

    @property
    def code(self) -> int:
        """The matrix as a number, in the family's order. For a canonical one, the maxicode."""
        return cast(Relabelling, self._layout.symmetry).code(self._bits)

    def to_networkx(self) -> "nx.Graph[int]":
        """A `Graph` for `Graphs`, and otherwise a `DiGraph`."""
        import networkx as nx

        graph: nx.Graph[int] = nx.Graph() if "symmetric" in self._family._axioms else nx.DiGraph()
        graph.add_nodes_from(range(self._family.n))
        graph.add_edges_from((a, b) for a, b in np.argwhere(self.matrix).tolist())
        return graph


@dataclasses.dataclass(frozen=True)
class RelationFamily(Family[RelationMatrix]):
    """Binary relations that obey some axioms.

    n: the number of vertices
    connected: only those that are connected, with the directions of arcs ignored
    rigid: only those with no automorphism but the identity
    """

    n: int
    connected: bool = False
    rigid: bool = False

    solution_type = RelationMatrix
    invariant = True

    _group: ClassVar[type[Relabelling]] = Relabelling
    _axioms: ClassVar[tuple[str, ...]] = ()
    """The flags of `Options` that define the class for the direct search. No solver sees them."""

    def validate(self) -> None:
        check_vertices(self.n, least=0)

    def _arcs(self, model: Model) -> Ints:
        """Declare the matrix as the cells, apply the filters, and return its literals."""
        arc = model.matrix(self.n, self.n, symmetry=self._group, rigid=self.rigid)
        if self.connected:
            model.connected()
        return arc

    def _options(self) -> Options:
        axioms: dict[str, Any] = dict.fromkeys(self._axioms, True)
        return Options(
            self.n,
            canonical=not self.labelled,
            connected=self.connected,
            rigid=self.rigid,
            **axioms,
        )

    def _direct_search(self) -> DirectSearch | str:
        search = search_for(options := self._options())
        tallying = [ints(options._replace(task=Task.STATISTICS))]
        return search if isinstance(search, str) else search._replace(tallying=tallying)

    def _counter(self) -> Counting | str:
        """Labelled relations by the mass formula, which is up to n! times less work than a list."""
        if not self.labelled or self.n > MAX_SEARCH_VERTICES:
            return "has no way to count these without listing them"
        classes = self._with(labelled=False)

        def mass(deadline: Deadline) -> int:
            return classes._statistics(tally_of(Dfs(), classes._problem, deadline, "mass")).labelled

        return Counting(mass, by_classes=True)

    def _facts(self, batch: Batch, deadline: Deadline) -> Tally:
        facts: Tally = Counter()
        orders = self._problem.layout.symmetry.aut_orders(batch, deadline)
        for order in set(orders):  # which the native tally would cut to 64 bits
            alike = batch[[other == order for other in orders]]
            for _, *key, count in survey_of(alike, self.n, "acyclic" in self._axioms, deadline):
                facts[order, *key] += count
        return facts

    def _statistics(self, tally: Tally) -> "RelationStatistics":
        from satenum.statistics import RelationStatistics

        def by_height(kind: Kind, rigid: bool = False) -> dict[int, int]:
            counts = Counter[int]()
            for (order, kinds, height, _), count in tally.items():
                if kind in Kind(kinds) and (order == 1 or not rigid):
                    counts[height] += count
            return dict(sorted(counts.items()))

        connected, connected_rigid = (
            by_height(Kind.CONNECTED),
            by_height(Kind.CONNECTED, rigid=True),
        )
        lone, has_heights = Kind.NO_OTHER_ENDOMORPHISM, "acyclic" in self._axioms
        return RelationStatistics(
            **vars(super()._statistics(tally)),
            connected=sum(connected.values()),
            connected_rigid=sum(connected_rigid.values()),
            no_other_endomorphism=sum(by_height(lone).values()),
            connected_no_other_endomorphism=sum(by_height(lone | Kind.CONNECTED).values()),
            connected_by_height=connected if has_heights else {},
            connected_rigid_by_height=connected_rigid if has_heights else {},
        )

    def _level(self) -> tuple["Level", Ints]:
        from satenum.formats.codes import Level

        if self.labelled:
            raise InputError("a level file holds maxicodes, so it cannot be labelled")
        cells = self._group(self.n, self.n).code_cells
        filters = {
            field.name: getattr(self, field.name)
            for field in dataclasses.fields(self)
            if field.name != "n" and getattr(self, field.name) is not field.default
        }
        return Level(type(self).__name__, self.n, filters, len(cells)), cells


def check_vertices(n: int, least: int) -> None:
    if whole_number("n", n, least) > MAX_VERTICES:
        raise InputError(f"n = {shown(n)} is past the limit of {MAX_VERTICES} vertices")


def search_for(options: Options) -> DirectSearch | str:
    if options.n > MAX_SEARCH_VERTICES:
        return f"takes relations on at most {MAX_SEARCH_VERTICES} vertices"
    name = "acyclic" if options.acyclic and options.canonical and options.n else "row_major"
    return DirectSearch(name, [ints(options)], knows_symmetry=True)


def transitive(model: Model, arc: Ints) -> None:
    """Arcs from a to b and from b to c need one from a to c."""
    a, b, c = np.indices((len(arc),) * 3).reshape(3, -1)
    model.clauses(np.column_stack([-arc[a, b], -arc[b, c], arc[a, c]])[(a != b) & (b != c)])
