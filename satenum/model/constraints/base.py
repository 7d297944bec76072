"""What every kind of constraint must do, and the finished model that is made of constraints.

A literal is a signed integer, as in DIMACS, and cell i is variable i + 1. The variable after the
cells is always false. An object is a value of the cells alone, however many ways there are to set
the other variables.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, ClassVar, Protocol, TypeAlias, TypeVar

import numpy as np

from satenum.model.constraints.circuit import Assignment, Circuit, Gates
from satenum.model.layout import Layout
from satenum.support.arrays import ArrayLike, Batch, Ints, NDArray
from satenum.support.deadline import Deadline

Renaming: TypeAlias = Callable[[Ints], Ints]
"""From an array of literals to their images. It takes cells to cells, or to their negations."""

Record: TypeAlias = dict[str, Any]
"""A line of a certificate: a `clause`, `why` it holds, and perhaps a `witness`."""

SHOWN_LITERALS = 8


class Enforcement(IntEnum):
    """How the searches keep to a constraint. Each is further from plain clauses than the last."""

    EAGER = 0  # Every search is given it in full before it starts.
    LAZY_OR_EAGER = 1  # A native test, or clauses for a solver that can call no such test.
    LAZY = 2  # A native test. Where a solver cannot call it, its objects are tested afterwards.
    PYTHON = 3  # A function that is called on each object.


class Stated(Protocol):
    """A model that may be finished or not: `Constraints`, or a `Builder`."""

    @property
    def layout(self) -> Layout: ...
    @property
    def false(self) -> int: ...
    @property
    def conditions(self) -> "Sequence[Constraint]": ...


class Stating(Stated, Protocol):
    """What a constraint may do to state simpler ones in its place. `Builder` explains each part."""

    deadline: Deadline

    @property
    def cells(self) -> Ints: ...
    def require(self, condition: "Constraint") -> None: ...
    def add(self, block: Ints) -> None: ...
    def add_sum(
        self, literals: Ints, weights: ArrayLike, at_least: int | None, at_most: int | None
    ) -> None: ...
    def add_free(self, count: int) -> Ints: ...
    def fresh(self, count: int) -> Ints: ...
    def all_of(self, rows: ArrayLike, running: bool = False) -> Ints: ...
    def any_of(self, rows: ArrayLike) -> Ints: ...
    def both(self, first: ArrayLike, second: ArrayLike) -> Ints: ...
    def charge(self, literals: int) -> None: ...
    def expect(self, literals: int) -> None: ...


class EngineInput(Stating, Protocol):
    """The lists in which an engine takes constraints. `Translation` says what each one holds."""

    clauses: list[Ints]
    counters: list[Ints]
    ladders: dict[bytes, Ints]
    sums: list[Any]
    distinct: list[Any]
    lazy: list[Any]
    monotone: list[Any]
    laws: Any


class Images(Protocol):
    """The images of a model under the generators of its group. `ModelImages` computes them."""

    conditions: "tuple[Constraint, ...]"
    moves: list[Ints]
    deadline: Deadline

    @property
    def literal_hashes(self) -> list[NDArray[np.uint64]]: ...
    def preserve(self, block: "Constraints") -> bool: ...


class Constraint(ABC):
    """One condition on the objects of a model. It never changes once it is made."""

    rank: ClassVar[int] = 100
    """Digests and counterexamples take the kinds in this order. A new kind keeps the default."""

    @property
    @abstractmethod
    def enforcement(self) -> Enforcement: ...

    @abstractmethod
    def literals_read(self) -> Ints:
        """All the literals on which it depends, in one flat array."""

    @abstractmethod
    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        """None unless the vector breaks it, and then a clause that it implies and the vector fails.

        A constraint that depends on free variables is broken only if none of their values can help.
        """

    @abstractmethod
    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        """Words for a vector that breaks it, given the cells' names and the line that stated it."""

    @abstractmethod
    def renamed(self, rename: Renaming) -> "Constraint":
        """The same condition on the images of its literals."""

    @abstractmethod
    def is_preserved(self, images: Images) -> bool:
        """Whether the group plainly takes it to constraints of the model. False means "unknown".

        Clauses and sums that `to_native` gives are compared besides, so they need no test here.
        """

    @abstractmethod
    def spell_out(self, builder: Stating) -> None:
        """State the same in clauses, sums and gates, or raise `TooLarge` if that cannot be done."""

    @abstractmethod
    def to_native(self, target: EngineInput) -> None:
        """Give it to the direct search."""

    @abstractmethod
    def to_sat(self, target: EngineInput) -> None:
        """Give it to the SAT solver, which takes clauses and native tests."""

    @abstractmethod
    def to_cpsat(self, target: EngineInput) -> None:
        """Give it to CP-SAT, which takes clauses and sums."""

    @abstractmethod
    def justifies(self, record: Record, model: "Constraints") -> bool:
        """Whether the clause on this line of a certificate follows from it.

        The answer must not rest on the native code, since that made the line.
        """

    @abstractmethod
    def digest(self, with_source: bool) -> bytes:
        """Bytes that tell it from any other. Checkpoints hold them, so they must not change."""

    def short_clauses(self) -> Sequence[Ints]:
        """Blocks of clauses with one or two literals that it implies. They need not be all."""
        return ()

    def completed(self, model: "Constraints", deadline: Deadline) -> "Constraint":
        """Its final form, for a kind whose meaning depends on the rest of the model."""
        return self

    @property
    def unrolled_size(self) -> int:
        """Roughly how many literals a solver gets for it, besides those that the model counts."""
        return 0


