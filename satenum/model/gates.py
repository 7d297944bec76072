"""Gates and clauses, one at a time. Equal gates are made once. The builder gets them in blocks."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

import numpy as np

from satenum.model.constraints.builder import Builder
from satenum.model.constraints.circuit import Gates, Thresholds
from satenum.model.constraints.sums import Sum
from satenum.support.arrays import ints

CHARGED_AT_ONCE = 10_000


class SharedGates:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.false = builder.false
        self._known: dict[Hashable, int] = {}
        self._depths: dict[int, int] = {}  # of the gates that the builder has not been given yet
        self._blocks: dict[tuple[int, int], list[tuple[int, ...]]] = defaultdict(list)
        self._owed = 0  # literals that have not been counted against the limit yet
        self._clauses: dict[int, list[tuple[int, ...]]] = defaultdict(list)

    def all_of(self, literals: Iterable[int]) -> int:
        inputs, false = dict.fromkeys(literals), self.false
        inputs.pop(-false, None)
        if len(inputs) < 2:
            return next(iter(inputs), -false)
        if (gate := self._known.get(key := frozenset(inputs))) is not None:
            return gate
        depths, depth = self._depths, 0
        for literal in inputs:
            if literal == false or -literal in key:
                return false
            if abs(literal) > false:
                depth = max(depth, depths.get(abs(literal), 0))
        self.builder.variables = self._known[key] = gate = self.builder.variables + 1
        depths[gate] = depth + 1
        self._blocks[depth, len(key)].append((gate, *inputs))
        self._owed += 3 * len(key) + 1
        if self._owed > CHARGED_AT_ONCE:
            self._charge()
        return gate

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of([-literal for literal in literals])

    def reaches(self, total: Sum) -> int:
        """A literal which says that the sum reaches its lower bound."""
        terms = zip(total.literals.tolist(), total.weights.tolist(), strict=True)
        if (gate := self._known.get(key := (total.low, frozenset(terms)))) is None:
            self._hand_over_gates()
            builder = self.builder
            if builder.is_inner:  # The problem of a block of there_is_no is in clauses alone.
                gate = int(total.bounds_hold(builder)[0])
            else:
                builder.charge(2 * len(total.literals) + 2)
                bound = Thresholds(total.weights[None], np.array([total.low]), total.runs)
                builder.gates.append(Gates(builder.fresh(1), total.literals[None], False, bound))
                gate = builder.variables
            self._known[key] = gate
        return gate

    def clause(self, literals: Iterable[int]) -> None:
        kept = dict.fromkeys(literals)
        kept.pop(self.false, None)
        if -self.false not in kept:
            self._clauses[len(kept)].append(tuple(kept))

    def hand_over(self) -> None:
        self._hand_over_gates()
        clauses, self._clauses = self._clauses, defaultdict(list)
        for rows in clauses.values():
            self.builder.add(ints(rows))

    def _charge(self) -> None:
        owed, self._owed = self._owed, 0
        self.builder.charge(owed)

    def _hand_over_gates(self) -> None:
        self._charge()
        for _, rows in sorted(self._blocks.items()):
            block = ints(rows)
            self.builder.gates.append(Gates(ints(block[:, 0].copy()), ints(block[:, 1:].copy())))
        self._blocks.clear()
        self._depths.clear()
