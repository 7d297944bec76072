"""The vocabulary for classes of graphs, and the bounds that follow from it."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from satenum.groups.graphs import patterns
from satenum.support.errors import InputError
from satenum.support.parameters import ParameterType, parameters, whole_number

PATTERNS = ParameterType(patterns.pattern_codes, str, "GRAPH", repeated=True)


@dataclass(frozen=True, kw_only=True)
class GraphRules:
    """What a simple graph must be like.

    min_degree: the fewest edges at a vertex
    max_degree: the most edges at a vertex
    min_edges: the fewest edges
    max_edges: the most edges
    girth: no cycle is shorter than this
    bipartite: only those with no odd cycle
    planar: only those that can be drawn without a crossing
    max_clique: the most vertices that are all joined
    max_independent: the most vertices of which none are joined
    min_chromatic: the fewest colours that it needs
    max_chromatic: the most colours that it needs
    connectivity: it has more vertices than this, and stays connected without any fewer
    forbid: a graph that must be no subgraph, in graph6 or a file
    forbid_induced: the same for an induced subgraph
    """

    min_degree: int | None = None
    max_degree: int | None = None
    min_edges: int | None = None
    max_edges: int | None = None
    girth: int | None = None
    bipartite: bool = False
    planar: bool = False
    max_clique: int | None = None
    max_independent: int | None = None
    min_chromatic: int | None = None
    max_chromatic: int | None = None
    connectivity: int | None = None
    forbid: Annotated[Any, PATTERNS] = ()
    forbid_induced: Annotated[Any, PATTERNS] = ()


def checked_rules(given: dict[str, Any]) -> GraphRules:
    known = {parameter.name: parameter for parameter in parameters(GraphRules)}
    values = {}
    for name, value in given.items():
        if name not in known:
            raise InputError(f"{name} is no rule for a graph; those are {', '.join(known)}")
        if value is not None:
            values[name] = known[name].kind.check(name, value)
            if known[name].optional:
                whole_number(name, value, least=0)
    return GraphRules(**values)


def _at_most(*bounds: int | None) -> int:
    return min(bound for bound in bounds if bound is not None)


@dataclass(frozen=True)
class Ranges:
    """The bounds that the rules give, or plainly imply, for a graph on n vertices."""

    degree: tuple[int, int]
    edges: tuple[int, int]
    colours: tuple[int, int]
    clique: int
    independent: int

    @classmethod
    def of(cls, r: GraphRules, n: int) -> "Ranges":
        colours = _at_most(n, r.max_chromatic, 2 if r.bipartite else None)
        clique = _at_most(colours, r.max_clique, 2 if (r.girth or 0) > 3 else None)
        independent = _at_most(n, r.max_independent)
        # The neighbours of a vertex have smaller cliques, and the others smaller independent sets.
        # So the bound of Erdos and Szekeres on Ramsey numbers limits how many there are.
        near, far = (math.comb(max(clique + independent - 1, 0), k) for k in (independent, clique))
        low = max(r.min_degree or 0, r.connectivity or 0, n - far if clique and independent else 0)
        high = _at_most(max(n - 1, 0), r.max_degree, max(near - 1, 0))
        edges = _at_most(math.comb(n, 2), r.max_edges, 3 * n - 6 if r.planar and n > 2 else None)
        return cls(
            (low, high),
            (r.min_edges or 0, edges),
            (r.min_chromatic or 0, colours),
            clique,
            independent,
        )


def impossibility(rules: GraphRules, n: int) -> str | None:
    """Why no graph on n vertices obeys the rules, where that is plain."""
    found = Ranges.of(rules, n)
    (low, high), (fewest, most) = found.degree, found.edges
    if rules.connectivity and rules.connectivity >= n:
        return f"connectivity {rules.connectivity} needs more vertices than that"
    if n and not (found.clique and found.independent):
        return "a single vertex needs a colour, and is both a clique and an independent set"
    if n and low > high:
        return f"the degrees would have to be at least {low} and at most {high}"
    if n and low == high and n * low % 2:
        return f"{n} vertices of degree {low} would have an odd sum of degrees"
    if (fewest := max(fewest, -(-n * low // 2))) > (most := min(most, n * high // 2)):
        return f"the number of edges would have to be at least {fewest} and at most {most}"
    if found.colours[0] > (most := _at_most(found.colours[1], high + 1, 4 if rules.planar else n)):
        return (
            f"the chromatic number would have to be at least {found.colours[0]} and at most {most}"
        )
    return None
