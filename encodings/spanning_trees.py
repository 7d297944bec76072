"""Spanning trees of a graph (Popov, 2015)."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any, Self

from satenum._native import MAX_POINTS
from satenum.arrays import Batch, as_batch, ints
from satenum.deadline import Deadline
from satenum.encodings.degree_bound import DegreeBound
from satenum.encodings.tree_numbering import TreeNumbering, wilson
from satenum.engines.base import Engine
from satenum.engines.listing import Listing
from satenum.engines.problem import Counting, DirectSearch
from satenum.family import Family
from satenum.model import Model
from satenum.numbering import Numbering
from satenum.parameters import Kind
from satenum.readers.graphs import graph_from
from satenum.runs.run import Run
from satenum.solution import EdgeSet
from satenum.structures.graph import Graph, as_graph, from_adjacency, from_incidence
from satenum.structures.kirchhoff import spanning_trees

BITSET_EDGES = 128  # past this, the search that keeps no bitsets is the faster one
KASAHARA_TERMS = 1_000_000

GRAPH = Kind(
    lambda _, source: as_graph(source),
    graph_from,
    "GRAPH",
    Graph.as_json,
    Graph.from_json,
    reads_files=True,
)


@dataclass(frozen=True)
class SpanningTrees(Family[EdgeSet]):
    """Spanning trees of an undirected graph.

    graph: a file (- for standard input), grid:RxC or complete:N
    max_degree: the most edges at one vertex
    """

    graph: Annotated[Any, GRAPH]
    max_degree: int | None = None
    labelled: bool = field(default=True, kw_only=True)

    invariant = True

    @classmethod
    def from_adjacency(cls, matrix: Any, **options: Any) -> Self:
        """Entry [i, j] is the number of edges between vertices i and j."""
        return cls(from_adjacency(matrix), **options)

    @classmethod
    def from_incidence(cls, matrix: Any, **options: Any) -> Self:
        """The matrix has a row for each vertex and a column for each edge."""
        return cls(from_incidence(matrix), **options)

    def validate(self) -> None:
        self._degree.validate()

    def encode(self, model: Model) -> None:
        edge = model.subgraph(self.graph)
        model.connected(tree=True)
        for vertex in self.graph.labels if self._bounded else ():
            model.at_most(self._degree.most, edge[vertex])

    @property
    def reason(self) -> str | None:
        if self.graph.components > 1:
            return f"the graph has {self.graph.components} components"
        return self._degree.reason

    @property
    def _degree(self) -> DegreeBound:
        return DegreeBound(len(self.graph.labels), self.max_degree)

    @property
    def _bounded(self) -> bool:
        """Whether the bound on the degrees can rule out a tree."""
        return bool(self._degree.most < min(self.graph.degrees.max(), self._degree.vertices - 1))

    @property
    def _plain(self) -> bool:
        return self.labelled and not self._bounded

    def _direct_search(self) -> DirectSearch:
        vertices, ends = self._degree.vertices, self.graph.ends
        options = ints([vertices, self._degree.most if self._bounded else vertices - 1])
        if vertices <= MAX_POINTS and len(ends) <= BITSET_EDGES:
            return DirectSearch("small_trees", [options, ints([]), ends])
        return DirectSearch("large_trees", [options, ends])

    def _counter(self) -> Counting | str:
        if not self._plain:
            return "counts only labelled trees with no bound on the degrees"
        return Counting(partial(spanning_trees, self._degree.vertices, self.graph.ends))

    def _own_engines(self) -> dict[str, Engine]:
        terms = math.prod(sorted(self.graph.degrees.tolist())[:-1][:64])
        small = terms <= KASAHARA_TERMS and len(self.graph.labels) <= 64
        obstacle = f"takes only graphs of up to 64 vertices and {KASAHARA_TERMS:,} terms"
        expansion = partial(kasahara, self.graph, self._degree.most)
        return {"kasahara": Listing(expansion if small else obstacle)}

    def _numbering(self) -> Numbering:
        if not self._plain:
            return super()._numbering()
        return TreeNumbering(self._problem, self.graph)

    def _sample(self, size: int, rng: random.Random, run: Run) -> Batch:
        if not self._plain:
            return super()._sample(size, rng, run)
        trees = [] if self.reason else wilson(self.graph, size, rng, run)
        return as_batch(trees, len(self.graph.ends))


def kasahara(graph: Graph, max_degree: int, deadline: Deadline) -> Iterator[bytes]:
    """The method of Kasahara, Tezuka, Ling and Kitahashi.

    For every vertex but one, multiply the formal sums of its edges, over GF(2) and with e * e = 0.
    A monomial with a cycle arises once for each way round it, and cancels. The trees are left.
    """
    stars = sorted(([1 << edge for edge in star.tolist()] for star in graph.incident), key=len)
    monomials = {0}
    for star in stars[:-1]:
        product: set[int] = set()
        for edge in star:
            deadline.check()
            product ^= {monomial | edge for monomial in monomials if not monomial & edge}
        monomials = product
    masks = [sum(star) for star in stars if len(star) > max_degree]
    for tree in monomials:
        if all((tree & mask).bit_count() <= max_degree for mask in masks):
            yield bytes(tree >> edge & 1 for edge in range(len(graph.ends)))
