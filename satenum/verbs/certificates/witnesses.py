"""Whether a learnt clause follows from a lazy constraint, by its witness and in plain Python."""

from collections import defaultdict
from itertools import combinations

from satenum.constraints.lazy import Kind, Lazy
from satenum.solvers.counter_witness import inner_problem
from satenum.support.deadline import Deadline

Adjacency = dict[int, set[int]]


class WitnessCheck:
    def __init__(self, lazy: Lazy, false: int) -> None:
        self.lazy = lazy
        self._false = false
        self._edge = lazy.literals.tolist()
        if lazy.kind is Kind.WITHOUT_WITNESS:
            outer, _, blocks = inner_problem(lazy, Deadline())
            self._outer = outer.tolist()
            self._inner = [clause for block in blocks for clause in block.tolist()]

    def justifies(self, witness: list[int], clause: list[int]) -> bool:
        """Whether it shows that every vector which fails the clause breaks the constraint."""
        known = {-self._false, *(-literal for literal in clause)}
        if any(type(number) is not int or number < 0 for number in witness):
            return False
        if self.lazy.kind is Kind.WITHOUT_WITNESS:
            true = {number for number, literal in enumerate(self._outer, 2) if literal in known}
            true |= {number for number in witness if number > len(self._outer) + 1}
            return all(any((abs(x) in true) == (x > 0) for x in each) for each in self._inner)
        edge, about = self._edge, self.lazy.about
        pairs = list(combinations(range(len(witness)), 2))
        match self.lazy.kind:
            case Kind.WITHOUT_SUBGRAPH:  # The witness is the image of each vertex of the pattern.
                needed = (about[a, b] * edge[witness[a]][witness[b]] for a, b in pairs)
                distinct = len(set(witness)) == len(witness) == len(about)
                return distinct and known.issuperset(filter(None, needed))
            case Kind.UNCOLOURABLE:  # It is the colour of each vertex.
                absent = (-edge[a][b] for a, b in pairs if witness[a] == witness[b])
                fits = len(witness) == len(edge) and max(witness) < about
                return fits and known.issuperset(absent)
            case Kind.WITHOUT_SEPARATOR:  # It is each vertex's side, or 0 in the separator.
                absent = (-edge[a][b] for a, b in pairs if witness[a] * witness[b] == 2)
                fits = len(witness) == len(edge) and set(witness) - {0} == {1, 2}
                return fits and witness.count(0) < about and known.issuperset(absent)
        graph: Adjacency = defaultdict(set)  # It is the ends of some edges.
        for a, b in zip(witness[::2], witness[1::2], strict=True):
            if a == b or edge[a][b] not in known:
                return False
            graph[a].add(b)
            graph[b].add(a)
        if self.lazy.kind is Kind.PLANAR:
            return _is_kuratowski_subdivision(graph)
        return not _can_be_coloured(graph, about, {})


def _is_kuratowski_subdivision(graph: Adjacency) -> bool:
    for vertex in [vertex for vertex in graph if len(graph[vertex]) == 2]:
        a, b = graph.pop(vertex)
        if b in graph[a]:
            return False
        graph[a] ^= {vertex, b}
        graph[b] ^= {vertex, a}
    degrees, sides = [*map(len, graph.values())], set(map(frozenset, graph.values()))
    return degrees == [4] * 5 or (degrees == [3] * 6 and len(sides) == 2)


def _can_be_coloured(graph: Adjacency, colours: int, chosen: dict[int, int]) -> bool:
    barred = {v: {chosen[w] for w in graph[v] if w in chosen} for v in graph if v not in chosen}
    if not barred:
        return True
    vertex = max(barred, key=lambda v: len(barred[v]))
    open_ = set(range(min(colours, len(set(chosen.values())) + 1))) - barred[vertex]
    return any(_can_be_coloured(graph, colours, chosen | {vertex: colour}) for colour in open_)