def array_bytes(parts: Iterable[Any]) -> bytes:
    """Numbers and arrays as a digest takes them, the same on every machine."""
    arrays = (np.asarray(part, dtype="<i8") for part in parts)
    return b"".join(repr(array.shape).encode() + array.tobytes() for array in arrays)


def literals_text(literals: Ints, names: list[str]) -> str:
    """Cells go by their names, and other variables as y with their numbers."""
    words = []
    for literal in literals[:SHOWN_LITERALS].tolist():
        name = names[abs(literal) - 1] if abs(literal) <= len(names) else f"y{abs(literal)}"
        words.append(name if literal > 0 else f"-{name}")
    if len(literals) > SHOWN_LITERALS:
        words.append("...")
    return f"[{', '.join(words)}]"


C = TypeVar("C", bound=Constraint)

GROUP_RANK = 1  # where the group and the gates stand in a digest, among the ranks of the kinds


@dataclass(frozen=True, eq=False, repr=False)
class Constraints:
    """All that a model states. It is read-only. To add to it, start a `Builder` from it."""

    layout: Layout
    variables: int  # their number, with the cells
    gates: tuple[Gates, ...]  # each after those that it reads
    free: tuple[Ints, ...]  # the variables that the cells do not determine
    size: int  # in literals, which is what the limit on a model counts
    conditions: tuple[Constraint, ...]
    unvouched: tuple[Constraint, ...]  # those of which nobody has promised that they lose no class
    cells_vouched: bool  # whether such a promise covers the declaration of the cells and the group

    @property
    def false(self) -> int:
        return self.layout.size + 1

    @property
    def cells(self) -> Ints:
        """The literals of all cells, in order."""
        return np.arange(1, self.false, dtype=np.int32)

    @cached_property
    def circuit(self) -> Circuit:
        return Circuit(self.gates, self.free, self.variables)

    @cached_property
    def unrolled_size(self) -> int:
        """Roughly how many more literals than `size` a solver gets. Only laws bring any."""
        return sum(condition.unrolled_size for condition in self.conditions)

    def of_kind(self, kind: type[C]) -> list[C]:
        """For a short cut that knows one kind. It must stay right whatever the other kinds say."""
        return [condition for condition in self.conditions if type(condition) is kind]

    def enforced(self, least: Enforcement) -> list[Constraint]:
        """The conditions that are at least so far from being clauses, with Python's last."""
        return [condition for condition in self._not_eager if condition.enforcement >= least]

    @cached_property
    def _not_eager(self) -> list[Constraint]:
        found = (c for c in self.conditions if c.enforcement > Enforcement.EAGER)
        return sorted(found, key=lambda condition: condition.enforcement)

    @property
    def checks(self) -> list[Constraint]:
        """The conditions that run Python for each object."""
        return self.enforced(Enforcement.PYTHON)

    def objection(
        self, cells: Batch, among: Iterable[Constraint], deadline: Deadline
    ) -> Ints | None:
        """The clause with which the first of these conditions objects to a vector, if any does."""
        deadline.check()
        values = Assignment(self.circuit, cells)
        for condition in among:
            if (clause := condition.objection(values, deadline)) is not None:
                return clause
        return None

    def renamed(self, rename: Renaming) -> "Constraints":
        """The same model on the images of its cells. Nothing in it counts as vouched for."""
        conditions = tuple(condition.renamed(rename) for condition in self.conditions)
        gates = tuple(gates._replace(inputs=rename(gates.inputs)) for gates in self.gates)
        return replace(self, gates=gates, conditions=conditions, unvouched=conditions)

    @cached_property
    def complemented(self) -> "Constraints":
        """The model on the opposite cells. It has as many classes, in another search tree."""
        false = self.false
        return self.renamed(lambda x: np.where(abs(x) < false, -x, x))

    def digest(self, with_source: bool = False) -> str:
        """Of the conditions and the group, and perhaps the source of the Python checks.

        Checkpoints hold this value, so the way in which it is computed must not change.
        """
        import hashlib  # A count starts without it.

        gates = (part for g in self.gates for part in (*g[:3], *(g.thresholds or ())[:2]))
        group = array_bytes([*self.layout.symmetry.generators(), self.layout.rigid, *gates])
        parts = [(GROUP_RANK, group), *((c.rank, c.digest(with_source)) for c in self.conditions)]
        parts.sort(key=lambda part: part[0])
        return hashlib.sha256(b"".join(data for _, data in parts)).hexdigest()
