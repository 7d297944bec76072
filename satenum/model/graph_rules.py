"""The vocabulary for classes of graphs, and what each word comes down to."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np

from satenum import _native
from satenum.constraints.builder import Builder
from satenum.constraints.circuit import Circuit
from satenum.constraints.equal_cells import representatives
from satenum.constraints.lazy import Kind, Lazy
from satenum.graphs import patterns
from satenum.model.graph_clauses import clause_size, spell_out
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError, TooLarge
from satenum.support.parameters import SINCE_FIRST_RELEASE, ParameterType, parameters, whole_number

EAGER_LITERALS = 100_000  # A forbidden subgraph whose clauses have more is looked for lazily.

PATTERNS = ParameterType(patterns.pattern_codes, str, "GRAPH", repeated=True)


def rule(default: Any) -> Any:
    return field(default=default, kw_only=True, metadata=SINCE_FIRST_RELEASE)


@dataclass(frozen=True)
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

    min_degree: int | None = rule(None)
    max_degree: int | None = rule(None)
    min_edges: int | None = rule(None)
    max_edges: int | None = rule(None)
    girth: int | None = rule(None)
    bipartite: bool = rule(False)
    planar: bool = rule(False)
    max_clique: int | None = rule(None)
    max_independent: int | None = rule(None)
    min_chromatic: int | None = rule(None)
    max_chromatic: int | None = rule(None)
    connectivity: int | None = rule(None)
    forbid: Annotated[Any, PATTERNS] = rule(())
    forbid_induced: Annotated[Any, PATTERNS] = rule(())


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
class _Ranges:
    """The bounds that the rules give, or plainly imply, for a graph on n vertices."""

    degree: tuple[int, int]
    edges: tuple[int, int]
    colours: tuple[int, int]
    clique: int
    independent: int

    @classmethod
    def of(cls, r: GraphRules, n: int) -> "_Ranges":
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
    found = _Ranges.of(rules, n)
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


def simple_graph(builder: Builder, arcs: Ints) -> Ints:
    """The symmetric matrix with an edge wherever there is an arc in either direction."""
    names = ints(np.arange(builder.variables + 1))
    names[1 : builder.false] = representatives(builder, [], builder.deadline)
    a, b = np.triu_indices(len(arcs), 1)
    pairs = np.column_stack([arcs[a, b], arcs[b, a]])
    same = names[abs(pairs)] * np.sign(pairs)
    if (differ := same[:, 0] != same[:, 1]).any():
        pairs[differ, 0] = builder.any_of(pairs[differ])
    edges = ints(np.full(arcs.shape, builder.false))
    edges[a, b] = edges[b, a] = pairs[:, 0]
    return edges


def state_rules(builder: Builder, edges: Ints, rules: GraphRules) -> None:
    n = len(edges)
    found = _Ranges.of(rules, n)
    if (rules.connectivity or 0) >= max(n, 1) or found.colours[0] > found.colours[1]:
        builder.add(ints([[]]))
        return
    for vertex, row in enumerate(edges):
        builder.add_sum(np.delete(row, vertex), 1, *found.degree)
    builder.add_sum(edges[np.triu_indices(n, 1)], 1, *found.edges)
    circuit = Circuit(builder.gates, builder.free, builder.variables)
    has_free = builder.is_inner or circuit.undetermined[abs(edges)].any()
    for lazy in _lazy_constraints(edges, rules, found):
        is_pattern = lazy.kind is Kind.WITHOUT_SUBGRAPH
        if is_pattern and len(lazy.about) > n:
            continue
        if is_pattern and not lazy.about.any():
            builder.add(ints([[]]))
        elif n > _native.MAX_VERTICES:
            raise InputError(f"the rule that {lazy} takes up to {_native.MAX_VERTICES} vertices")
        elif has_free or (is_pattern and clause_size(lazy) <= EAGER_LITERALS):
            try:
                spell_out(builder, lazy)
            except TooLarge as error:
                raise InputError(f"on free variables, or in there_is_no, {error}") from None
        else:
            builder.lazy.append(lazy)


def _lazy_constraints(edges: Ints, rules: GraphRules, found: _Ranges) -> Iterator[Lazy]:
    """The cheapest come first."""
    n = len(edges)
    forbidden = [patterns.clique(found.clique + 1)] if found.clique < n else []
    forbidden += [-patterns.clique(found.independent + 1)] if found.independent < n else []
    forbidden += map(
        patterns.cycle, range(4, min(rules.girth or 0, n + 1, _native.MAX_VERTICES + 2))
    )
    forbidden += (patterns.from_code(code, False) for code in rules.forbid)
    forbidden += (patterns.from_code(code, True) for code in rules.forbid_induced)
    for pattern in forbidden:
        yield Lazy(Kind.WITHOUT_SUBGRAPH, edges, pattern)
    if rules.planar and n > 4:
        yield Lazy(Kind.PLANAR, edges)
    if 1 < found.colours[1] < n - 1:  # The other cases are those of a forbidden clique.
        yield Lazy(Kind.COLOURABLE, edges, found.colours[1])
    if found.colours[0] > 1:
        yield Lazy(Kind.UNCOLOURABLE, edges, found.colours[0] - 1)
    if rules.connectivity:
        yield Lazy(Kind.WITHOUT_SEPARATOR, edges, rules.connectivity)
