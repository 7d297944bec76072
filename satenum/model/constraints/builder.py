"""Constraints while they are being collected. Unlike `Model`, a builder trusts its arguments."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Protocol, TypeVar, cast

import numpy as np

from satenum.model.constraints.base import Constraint, Constraints
from satenum.model.constraints.circuit import Gates
from satenum.model.constraints.clauses import Clauses
from satenum.model.constraints.sums import Sum
from satenum.model.layout import Layout
from satenum.support.arrays import ArrayLike, Ints, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, TooLarge

MAX_LITERALS = 10_000_000
ONLY_ONCE = "encode may declare its cells only once"
NO_CELLS = "encode must first declare its cells, as by model.matrix, array, graph or elements"


class Theory(Protocol):
    """The tables and laws of a model, which give it its cells. `TheoryBuilder` collects them."""

    closed: bool

    def layout(self) -> Layout: ...
    def freeze(self) -> Constraint: ...


T = TypeVar("T", bound=Theory)


class Builder:
    """Its fields are those of `Constraints`.

    Certificates and checkpoints depend on the order in which it numbers variables and keeps
    constraints, so that order must not change.
    """

    def __init__(
        self, deadline: Deadline, limit: int = MAX_LITERALS, start: Constraints | None = None
    ) -> None:
        """With a `start`, it goes on from that finished model, and leaves the model as it is."""
        self.limit = limit
        self.deadline = deadline
        self.variables = start.variables if start else 0
        self.size = start.size if start else 0
        self.free = list(start.free if start else ())
        self.gates = list(start.gates if start else ())
        self.conditions = list(start.conditions if start else ())
        self.hidden: list[Ints] = []  # the variables of finished blocks of `there_is_no`
        self.is_inner = False  # whether it collects such a block
        self.before_block: tuple[Constraint, ...] = ()  # if so, the conditions stated until then
        self.theory: Theory | None = None  # which gives the laws and the layout, if any
        self.final_layout: Layout | None = None  # the declared cells under another group, if any
        self.cell_numbers: Sequence[int] | None = None  # as a file has them
        self._layout = start.layout if start else None
        self._is_new = start is None
        self._is_vouching = self._cells_vouched = False
        self._vouched: set[Constraint] = set()

    def inner(self) -> "Builder":
        """A builder with the same variables and gates, and no constraints yet."""
        inner = Builder(self.deadline)
        inner._layout, inner.is_inner, inner.hidden = self.layout, True, self.hidden
        inner.variables, inner.size, inner.gates = self.variables, self.size, list(self.gates)
        inner.before_block = tuple(self.conditions)
        return inner

    def freeze(self) -> Constraints:
        self.close_theory()
        stated = (self.theory.freeze(), *self.conditions) if self.theory else (*self.conditions,)
        model = Constraints(
            layout=self.layout,
            variables=self.variables,
            gates=tuple(self.gates),
            free=tuple(self.free),
            size=self.size,
            conditions=stated,
            unvouched=stated,
            cells_vouched=self._cells_vouched,
        )
        if not self._is_new:
            return model
        final = {condition: condition.completed(model, self.deadline) for condition in stated}
        unvouched = (final[condition] for condition in stated if condition not in self._vouched)
        return replace(model, conditions=tuple(final.values()), unvouched=tuple(unvouched))

    @contextmanager
    def vouching(self) -> Iterator[None]:
        """What is stated within this block is promised to lose no class."""
        had_cells, was_vouching, self._is_vouching = (
            self._layout is not None,
            self._is_vouching,
            True,
        )
        yield
        self._is_vouching = was_vouching
        self._cells_vouched |= not had_cells

    def require(self, condition: Constraint, replacing: Constraint | None = None) -> None:
        """Add a condition. One that replaces another is vouched for only if that one was too."""
        if replacing:
            self.conditions.remove(replacing)
        self.conditions.append(condition)
        if self._is_vouching and (not replacing or replacing in self._vouched):
            self._vouched.add(condition)

    @property
    def layout(self) -> Layout:
        if self._layout is None and self.theory:
            self._number(self.theory.layout())
        if self._layout is None:
            raise InputError(NO_CELLS)
        return self._layout

    @property
    def false(self) -> int:
        return self.layout.size + 1

    @property
    def cells(self) -> Ints:
        return np.arange(1, self.false, dtype=np.int32)

    def declare(self, layout: Layout) -> None:
        if self._layout is not None or self.theory:
            raise InputError(ONLY_ONCE)
        self._number(self.final_layout or layout)

    def open_theory(self, kind: Callable[[Callable[[], object]], T]) -> T:
        if not self.theory and self._layout is not None:
            raise InputError(ONLY_ONCE + ": either as tables over model.elements, or otherwise")
        self.theory = self.theory or kind(lambda: self.layout)
        return cast(T, self.theory)

    def close_theory(self) -> None:
        """Only when the family has stated all its laws is it known which elements they name."""
        if self.theory and not self.theory.closed:
            self.theory.closed = True
            if self._layout is None:
                self._number(self.theory.layout())
            self._layout = self.final_layout or self.theory.layout()

    def _number(self, layout: Layout) -> None:
        self._layout = layout
        self.variables = self.false
        self.add(ints([[-self.false]]))

    def charge(self, literals: int) -> None:
        """Count literals against the limit on a model's size, and look at the clock."""
        self.expect(literals)
        self.size += literals

    def expect(self, literals: int) -> None:
        """Refuse now if so many more would be too many."""
        self.deadline.check()
        if self.size + literals > self.limit:
            raise TooLarge(
                f"the model is past the limit of {self.limit:,} literals; "
                "use engine 'dfs' if the family has a search of its own"
            )

    def fresh(self, count: int) -> Ints:
        """New variables, which the caller must define."""
        first = max(self.variables, self.false) + 1
        self.variables += count
        return _read_only(np.arange(first, first + count, dtype=np.int32))

    def add_free(self, count: int) -> Ints:
        self.free.append(self.fresh(count))
        return self.free[-1]

    def add(self, block: Ints) -> None:
        """A clause for each row."""
        self.charge(block.size)
        if len(block):
            self.require(Clauses(_read_only(block)))

    def add_sum(
        self, literals: Ints, weights: ArrayLike, at_least: int | None, at_most: int | None
    ) -> None:
        """Weights may be negative or zero here. A sum that always holds is dropped."""
        sizes = np.broadcast_to(weights, literals.shape).astype(np.int64)
        terms, shift = ints(np.where(sizes < 0, -literals, literals)), -int(sizes[sizes < 0].sum())
        kept = (terms != self.false) & (sizes != 0)
        terms, sizes = terms[kept], abs(sizes[kept])
        total = int(sizes.sum())
        low = 0 if at_least is None else max(at_least + shift, 0)
        high = total if at_most is None else min(at_most + shift, total)
        if low > high:
            self.add(ints([[]]))
        elif low > 0 or high < total:
            self.charge(len(terms))
            self.require(Sum(_read_only(terms), _read_only(sizes), low, high))

    def all_of(self, rows: ArrayLike, running: bool = False) -> Ints:
        """A new gate for each row."""
        inputs = ints(rows)
        self.charge(3 * inputs.size + (7 if running else 1) * len(inputs))
        self.gates.append(Gates(self.fresh(len(inputs)), _read_only(inputs), running))
        return self.gates[-1].results

    def any_of(self, rows: ArrayLike) -> Ints:
        return -self.all_of(-ints(rows))

    def both(self, first: ArrayLike, second: ArrayLike) -> Ints:
        a, b = np.broadcast_arrays(first, second)
        return self.all_of(np.column_stack([a.ravel(), b.ravel()])).reshape(a.shape)

    def lex_greater(self, first: Ints, second: Ints, strict: bool = False) -> None:
        not_ahead = self.all_of(np.column_stack([-first, second]), running=True)
        tied = np.append(ints(-self.false), not_ahead)  # before each place
        self.add(np.column_stack([-tied[:-1], first, -second]))
        if strict:
            self.add(-tied[-1:, None])


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.setflags(write=False)
    return array
