"""One object of a family: a vector of cells, and the ways to read it."""

import math
from collections.abc import Callable, Generator, Hashable, Iterator
from functools import lru_cache
from importlib.util import find_spec
from itertools import chain, starmap
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, cast

import numpy as np

from satenum import _native
from satenum.model.layout import (
    ChoiceLayout,
    EdgeLayout,
    Layout,
    MatrixLayout,
    NegatableLayout,
    SpaceLayout,
    StructureLayout,
)
from satenum.objects.bulk import bulk_form, in_bulk
from satenum.support import lines
from satenum.support.arrays import Batch, NDArray
from satenum.support.deadline import Deadline
from satenum.support.labels import label_text
from satenum.support.reports import table_text

if TYPE_CHECKING:
    import networkx as nx


_UNLIMITED = Deadline()


class Solution(_native.Vector):
    """An immutable object. Two are equal when their cells stand for the same and are the same."""

    __slots__ = ("_as_found", "_aut_order")

    _fields: ClassVar[tuple[str, ...]] = ("cells",)
    """The attributes that describe the object when it is written out."""

    _aut_order: int
    _as_found: bool

    @property
    def _family(self) -> Any:
        return self._source[0]

    @property
    def _layout(self) -> Layout:
        return cast(Layout, self._source[1])

    @property
    def _as_batch(self) -> Batch:
        return np.ndarray((1, len(self._bits)), np.uint8, self._bits)

    def __reduce__(self) -> tuple[Any, ...]:
        plain = self._family._solution, (self._bits,)
        return (*plain, (None, {"_as_found": True})) if hasattr(self, "_as_found") else plain

    @property
    def canonical(self) -> bool:
        """False if it may not be the canonical object of its class.

        That is so in a list with `canonical=False`, or if `find` or `minimize` could not make a
        large object canonical in time.
        """
        return not hasattr(self, "_as_found")

    @property
    def cells(self) -> tuple[int, ...]:
        """A 0 or 1 for each cell of the family, in order."""
        return tuple(self._bits)

    @property
    def aut_order(self) -> int:
        """How many elements of the family's group leave this object as it is."""
        if not hasattr(self, "_aut_order"):
            (self._aut_order,) = self._layout.symmetry.aut_orders(self._as_batch, _UNLIMITED)
        return self._aut_order

    def draw(self, axes: Any = None) -> Any:
        """Draw it on Matplotlib axes, or on a new figure, and return the figure."""
        from satenum.objects import drawing

        axes = drawing.new_figure(3, 3).add_subplot() if axes is None else axes
        axes.set_axis_off()
        self._paint(axes)
        return axes.figure

    def _paint(self, axes: Any) -> None:
        from satenum.objects import drawing

        layout, own = self._layout, cast(Any, self)
        if isinstance(layout, EdgeLayout):
            points, faces = getattr(self._family, "points", None), getattr(self, "triangles", ())
            names = getattr(self._family, "_point_names", None) or layout.labels
            drawing.edge_set(axes, layout, self.cells, points, faces, names)
        elif isinstance(layout, ChoiceLayout):
            drawing.grid(axes, layout.rows(self._chosen), layout.kind == "words")
        else:
            is_table = layout.one_hot and not isinstance(layout, NegatableLayout)
            drawing.grid(axes, own.table if is_table else own.matrix, is_table)

    def _repr_svg_(self) -> str | None:
        """For Jupyter, which shows the text instead if Matplotlib is missing."""
        from satenum.objects.drawing import picture_bytes

        return picture_bytes(self.draw(), "svg").decode() if find_spec("matplotlib") else None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Solution):
            return NotImplemented
        return (self._bits, self._layout) == (other._bits, other._layout)

    def __hash__(self) -> int:
        return hash(self._bits)

    def __str__(self) -> str:
        return "".join(map(str, self._bits))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"


S = TypeVar("S", bound=Solution)


def read_solutions(
    family: object, kind: type[Solution] | None, layout: Layout, batch: Batch
) -> Iterator[Any]:
    """A solution for each row. Without a `kind`, they are of the plain kind for the layout."""
    plain: type[Solution] = NumberArray if layout.one_hot else Matrix
    names = None
    if isinstance(layout, EdgeLayout):
        plain, names = EdgeSet, layout.edges
    elif isinstance(layout, ChoiceLayout):
        plain, names = SetSystem if layout.kind == "sets" else Code, layout.choices
    elif isinstance(layout, StructureLayout):
        plain = Structure
    elif isinstance(layout, SpaceLayout):
        plain = Points
    elif isinstance(layout, NegatableLayout):
        plain = Matrix
    return (kind or plain)._each((family, layout, names), np.ascontiguousarray(batch), layout.size)


