"""The C extension. Its sources and their documentation are in native/.

Long calls run Python's signal handlers and ask `expired()` every few milliseconds, and stop early
if it returns True.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Arguments: TypeAlias = Sequence[NDArray[np.int32]]
_Batch: TypeAlias = NDArray[np.uint8]
_Expired: TypeAlias = Callable[[], bool]

MAX_ROWS: int
MAX_COLUMNS: int
MAX_POINTS: int

def instruction_set() -> str: ...

@final
class Canon:
    """A canonicity test. Stopped early, it answers for the leading vectors only."""

    def __new__(cls, name: str, arguments: _Arguments, /) -> Canon: ...
    def witnesses(self, batch: _Batch, expired: _Expired, /) -> list[bytes | None]:
        """None if canonical, else an int32 permutation p with vector[p] > vector."""
    def stabiliser_orders(self, batch: _Batch, expired: _Expired, /) -> list[int]: ...

@final
class Search:
    """A direct search. With a `symmetry`, which it takes over, it keeps canonical objects only."""

    def __new__(cls, name: str, arguments: _Arguments, symmetry: Canon | None, /) -> Search: ...
    @property
    def done(self) -> bool: ...
    def advance(self, out: _Batch | None, expired: _Expired, /) -> int:
        """Search for one slice or until `out` is full, and return how many objects were found."""
    def remaining(self) -> list[tuple[int, ...]]:
        """What is left, as disjoint pieces in the order of the search."""
    def seek(self, piece: tuple[int, ...], expired: _Expired, /) -> bool:
        """Drop what is left and start on a piece. False means that it was stopped first."""

@final
class Propagator:
    """Collects a SAT solver's models. PySAT calls its other methods."""

    def __new__(
        cls, cells: int, symmetry: Canon | None, tree: _Arguments, expired: _Expired, /
    ) -> Propagator: ...
    def start(self, out: _Batch, /) -> None: ...
    def finish(self) -> int:
        """The number of models written since `start`."""
    def least(self) -> bytes:
        """The least model so far, with 2 for each one that was chosen and not implied."""
