"""Preorders, which are the finite topologies."""

from dataclasses import dataclass

from satenum.encodings.shared.relation_family import RelationFamily, transitive
from satenum.model.model import Model


@dataclass(frozen=True)
class Preorders(RelationFamily):
    """Reflexive and transitive relations, or finite topologies."""

    _axioms = ("transitive", "reflexive")

    def encode(self, model: Model) -> None:
        at_most = self._arcs(model)
        model.clauses(at_most.diagonal()[:, None])
        transitive(model, at_most)