def as_found(solution: S, canonical: bool) -> S:
    if not canonical:
        solution._as_found = True
    return solution


def cells_in(layout: Layout, solution: object) -> bytes | None:
    """None unless it is a solution whose cells stand for the same as those of the layout."""
    return solution._bits if isinstance(solution, Solution) and solution._layout == layout else None


def written_fields(solution: Solution) -> tuple[str, ...]:
    return solution._fields


class Solutions(chain[S]):
    """A lazy iterator of objects. Closing it, or dropping it, stops the engine."""

    _batches: Generator[Batch, None, None]

    @classmethod
    def reading(
        cls, batches: Generator[Batch, None, None], read: Callable[[Batch], Iterator[S]]
    ) -> "Solutions[S]":
        solutions = cast("Solutions[S]", cls.from_iterable(map(read, batches)))
        solutions._batches = batches
        return solutions

    def close(self) -> None:
        """Stop the engine."""
        self._batches.close()


def _as_rows(name: str, separator: str) -> Callable[[Solution, Batch], lines.Template | None]:
    def line(example: Solution, batch: Batch) -> lines.Template | None:
        arrays = bulk_form(example, name, batch)
        return None if arrays is None else [lines.rows(arrays, separator, " ")]

    return line


def _as_words(name: str) -> Callable[[Any, Batch], lines.Template | None]:
    def line(example: Any, batch: Batch) -> lines.Template | None:
        if bulk_form(example, name, batch) is None:
            return None
        return [lines.chosen(batch, lines.spelt(example._source[2], example._word), " ")]

    return line


class Matrix(Solution):
    """A 0/1 matrix, or an array with another number of axes."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("matrix",)

    def _arrays_of(self, batch: Batch) -> Batch:
        arrays = batch.reshape(len(batch), *cast(MatrixLayout, self._layout).shape)
        return arrays[..., 0] if isinstance(self._layout, NegatableLayout) else arrays

    @property
    @in_bulk(lambda self, batch: self._arrays_of(batch))
    def matrix(self) -> NDArray[np.int64]:
        """A new array of the cells, with integers wide enough for products such as `matrix @
        matrix.T`.
        """
        return np.array(self._arrays_of(self._as_batch)[0], dtype=np.int64)

    @in_bulk(_as_rows("matrix", ""))
    def __str__(self) -> str:
        return _rows_text(self.matrix, "")


class NumberArray(Solution):
    """An array of numbers, such as a Cayley table."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("table",)

    def _tables_of(self, batch: Batch) -> NDArray[np.int64]:
        layout = cast(MatrixLayout, self._layout)
        return np.asarray(batch.reshape(len(batch), *layout.shape) @ layout.values, dtype=np.int64)

    @property
    @in_bulk(lambda self, batch: self._tables_of(batch))
    def table(self) -> NDArray[np.int64]:
        """A new array of the numbers."""
        return self._tables_of(self._as_batch)[0, ...]

    @in_bulk(_as_rows("table", ","))
    def __str__(self) -> str:
        return _rows_text(self.table, ",")


def _rows_text(array: NDArray[np.int64], separator: str) -> str:
    array = np.atleast_1d(array)
    rows = array.reshape(math.prod(array.shape[:-1]), array.shape[-1])
    return " ".join(separator.join(map(str, row)) for row in rows.tolist())


