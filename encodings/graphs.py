"""Simple graphs."""

from dataclasses import dataclass

import numpy as np

from satenum.encodings.shared.free_family import FreeFamily
from satenum.model import Model


@dataclass(frozen=True)
class Graphs(FreeFamily):
    """Simple graphs: symmetric relations without loops."""

    _axioms = ("symmetric", "loopless")
    _per_pair = 1

    def encode(self, model: Model) -> None:
        edge = self._arcs(model)
        model.clauses(-edge.diagonal()[:, None])
        model.clauses(np.stack([-edge, edge.T], axis=-1)[edge != edge.T])

    @staticmethod
    def _orbits_within(length: int) -> int:
        return length // 2
