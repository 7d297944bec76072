"""One binary relation of the user's."""

import warnings
from collections.abc import Hashable, Iterable, Iterator, Set
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from satenum._native import MAX_VERTICES
from satenum.groups.graphs.decomposition import Move
from satenum.groups.graphs.graph import check_size
from satenum.groups.graphs.marked import Marked
from satenum.groups.relabelling import Relabelling, TriangularRelabelling
from satenum.objects import topology
from satenum.objects.digraph_facts import height, is_symmetric, is_transitive
from satenum.objects.isomorphism import Isomorphism, differing, if_quick, matched
from satenum.objects.relation_facts import RelationKind, tally_of_relations
from satenum.objects.zero_one import zero_one_matrix
from satenum.support.arrays import Batch, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, option
from satenum.support.labels import given_labels
from satenum.support.parameters import shown

if TYPE_CHECKING:
    import networkx as nx

MAX_DENSE = 4096  # vertices, for the members that work on the matrix
MARKS = "colours, labels or parallel arcs"


class Undecided(NamedTuple):
    """A relation from a file, with further attributes that may or may not be meant to count."""

    marked: Marked
    counted: frozenset[str]
    names: frozenset[str]


def attributes_in_doubt(counted: Set[str], undecided: Set[str]) -> str:
    names = ", ".join(sorted(undecided))
    taken, left = (",".join(sorted(own)) or "none" for own in (counted | undecided, counted))
    return (
        f"the answer depends on whether {names:.200} counts; say {option('attributes', taken)} "
        f"or {option('attributes', left)}"
    )


