"""A graph as a file lists it, with all that the file says of its vertices and edges."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np

from satenum.support.arrays import Ints

MOST_PARALLEL = 99  # edges, for which one entry of a matrix may stand


class Listed(NamedTuple):
    vertices: list[Any]
    edges: list[tuple[Any, ...]]
    directed: bool | None = False  # None if the format leaves that to the reader
    repeats: str | None = None  # what the format itself says of repeated edges
    # By the name of an attribute: its value at each vertex or edge, with None where there is none.
    vertex_values: Mapping[str, Sequence[Any]] = {}
    edge_values: Mapping[str, Sequence[Any]] = {}
    is_matrix: bool = False  # whether the weights are entries, which could count parallel edges
    has_each_row: bool = False  # whether the file has a row for each vertex, and so shows its end

    def with_attributes(
        self, of_vertices: Iterable[Mapping[str, Any]], of_edges: Iterable[Mapping[str, Any]]
    ) -> "Listed":
        """From a dictionary for each vertex, and one for each edge."""
        return self._replace(vertex_values=_by_name(of_vertices), edge_values=_by_name(of_edges))

    def ends(self) -> Ints:
        """For each edge, the places of its two ends among the vertices."""
        places = chain.from_iterable(self.edges)
        if self.vertices != list(range(len(self.vertices))):
            places = chain(map(dict(zip(self.vertices, count())).__getitem__, places))
        return np.fromiter(places, np.int32, 2 * len(self.edges)).reshape(-1, 2)

    def with_edges(self, places: Sequence[int]) -> "Listed":
        values = {name: [own[i] for i in places] for name, own in self.edge_values.items()}
        return self._replace(edges=[self.edges[i] for i in places], edge_values=values)

    def with_numbers(self) -> "Listed":
        """The labels as integers, if all of them are."""
        if not all(re.fullmatch("0|-?[1-9][0-9]{0,98}", label) for label in self.vertices):
            return self
        order = sorted(range(len(self.vertices)), key=lambda place: int(self.vertices[place]))
        return self._replace(
            vertices=[int(self.vertices[place]) for place in order],
            edges=[(int(a), int(b)) for a, b in self.edges],
            vertex_values={n: [own[i] for i in order] for n, own in self.vertex_values.items()},
        )

    def undirected_if_symmetric(self) -> "Listed":
        """If each arc has its reverse, with the same attributes, the two are one edge."""
        values = [list(map(repr, own)) for own in self.edge_values.values()]
        backwards = [arc[::-1] for arc in self.edges]
        if Counter(zip(self.edges, *values, strict=True)) != Counter(
            zip(backwards, *values, strict=True)
        ):
            return self
        number = {vertex: place for place, vertex in enumerate(self.vertices)}
        forwards = [place for place, (a, b) in enumerate(self.edges) if number[a] <= number[b]]
        return self.with_edges(forwards)._replace(directed=False, repeats=self.repeats or "keep")


def _by_name(records: Iterable[Mapping[str, Any]]) -> dict[str, list[Any]]:
    records = list(records)
    names = dict.fromkeys(name for record in records for name in record)
    return {str(name): [record.get(name) for record in records] for name in names}
