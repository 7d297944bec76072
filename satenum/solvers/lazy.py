"""A model's lazy constraints and Python checks: for the native searches, and for whole vectors."""

from functools import cached_property

import numpy as np

from satenum.constraints.circuit import Circuit
from satenum.constraints.constraints import Constraints
from satenum.constraints.lazy import Kind, Lazy
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.computing import compute
from satenum.support.deadline import Deadline


def native_arguments(model: Constraints, deadline: Deadline, with_checks: bool) -> list[Ints]:
    """What native/lazy/lazy.h takes: the shape, the lazy constraints and the hereditary checks."""
    found = [packed_for_native(lazy, deadline) for lazy in (*_shape(model), *model.lazy)]
    if with_checks and any(check.hereditary for check in model.checks):
        found.append(
            _packed(Kind.HEREDITARY_CHECK, model.cells * (-1 if model.complemented else 1))
        )
    return found


def _shape(model: Constraints) -> list[Lazy]:
    return [Lazy(Kind.CONNECTED, model.shape.literals, model.shape)] if model.shape else []


def literals_in(arguments: Ints) -> Ints:
    """A view of those that one constraint reads."""
    return arguments[2 : 2 + arguments[1]]


def _packed(kind: Kind, literals: Ints, *settings: Ints) -> Ints:
    return ints(np.concatenate([[kind, literals.size], literals, *settings], axis=None))


def packed_for_native(lazy: Lazy, deadline: Deadline) -> Ints:
    kind, literals, about = lazy
    if kind is Kind.CONNECTED:
        settings = about.vertices, about.connected, about.acyclic, about.mirrored
        return _packed(kind, literals, ints(settings), about.ends)
    if kind is Kind.WITHOUT_WITNESS:
        from satenum.solvers.counter_witness import inner_problem  # which others start without

        outer, variables, blocks = inner_problem(lazy, deadline)
        sized = (part for block in blocks for part in (ints(block.shape), block))
        return _packed(kind, outer, ints([variables]), *sized)
    if kind is Kind.WITHOUT_SUBGRAPH:
        from satenum.graphs.patterns import search_plans

        about = search_plans(about)
    return _packed(kind, literals, ints([len(literals)]), ints(about))


class Objections:
    """What a model's Python checks, and if wanted its lazy constraints, have against a vector."""

    def __init__(
        self, model: Constraints, with_lazy: bool = True, with_shape: bool = False
    ) -> None:
        self._model = model
        self._lazy = [*_shape(model) * with_shape, *model.lazy * with_lazy]
        self._circuit = Circuit(model.gates, model.free, model.variables)
        self.possible = bool(self._lazy or model.checks)

    @cached_property
    def _native(self) -> list[Ints]:
        return [packed_for_native(lazy, Deadline()) for lazy in self._lazy]

    def first(self, cells: Batch, deadline: Deadline) -> tuple[object, Ints] | None:
        """The constraint or check that a whole vector breaks, and a clause that it fails."""
        deadline.check()
        if self._lazy:
            truth = self._circuit.truth(cells)[1:]
            if len(found := compute("lazy", [[self._model.false], truth, *self._native], deadline)):
                return self._lazy[found[0]], found[1:]
        for check in self._model.checks:
            clause = check.clause_against(cells, self._circuit, self._model.complemented)
            if clause is not None:
                return check, clause
        return None

    def to_part(self, ones: bytes) -> bytes | None:
        """Those of a partial object's ones that a hereditary check objects to, if it does."""
        flip = self._model.complemented
        cells = np.frombuffer(ones, dtype=np.uint8) ^ np.uint8(flip)
        for check in (check for check in self._model.checks if check.hereditary):
            if (clause := check.clause_against(cells, self._circuit, flip)) is not None:
                named = clause[clause != self._model.false] * (1 if flip else -1)
                if ((named < 0) | (named > len(ones))).any():
                    return ones
                return np.bincount(named - 1, minlength=len(ones)).astype(bool).tobytes()
        return None
