"""Directed acyclic graphs (Tenzina)."""

from dataclasses import dataclass

from satenum._native import MAX_CLOSURE_VERTICES
from satenum.encodings.acyclic_family import AcyclicFamily
from satenum.encodings.dag_counts import by_closures, by_recurrence
from satenum.engines.problem import Counting
from satenum.model import Model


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

    def _counter(self) -> Counting | str:
        if self.labelled and not self.rigid and self.height is None:
            return Counting(lambda _: by_recurrence(self.n, self.connected))
        if self.n > MAX_CLOSURE_VERTICES:
            return f"counts these on at most {MAX_CLOSURE_VERTICES} vertices"
        return Counting(
            lambda deadline: by_closures(
                self.n, self.labelled, self.connected, self.rigid, self.height, deadline
            )
        )
