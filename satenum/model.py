"""Constraints on cells, in terms that no solver owns.

A literal is a signed integer, as in DIMACS, and cell i is variable i + 1. The cells determine every
other variable, so no object can be counted twice.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from satenum.arrays import Ints, ints
from satenum.deadline import Deadline
from satenum.errors import InputError
from satenum.layout import EdgeLayout, Layout, MatrixLayout
from satenum.parameters import whole_number
from satenum.structures.graph import as_graph
from satenum.symmetry import Automorphisms, ListedGroup, Symmetry

Literals: TypeAlias = ArrayLike | Iterable[int]

Group: TypeAlias = Callable[..., Symmetry] | None
"""From the shape of an array to the symmetry of its cells."""

MAX_LITERALS = 10_000_000


class Sum(NamedTuple):
    """From `low` to `high` of the literals are true."""

    literals: Ints
    low: int
    high: int


class Shape(NamedTuple):
    """What the true cells must do as undirected edges. Cell i joins `ends[i]`."""

    vertices: int
    ends: Ints
    connected: bool
    acyclic: bool


class Model:
    """What a family's `encode` writes on: first its cells, once, and then its constraints."""

    def __init__(self, deadline: Deadline | None = None) -> None:
        self._deadline = deadline or Deadline()
        self._layout: Layout | None = None
        self._variables = 0
        self._size = 0
        self._clauses: list[Ints] = []  # blocks of equally long clauses
        self._sums: list[Sum] = []
        self._graph: Shape | None = None

    def matrix(
        self,
        rows: int,
        columns: int,
        *,
        symmetry: Group = None,
        rigid: bool = False,
    ) -> Ints:
        """Declare the cells as the entries of a matrix, and return their literals.

        With `rigid`, only objects that no symmetry but the identity fixes are kept.
        """
        return self.array(rows, columns, symmetry=symmetry, rigid=rigid)

    def array(
        self, *sizes: int, symmetry: Group = None, rigid: bool = False, one_hot: bool = False
    ) -> Ints:
        """The same for any number of axes.

        With `one_hot`, exactly one cell is true along the last axis, so the object is a table of
        numbers: entry [i, j] is k when cell [i, j, k] is true.
        """
        shape = tuple(whole_number("the length of an axis", size, least=0) for size in sizes)
        if not shape:
            raise InputError("an array needs at least one axis")
        size = math.prod(shape)
        self._charge(size)
        group = symmetry(*shape) if symmetry else ListedGroup.trivial(size)
        self._declare(MatrixLayout(size, group, shape, rigid=rigid, one_hot=one_hot))
        cells = self.cells.reshape(shape)
        for entry in np.ndindex(shape[:-1]) if one_hot else ():
            self.exactly(1, cells[entry])
        return cells

    def edges(
        self, vertices: int, edges: Iterable[tuple[int, int]], *, symmetry: ArrayLike | None = None
    ) -> Ints:
        """Declare the cells as the possible edges of a graph, in ascending order.

        `symmetry` lists a whole group of vertex permutations that keep those edges. The result is
        a symmetric matrix of literals, in which a pair that is no edge is always false.
        """
        pairs = tuple(sorted({(a, b) if a < b else (b, a) for a, b in edges}))
        ends = ints(pairs).reshape(-1, 2)
        a, b = ends.T
        if ((a < 0) | (a == b) | (b >= vertices)).any():
            raise InputError(f"an edge must join two different vertices from 0 to {vertices - 1}")
        cell = np.full((vertices, vertices), len(pairs), dtype=np.int32)
        cell[a, b] = cell[b, a] = np.arange(len(pairs))
        moves = ints([range(vertices)] if symmetry is None else symmetry)
        images = cell[moves[:, a], moves[:, b]]
        if (images == len(pairs)).any():
            raise InputError("a permutation in the symmetry takes an edge to a pair that is none")
        labels = tuple(range(vertices))
        self._declare(EdgeLayout(len(pairs), ListedGroup(images), labels, pairs, ends))
        return cell + 1

    def subgraph(self, graph: Any) -> dict[Hashable, Ints]:
        """Declare the cells as the edges of a given graph, with its automorphisms as the group.

        The graph is a NetworkX graph or an edge list. The result has each vertex's literals.
        """
        given = as_graph(graph)
        group = Automorphisms(given)
        self._declare(EdgeLayout(len(given.ends), group, given.labels, given.edges, given.ends))
        return {label: ints(at + 1) for label, at in zip(given.labels, given.incident, strict=True)}

    @property
    def cells(self) -> Ints:
        """The literals of all cells, in order."""
        return np.arange(1, self._false, dtype=np.int32)

    def clause(self, literals: Literals) -> None:
        """At least one of the literals is true."""
        self._add(self._checked(literals).reshape(1, -1))

    def clauses(self, rows: ArrayLike) -> None:
        """A clause for each row of a two-dimensional array."""
        self._add(self._rows(rows))

    def exactly(self, count: int, literals: Literals) -> None:
        """Exactly `count` of the literals are true."""
        self._sum(literals, count, count)

    def at_most(self, count: int, literals: Literals) -> None:
        """No more than `count` of the literals are true."""
        self._sum(literals, 0, count)

    def both(self, first: ArrayLike, second: ArrayLike) -> Ints:
        """New literals, each true exactly when its two counterparts are."""
        a, b = np.broadcast_arrays(self._checked(first), self._checked(second))
        result = self._fresh(a.size)
        shape, a, b = a.shape, a.ravel(), b.ravel()
        self._add(np.column_stack([-result, a]))
        self._add(np.column_stack([-result, b]))
        self._add(np.column_stack([result, -a, -b]))
        return result.reshape(shape)

    def any_of(self, rows: ArrayLike) -> Ints:
        """A new literal for each row of a two-dimensional array, true when one in the row is."""
        block = self._rows(rows)
        result = self._fresh(len(block))
        self._add(np.column_stack([-result, block]))
        self._add(np.column_stack([result.repeat(block.shape[1]), -block.ravel()]))
        return result

    def lex_greater(self, first: Literals, second: Literals, *, strict: bool = False) -> None:
        """Read as words, the first literals are at least the second; if `strict`, not equal."""
        a, b = self._checked(first).ravel(), self._checked(second).ravel()
        if len(a) != len(b):
            raise InputError(f"cannot compare {len(a)} literals with {len(b)} in lex order")
        tied = np.append(ints(-self._false), self._fresh(len(a)))  # tied[i]: equal before place i
        before, after = tied[:-1], tied[1:]
        self._add(np.column_stack([-before, a, -b]))
        self._add(np.column_stack([-before, a, after]))
        self._add(np.column_stack([-before, -b, after]))
        self._add(np.column_stack([-after, before]))
        self._add(np.column_stack([-after, -a, b]))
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

    @property
    def _false(self) -> int:
        """The variable after the cells, which is always false."""
        if self._layout is None:
            raise InputError("encode must first declare its cells, by model.matrix or model.edges")
        return self._layout.size + 1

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
            raise InputError(
                f"the model is past the solvers' limit of {MAX_LITERALS:,} literals; "
                "use engine 'dfs' if the family has it"
            )

    def _add(self, block: Ints) -> None:
        self._charge(block.size)
        if len(block):
            self._clauses.append(block)

    def _sum(self, literals: Literals, low: int, high: int) -> None:
        terms = self._checked(literals).ravel()
        terms = terms[terms != self._false]
        low, high = max(whole_number("count", low), 0), min(whole_number("count", high), len(terms))
        if low > high:
            self.clause([])
        elif low > 0 or high < len(terms):
            self._charge(len(terms))
            self._sums.append(Sum(terms, low, high))
