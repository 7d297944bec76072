"""Constraints that have too many clauses to be written down. native/lazy/ tests them as it goes."""

from enum import IntEnum
from typing import Any, NamedTuple

from satenum.support.arrays import Ints


class Kind(IntEnum):
    """In the order of native/lazy/lazy.c. Certificates name them, in lower case."""

    CONNECTED = 0
    PLANAR = 1
    COLOURABLE = 2
    UNCOLOURABLE = 3
    WITHOUT_SUBGRAPH = 4
    WITHOUT_SEPARATOR = 5
    WITHOUT_WITNESS = 6
    HEREDITARY_CHECK = 7


class Lazy(NamedTuple):
    """`literals` are cells and gates. For a graph they are its symmetric adjacency matrix.

    `about` is the number of colours, a pattern, the connectivity, or the `Constraints` that are to
    have no solution.
    """

    kind: Kind
    literals: Ints
    about: Any = 0

    def __str__(self) -> str:
        return {
            Kind.PLANAR: "the graph is planar",
            Kind.COLOURABLE: "the graph has at most its chromatic number",
            Kind.UNCOLOURABLE: "the graph has at least its chromatic number",
            Kind.WITHOUT_SUBGRAPH: "the graph has no forbidden subgraph",
            Kind.WITHOUT_SEPARATOR: "the graph has its connectivity",
            Kind.WITHOUT_WITNESS: "there is no solution to a block of `there_is_no`",
        }[self.kind]
