"""Finding elements that the laws name alike, as a Python loop over all of them does.

The group keeps each element that a law names. If the laws say the same of two, the family most
likely meant them to change places, and would count each structure several times.
"""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from satenum.groups.graphs.coloured import Coloured
from satenum.groups.signature import TRUTH
from satenum.model.laws.formulas import Among, Applied, Counted, Element, Equal, Node, Variable
from satenum.support.arrays import ints
from satenum.support.deadline import Deadline
from satenum.support.errors import NotInvariant

NAMED_ALIKE = (
    "the laws name the elements {} and {} alike, as a Python loop does. The group keeps each "
    "element that is named, so isomorphic structures would count apart. Use a variable: "
    "x, = S.variables(1), and then op(x, x) == x. A special element can be a constant, "
    "model.operation(to=S). If the named elements are meant to stay in place, write "
    "`invariant = True` in the class"
)


def refuse_elements_named_alike(laws: Iterable[Node], deadline: Deadline) -> None:
    """The laws become a coloured graph, whose automorphisms must fix every named element."""
    graph = _Graph()
    for law in dict.fromkeys(laws):
        graph.add_law(law)
    named = {vertex: element for element, vertex in graph.elements.items()}
    arcs = ints(np.reshape(list(graph.arcs), (-1, 2)))
    for move in Coloured(graph.colours, arcs).group(deadline).generators():
        for vertex, element in named.items():
            if move[vertex] != vertex:
                pair = sorted([element.value, named[move[vertex]].value])
                raise NotInvariant(NAMED_ALIKE.format(*pair))


class _Graph:
    """A vertex for each symbol of each law. All laws share the vertex of an element."""

    def __init__(self) -> None:
        self.colours: list[Hashable] = []
        self.arcs: set[tuple[int, int]] = set()
        self.elements: dict[Element, int] = {}
        self._seen: set[Any] = set()

    def add_law(self, law: Node) -> None:
        """A law that is stated twice must not tell its elements from the others."""
        names = any(isinstance(node, Element) and node.set != TRUTH for node in law.nodes())
        if names and (key := _spelling(law, {})) not in self._seen:
            self._seen.add(key)
            self._add(law, {})

    def _add(self, node: Node, variables: dict[Variable, int]) -> int:
        if isinstance(node, Variable) or (isinstance(node, Element) and node.set != TRUTH):
            shared: dict[Any, int] = variables if isinstance(node, Variable) else self.elements
            if node not in shared:
                shared[node] = self._vertex((type(node).__name__, node.set))
            return shared[node]
        vertex = self._vertex(_symbol(node))
        bound = node.variables if isinstance(node, Counted) else ()
        for place, child in enumerate((*node.children, *bound)):
            link = self._vertex(place if isinstance(node, Applied) else None)
            self.arcs |= {(vertex, link), (link, self._add(child, variables))}
        return vertex

    def _vertex(self, colour: Hashable) -> int:
        self.colours.append(colour)
        return len(self.colours) - 1


def _symbol(node: Node) -> Hashable:
    """The node without its children."""
    match node:
        case Applied():
            return replace(node, arguments=())
        case Equal():
            return Equal, node.negated
        case Among() | Counted():
            return type(node).__name__, node.low, node.high, node.negated
    return node


def _spelling(node: Node, numbers: dict[Variable, int]) -> Hashable:
    """The same for two laws that differ only in the names of variables or the order of parts."""
    if isinstance(node, Variable):
        return numbers.setdefault(node, len(numbers))
    bound = node.variables if isinstance(node, Counted) else ()
    parts = [_spelling(child, numbers) for child in (*node.children, *bound)]
    return _symbol(node), tuple(parts if isinstance(node, Applied) else sorted(parts, key=repr))
