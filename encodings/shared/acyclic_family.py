"""What posets and DAGs share: heights, and the triangular code."""

from dataclasses import dataclass
from typing import Any

from satenum.encodings.shared.relation_family import RelationFamily
from satenum.groups.relabelling import TriangularRelabelling
from satenum.model.model import Model
from satenum.objects.relation_facts import RelationOptions
from satenum.support.parameters import whole_number


@dataclass(frozen=True)
class AcyclicFamily(RelationFamily):
    """Relations without cycles.

    height: only those whose longest path has exactly this many arcs
    """

    height: int | None = None

    _group = TriangularRelabelling

    def validate(self) -> None:
        super().validate()
        if self.height is not None:
            whole_number("height", self.height, least=0)

    @property
    def reason(self) -> str | None:
        if self.height is not None and self.height >= max(self.n, 1):
            return f"a path on {self.n} vertices has at most {max(self.n - 1, 0)} arcs"
        return None

    def _require_height(self, model: Model, arc: Any, height: int) -> None:
        """Some walk has this many arcs and none has more, so none goes round a cycle."""
        starts = model.any_of(arc)  # of a walk with one arc, then two, and so on
        for length in range(1, min(height, self.n) + 1):
            if length == height:
                model.clause(starts)
            starts = model.any_of(model.both(arc, starts))
        model.clauses(-starts[:, None])
        if self.reason:
            model.clause([])

    def _options(self) -> RelationOptions:
        height = -1 if self.height is None else min(self.height, self.n + 1)
        return super()._options()._replace(height=height)