class Structure(Solution):
    """Operations and relations on some sets."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("tables",)

    @property
    @in_bulk(lambda self, batch: self._layout.tables(batch))
    def tables(self) -> dict[str, Any]:
        """The tables by name. A relation is an array of 0 and 1, and a constant a plain number."""
        found = cast(StructureLayout, self._layout).tables(np.frombuffer(self._bits, np.uint8))
        return {name: table if table.ndim else int(table) for name, table in found.items()}

    @property
    def table(self) -> Any:
        """The one table of a structure that has just one."""
        if len(tables := self.tables) != 1:
            raise AttributeError(f"there are {len(tables)} tables, so use `tables`")
        return next(iter(tables.values()))

    def pretty(self) -> str:
        """The tables one below another, each with its arguments in the margins."""
        return "\n\n".join(starmap(table_text, self.tables.items()))

    def _paint(self, axes: Any) -> None:
        from satenum.objects import drawing

        drawing.named_grids(axes, self.tables)

    def _line(self, batch: Batch) -> lines.Template | None:
        if (tables := bulk_form(self, "tables", batch)) is None:
            return None
        parts: list[str | lines.Field] = []
        for name, table in tables.items():
            parts += "; ", f"{name}: ", lines.rows(table, ",", " ")
        return parts[1:]

    @in_bulk(_line)
    def __str__(self) -> str:
        return "; ".join(f"{name}: {_rows_text(t, ',')}" for name, t in self.tables.items())


class SetSystem(Solution):
    """Some subsets of the points, each as an ascending tuple."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("sets",)

    @property
    @in_bulk(lambda self, batch: bulk_form(self, "_chosen", batch))
    def sets(self) -> tuple[tuple[int, ...], ...]:
        """The chosen subsets, each as an ascending tuple."""
        return self._chosen

    def _word(self, subset: tuple[int, ...]) -> str:
        return "{" + ",".join(map(str, subset)) + "}"

    @in_bulk(_as_words("sets"))
    def __str__(self) -> str:
        return " ".join(map(self._word, self.sets))


class Code(Solution):
    """Some words, each as a tuple of letters."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("words",)

    @property
    @in_bulk(lambda self, batch: bulk_form(self, "_chosen", batch))
    def words(self) -> tuple[tuple[int, ...], ...]:
        """The chosen words, each as a tuple of letters."""
        return self._chosen

    def _word(self, letters: tuple[int, ...]) -> str:
        separator = "," if cast(MatrixLayout, self._layout).shape[0] > 10 else ""
        return separator.join(map(str, letters))

    @in_bulk(_as_words("words"))
    def __str__(self) -> str:
        return " ".join(map(self._word, self.words))


class Points(Solution):
    """Some points of a finite geometry, perhaps with repeats."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("points",)

    @property
    def points(self) -> tuple[tuple[int, ...], ...]:
        """The coordinates of each point, as often as it occurs."""
        layout = cast(SpaceLayout, self._layout)
        cells = self._as_batch.reshape(layout.shape)
        times = cells @ layout.values if layout.one_hot else cells
        return tuple(layout.coordinates[i] for i in np.arange(len(times)).repeat(times))

    @property
    def generator_matrix(self) -> NDArray[np.int64]:
        """A new matrix with the points as its columns, which generates their linear code."""
        length = len(cast(SpaceLayout, self._layout).coordinates[0])
        return np.array(self.points, dtype=np.int64).reshape(len(self.points), length).T

    def _paint(self, axes: Any) -> None:
        from satenum.objects import drawing

        drawing.grid(axes, self.generator_matrix, numbers=True)

    def __str__(self) -> str:
        """The rows of the generator matrix."""
        is_short = cast(SpaceLayout, self._layout).q <= 10
        return _rows_text(self.generator_matrix, "" if is_short else ",")


class EdgeSet(Solution):
    """A graph on the family's vertices."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("edges",)
    if TYPE_CHECKING:

        @property
        def edges(self) -> tuple[tuple[Any, ...], ...]: ...

    else:
        edges = _native.Vector._chosen

    def to_networkx(self) -> "nx.Graph[Any]":
        """A new NetworkX `Graph`, or a `MultiGraph` if the edges have keys."""
        import networkx as nx

        edges = self.edges
        graph: nx.Graph[Any] = nx.MultiGraph() if edges and len(edges[0]) > 2 else nx.Graph()
        graph.add_nodes_from(cast(EdgeLayout, self._layout).labels)
        for edge in edges:
            graph.add_edge(*edge)
        return graph

    def _word(self, edge: tuple[Hashable, ...]) -> str:
        return edge_text(*edge)

    @in_bulk(_as_words("edges"))
    def __str__(self) -> str:
        return " ".join(starmap(edge_text, self.edges))


@lru_cache(maxsize=1 << 16, typed=True)
def edge_text(*edge: Hashable) -> str:
    a, b, *key = map(label_text, edge)
    return ":".join([f"{a}-{b}", *key])
