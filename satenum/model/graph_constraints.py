"""The constraints that the rules for a class of graphs come down to."""

from collections.abc import Iterator

import numpy as np

from satenum import _native
from satenum.groups.graphs import patterns
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.circuit import Circuit
from satenum.model.constraints.colouring import Colourable, Uncolourable
from satenum.model.constraints.connectivity import WithoutSeparator
from satenum.model.constraints.equal_cells import representatives
from satenum.model.constraints.large_cliques import WithoutClique
from satenum.model.constraints.lazy import GraphRule
from satenum.model.constraints.planarity import Planar
from satenum.model.constraints.subgraphs import WithoutSubgraph
from satenum.model.graph_rules import GraphRules, Ranges
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError, TooLarge

EAGER_LITERALS = 100_000  # A forbidden subgraph whose clauses have more is looked for lazily.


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
    found = Ranges.of(rules, n)
    if (rules.connectivity or 0) >= max(n, 1) or found.colours[0] > found.colours[1]:
        builder.add(ints([[]]))
        return
    for vertex, row in enumerate(edges):
        builder.add_sum(np.delete(row, vertex), 1, *found.degree)
    builder.add_sum(edges[np.triu_indices(n, 1)], 1, *found.edges)
    circuit = Circuit(builder.gates, builder.free, builder.variables)
    has_free = builder.is_inner or circuit.undetermined[abs(edges)].any()

    def state(rule: GraphRule, is_small: bool = False) -> None:
        if n > _native.MAX_VERTICES:
            raise InputError(
                f"the rule that {rule.claim} takes up to {_native.MAX_VERTICES} vertices"
            )
        if not has_free and not is_small:
            builder.require(rule)
            return
        try:
            rule.spell_out(builder)
        except TooLarge as error:
            raise InputError(f"on free variables, or in there_is_no, {error}") from None

    # The cheapest tests come first.
    for pattern in _forbidden_patterns(n, rules, found):
        if len(pattern) <= n and not pattern.any():
            builder.add(ints([[]]))
        elif n > _native.MAX_VERTICES and not has_free and _is_uniform(pattern):
            builder.require(WithoutClique(edges, pattern))
        elif len(pattern) <= n:
            rule = WithoutSubgraph(edges, pattern)
            state(rule, is_small=n <= _native.MAX_VERTICES and rule.clause_size <= EAGER_LITERALS)
    if rules.planar and n > 4:
        state(Planar(edges))
    if 1 < found.colours[1] < n - 1:  # The other cases are those of a forbidden clique.
        state(Colourable(edges, found.colours[1]))
    if found.colours[0] > 1:
        state(Uncolourable(edges, found.colours[0] - 1))
    if rules.connectivity:
        state(WithoutSeparator(edges, rules.connectivity))


def _is_uniform(pattern: Ints) -> bool:
    """Whether it is a clique or an independent set."""
    return len(np.unique(pattern[~np.eye(len(pattern), dtype=bool)])) == 1


def _forbidden_patterns(n: int, rules: GraphRules, found: Ranges) -> Iterator[Ints]:
    if found.clique < n:
        yield patterns.clique(found.clique + 1)
    if found.independent < n:
        yield -patterns.clique(found.independent + 1)
    yield from map(patterns.cycle, range(4, min(rules.girth or 0, n + 1, _native.MAX_VERTICES + 2)))
    yield from (patterns.from_code(code, False) for code in rules.forbid)
    yield from (patterns.from_code(code, True) for code in rules.forbid_induced)
