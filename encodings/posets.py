"""Strict partial orders (Tenzina)."""

from dataclasses import dataclass

from satenum.encodings.shared.acyclic_family import AcyclicFamily
from satenum.encodings.shared.relation_family import transitive
from satenum.model.model import Model


@dataclass(frozen=True)
class Posets(AcyclicFamily):
    """Strict partial orders: transitive relations without loops."""

    _axioms = ("transitive", "acyclic", "loopless")

    def encode(self, model: Model) -> None:
        below = self._arcs(model)
        model.clauses(-below.diagonal()[:, None])
        transitive(model, below)
        if self.height is not None:
            self._require_height(model, below, self.height)
