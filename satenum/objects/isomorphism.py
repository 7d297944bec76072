"""Whether two objects are isomorphic, with the bijection or the reason."""

import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, TypeVar

from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError
from satenum.support.labels import label_texts
from satenum.support.reports import Report, columns

T = TypeVar("T")

CANONICAL_SECONDS = 10


@dataclass(frozen=True)
class Isomorphism(Report):
    """The answer to whether two objects are isomorphic, which is also its truth value.

    If they are, `mapping` takes the first one's labels to the second's. If not, `reason` says why.
    """

    mapping: dict[Hashable, Hashable] | None
    reason: str | None = None  # the step that told the two apart

    @property
    def isomorphic(self) -> bool:
        """Whether there is an isomorphism."""
        return self.mapping is not None

    def __bool__(self) -> bool:
        return self.isomorphic

    def as_dict(self) -> dict[str, Any]:
        """The verdict, the mapping and the reason, as `--json` prints them."""
        return {"isomorphic": self.isomorphic, "mapping": self.mapping, "reason": self.reason}

    def __str__(self) -> str:
        if self.mapping is None:
            return f"not isomorphic: {self.reason}"
        rows = list(
            zip(label_texts(self.mapping), repeat("->"), label_texts(self.mapping.values()))
        )
        return "isomorphic" + ("\n" + columns(rows) if rows else "")


NO_BIJECTION = Isomorphism(None, "a complete search finds no bijection")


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
