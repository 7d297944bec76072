"""Connected graphs, forests and trees, and graphs that stay connected without a few vertices."""

from itertools import combinations

import numpy as np

from satenum.model.constraints.base import (
    Constraints,
    Enforcement,
    EngineInput,
    Images,
    Record,
    Renaming,
    Stated,
    Stating,
    array_bytes,
)
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.circuit import YES, Assignment
from satenum.model.constraints.equal_cells import is_symmetric, representatives
from satenum.model.constraints.lazy import GraphRule, Lazy
from satenum.model.constraints.sums import Sum
from satenum.model.layout import EdgeLayout, Layout, MatrixLayout
from satenum.support.arrays import ArrayLike, Ints, NDArray, ints
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline
from satenum.support.digest import Hashes, mix
from satenum.support.errors import InputError

NO_GRAPH = (
    "connected and forest need cells that are a graph's: from model.graph, edges or subgraph, or a "
    "square matrix under Relabelling. For the squares of a board, write "
    "model.connected_subgraph(graph, chosen), and for any other matrix of arcs, "
    "model.require_graph(x, connectivity=1)"
)


def require_connectivity(builder: Builder, connected: bool, acyclic: bool) -> None:
    """State it of the graph that the cells are. A model has at most one such constraint."""
    match builder.layout:
        case EdgeLayout(labels=labels, ends=ends):
            vertices = len(labels)
        case MatrixLayout(shape=(vertices, columns)) if vertices == columns:
            ends = ints(np.indices((vertices, vertices)).reshape(2, -1).T)
        case _:
            raise InputError(NO_GRAPH)
    if vertices:
        earlier = next((c for c in builder.conditions if type(c) is Connectivity), None)
        if earlier:
            connected, acyclic = connected or earlier.connected, acyclic or earlier.acyclic
        graph = Connectivity(builder.cells, vertices, ends, connected, acyclic)
        builder.require(graph, replacing=earlier)


def _is_a_graph(model: Constraints, deadline: Deadline) -> bool:
    """Whether the cells are known to be the edges of a graph.

    A square matrix could also be a board. It counts as a graph if its group relabels vertices, or
    if the constraints make it symmetric with an empty diagonal.
    """
    layout: Layout = model.layout
    if not isinstance(layout, MatrixLayout) or layout.symmetry._axes_are_alike:
        return True
    least = representatives(model, [], deadline).reshape(layout.shape)
    return np.array_equal(least, least.T) and bool((least.diagonal() == model.false).all())


