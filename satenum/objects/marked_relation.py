"""A relation from a file that also has colours, labels or parallel arcs."""

import math
import warnings
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

from satenum.groups.graphs.automorphisms import GraphGroup
from satenum.groups.graphs.coloured import Coloured
from satenum.groups.graphs.marked import Marked
from satenum.objects.relation import Relation
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

MARKS = "colours, labels or parallel arcs"


class MarkedRelation(Relation):
    """Its isomorphisms and automorphisms keep those. All else is about its arcs alone."""

    def __init__(self, matrix: Any, labels: Iterable[Hashable], marked: Marked) -> None:
        super().__init__(matrix, labels)
        self._marked = marked

    @cached_property
    def aut_order(self) -> int:
        """The number of permutations of the vertices that keep the arcs, colours and labels."""
        return math.prod(self._whole_group.factors)

    def canonical(self, *, triangular: bool | None = None) -> Relation:
        """The canonical form of its arcs alone, with a warning that says so."""
        warnings.warn(f"a canonical form leaves out the {MARKS} of a relation", stacklevel=2)
        return Relation(self._arcs, self._labels).canonical(triangular=triangular)

    def inspect(self) -> dict[str, Any]:
        """A dictionary of the facts that `satenum inspect` prints."""
        colours, labels = self._marked
        facts = super().inspect() | {"arcs": sum(map(len, labels.values()))}
        if facts["edges"] is not None:
            facts["edges"] = sum(len(own) for (tail, head), own in labels.items() if tail <= head)
        different = {label for own in labels.values() for label in own if label}
        return facts | {
            "vertex_colours": len(set(colours)) if any(colours) else None,
            "edge_labels": len(different) or None,
        }

    def _canonical(self, deadline: Deadline, triangular: bool | None = None) -> Relation:
        raise InputError(f"a maxicode cannot hold {MARKS}")

    @cached_property
    def _whole_group(self) -> GraphGroup:
        return self._coloured.group(Deadline())

    @cached_property
    def _generators(self) -> list[bytes]:
        return [bytes(g[: len(self._labels)].tolist()) for g in self._whole_group.generators()]

    @property
    def _coloured(self) -> Coloured:
        return self._marked.coloured()

    @property
    def _marks(self) -> tuple[list[str], list[tuple[str, ...]]]:
        return sorted(self._marked.colours), sorted(self._marked.labels.values())

    @cached_property
    def _key(self) -> Hashable:
        names, (colours, labels) = self._labels, self._marked
        arcs = frozenset((names[a], names[b], own) for (a, b), own in labels.items())
        return frozenset(zip(names, colours, strict=True)), arcs
