"""An acyclic digraph with one source, and Zyablitseva and Pestov's isomorphism test."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from satenum.groups.graphs.coloured import Coloured
from satenum.groups.graphs.graph import Forest
from satenum.objects.isomorphism import NO_BIJECTION, Isomorphism, differing
from satenum.support.arrays import ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import shown

if TYPE_CHECKING:
    import networkx as nx

MAX_ELEMENTS = 4096
MAX_CODE_LENGTH = 100_000

Codes = dict[tuple[int, ...], int]
"""Tree codes without their spelling: a number for each sorted list of children's numbers."""
Profile = tuple[int, int, int, tuple[int, ...]]
"""A vertex's distance to the root, in-degree, out-degree and distances to the maximal vertices."""


class RootedDag:
    """A NetworkX `DiGraph` with no cycle and one source, its root. It is immutable."""

    def __init__(self, graph: Any) -> None:
        if not hasattr(graph, "is_directed") or not graph.is_directed() or graph.is_multigraph():
            raise InputError(f"expected a NetworkX DiGraph, not {shown(graph)}")
        check_size(len(graph))
        number = {label: i for i, label in enumerate(graph)}
        self._set(tuple(graph), ((number[a], number[b]) for a, b in graph.edges))

    def _set(self, labels: tuple[Hashable, ...], arcs: Iterable[Sequence[int]]) -> None:
        self._labels = labels
        self._arcs = [(a, b) for a, b in arcs]
        self._children: list[list[int]] = [[] for _ in labels]
        self._parents: list[list[int]] = [[] for _ in labels]
        for a, b in self._arcs:
            self._children[a].append(b)
            self._parents[b].append(a)
        waiting = list(map(len, self._parents))
        self._upwards = [vertex for vertex, count in enumerate(waiting) if not count]
        if len(self._upwards) != 1:
            sources = [labels[vertex] for vertex in self._upwards]
            raise InputError(f"the graph needs exactly one source, but has {shown(sources)}")
        for vertex in self._upwards:
            for child in self._children[vertex]:
                waiting[child] -= 1
                if not waiting[child]:
                    self._upwards.append(child)
        if any(waiting):
            raise InputError(f"{shown(labels[waiting.index(max(waiting))])} is on or after a cycle")

    @property
    def labels(self) -> tuple[Hashable, ...]:
        """The names of the vertices."""
        return self._labels

    @property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """The arcs, which lead away from the root."""
        return tuple((self._labels[a], self._labels[b]) for a, b in self._arcs)

    def to_networkx(self) -> "nx.DiGraph[Any]":
        """A new NetworkX `DiGraph` on the same labels."""
        import networkx as nx

        graph: nx.DiGraph[Any] = nx.DiGraph()
        graph.add_nodes_from(self._labels)
        graph.add_edges_from(self.edges)
        return graph

    @property
    def is_tree(self) -> bool:
        """Whether every vertex but the root has just one parent."""
        return len(self._arcs) == len(self._labels) - 1

    @property
    def is_planar(self) -> bool:
        """Whether it is planar, as an undirected graph."""
        if len(self._arcs) - len(self._labels) + 1 < 4:
            return True
        import networkx as nx

        return bool(nx.is_planar(nx.Graph(self._arcs)))

    @cached_property
    def tree_code(self) -> str | None:
        """0, the children's codes in sorted order, and 1; None past 100,000 characters."""
        codes: Codes = {}
        self._codes(codes)
        lengths: list[int] = []
        for children in codes:
            lengths.append(2 + sum(lengths[child] for child in children))
        if lengths[-1] > MAX_CODE_LENGTH:
            return None
        spelt: list[str] = []
        for children in codes:
            spelt.append("0" + "".join(sorted(spelt[child] for child in children)) + "1")
        return spelt[-1]

    @property
    def invariants(self) -> tuple[int, int, tuple[Profile, ...]]:
        """The three invariants of Zyablitseva and Pestov: the vertices, the edges, and the sorted
        profiles of the vertices.
        """
        return len(self._labels), len(self._arcs), tuple(sorted(self._profiles))

    @cached_property
    def aut_order(self) -> int:
        """The number of permutations of the vertices that keep the arcs."""
        graph = Coloured([0] * len(self._labels), ints(self._arcs).reshape(-1, 2))
        return math.prod(graph.group(Deadline()).factors)

    def isomorphism(self, other: "RootedDag") -> Isomorphism:
        """An `Isomorphism`, which is true if some bijection of the vertices takes these arcs to
        those of `other`.
        """
        if not isinstance(other, RootedDag):
            raise InputError(f"expected a Semilattice or a RootedDag, not {shown(other)}")
        (tree, rest), (other_tree, other_rest) = self._parts, other._parts
        codes: Codes = {}
        own, others = tree._codes(codes), other_tree._codes(codes)
        code, other_code = rest._codes(codes), other_rest._codes(codes)
        verdict = differing(
            ("invariant 1, the number of vertices", len(self._labels), len(other._labels)),
            ("invariant 2, the number of edges", len(self._arcs), len(other._arcs)),
            ("the tree code of the branches that are trees", own[:1], others[:1]),
            ("the tree code of the branches with cycles", code[:1], other_code[:1]),
        )
        if verdict is None:
            name = "invariant 3 of the branches with cycles"
            verdict = differing((name, rest.invariants, other_rest.invariants))
        if verdict is not None:
            return verdict
        images = rest._coloured(code).bijection(other_rest._coloured(other_code), Deadline())
        if images is None:
            return NO_BIJECTION
        mapping = {a: other_rest._labels[i] for a, i in zip(rest._labels, images, strict=True)}
        pairs = [(0, 0)]
        for a, b in pairs:
            mapping[tree._labels[a]] = other_tree._labels[b]
            pairs += zip(
                sorted(tree._children[a], key=own.__getitem__),
                sorted(other_tree._children[b], key=others.__getitem__),
                strict=True,
            )
        return Isomorphism({label: mapping[label] for label in self._labels})

    def inspect(self) -> dict[str, Any]:
        """A dictionary of the facts that `satenum inspect` prints."""
        return {
            "elements": len(self._labels),
            "edges": len(self._arcs),
            "least": self._labels[self._upwards[0]],
            "is_tree": self.is_tree,
            "is_planar": self.is_planar,
            "aut_order": self.aut_order,
            "tree_code": self.tree_code,
            "invariant_3": self.invariants[2],
            "hasse_diagram": self.edges,
        }

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RootedDag):
            return NotImplemented
        return (set(self._labels), set(self.edges)) == (set(other._labels), set(other.edges))

    def __hash__(self) -> int:
        return hash(frozenset(self.edges))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with {len(self._labels)} elements>"

    def _codes(self, codes: Codes) -> list[int]:
        """Each vertex's code, as its number among these."""
        found = [0] * len(self._labels)
        for vertex in reversed(self._upwards):
            children = tuple(sorted(found[child] for child in self._children[vertex]))
            found[vertex] = codes.setdefault(children, len(codes))
        return found

    def _coloured(self, codes: list[int]) -> Coloured:
        return Coloured(
            list(zip(codes, self._profiles, strict=True)), ints(self._arcs).reshape(-1, 2)
        )

    @cached_property
    def _profiles(self) -> list[Profile]:
        """Distances are undirected. All searches run at once, as bits, the root's the lowest."""
        tops = [vertex for vertex, children in enumerate(self._children) if not children]
        arriving = defaultdict(int, {top: 2 << i for i, top in enumerate(tops)})
        arriving[self._upwards[0]] |= 1
        seen, depths = [0] * len(self._labels), [0] * len(self._labels)
        to_tops: list[list[int]] = [[] for _ in self._labels]
        distance = 0
        while arriving:
            reached, arriving = arriving, defaultdict(int)
            for vertex, searches in reached.items():
                if new := searches & ~seen[vertex]:
                    seen[vertex] |= new
                    depths[vertex] += distance * (new & 1)
                    to_tops[vertex] += [distance] * (new >> 1).bit_count()
                    for neighbour in self._children[vertex] + self._parents[vertex]:
                        arriving[neighbour] |= new
            distance += 1
        degrees = map(len, self._parents), map(len, self._children)
        return list(zip(depths, *degrees, map(tuple, to_tops), strict=True))

    @cached_property
    def _parts(self) -> tuple["RootedDag", "RootedDag"]:
        """The root, as vertex 0, with its branches that are trees; and with the others."""
        root, *others = self._upwards
        branches = Forest(len(self._labels))
        for a, b in self._arcs:
            if a != root:
                branches.join(a, b)
        cyclic = {branches.leader(v) for v in others if len(self._parents[v]) > 1}
        tree, rest = (
            self._induced([root, *(v for v in others if (branches.leader(v) in cyclic) == side)])
            for side in (False, True)
        )
        return tree, rest

    def _induced(self, vertices: list[int]) -> "RootedDag":
        number = {vertex: i for i, vertex in enumerate(vertices)}
        part = RootedDag.__new__(RootedDag)
        arcs = ((number[a], number[b]) for a, b in self._arcs if a in number and b in number)
        part._set(tuple(self._labels[vertex] for vertex in vertices), arcs)
        return part


def check_size(elements: int) -> None:
    if elements > MAX_ELEMENTS:
        raise InputError(f"there are more elements than the limit of {MAX_ELEMENTS:,}")