class Relation:
    """A square 0/1 matrix, or a NetworkX graph, as an immutable relation on labelled vertices.

    A graph keeps its own labels. A matrix has the given `labels`, or 0 to n - 1. One
    from a file may also have colours, labels and parallel arcs, which its isomorphisms keep.
    """

    def __init__(self, source: Any, labels: Iterable[Hashable] | None = None) -> None:
        if hasattr(source, "is_directed"):
            if labels is not None:
                raise InputError("a graph has its own labels")
            source, labels = _from_networkx(source), source.nodes
        self._marked = source if isinstance(source, Marked) else _from_matrix(source)
        self._labels = given_labels(labels, len(self._marked.colours))
        self._undecided = Undecided(self._marked, frozenset(), frozenset())

    @classmethod
    def from_topology(cls, open_sets: Iterable[Iterable[Hashable]]) -> "Relation":
        """The preorder in which x <= y when x is in the closure of y."""
        return cls(*topology.specialisation(open_sets))

    @property
    def labels(self) -> tuple[Hashable, ...]:
        """The names of the vertices, in the order of the rows."""
        return self._labels

    @property
    def matrix(self) -> NDArray[np.int64]:
        """A new array, with rows and columns in the order of `labels`."""
        return self._arcs.astype(np.int64)

    def to_networkx(self) -> "nx.DiGraph[Hashable]":
        """A new NetworkX `DiGraph` on the same labels."""
        import networkx as nx

        graph: nx.DiGraph[Hashable] = nx.DiGraph()
        graph.add_nodes_from(self._labels)
        graph.add_edges_from((self._labels[a], self._labels[b]) for a, b in self._pairs)
        return graph

    @property
    def is_acyclic(self) -> bool:
        """Whether it has no directed cycle. A loop is a cycle."""
        return self._height is not None

    def canonical(self, *, triangular: bool | None = None) -> "Relation":
        """The same relation in the order of its maxicode matrix: `labels` is the relabelling.

        By default the code is the triangular one if the relation is acyclic, as in `Posets` and
        `Dags`, and otherwise the row-major one.
        """
        if not self._marked.is_plain:
            warnings.warn(f"a canonical form leaves out the {MARKS} of a relation", stacklevel=2)
        return Relation(self._arcs, self._labels)._canonical(Deadline(), triangular)

    def _canonical(self, deadline: Deadline, triangular: bool | None = None) -> "Relation":
        if not self._marked.is_plain:
            raise InputError(f"a maxicode cannot hold {MARKS}")
        group, n = self._group(triangular), len(self._labels)
        order = np.arange(n)
        if isinstance(group, TriangularRelabelling):
            order = np.argsort(-self._reach.sum(axis=1), kind="stable")
        cells = group.climb(_as_batch(self._arcs[order][:, order])[0], deadline)
        order = order[cells[:: n + 1] // max(n, 1)]
        return Relation(self._arcs[order][:, order], [self._labels[i] for i in order])

    def maxicode(self, *, triangular: bool | None = None) -> int:
        """The `code` of the canonical matrix. Two codes of one kind and size are equal exactly
        when the relations are isomorphic."""
        return self._group(triangular).code(self.canonical(triangular=triangular)._arcs.tobytes())

    @property
    def aut_order(self) -> int:
        """The number of permutations of the vertices that keep the arcs."""
        return self._symmetries[0]

    @property
    def generators(self) -> list[dict[Hashable, Hashable]]:
        """Automorphisms that generate the group, each a map from label to label.

        Past 64 vertices, a map leaves out the labels that it fixes.
        """
        labels = self._labels
        fixed = {label: label for label in labels} if len(labels) <= MAX_VERTICES else {}
        return [
            fixed
            | {
                labels[a]: labels[b]
                for a, b in sorted(zip(moved.tolist(), images.tolist(), strict=True))
            }
            for moved, images in self._symmetries[1]
        ]

    def automorphisms(self) -> Iterator[dict[Hashable, Hashable]]:
        """The whole group, lazily, the identity first."""
        generators, queue = self.generators, [self._labels]
        seen = set(queue)
        for images in queue:
            yield dict(zip(self._labels, images, strict=True))
            for product in (tuple(move.get(x, x) for x in images) for move in generators):
                if product not in seen:
                    seen.add(product)
                    queue.append(product)

    @property
    def has_other_endomorphism(self) -> bool:
        """Whether any map but the identity takes every arc to an arc."""
        self._require_at_most(MAX_VERTICES, "the search for endomorphisms")
        ((_, kind, *_),) = tally_of_relations(
            _as_batch(self._arcs), len(self._labels), False, Deadline()
        )
        return not kind & RelationKind.NO_OTHER_ENDOMORPHISM

    @property
    def height(self) -> int:
        """The number of arcs in a longest path."""
        self._require_acyclic("a height")
        return self._height or 0

    def transitive_closure(self) -> "Relation":
        """The relation with an arc wherever this one has a path."""
        return Relation(self._reach, self._labels)

    def transitive_reduction(self) -> "Relation":
        """The Hasse diagram: the fewest arcs with the same closure."""
        self._require_acyclic("a unique transitive reduction")
        steps = self._reach.astype(np.float32)
        return Relation(self._reach & (steps @ steps == 0), self._labels)

    def topology(self) -> frozenset[frozenset[Hashable]]:
        """The open sets of a preorder, which are its up-sets. Missing loops are taken as given."""
        self._require_at_most(MAX_VERTICES, "a topology")
        preorder = self._arcs | np.eye(len(self._labels), dtype=bool)
        for a, c in np.argwhere(preorder @ preorder & ~preorder):
            x, y, z = (self._labels[i] for i in (a, (preorder[a] & preorder[:, c]).argmax(), c))
            raise InputError(
                f"only a transitive relation has a topology: there are arcs {shown(x)} -> "
                f"{shown(y)} -> {shown(z)}, but not {shown(x)} -> {shown(z)}"
            )
        return topology.up_sets(preorder, self._labels)

    def isomorphism(self, other: "Relation") -> Isomorphism:
        """An `Isomorphism`, which is true if some bijection of the vertices takes these arcs to
        those of `other`.
        """
        if not isinstance(other, Relation):
            raise InputError(f"a relation is compared with a Relation, not {shown(other)}")
        names = (
            *(f"their numbers of {what}" for what in ("vertices", "loops", "arcs")),
            "the colours of their vertices",
            "the labels or multiplicities of their edges",
        )
        facts = zip(names, _invariants(self._marked), _invariants(other._marked), strict=True)
        if (verdict := differing(*facts)) is not None:
            return verdict
        images = self._marked.bijection(other._marked, Deadline())
        own, others = self._undecided, other._undecided
        if images is not None and (undecided := own.names | others.names):
            images = own.marked.bijection(others.marked, Deadline())
            if images is None:
                raise InputError(attributes_in_doubt(own.counted | others.counted, undecided))
        return matched(self._labels, other._labels, images)

    def inspect(self) -> dict[str, Any]:
        """A dictionary of the facts that `satenum inspect` prints."""
        marked, n = self._marked, len(self._labels)
        canonical = if_quick(self._canonical) if n <= MAX_VERTICES else None
        times, (tails, heads) = ints(list(map(len, marked.bundles))), marked.arcs.T
        symmetric = is_symmetric(n, marked.arcs)
        facts = {
            "vertices": n,
            "arcs": int(times.sum()),
            "edges": int(times[tails <= heads].sum()) if symmetric else None,
            "is_acyclic": self.is_acyclic,
            "is_transitive": is_transitive(n, marked.arcs),
            "is_symmetric": symmetric,
            "height": self._height,
            "aut_order": self.aut_order,
            "generators": self.generators,
            "maxicode": canonical and self._group(None).code(canonical._arcs.tobytes()),
            "canonical_labels": canonical and canonical.labels,
            "canonical_matrix": canonical and canonical.matrix.tolist(),
        }
        if not marked.is_plain:
            facts["vertex_colours"] = len(set(marked.colours)) if any(marked.colours) else None
            labels = {label for bundle in marked.bundles for label in bundle if label}
            facts["edge_labels"] = len(labels) or None
        return facts

    def __eq__(self, other: object) -> bool:
        """The same labels and the same arcs between them, in whatever order."""
        return self._key == other._key if isinstance(other, Relation) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        if len(self._labels) > MAX_VERTICES:
            return f"<Relation with {len(self._labels)} vertices and {len(self._pairs)} arcs>"
        return f"Relation({self.matrix.tolist()}, labels={self._labels})"

    @cached_property
    def _key(self) -> Hashable:
        names, marked = self._labels, self._marked
        ends = ((names[a], names[b]) for a, b in self._pairs)
        arcs = frozenset(zip(ends, marked.bundles, strict=True))
        return frozenset(zip(names, marked.colours, strict=True)), arcs

    @property
    def _pairs(self) -> list[list[int]]:
        pairs: list[list[int]] = self._marked.arcs.tolist()
        return pairs

    @cached_property
    def _arcs(self) -> NDArray[np.bool_]:
        self._require_at_most(MAX_DENSE, "a matrix")
        return self._marked.matrix().view(bool)

    @cached_property
    def _height(self) -> int | None:
        return height(len(self._labels), self._marked.arcs)

    @cached_property
    def _reach(self) -> NDArray[np.bool_]:
        reach = self._arcs.copy()
        for middle in range(len(reach)):
            reach[reach[:, middle]] |= reach[middle]
        return reach

    @cached_property
    def _symmetries(self) -> tuple[int, list[Move]]:
        order, generators = self._marked.group(Deadline())
        marked, counted, names = self._undecided
        if names and order > 1 and marked.group(Deadline())[0] != order:
            raise InputError(attributes_in_doubt(counted, names))
        return order, generators

    def _group(self, triangular: bool | None) -> Relabelling:
        self._require_at_most(MAX_VERTICES, "a maxicode")
        n = len(self._labels)
        if triangular or (triangular is None and self.is_acyclic):
            self._require_acyclic("a triangular code")
            return TriangularRelabelling(n, n)
        return Relabelling(n, n)

    def _require_at_most(self, limit: int, what: str) -> None:
        if len(self._labels) > limit:
            raise InputError(f"{what} on {len(self._labels)} vertices is past the limit of {limit}")

    def _require_acyclic(self, what: str) -> None:
        if not self.is_acyclic:
            import networkx as nx

            vertex = nx.find_cycle(self.to_networkx())[0][0]
            raise InputError(
                f"only an acyclic relation has {what}, and {shown(vertex)} is on a cycle or loop"
            )


def _as_batch(arcs: NDArray[np.bool_]) -> Batch:
    return np.ascontiguousarray(arcs, dtype=np.uint8).reshape(1, arcs.size)


def _invariants(marked: Marked) -> tuple[Any, ...]:
    loops = int((marked.arcs[:, 0] == marked.arcs[:, 1]).sum())
    sizes = len(marked.colours), loops, len(marked.arcs) - loops
    return *sizes, sorted(marked.colours), sorted(marked.bundles)


def _from_networkx(graph: Any) -> Marked:
    check_size(len(graph), graph.number_of_edges() // 2)
    number = {vertex: place for place, vertex in enumerate(graph)}
    arcs = ints([(number[a], number[b]) for a, b in graph.edges()]).reshape(-1, 2)
    if not graph.is_directed():
        arcs = np.concatenate([arcs, arcs[arcs[:, 0] != arcs[:, 1], ::-1]])
    if not (marked := Marked([""] * len(number), arcs)).is_plain:
        raise InputError("the graph has parallel edges, which a relation cannot tell apart")
    return marked


def _from_matrix(source: Any) -> Marked:
    matrix = zero_one_matrix(source)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a relation needs a square matrix or a graph, not shape {matrix.shape}")
    return Marked([""] * len(matrix), ints(np.argwhere(matrix)))
