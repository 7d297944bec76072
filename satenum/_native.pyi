"""The C extension. Its sources and their documentation are in native/.

Long calls run Python's signal handlers and ask `expired()` every few milliseconds, and stop early
if it returns True.
"""

from collections.abc import Callable, Iterator
from typing import Any, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Arguments: TypeAlias = dict[str, Any]  # see support/computing.py
_Batch: TypeAlias = NDArray[np.uint8]
_Expired: TypeAlias = Callable[[], bool]
_Ask: TypeAlias = Callable[[bytes], bytes | None] | None  # see `let_ask` in binding.h

def __getattr__(name: str) -> int:
    """The constants of native/shared.h."""

def instruction_set() -> str: ...
def compute(name: str, arguments: _Arguments, expired: _Expired, /) -> bytes | None:
    """An int32 array, or None if it was stopped."""

def graph_lines(
    batch: _Batch, cells: int, start: bytes, table: NDArray[np.int32], sparse_vertices: int, /
) -> bytes:
    """A line of graph6 or digraph6 for each row, or of sparse6 if its vertices are given."""

def join_lines(lines: int, parts: tuple[tuple[Any, ...], ...], /) -> bytes:
    """Each part is a `Field` of support/lines.py."""

class Vector:
    """A byte for each cell, and a tuple whose third item names the cells."""

    def __new__(cls, source: tuple[Any, ...], bits: bytes, /) -> Self: ...
    @classmethod
    def _each(cls, source: tuple[Any, ...], batch: _Batch, cells: int, /) -> Iterator[Self]: ...
    @property
    def _source(self) -> tuple[Any, ...]: ...
    @property
    def _bits(self) -> bytes: ...
    @property
    def _chosen(self) -> tuple[Any, ...]:
        """The names of the true cells."""

@final
class Canon:
    """A canonicity test. Stopped early, it answers for the leading vectors only."""

    def __new__(cls, name: str, arguments: _Arguments, /) -> Canon:
        """Any test also takes `cosets`, which enlarge its group: see canon/cosets.h."""
    def witnesses(self, batch: _Batch, expired: _Expired, /) -> list[bytes | None]:
        """None if canonical, else an int32 permutation p with vector[p] > vector."""
    def canonical_labellings(self, batch: _Batch, expired: _Expired, /) -> list[bytes]:
        """For each vector, an int32 permutation p for which vector[p] is canonical."""
    def stages(self) -> list[int]:
        """The lengths at which a prefix is worth another test, such as the ends of rows."""
    def stabiliser_orders(self, batch: _Batch, expired: _Expired, /) -> list[int]: ...
    def generators(self, batch: _Batch, expired: _Expired, /) -> list[list[bytes]]:
        """Of each stabiliser, as uint16 permutations of the rows or vertices."""

@final
class TreeSearch:
    """A direct search. With a `symmetry`, which it takes over, it keeps canonical objects only."""

    def __new__(cls, name: str, arguments: _Arguments, symmetry: Canon | None, /) -> TreeSearch: ...
    @property
    def done(self) -> bool: ...
    def advance(
        self,
        out: _Batch | None,
        expired: _Expired,
        most: int = ...,
        work: int = ...,
        pattern: bytes = ...,
        /,
    ) -> int:
        """Search for one slice, or until `out` is full or `most` are counted. Returns how many.

        With a `pattern`, it keeps only the objects that have its cells, where a 2 is any value.
        """
    def lines(
        self,
        rows: int,
        expired: _Expired,
        work: int,
        start: bytes,
        runs: NDArray[np.int32],
        forest_vertices: int,
        /,
    ) -> bytes:
        """Search for one slice, and return up to so many objects as `graph_lines` writes them."""
    def approach(self, target: bytes, expired: _Expired, /) -> tuple[int, bool]:
        """Count for one slice, and say whether the next object is the target, which ends it."""
    def below(
        self, paths: NDArray[np.int32], count: int, out: _Batch | None, expired: _Expired, /
    ) -> tuple[int, int] | None:
        """Walk the whole subtrees at the leading paths. Returns how many, and their objects."""
    def take_tally(self) -> list[tuple[int, int, int, int, int]]:
        """(order, kind, height, exponent, count) of all that was gathered since the last call."""
    def position(self) -> tuple[int, ...]:
        """What is left, as a piece: its floor and then its keys. Empty if nothing is."""
    def seek(self, piece: tuple[int, ...], expired: _Expired, /) -> bool:
        """Drop what is left and start on a piece. False means that it was stopped first."""
    def next_branch(self, expired: _Expired, /) -> int | None:
        """Pass the next inner child without entering it. Returns the objects before it."""
    def survey(self, budget: int, reward: int, /) -> bytes | None:
        """Four uint64 for each depth: see `search_survey` in search/search.h."""
    def restrict(self, depth: int, part: int, parts: int, /) -> None: ...

@final
class ModelSearch:
    """The direct search for any model: see search/cube_search.h."""

    def __new__(
        cls, arguments: _Arguments, symmetry: Canon | None, ask: _Ask, /
    ) -> ModelSearch: ...
    def advance(self, out: _Batch | None, expired: _Expired, work: int, learns: bool, /) -> int:
        """Search for one slice, or until `out` is full. Returns the number of objects."""
    def seek(self, values: bytes, fixed: int, expired: _Expired, /) -> None:
        """Start on the objects that have so many of the values, and are not greater than all."""
    def test(self, expired: _Expired, /) -> None:
        """End the search if the fixed values are not those of a canonical vector."""
    def learn(self, clauses: list[NDArray[np.int32]], /) -> None:
        """Add clauses on the cells and gates. A seek must follow."""
    def frontier(self) -> bytes | None:
        """None if the search is done."""

@final
class Propagator:
    """Collects a SAT solver's models. PySAT calls its other methods."""

    def __new__(
        cls, arguments: _Arguments, symmetry: Canon | None, expired: _Expired, ask: _Ask = ..., /
    ) -> Propagator:
        """See sat/propagator.h for the arguments."""
    def start(self, out: _Batch, /) -> None: ...
    def finish(self) -> int:
        """The number of models written since `start`."""
    def frontier(self) -> bytes:
        """A prefix in that order that no model still to come exceeds. A chosen one is a 2."""
    def take_log(self) -> bytes:
        """The lazy clauses since the last call, which switches the log on: see propagator.h."""
