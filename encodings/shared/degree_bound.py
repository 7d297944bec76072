"""A bound on the degrees in a spanning tree."""

from typing import NamedTuple

from satenum.support.parameters import whole_number


class DegreeBound(NamedTuple):
    vertices: int
    given: int | None

    def validate(self) -> None:
        if self.given is not None:
            whole_number("max_degree", self.given, least=0)

    @property
    def most(self) -> int:
        return self.vertices - 1 if self.given is None else min(self.given, self.vertices - 1)

    @property
    def reason(self) -> str | None:
        needed = min(2, self.vertices - 1)
        if self.most < needed:
            return f"a tree on {self.vertices} vertices has one of degree {needed} or more"
        return None
