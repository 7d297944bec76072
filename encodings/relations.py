"""All binary relations."""

from dataclasses import dataclass

from satenum.encodings.shared.free_family import FreeFamily
from satenum.model.model import Model


@dataclass(frozen=True)
class Relations(FreeFamily):
    """All binary relations: directed graphs in which loops are allowed."""

    _per_pair = 2

    def encode(self, model: Model) -> None:
        self._arcs(model)

    @staticmethod
    def _orbits_within(length: int) -> int:
        return length
