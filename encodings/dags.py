"""Directed acyclic graphs (Tenzina)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from satenum import methods
from satenum.encodings.shared.acyclic_family import AcyclicFamily
from satenum.encodings.shared.dag_counts import by_closures, by_recurrence
from satenum.families.searches import MAX_CLOSURE_VERTICES
from satenum.model.model import Model


@dataclass(frozen=True)
class Dags(AcyclicFamily):
    """Directed acyclic graphs."""

    _axioms = ("acyclic", "loopless")

    def encode(self, model: Model) -> None:
        arc = self._arcs(model)
        if self.height is None:
            model.acyclic(arc)
        else:
            self._require_height(model, arc, self.height)

    def further_methods(self) -> Iterator[methods.Method]:
        if self.labelled and not self.rigid and self.height is None:
            yield methods.Formula(lambda _: by_recurrence(self.n, self.connected))
        too_large = f"counts these on at most {MAX_CLOSURE_VERTICES} vertices"
        yield methods.Formula(
            partial(by_closures, self.n, self.labelled, self.connected, self.rigid, self.height),
            obstacle=too_large if self.n > MAX_CLOSURE_VERTICES else None,
        )
