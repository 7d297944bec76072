"""Spanning trees of a graph (Popov, 2015)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any, Self

from satenum import methods
from satenum.encodings.shared.degree_bound import DegreeBound
from satenum.encodings.shared.tree_numbering import TreeNumbering, wilson
from satenum.families import searches
from satenum.families.family import Family
from satenum.formats.readers.graphs import graph_from
from satenum.groups.graphs.graph import Graph, as_graph, from_adjacency, from_incidence
from satenum.model.model import Model
from satenum.objects.kirchhoff import spanning_trees
from satenum.objects.solution import EdgeSet
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, option
from satenum.support.parameters import ParameterType

KASAHARA_TERMS = 1_000_000

GRAPH = ParameterType(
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
        if self.graph.lost_attributes and not self.labelled:
            raise InputError(
                f"the graph has the attributes {self.graph.lost_attributes:.200}, which its "
                f"symmetries would not keep; say {option('attributes', 'none')} if they do not "
                "matter"
            )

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

    def further_methods(self) -> Iterator[methods.Method]:
        graph, (vertices, _), most = self.graph, self._degree, self._degree.most
        max_degree = most if self._bounded else vertices - 1
        yield searches.spanning_trees(vertices=vertices, edges=graph.ends, max_degree=max_degree)

        plain = self.labelled and not self._bounded
        obstacle = None if plain else "counts only labelled trees with no bound on the degrees"
        yield methods.Formula(partial(spanning_trees, vertices, graph.ends), obstacle=obstacle)
        yield methods.Sampler(partial(wilson, graph), obstacle=obstacle)
        if plain:
            numbering = TreeNumbering(graph)
            yield methods.Ranking(numbering.unrank, numbering.rank, numbering.path)

        terms = math.prod(sorted(graph.degrees.tolist())[:-1][:64])
        small = terms <= KASAHARA_TERMS and vertices <= 64
        obstacle = f"takes only graphs of up to 64 vertices and {KASAHARA_TERMS:,} terms"
        expansion = partial(kasahara, graph, most)
        yield methods.Listing("kasahara", expansion, obstacle=None if small else obstacle)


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
