"""Lazy constraints on a graph, written out as clauses for where nothing can be lazy."""

from itertools import combinations

import numpy as np

from satenum.constraints.builder import Builder
from satenum.constraints.lazy import Kind, Lazy
from satenum.graphs import patterns
from satenum.support.arrays import Ints, ints
from satenum.support.errors import TooLarge


def spell_out(builder: Builder, lazy: Lazy) -> None:
    """A colouring takes free variables. All else that it adds is determined by the edges."""
    edges, n = lazy.literals, len(lazy.literals)
    if lazy.kind is Kind.WITHOUT_SUBGRAPH:
        builder.expect(clause_size(lazy))
        for block in patterns.clauses_against(lazy.about, edges):
            builder.add(block[(block != -builder.false).all(axis=1)])
    elif lazy.kind is Kind.COLOURABLE:
        colours, (a, b) = builder.add_free(n * lazy.about).reshape(n, -1), np.triu_indices(n, 1)
        builder.add(colours)
        for has in colours.T:
            builder.add(-np.column_stack([edges[a, b], has[a], has[b]]))
    elif lazy.kind is Kind.WITHOUT_SEPARATOR:
        for kept in combinations(range(n), n - lazy.about + 1):
            ends = ints(np.transpose(np.triu_indices(len(kept), 1)))
            require_connected(builder, len(kept), ends, edges[*ints(kept)[ends].T])
    else:
        raise TooLarge(f"the constraint that {lazy} cannot be written as clauses")


def clause_size(lazy: Lazy) -> int:
    """The literals of the clauses against a forbidden subgraph."""
    return patterns.copy_count(lazy.about, len(lazy.literals)) * int(abs(lazy.about).sum()) // 2


def require_connected(builder: Builder, vertices: int, ends: Ints, literals: Ints) -> None:
    """Define which vertices lie within 1, 2, ... edges of vertex 0, and require all in the end."""
    sources, targets = np.concatenate([ends, ends[:, ::-1]]).T
    edges = np.tile(literals, 2)
    near = np.full(vertices, builder.false, dtype=np.int32)
    near[0] *= -1
    for _ in range(vertices - 1):
        arrives = builder.both(near[sources], edges)
        ways = (np.append(arrives[targets == vertex], was) for vertex, was in enumerate(near))
        near = np.concatenate([builder.any_of([each]) for each in ways])
    builder.add(near[:, None])
