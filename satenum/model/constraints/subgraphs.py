"""Forbidden subgraphs."""

from itertools import combinations

from satenum.groups.graphs import patterns
from satenum.model.constraints.base import Stating
from satenum.model.constraints.lazy import GraphRule
from satenum.support.arrays import Ints
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline


class WithoutSubgraph(GraphRule):
    """The parameter is a pattern: a matrix with 1 for an edge, -1 for a non-edge, 0 for either."""

    name = "without_subgraph"
    claim = "the graph has no forbidden subgraph"

    def __init__(self, edges: Ints, pattern: Ints) -> None:
        super().__init__(edges, pattern)
        self.survives_isolation = bool((pattern > 0).any(axis=1).all())

    @property
    def clause_size(self) -> int:
        """The number of literals in the clauses that `spell_out` would state."""
        copies = patterns.copy_count(self.parameter, len(self.literals))
        return copies * int(abs(self.parameter).sum()) // 2

    def settings(self, deadline: Deadline) -> Arguments:
        orders = patterns.matching_orders(self.parameter)
        return named(n=len(self.literals), size=len(self.parameter), orders=orders)

    def spell_out(self, builder: Stating) -> None:
        builder.expect(self.clause_size)
        for block in patterns.clauses_against(self.parameter, self.literals):
            builder.add(block[(block != -builder.false).all(axis=1)])

    def is_witness(self, witness: list[int], known: set[int]) -> bool:
        """The witness is the image of each vertex of the pattern."""
        pattern, pairs = self.parameter, combinations(range(len(witness)), 2)
        needed = (pattern[a, b] * self._edge[witness[a]][witness[b]] for a, b in pairs)
        distinct = len(set(witness)) == len(witness) == len(pattern)
        return distinct and known.issuperset(filter(None, needed))
