"""Simple graphs."""

from dataclasses import dataclass

from satenum.encodings.shared.free_family import FreeFamily
from satenum.model import Model


@dataclass(frozen=True)
class Graphs(FreeFamily):
    """Simple graphs: symmetric relations without loops."""

    _axioms = ("symmetric", "loopless")
    _per_pair = 1

    def encode(self, model: Model) -> None:
        model.undirected(self._arcs(model))

    @staticmethod
    def _orbits_within(length: int) -> int:
        return length // 2