class Connectivity(Lazy):
    """The true literals, as undirected edges, connect the vertices, or close no cycle, or both.

    There is a literal for each cell, and literal i joins `ends[i]`. If `mirrored`, the cells are a
    symmetric matrix, which has each edge twice.
    """

    name = "connected"
    enforcement = Enforcement.LAZY_OR_EAGER
    has_witness = False
    rank = 3

    def __init__(
        self,
        literals: Ints,
        vertices: int,
        ends: Ints,
        connected: bool,
        acyclic: bool,
        mirrored: bool = False,
    ) -> None:
        super().__init__(literals)
        self.vertices = vertices
        self.ends = ends
        self.connected = connected
        self.acyclic = acyclic
        self.mirrored = mirrored
        self.most_cycles = 0 if acyclic else len(literals)  # that are independent
        self._bounded: Connectivity | None = None

    @property
    def counted(self) -> NDArray[np.intp]:
        """The places of the literals that stand for the edges, each edge once."""
        return np.flatnonzero((self.ends[:, 0] <= self.ends[:, 1]) | (not self.mirrored))

    def completed(self, model: Constraints, deadline: Deadline) -> "Connectivity":
        """In a matrix that the model makes symmetric, an edge and its mirror image are no cycle."""
        if not _is_a_graph(model, deadline):
            raise InputError(NO_GRAPH)
        return self._with(self.literals, is_symmetric(model, deadline)) if self.acyclic else self

    def _with_few_cycles(self, model: Stated, deadline: Deadline) -> "Connectivity":
        """A connected graph with m edges has m - n + 1 independent cycles.

        So a bound on all edges can reject a cycle at once, and not only when the edges run out.
        """
        if self.acyclic:
            return self
        other = self._with(self.literals, is_symmetric(model, deadline))
        names = ints(np.r_[0, representatives(model, [], deadline), model.false])

        def by_class(literals: Ints, weights: ArrayLike) -> NDArray[np.int64]:
            found = np.zeros(2 * model.false + 1, dtype=np.int64)
            np.add.at(found, names[abs(literals)] * np.sign(literals), weights)
            return found

        edges = by_class(self.literals[other.counted], 1)
        edges[model.false] = 0
        distinct = np.count_nonzero(edges)
        for total in (each for each in model.conditions if isinstance(each, Sum) and distinct):
            if len(total.literals) < distinct or abs(total.literals).max() > model.false:
                continue
            for sign, most in (1, total.high), (-1, int(total.weights.sum()) - total.low):
                weights = by_class(sign * total.literals, total.weights)
                if lightest := int((weights[edges > 0] // edges[edges > 0]).min()):
                    cycles = max(most // lightest - self.vertices + 1, 0)
                    other.most_cycles = min(other.most_cycles, cycles)
        return other

    def to_native(self, target: EngineInput) -> None:
        target.lazy.append(self._with_few_cycles(target, target.deadline))

    to_sat = to_native

    def justifies(self, record: Record, model: Constraints) -> bool:
        if self._bounded is None:
            self._bounded = self._with_few_cycles(model, Deadline())
        return Lazy.justifies(self._bounded, record, model)

    def renamed(self, rename: Renaming) -> "Connectivity":
        return self._with(rename(self.literals), self.mirrored)

    def _with(self, literals: Ints, mirrored: bool) -> "Connectivity":
        return Connectivity(
            literals, self.vertices, self.ends, self.connected, self.acyclic, mirrored
        )

    def settings(self, deadline: Deadline) -> Arguments:
        flags = named(connected=self.connected, cycles=self.most_cycles, mirrored=self.mirrored)
        return flags | named(vertices=self.vertices, ends=self.ends)

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        is_split = self.connected and not self._spans(values.truth[self.literals] == YES)
        return f"the constraint that the graph is {'connected' if is_split else 'acyclic'}"

    def is_preserved(self, images: Images) -> bool:
        """Whether the cells, as edges, are moved as by some permutation of the vertices."""

        def stars(hashes: Hashes) -> Hashes:
            totals = np.zeros(self.vertices, dtype=np.uint64)
            np.add.at(totals, self.ends, hashes[abs(self.literals) - 1, None])
            return np.sort(totals)

        names = mix(np.arange(1, len(self.literals) + 1, dtype=np.uint64))
        return all(np.array_equal(stars(names), stars(names[move])) for move in images.moves)

    def spell_out(self, builder: Stating) -> None:
        """State it by gates, which the cells determine.

        A flow, or a choice of a parent for each vertex, would need fewer clauses. But an object has
        many of those, and a solver would list it once for each.
        """
        if not self.connected:
            self._require_forest(builder)
            return
        require_spanning(builder, self.vertices, self.ends, self.literals)
        if self.acyclic:
            builder.add_sum(self.literals[self.counted], 1, self.vertices - 1, self.vertices - 1)

    def _require_forest(self, builder: Stating) -> None:
        """Take the vertices away in turn, joining their neighbours. No two may be joined twice."""
        joined: list[dict[int, Ints]] = [{} for _ in range(self.vertices)]

        def join(a: int, b: int, literal: Ints) -> None:
            if a == b:
                builder.add(-literal[None])
            elif (earlier := joined[a].get(b)) is not None:
                builder.add(-np.append(earlier, literal)[None])
                joined[a][b] = builder.any_of([np.append(earlier, literal)])
            else:
                joined[a][b] = literal

        ends, cells = np.sort(self.ends[self.counted]), self.literals[self.counted, None]
        for (a, b), cell in zip(ends.tolist(), cells, strict=True):
            join(a, b, cell)
        for neighbours in joined:
            # Each neighbour is joined to the next one that is present, so a forest stays a forest.
            later = sorted(neighbours.items(), key=lambda item: item[0])
            for place, (a, waiting) in enumerate(later):
                for b, present in later[place + 1 :]:
                    join(a, b, builder.both(waiting, present))
                    waiting = builder.both(waiting, -present)

    def reason_for(self, clause: list[int]) -> str:
        return "cycle" if clause and clause[0] not in self.literals else "cut"

    def is_witness(self, witness: list[int], known: set[int]) -> bool:
        """No witness is needed: the known edges have too many cycles, or all do not span."""
        if self.connected and not self._spans(~np.isin(-self.literals, list(known))):
            return True
        edges = self.counted[np.isin(self.literals[self.counted], list(known))]
        return len(edges) - self._joins(edges) > self.most_cycles

    def _spans(self, present: NDArray[np.bool_]) -> bool:
        return self._joins(np.flatnonzero(present)) == self.vertices - 1

    def _joins(self, edges: NDArray[np.intp]) -> int:
        """The number of edges in a spanning forest of these."""
        from satenum.groups.graphs.graph import Forest  # The command starts without it.

        forest = Forest(self.vertices)
        return sum(forest.join(a, b) for a, b in self.ends[edges].tolist())

    def digest(self, with_source: bool) -> bytes:
        return array_bytes([self.vertices, self.ends, self.connected, self.acyclic])


class WithoutSeparator(GraphRule):
    """The graph stays connected without any fewer vertices than the parameter."""

    name = "without_separator"
    claim = "the graph has its connectivity"

    def spell_out(self, builder: Stating) -> None:
        n = len(self.literals)
        for kept in combinations(range(n), n - self.parameter + 1):
            ends = ints(np.transpose(np.triu_indices(len(kept), 1)))
            require_spanning(builder, len(kept), ends, self.literals[*ints(kept)[ends].T])

    def is_witness(self, witness: list[int], known: set[int]) -> bool:
        """The witness is 1 or 2 for the side of each vertex, and 0 for those of the separator."""
        pairs = combinations(range(len(witness)), 2)
        absent = (-self._edge[a][b] for a, b in pairs if witness[a] * witness[b] == 2)
        fits = len(witness) == len(self._edge) and set(witness) - {0} == {1, 2}
        return fits and witness.count(0) < self.parameter and known.issuperset(absent)


def require_spanning(builder: Stating, vertices: int, ends: Ints, literals: Ints) -> None:
    """Define which vertices lie within 1, 2, ... edges of vertex 0, and require all in the end."""
    sources, targets = np.concatenate([ends, ends[:, ::-1]]).T
    edges = np.tile(literals, 2)
    near = np.full(vertices, builder.false, dtype=np.int32)
    near[0] *= -1
    for _ in range(vertices - 1):
        arrives = builder.both(near[sources], edges)
        ways = (np.hstack([arrives[targets == vertex], was]) for vertex, was in enumerate(near))
        near = np.concatenate([builder.any_of([each]) for each in ways])
    builder.add(near[:, None])
