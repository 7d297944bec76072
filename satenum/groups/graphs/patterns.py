"""Small graphs that a larger one must not contain.

A pattern is a symmetric matrix with 1 for an edge, -1 for a non-edge and 0 for a pair that may be
either.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, combinations
from typing import Any

import numpy as np

from satenum import _native
from satenum.groups.graphs import graph6
from satenum.groups.graphs.automorphisms import GraphGroup, automorphisms
from satenum.groups.graphs.graph import as_graph
from satenum.groups.permutations import least_in_orbit, orbit, swap_and_cycle
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.labels import leading
from satenum.support.parameters import MAX_ITEMS, shown


def pattern_codes(name: str, given: Any) -> tuple[str, ...]:
    """The graph6 of one graph or of several, each as NetworkX has it, in graph6 or as its edges."""

    def is_edge(item: Any) -> bool:
        pair = isinstance(item, tuple | list | np.ndarray) and len(item) == 2
        return pair and all(isinstance(end, str) or not isinstance(end, Iterable) for end in item)

    single = isinstance(given, str) or hasattr(given, "is_directed")
    items = [given] if single else leading(() if given is None else given, MAX_ITEMS + 1)
    if items is None or len(items) > MAX_ITEMS:
        raise InputError(f"{name} must be a list of up to {MAX_ITEMS:,} graphs, not {shown(given)}")
    codes = []
    for item in [items] if items and all(map(is_edge, items)) else items:
        try:
            codes.append(_code(item))
        except InputError as error:
            raise InputError(f"{name} cannot take {shown(item)}: {error}") from None
    return tuple(dict.fromkeys(codes))


def _code(given: Any) -> str:
    if isinstance(given, str):
        size, edges = graph6.decode(given.strip().removeprefix(">>graph6<<"))
    else:
        graph = as_graph(given)
        size, edges = len(graph.labels), graph.ends
        if graph.loops or any(len(edge) > 2 for edge in graph.edges):
            raise InputError("it has loops or parallel edges")
    if size > _native.MAX_VERTICES:
        raise InputError(f"it is past the limit of {_native.MAX_VERTICES} vertices")
    return graph6.encode(size, edges)


def from_code(code: str, induced: bool) -> Ints:
    size, edges = graph6.decode(code)
    pattern = -clique(size) * induced
    pattern[edges, edges[:, ::-1]] = 1
    return pattern


def clique(size: int) -> Ints:
    return ints(1 - np.eye(size))


def cycle(size: int) -> Ints:
    forward = np.roll(np.eye(size), 1, axis=1)
    return ints(forward + forward.T)


def _group(pattern: Ints) -> GraphGroup:
    pairs = ints(np.argwhere(np.triu(pattern)))
    labels = pattern[pairs[:, 0], pairs[:, 1]] + 1
    return automorphisms(np.zeros(len(pattern)), pairs, labels, labels, Deadline.in_force())


def copy_count(pattern: Ints, n: int) -> int:
    """In the complete graph on n vertices."""
    return math.perm(n, len(pattern)) // math.prod(_group(pattern).factors)


def clauses_against(pattern: Ints, edges: Ints) -> Iterator[Ints]:
    """A clause against each copy, given the symmetric matrix of a graph's literals."""
    size = len(pattern)
    subsets = np.fromiter(chain.from_iterable(combinations(range(len(edges)), size)), np.int32)
    subsets = subsets.reshape(-1, size)
    moves = [np.ix_(move, move) for move in swap_and_cycle(size)]
    for relabelled in orbit([pattern], lambda known: (known[move] for move in moves)):
        a, b = np.nonzero(np.triu(relabelled))
        yield -relabelled[a, b] * edges[subsets[:, a], subsets[:, b]]


def matching_orders(pattern: Ints) -> Ints:
    """What native/lazy/subgraph.c takes: an order of the vertices for each orbit of first pairs."""
    size = len(pattern)
    on_pairs = [(size * move[:, None] + move).ravel() for move in _group(pattern).generators()]
    leader = least_in_orbit(ints(on_pairs).reshape(len(on_pairs), pattern.size))
    firsts = (pair for pair in np.flatnonzero(pattern).tolist() if leader[pair] == pair)
    return ints([x for pair in firsts for x in _matching_order(pattern, *divmod(pair, size))])


def _matching_order(pattern: Ints, a: int, b: int) -> Iterator[int]:
    """It starts with a and b. Next always comes the vertex with most ties to the earlier ones.

    Where a pattern has both edges and non-edges, the rarer of the two is the stronger tie.

    Twins are vertices that the pattern cannot tell apart. Their images are required to ascend, so
    that each copy is found once and not once for each exchange of twins.
    """

    def are_twins(u: int, v: int) -> bool:
        return not np.delete(pattern[u] != pattern[v], [u, v]).any()

    order, rarer = [a, b], 1 if pattern.sum() <= 0 else -1
    while len(order) < len(pattern):
        ties = (abs(pattern) + (pattern == rarer))[:, order].sum(axis=1)
        ties[order] = -1
        order.append(int(ties.argmax()))
    for place, vertex in enumerate(order):
        earlier = range(0 if place == 1 else 2, place)
        twin = max((other for other in earlier if are_twins(vertex, order[other])), default=-1)
        yield from (vertex, twin, *pattern[vertex, order].tolist())
