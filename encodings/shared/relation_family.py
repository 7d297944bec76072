"""What the classes of binary relations share (Tenzina)."""

import dataclasses
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from operator import itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, cast

import numpy as np

from satenum import methods
from satenum.families import searches
from satenum.families.family import Family
from satenum.families.searches import MAX_VERTICES
from satenum.groups.relabelling import Relabelling
from satenum.model.model import Model
from satenum.objects.bulk import in_bulk
from satenum.objects.relation_facts import RelationKind, RelationOptions, tally_of_relations
from satenum.objects.solution import Matrix
from satenum.support.arrays import Batch, Ints, ints, rows_of
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import shown, whole_number

if TYPE_CHECKING:
    import networkx as nx

    from satenum.groups.statistics import Statistics


KINDS = {
    "connected": lambda key: bool(key[1] & RelationKind.CONNECTED),
    "no_other_endomorphism": lambda key: bool(key[1] & RelationKind.NO_OTHER_ENDOMORPHISM),
}
HEIGHT = {"height": itemgetter(2)}


class RelationMatrix(Matrix):
    """A relation, with a 1 in row i and column j for an arc from i to j."""

    __slots__ = ()
    _fields = ("matrix", "code")

    @property
    @in_bulk(lambda self, batch: self._codes(batch))
    def code(self) -> int:
        """The matrix as a number, in the family's order. For a canonical one, the maxicode."""
        return cast(Relabelling, self._layout.symmetry).code(self._bits)

    def _codes(self, batch: Batch) -> list[int]:
        bits = batch[:, abs(cast(Relabelling, self._layout.symmetry).word) - 1]
        spare = -bits.shape[1] % 8
        return [int.from_bytes(code) >> spare for code in rows_of(np.packbits(bits, axis=1))]

    def _paint(self, axes: Any) -> None:
        from satenum.objects import drawing

        drawing.relation(axes, self.matrix, self._family._axioms)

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
    """The flags of `RelationOptions` that define the class for `dfs`. No solver sees them."""

    @property
    def _by_axioms_alone(self) -> bool:
        """False if there are further constraints, which the search and the formulas do not know."""
        return True

    def validate(self) -> None:
        check_vertices(self.n, least=0)

    def _arcs(self, model: Model) -> Any:
        """Declare the matrix as the cells, apply the filters, and return its literals."""
        arc = model.matrix(self.n, self.n, symmetry=self._group, rigid=self.rigid)
        if self.connected:
            model.connected()
        return arc

    def _options(self) -> RelationOptions:
        axioms: dict[str, Any] = dict.fromkeys(self._axioms, True)
        return RelationOptions(
            self.n,
            canonical=not self.labelled,
            connected=self.connected,
            rigid=self.rigid,
            **axioms,
        )

    def further_methods(self) -> Iterator[methods.Method]:
        options, n = self._options(), self.n
        yield methods.Facts(self._facts, self._report, KINDS | (HEIGHT if options.acyclic else {}))
        if self._by_axioms_alone:
            yield searches.relations(options, tallies=True)
            if self.labelled and n <= searches.MAX_SEARCH_VERTICES:
                yield methods.Formula(self._mass, by_classes=True, takes_parts=True)
        filters = {
            field.name: getattr(self, field.name)
            for field in dataclasses.fields(self)
            if field.name != "n" and getattr(self, field.name) is not field.default
        }
        obstacle = (
            "a level file holds maxicodes, so it cannot be labelled" if self.labelled else None
        )
        paths = self._paths_below if options.acyclic else None
        yield methods.Levels(n, filters, self._group(n, n).code_cells, paths, obstacle=obstacle)

    def _mass(self, run: methods.CountingRun) -> int:
        """Labelled relations by the mass formula, which is up to n! times less work than a list."""
        classes = searches.relations(self._options()._replace(canonical=True), tallies=True)
        tally = run.tally(searches.for_orders_alone(classes), "mass")
        return sum(math.factorial(self.n) // order * count for (order, *_), count in tally.items())

    def _paths_below(self, codes: Batch) -> Ints:
        """The rows of an acyclic relation's maxicode are the keys that lead the search to it."""
        vertex, target = np.tril_indices(self.n - 1, -1)
        weights = np.zeros((len(vertex), self.n - 1))
        weights[np.arange(len(vertex)), vertex] = 1 << (searches.ROW_KEY_BITS - 1 - target)
        return ints((1 << searches.ROW_KEY_BITS) - 1 - (codes @ weights).astype(int))

    def _facts(self, batch: Batch, orders: list[int], deadline: Deadline) -> methods.Tally:
        facts: methods.Tally = Counter()
        rows = defaultdict(list)
        for row, order in enumerate(orders):
            rows[order].append(row)
        for order in rows:  # which the native tally would cut to 64 bits
            alike = batch[rows[order]]
            for _, *key, count in tally_of_relations(
                alike, self.n, "acyclic" in self._axioms, deadline
            ):
                facts[order, *key] += count
        return facts

    def _report(self, tally: methods.Tally, plain: "Statistics") -> "Statistics":
        from satenum.encodings.shared.relation_statistics import report  # A count starts without.

        return report(tally, plain, has_heights="acyclic" in self._axioms)


def check_vertices(n: int, least: int) -> None:
    if whole_number("n", n, least) > MAX_VERTICES:
        raise InputError(f"n = {shown(n)} is past the limit of {MAX_VERTICES} vertices")


def transitive(model: Model, arc: Any) -> None:
    """Arcs from a to b and from b to c need one from a to c."""
    a, b, c = np.indices((len(arc),) * 3).reshape(3, -1)
    model.clauses(np.column_stack([-arc[a, b], -arc[b, c], arc[a, c]])[(a != b) & (b != c)])
