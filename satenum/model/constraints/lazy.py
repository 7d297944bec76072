"""Constraints that have too many clauses to be written down. native/lazy/ tests them as it goes."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from satenum.model.constraints.base import (
    Constraint,
    Constraints,
    Enforcement,
    EngineInput,
    Images,
    Record,
    Renaming,
    Stating,
)
from satenum.model.constraints.circuit import YES, Assignment
from satenum.support.arrays import Ints, distinct, ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline
from satenum.support.digest import Hashes, mix
from satenum.support.errors import TooLarge


class Lazy(Constraint):
    """A constraint with a native test, which the searches call on partial vectors too."""

    enforcement = Enforcement.LAZY
    rank = 4

    name: ClassVar[str]
    """How native/lazy/ and certificates know the kind."""

    claim: ClassVar[str]
    """What it says, in words that can follow "the constraint that"."""

    survives_isolation = False
    """True if it is about a graph, which still obeys it when any vertex loses all its edges."""

    has_witness = True
    """Whether a line of a certificate names the constraint, and gives a witness for its clause."""

    def __init__(self, literals: Ints) -> None:
        self.literals = literals
        self._arguments: Arguments | None = None

    @abstractmethod
    def settings(self, deadline: Deadline) -> Arguments:
        """What its native test takes besides the `literals`."""

    @abstractmethod
    def is_witness(self, witness: list[int], known: set[int]) -> bool:
        """Whether the witness shows that it is broken wherever the `known` literals are true."""

    def native_arguments(self, deadline: Deadline) -> Arguments:
        if self._arguments is None:
            given = {"kind": self.name, "literals": ints(self.literals)}
            self._arguments = given | self.settings(deadline)
        return self._arguments

    def literals_read(self) -> Ints:
        return self.literals.ravel()

    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        truth = values.truth[1 : values.circuit.variables + 1] == YES
        given = named(false=len(values.cells) + 1, truth=truth)
        found = compute("lazy", given | {"lazy": [self.native_arguments(deadline)]}, deadline)
        return found[1:] if len(found) else None

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        return f"the constraint that {self.claim}"

    def spell_out(self, builder: Stating) -> None:
        raise TooLarge(f"the constraint that {self.claim} cannot be written as clauses")

    def to_native(self, target: EngineInput) -> None:
        target.lazy.append(self)

    to_sat = to_native

    def to_cpsat(self, target: EngineInput) -> None:
        if self.enforcement is Enforcement.LAZY_OR_EAGER:
            self.spell_out(target)

    def reason_for(self, clause: list[int]) -> str:
        """The `why` of the line of a certificate that holds a clause from its native test."""
        return self.name

    def justifies(self, record: Record, model: Constraints) -> bool:
        witness, clause = record.get("witness", []), record["clause"]
        if any(type(number) is not int or number < 0 for number in witness):
            return False
        known = {-model.false, *(-literal for literal in clause)}
        return record["why"] == self.reason_for(clause) and self.is_witness(witness, known)


def are_moved_onto_each_other(
    rule: Lazy, images: Images, key: Callable[[Any, Hashes, Deadline], Hashable]
) -> bool:
    """Whether the model also states the image of a rule under each generator.

    Two rules of one kind say the same if they have the same `key`.
    """
    stated, *moved = images.literal_hashes
    own = key(rule, stated, images.deadline)
    if not (wanted := {key(rule, hashes, images.deadline) for hashes in moved} - {own}):
        return True
    alike = (other for other in images.conditions if type(other) is type(rule))
    return wanted <= {key(other, stated, images.deadline) for other in alike}


class GraphRule(Lazy):
    """A property of a simple graph. Its literals are the symmetric adjacency matrix.

    The `parameter` is a bound, or a pattern that the graph must not have.
    """

    def __init__(self, edges: Ints, parameter: Any = 0) -> None:
        super().__init__(edges)
        self.parameter = parameter

    def settings(self, deadline: Deadline) -> Arguments:
        return named(n=len(self.literals), bound=self.parameter)

    def renamed(self, rename: Renaming) -> Self:
        return type(self)(rename(self.literals), self.parameter)

    def is_preserved(self, images: Images) -> bool:
        return are_moved_onto_each_other(self, images, GraphRule._graph_key)

    def _graph_key(self, hashes: Hashes, deadline: Deadline) -> tuple[bytes, bytes]:
        """What is equal for two rules if one is the other with its vertices renamed.

        A graph whose edges have different literals is known by the set of its stars. Any other,
        such as a circulant, is put in canonical form with its literals as colours.
        """
        from satenum.groups.graphs.coloured import Coloured

        entries, n = hashes[self.literals], len(self.literals)
        edges = np.where(entries == entries[0, 0], 0, mix(entries))  # The diagonal is false.
        if 2 * len(distinct(edges[edges > 0])) == np.count_nonzero(edges):
            key = np.sort(edges.sum(axis=1)).tobytes()
        else:
            ends = np.argwhere(np.triu(edges))
            arcs = np.column_stack([n + np.arange(len(ends)).repeat(2), ends.ravel()])
            colours = [0] * n + edges[tuple(ends.T)].tolist()
            key = Coloured(colours, ints(arcs)).certificate(deadline)
        return ints(self.parameter).tobytes(), key

    def digest(self, with_source: bool) -> bytes:
        parameter = np.ravel(self.parameter).tolist()
        return repr((self.name.upper(), self.literals.tolist(), parameter)).encode()

    @cached_property
    def _edge(self) -> list[list[int]]:
        return list(self.literals.tolist())

    def _known_subgraph(self, ends: list[int], known: set[int]) -> dict[int, set[int]] | None:
        """The neighbours in the graph that a witness lists edge by edge, if all are known edges."""
        graph: dict[int, set[int]] = defaultdict(set)
        for a, b in zip(ends[::2], ends[1::2], strict=True):
            if a == b or self._edge[a][b] not in known:
                return None
            graph[a].add(b)
            graph[b].add(a)
        return graph
