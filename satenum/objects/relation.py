"""One binary relation of the user's."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from satenum._native import MAX_VERTICES
from satenum.groups.graphs.coloured import Coloured
from satenum.groups.graphs.marked import PLAIN
from satenum.groups.relabelling import Relabelling, TriangularRelabelling
from satenum.objects import topology
from satenum.objects.isomorphism import Isomorphism, differing, if_quick, matched
from satenum.objects.relation_facts import RelationKind, tally_of_relations
from satenum.objects.zero_one import zero_one_matrix
from satenum.support.arrays import Batch, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.labels import given_labels
from satenum.support.parameters import shown

if TYPE_CHECKING:
    import networkx as nx


class Relation:
    """A square 0/1 matrix, or a NetworkX graph, as an immutable relation on labelled vertices.

    A graph keeps its own labels. A matrix has the given `labels`, or 0 to n - 1.
    """

    def __init__(self, source: Any, labels: Iterable[Hashable] | None = None) -> None:
        if hasattr(source, "is_directed"):
            if labels is not None:
                raise InputError("a graph has its own labels")
            source, labels = _adjacency(source), source.nodes
        self._arcs = _square(source)
        self._labels = given_labels(labels, len(self._arcs))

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
        graph.add_edges_from((self._labels[a], self._labels[b]) for a, b in np.argwhere(self._arcs))
        return graph

    @property
    def is_acyclic(self) -> bool:
        """Whether it has no directed cycle. A loop is a cycle."""
        return not self._reach.diagonal().any()

    def canonical(self, *, triangular: bool | None = None) -> "Relation":
        """The same relation in the order of its maxicode matrix: `labels` is the relabelling.

        By default the code is the triangular one if the relation is acyclic, as in `Posets` and
        `Dags`, and otherwise the row-major one.
        """
        return self._canonical(Deadline(), triangular)

    def _canonical(self, deadline: Deadline, triangular: bool | None = None) -> "Relation":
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

    @cached_property
    def aut_order(self) -> int:
        """The number of permutations of the vertices that keep the arcs."""
        return self._group(False).aut_orders(_as_batch(self._arcs), Deadline())[0]

    @property
    def generators(self) -> list[dict[Hashable, Hashable]]:
        """Automorphisms that generate the group, each a map from label to label."""
        return list(map(self._as_map, self._generators))

    def automorphisms(self) -> Iterator[dict[Hashable, Hashable]]:
        """The whole group, lazily, the identity first."""
        queue = [bytes(range(len(self._labels)))]
        seen = set(queue)
        for move in queue:
            yield self._as_map(move)
            for product in (bytes(other[i] for i in move) for other in self._generators):
                if product not in seen:
                    seen.add(product)
                    queue.append(product)

    @property
    def has_other_endomorphism(self) -> bool:
        """Whether any map but the identity takes every arc to an arc."""
        ((_, kind, *_),) = tally_of_relations(
            _as_batch(self._arcs), len(self._labels), False, Deadline()
        )
        return not kind & RelationKind.NO_OTHER_ENDOMORPHISM

    @property
    def height(self) -> int:
        """The number of arcs in a longest path."""
        self._require_acyclic("a height")
        ends, height = self._arcs.any(axis=0), 0
        while ends.any():
            ends, height = ends @ self._arcs, height + 1
        return height

    def transitive_closure(self) -> "Relation":
        """The relation with an arc wherever this one has a path."""
        return Relation(self._reach, self._labels)

    def transitive_reduction(self) -> "Relation":
        """The Hasse diagram: the fewest arcs with the same closure."""
        self._require_acyclic("a unique transitive reduction")
        return Relation(self._reach & ~(self._reach @ self._reach), self._labels)

    def topology(self) -> frozenset[frozenset[Hashable]]:
        """The open sets of a preorder, which are its up-sets. Missing loops are taken as given."""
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
        sizes = (
            (len(arcs), int(arcs.trace()), int(arcs.sum() - arcs.trace()))
            for arcs in (self._arcs, other._arcs)
        )
        names = "their numbers of vertices", "their numbers of loops", "their numbers of arcs"
        marks = "the colours of their vertices", "the labels or multiplicities of their edges"
        facts = (
            *zip(names, *sizes, strict=True),
            *zip(marks, self._marks, other._marks, strict=True),
        )
        if (verdict := differing(*facts)) is not None:
            return verdict
        images = self._coloured.bijection(other._coloured, Deadline())
        return matched(self._labels, other._labels, images)

    def inspect(self) -> dict[str, Any]:
        """A dictionary of the facts that `satenum inspect` prints."""
        canonical = if_quick(self._canonical)
        is_symmetric = bool((self._arcs == self._arcs.T).all())
        return {
            "vertices": len(self._labels),
            "arcs": int(self._arcs.sum()),
            "edges": int(np.triu(self._arcs).sum()) if is_symmetric else None,
            "is_acyclic": self.is_acyclic,
            "is_transitive": bool((self._reach == self._arcs).all()),
            "is_symmetric": is_symmetric,
            "height": self.height if self.is_acyclic else None,
            "aut_order": self.aut_order,
            "generators": self.generators,
            "maxicode": canonical and self._group(None).code(canonical._arcs.tobytes()),
            "canonical_labels": canonical and canonical.labels,
            "canonical_matrix": canonical and canonical.matrix.tolist(),
        }

    @property
    def _coloured(self) -> Coloured:
        arcs = np.argwhere(self._arcs & ~np.eye(len(self._arcs), dtype=bool))
        return Coloured(self._arcs.diagonal().tolist(), ints(arcs))

    @property
    def _marks(self) -> tuple[list[str], list[tuple[str, ...]]]:
        """The colours and the labels, sorted, as a `MarkedRelation` has them."""
        return [""] * len(self._labels), [PLAIN] * int(self._arcs.sum())

    def __eq__(self, other: object) -> bool:
        """The same labels and the same arcs between them, in whatever order."""
        return self._key == other._key if isinstance(other, Relation) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"Relation({self.matrix.tolist()}, labels={self._labels})"

    @cached_property
    def _key(self) -> Hashable:
        arcs = frozenset((self._labels[a], self._labels[b]) for a, b in np.argwhere(self._arcs))
        return frozenset(self._labels), arcs

    @cached_property
    def _reach(self) -> NDArray[np.bool_]:
        reach = self._arcs.copy()
        for middle in range(len(reach)):
            reach |= np.outer(reach[:, middle], reach[middle])
        return reach

    @cached_property
    def _generators(self) -> list[bytes]:
        test = self._group(False).native()
        (moves,) = test.generators(_as_batch(self._arcs), Deadline().expired)
        return [bytes(np.frombuffer(move, dtype=np.uint16).tolist()) for move in moves]

    def _as_map(self, move: Sequence[int]) -> dict[Hashable, Hashable]:
        return {label: self._labels[i] for label, i in zip(self._labels, move, strict=True)}

    def _group(self, triangular: bool | None) -> Relabelling:
        n = len(self._labels)
        if triangular or (triangular is None and self.is_acyclic):
            self._require_acyclic("a triangular code")
            return TriangularRelabelling(n, n)
        return Relabelling(n, n)

    def _require_acyclic(self, what: str) -> None:
        if not self.is_acyclic:
            vertex = self._labels[self._reach.diagonal().argmax()]
            raise InputError(
                f"only an acyclic relation has {what}, and {shown(vertex)} is on a cycle or loop"
            )


def _as_batch(arcs: NDArray[np.bool_]) -> Batch:
    return np.ascontiguousarray(arcs, dtype=np.uint8).reshape(1, arcs.size)


def check_relation_size(n: int) -> None:
    if n > MAX_VERTICES:
        raise InputError(f"a relation on {n} vertices is past the limit of {MAX_VERTICES}")


def _adjacency(graph: Any) -> NDArray[Any]:
    check_relation_size(len(graph))
    matrix = np.array([[graph.number_of_edges(a, b) for b in graph] for a in graph])
    if (matrix > 1).any():
        raise InputError("the graph has parallel edges, which a relation cannot tell apart")
    return matrix


def _square(source: Any) -> NDArray[np.bool_]:
    matrix = zero_one_matrix(source)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a relation needs a square matrix or a graph, not shape {matrix.shape}")
    check_relation_size(len(matrix))
    return matrix
