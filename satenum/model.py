"""Constraints on cells, in terms that no solver owns.

A literal is a signed integer, as in DIMACS, and cell i is variable i + 1. An object is a value of
the cells alone, however many ways there are to set the other variables.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from satenum.arrays import Ints, ints
from satenum.cells import Cells
from satenum.constraints import Check, Gates, Shape, Sum
from satenum.deadline import Deadline
from satenum.errors import InputError, TooLarge
from satenum.layout import EdgeLayout, Layout, MatrixLayout
from satenum.parameters import shown, whole_number

Literals: TypeAlias = ArrayLike | Iterable[int]

MAX_LITERALS = 10_000_000
MAX_WEIGHT = 1 << 31


class Model(Cells):
    """What a family's `encode` writes on: first its cells, once, and then its constraints."""

    def __init__(self, deadline: Deadline | None = None) -> None:
        self._deadline = deadline or Deadline()
        self._variables = 0
        self._size = 0
        self._free: list[Ints] = []  # the variables that the cells do not determine
        self._gates: list[Gates] = []
        self._clauses: list[Ints] = []  # blocks of equally long clauses
        self._sums: list[Sum] = []
        self._graph: Shape | None = None
        self._checks: list[Check] = []

    def variables(self, *sizes: int, one_hot: bool = False) -> Ints:
        """An array of new literals that are no cells. An object needs some value of them to fit.

        With `one_hot`, exactly one is true along the last axis, which so spells a number.
        """
        shape = self._shape_of(sizes)
        self._free.append(self._fresh(math.prod(shape)))
        literals = self._free[-1].reshape(shape).copy()
        return self._one_hot(literals) if one_hot else literals

    def clause(self, literals: Literals) -> None:
        """At least one of the literals is true."""
        self._add(self._checked(literals).reshape(1, -1))

    def clauses(self, rows: ArrayLike) -> None:
        """A clause for each row of a two-dimensional array."""
        self._add(self._rows(rows))

    def exactly(self, count: int, literals: Literals) -> None:
        """Exactly `count` of the literals are true."""
        self.weighted_sum(literals, 1, at_least=count, at_most=count)

    def at_most(self, count: int, literals: Literals) -> None:
        """No more than `count` of the literals are true."""
        self.weighted_sum(literals, 1, at_most=count)

    def at_least(self, count: int, literals: Literals) -> None:
        """No fewer than `count` of the literals are true."""
        self.weighted_sum(literals, 1, at_least=count)

    def weighted_sum(
        self,
        literals: Literals,
        weights: ArrayLike,
        *,
        at_least: int | None = None,
        at_most: int | None = None,
    ) -> None:
        """The whole-number weights of the true literals have a sum within these bounds."""
        terms = self._checked(literals)
        try:
            sizes = np.broadcast_to(weights, terms.shape).ravel()
        except ValueError:
            raise InputError(f"the weights do not fit literals of shape {terms.shape}") from None
        if sizes.size and (sizes.dtype.kind not in "iub" or abs(sizes * 1.0).max() > MAX_WEIGHT):
            raise InputError(f"weights must be whole numbers of at most 2^31, not {shown(weights)}")
        terms, sizes = terms.ravel(), sizes.astype(np.int64)
        terms, shift = ints(np.where(sizes < 0, -terms, terms)), -int(sizes[sizes < 0].sum())
        kept = (terms != self._false) & (sizes != 0)
        terms, sizes = terms[kept], abs(sizes[kept])
        total = int(sizes.sum())
        low = 0 if at_least is None else max(whole_number("count", at_least) + shift, 0)
        high = total if at_most is None else min(whole_number("count", at_most) + shift, total)
        if low > high:
            self.clause([])
        elif low > 0 or high < total:
            self._charge(len(terms))
            self._sums.append(Sum(terms, sizes, low, high))

    def both(self, first: ArrayLike, second: ArrayLike) -> Ints:
        """New literals, each true exactly when its two counterparts are."""
        a, b = np.broadcast_arrays(self._checked(first), self._checked(second))
        return self._define(np.column_stack([a.ravel(), b.ravel()])).reshape(a.shape)

    def all_of(self, rows: ArrayLike) -> Ints:
        """A new literal for each row of a two-dimensional array, true when all in the row are."""
        return self._define(self._rows(rows))

    def any_of(self, rows: ArrayLike) -> Ints:
        """The same, true when one in the row is."""
        return -self._define(-self._rows(rows))

    def lex_greater(self, first: Literals, second: Literals, *, strict: bool = False) -> None:
        """Read as words, the first literals are at least the second; if `strict`, not equal."""
        a, b = self._checked(first).ravel(), self._checked(second).ravel()
        if len(a) != len(b):
            raise InputError(f"cannot compare {len(a)} literals with {len(b)} in lex order")
        not_ahead = self._define(np.column_stack([-a, b]), running=True)
        tied = np.append(ints(-self._false), not_ahead)  # before each place
        self._add(np.column_stack([-tied[:-1], a, -b]))
        if strict:
            self._add(-tied[-1:, None])

    def connected(self, *, tree: bool = False) -> None:
        """The true cells, as edges, connect all vertices; with `tree`, they also close no cycle.

        The cells are edges, or the entries of a square matrix, whose directions are ignored.
        """
        self._shape(connected=True, acyclic=tree)

    def forest(self) -> None:
        """The true cells, as edges in the sense of `connected`, close no cycle."""
        self._shape(connected=False, acyclic=True)

    def acyclic(self, arcs: ArrayLike) -> None:
        """The true entries of a square matrix of literals, as arcs, form no directed cycle."""
        matrix = self._rows(arcs)
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"acyclic needs a square matrix, not shape {matrix.shape}")
        starts = self.any_of(matrix)  # of a walk with one arc, then two, and so on
        for _ in range(len(matrix) - 1):
            starts = self.any_of(self.both(matrix, starts))
        self._add(-starts[:, None])

    def check(self, test: Callable[..., Any]) -> None:
        """Keep only the objects that pass `test(value)`; `value(literals)` reads the cells.

        The test returns None or True to accept. To reject, it returns False, or better a clause
        that this object fails and every wanted object satisfies.
        """
        if not callable(test):
            raise InputError(f"a check is a function, not {shown(test)}")
        self._checks.append(Check(test))

    def _all_clauses(self) -> list[Ints]:
        """Those that were asked for, and those that define the gates."""
        defining = [block for gates in self._gates for block in gates.clauses(-self._false)]
        return [*self._clauses, *filter(len, defining)]

    def _define(self, inputs: Ints, running: bool = False) -> Ints:
        self._charge(3 * inputs.size + (7 if running else 1) * len(inputs))
        self._gates.append(Gates(self._fresh(len(inputs)), inputs, running))
        return self._gates[-1].results.copy()

    def _shape(self, connected: bool, acyclic: bool) -> None:
        match self._layout:
            case EdgeLayout(labels=labels, ends=ends):
                vertices = len(labels)
            case MatrixLayout(shape=(vertices, columns)) if vertices == columns:
                ends = ints(np.indices((vertices, vertices)).reshape(2, -1).T)
            case _:
                raise InputError(
                    "connected and forest need cells that are edges, or a square matrix"
                )
        if vertices:
            if earlier := self._graph:
                connected, acyclic = connected or earlier.connected, acyclic or earlier.acyclic
            self._graph = Shape(vertices, ends, connected, acyclic)

    def _declare(self, layout: Layout) -> None:
        if self._layout is not None:
            raise InputError("encode may declare its cells only once")
        self._layout = layout
        self._variables = self._false
        self._add(ints([[-self._false]]))

    def _fresh(self, count: int) -> Ints:
        self._variables += count
        return np.arange(self._variables - count + 1, self._variables + 1, dtype=np.int32)

    def _checked(self, literals: Literals) -> Ints:
        listed = isinstance(literals, Iterable) and not isinstance(literals, np.ndarray)
        try:
            array = np.asarray(list(literals) if listed else literals)  # type: ignore[arg-type]
        except ValueError as error:
            raise InputError("literals must form a rectangular array") from error
        highest = max(self._false, self._variables)
        if array.size and (
            array.dtype.kind != "i" or not array.all() or np.abs(array).max() > highest
        ):
            raise InputError("a literal must be one that the model gave out, or its negative")
        return array.astype(np.int32)

    def _rows(self, rows: ArrayLike) -> Ints:
        block = self._checked(rows)
        if block.shape != (0,) and block.ndim != 2:
            raise InputError("expected a two-dimensional array of literals, to be taken row by row")
        return block if block.ndim == 2 else block.reshape(0, 0)

    def _charge(self, literals: int) -> None:
        self._deadline.check()
        self._size += literals
        if self._size > MAX_LITERALS:
            raise TooLarge(
                f"the model is past the solvers' limit of {MAX_LITERALS:,} literals; "
                "use engine 'dfs' if the family has it"
            )

    def _add(self, block: Ints) -> None:
        self._charge(block.size)
        if len(block):
            self._clauses.append(block)
