"""What a family's cells stand for."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from satenum.groups.base import Symmetry
from satenum.support.arrays import Batch, Ints, NDArray, as_batch, ints
from satenum.support.errors import InputError
from satenum.support.labels import label_text
from satenum.support.parameters import shown

if TYPE_CHECKING:
    from satenum.groups.signature import Signature


@dataclass(frozen=True, repr=False)
class Layout:
    """The cells of a family and their group. Equal vectors in equal layouts are equal objects."""

    size: int
    symmetry: Symmetry = field(compare=False)
    rigid: bool = field(default=False, compare=False, kw_only=True)  # keep only rigid objects
    one_hot: bool = field(default=False, kw_only=True)  # the last axis spells a number
    # Why it is not clear what a labelled object is, if it is not.
    labelling_doubt: str | None = field(default=None, compare=False, kw_only=True)

    def check_labelling(self) -> None:
        if self.labelling_doubt:
            raise InputError(self.labelling_doubt)

    def names(self) -> list[str]:
        """Of the cells, as x[i,j]."""
        return [f"x[{','.join(map(label_text, index))}]" for index in self.indices()]

    def indices(self) -> Iterable[tuple[Hashable, ...]]:
        raise NotImplementedError

    def meaning(self) -> object:
        """What the cells stand for, in few plain values. Checkpoints keep a digest of it."""
        return list(self.indices())

    def cells_of(self, given: Any) -> bytes:
        """From an array of the cells, or from what a solution has as its table or edges."""
        return given if isinstance(given, bytes) and len(given) == self.size else self._read(given)

    def batch_of(self, objects: Iterable[Any]) -> Batch:
        """The same for many objects, which may be a batch already."""
        if isinstance(objects, np.ndarray) and objects.dtype == np.uint8 and objects.ndim == 2:
            return objects
        return as_batch(list(map(self.cells_of, objects)), self.size)

    def _read(self, given: Any) -> bytes:
        raise NotImplementedError


@dataclass(frozen=True, repr=False)
class MatrixLayout(Layout):
    """The entries of a matrix or a longer array, row by row."""

    shape: tuple[int, ...]
    _integers: Sequence[int] | None = field(default=None, kw_only=True)  # from `model.integers`
    _numbers: Sequence[int] | None = field(default=None, compare=False, kw_only=True)  # in a file

    def names(self) -> list[str]:
        return [f"x[{number}]" for number in self._numbers] if self._numbers else super().names()

    @property
    def values(self) -> NDArray[np.int64]:
        """The number that each place along the last axis spells, if the layout is one-hot."""
        return np.array(self._integers or range(self.shape[-1]), dtype=np.int64)

    def indices(self) -> Iterable[tuple[Hashable, ...]]:
        return product(*map(range, self.shape[:-1]), self.values.tolist())

    def meaning(self) -> object:
        return self.shape, self.values.tolist()

    def _read(self, given: Any) -> bytes:
        array = np.asarray(given)
        if self.one_hot and array.shape == self.shape[:-1]:
            array = array[..., None] == self.values
        if array.size != self.size or ((array != 0) & (array != 1)).any():
            raise InputError(f"{shown(given)} is not a 0/1 array of shape {self.shape}")
        return array.astype(np.uint8).tobytes()


@dataclass(frozen=True, repr=False)
class NegatableLayout(MatrixLayout):
    """A 0/1 array under a group that negates entries. Each entry is a cell and its opposite."""


@dataclass(frozen=True, repr=False)
class EdgeLayout(Layout):
    """The possible edges of a graph, in ascending order."""

    labels: tuple[Hashable, ...]  # of the vertices
    edges: tuple[tuple[Hashable, ...], ...]  # by those labels, and a key if some are parallel
    ends: Ints = field(compare=False)  # the same by the numbers of the vertices

    def indices(self) -> Iterable[tuple[Hashable, ...]]:
        return self.edges

    def meaning(self) -> object:
        keys = [edge[2:] for edge in self.edges if len(edge) > 2]
        return self.labels, np.asarray(self.ends, dtype="<i4").tobytes(), keys

    def _read(self, given: Any) -> bytes:
        cells = bytearray(self.size)
        for edge in given:
            cells[self.place(edge)] = 1
        return bytes(cells)

    def place(self, edge: Any) -> int:
        try:
            return self._places[tuple(edge)]
        except (KeyError, TypeError):
            raise InputError(f"{shown(edge)} is not one of the possible edges") from None

    @cached_property
    def _places(self) -> dict[tuple[Hashable, ...], int]:
        edges = list(enumerate(self.edges))
        return {(*ends, *key): i for i, (a, b, *key) in edges for ends in ((a, b), (b, a))}


@dataclass(frozen=True, repr=False)
class ChoiceLayout(MatrixLayout):
    """An array whose cells stand for subsets or for words, of which an object chooses some."""

    kind: Literal["sets", "words"]
    choices: tuple[tuple[int, ...], ...]
    points: int = field(default=0, compare=False, kw_only=True)  # of which they are subsets

    def indices(self) -> Iterable[tuple[Hashable, ...]]:
        return self.choices

    def meaning(self) -> object:
        return self.kind, self.shape, self.choices[-1:]

    def rows(self, chosen: Sequence[tuple[int, ...]]) -> Ints:
        """A row for each: the letters of a word, or a 1 at each point of a subset."""
        if self.kind == "words":
            return ints(chosen).reshape(len(chosen), len(self.shape))
        points = range(self.points)
        return ints([[p in s for p in points] for s in chosen]).reshape(len(chosen), len(points))

    def _read(self, given: Any) -> bytes:
        if isinstance(given, np.ndarray) and given.shape in (self.shape, (self.size,)):
            return super()._read(given)
        cells = bytearray(self.size)
        try:
            for choice in given:
                cells[self._places[tuple(sorted(choice) if self.kind == "sets" else choice)]] = 1
        except (KeyError, TypeError):
            raise InputError(f"{shown(given)} is not a collection of the {self.kind}") from None
        return bytes(cells)

    @cached_property
    def _places(self) -> dict[tuple[int, ...], int]:
        return {choice: place for place, choice in enumerate(self.choices)}


@dataclass(frozen=True, repr=False)
class SpaceLayout(MatrixLayout):
    """The points of a finite geometry. If it is one-hot, each has a multiplicity."""

    coordinates: tuple[tuple[int, ...], ...]
    q: int


@dataclass(frozen=True, repr=False)
class StructureLayout(Layout):
    """The entries of several operations and relations."""

    signature: "Signature"

    def indices(self) -> Iterable[tuple[Hashable, ...]]:
        found: list[tuple[Hashable, ...]] = [()] * self.size
        for table, cells in zip(self.signature.tables, self.signature.cells, strict=True):
            for index, cell in np.ndenumerate(cells):
                found[cell] = table.name, *index
        return found

    def tables(self, cells: Batch) -> dict[str, NDArray[np.int64]]:
        """Of a vector or a batch. An operation has its values, and a relation 1 where true."""
        found = {}
        for table, places in zip(self.signature.tables, self.signature.cells, strict=True):
            own = cells[..., places].astype(np.int64)
            is_relation = places.ndim == len(table.arguments)
            found[table.name] = own if is_relation else own @ np.arange(places.shape[-1])
        return found

    def _read(self, given: Any) -> bytes:
        tables, cells = self.signature.tables, np.zeros(self.size, dtype=np.uint8)
        if not isinstance(given, Mapping):
            if np.shape(given) == (self.size,) and np.isin(given, (0, 1)).all():
                return np.asarray(given, dtype=np.uint8).tobytes()
            given = {table.name: given for table in tables[:1]}
        for table, places in zip(tables, self.signature.cells, strict=True):
            kind = MatrixLayout(
                places.size, self.symmetry, places.shape, one_hot=places.ndim > len(table.arguments)
            )
            if table.name not in given:
                raise InputError(f"{shown(given)} has no table called {table.name}")
            cells[places.ravel()] = np.frombuffer(kind._read(given[table.name]), dtype=np.uint8)
        return cells.tobytes()
