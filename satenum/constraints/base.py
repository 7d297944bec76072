"""What every kind of constraint must do.

A literal is a signed integer, as in DIMACS, and cell i is variable i + 1. The variable after the
cells is always false. An object is a value of the cells alone, however many ways there are to set
the other variables.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np

from satenum.support.arrays import Ints
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from satenum.constraints.builder import Builder
    from satenum.constraints.circuit import Assignment
    from satenum.constraints.constraints import Constraints
    from satenum.constraints.translation import Translation
    from satenum.invariance.structure import Images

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
    def objection(self, values: "Assignment", deadline: Deadline) -> Ints | None:
        """None unless the vector breaks it, and then a clause that it implies and the vector fails.

        A constraint that depends on free variables is broken only if none of their values can help.
        """

    @abstractmethod
    def explanation(self, values: "Assignment", names: list[str], line: str) -> str:
        """Words for a vector that breaks it, given the cells' names and the line that stated it."""

    @abstractmethod
    def renamed(self, rename: Renaming) -> "Constraint":
        """The same condition on the images of its literals."""

    @abstractmethod
    def is_preserved(self, images: "Images") -> bool:
        """Whether the group plainly takes it to constraints of the model. False means "unknown".

        Clauses and sums that `to_native` gives are compared besides, so they need no test here.
        """

    @abstractmethod
    def spell_out(self, builder: "Builder") -> None:
        """State the same in clauses, sums and gates, or raise `TooLarge` if that cannot be done."""

    @abstractmethod
    def to_native(self, target: "Translation") -> None:
        """Give it to the direct search."""

    @abstractmethod
    def to_sat(self, target: "Translation") -> None:
        """Give it to the SAT solver, which takes clauses and native tests."""

    @abstractmethod
    def to_cpsat(self, target: "Translation") -> None:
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
