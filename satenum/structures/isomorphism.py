"""Whether two objects are isomorphic, with the bijection or the reason."""

import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from satenum.arrays import Ints, ints
from satenum.deadline import Deadline, OutOfTime
from satenum.errors import InputError
from satenum.formats.columns import Report, columns
from satenum.structures.automorphisms import Group, automorphisms
from satenum.structures.labels import label_text

T = TypeVar("T")

CANONICAL_SECONDS = 10


@dataclass(frozen=True)
class Isomorphism(Report):
    """True if there is one. `mapping` takes the first object's labels to the second's."""

    mapping: dict[Hashable, Hashable] | None
    reason: str | None = None  # the step that told the two apart

    @property
    def isomorphic(self) -> bool:
        return self.mapping is not None

    def __bool__(self) -> bool:
        return self.isomorphic

    def as_dict(self) -> dict[str, Any]:
        return {"isomorphic": self.isomorphic, "mapping": self.mapping, "reason": self.reason}

    def __str__(self) -> str:
        if self.mapping is None:
            return f"not isomorphic: {self.reason}"
        rows = [(label_text(a), "->", label_text(b)) for a, b in self.mapping.items()]
        return "isomorphic" + ("\n" + columns(rows) if rows else "")


NO_BIJECTION = Isomorphism(None, "a complete search finds no bijection")


class Coloured(NamedTuple):
    """A digraph without loops, and with a colour on each vertex."""

    colours: Sequence[Hashable]
    arcs: Ints

    def group(self, deadline: Deadline) -> Group:
        palette = {colour: i for i, colour in enumerate(dict.fromkeys(self.colours))}
        n, (tails, heads) = max(len(self.colours), 1), self.arcs.astype(np.int64).T
        keys, pair = np.unique(
            np.minimum(tails, heads) * n + np.maximum(tails, heads), return_inverse=True
        )
        up, down = (
            np.bincount(pair[way], minlength=len(keys)) for way in (tails < heads, tails > heads)
        )
        colours, pairs = [palette[c] for c in self.colours], ints(np.column_stack(divmod(keys, n)))
        return automorphisms(colours, pairs, 2 * up + down, up + 2 * down, deadline)

    def bijection(self, other: "Coloured", deadline: Deadline) -> list[int] | None:
        """Give each graph a vertex joined to all, and seek an automorphism that swaps those."""
        n, apex = len(self.colours), object()
        if len(other.colours) != n:
            return None
        spokes = np.column_stack([np.full(n, n), np.arange(n)])
        arcs = np.concatenate([self.arcs, spokes, np.concatenate([other.arcs, spokes]) + n + 1])
        pair = Coloured([*self.colours, apex, *other.colours, apex], ints(arcs))
        for move in pair.group(deadline).generators():
            if move[n] != n:
                return [image - n - 1 for image in move[:n].tolist()]
        return None


def matched(
    labels: Sequence[Hashable], others: Sequence[Hashable], images: Sequence[int] | None
) -> Isomorphism:
    if images is None:
        return NO_BIJECTION
    return Isomorphism({label: others[i] for label, i in zip(labels, images, strict=False)})


def if_quick(canonise: Callable[[Deadline], T]) -> T | None:
    """A canonical form can take exponential time, and the other facts should not wait for it."""
    try:
        return canonise(Deadline(CANONICAL_SECONDS))
    except (OutOfTime, InputError) as stop:
        cause = str(stop) or f"it takes more than {CANONICAL_SECONDS} s"
        warnings.warn(f"the canonical form is left out, since {cause}", stacklevel=1)
        return None


def differing(*facts: tuple[str, object, object]) -> Isomorphism | None:
    """The first of some invariants, each with its two values, that tells the objects apart."""
    for name, one, other in facts:
        if one != other:
            values = f": {one} and {other}" if isinstance(one, int) else ""
            return Isomorphism(None, f"they differ in {name}{values}")
    return None
