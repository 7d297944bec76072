"""Statistics of a family's symmetry classes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from satenum.support.reports import Report, columns


@dataclass(frozen=True)
class Statistics(Report):
    """What `Family.stats` found. Printed, it is a table.

    `aut_orders` says how many classes have each number of automorphisms, and `group_order` is the
    order of the whole group.
    """

    group_order: int
    aut_orders: dict[int, int]
    """How many classes have each order of automorphism group, by ascending order."""

    @property
    def classes(self) -> int:
        """N, the number of symmetry classes."""
        return sum(self.aut_orders.values())

    @property
    def rigid(self) -> int:
        """A: the classes with no automorphism but the identity."""
        return self.aut_orders.get(1, 0)

    @property
    def labelled(self) -> int:
        """S, the number of labelled objects, by the mass formula."""
        return sum(self.group_order // order * count for order, count in self.aut_orders.items())

    @property
    def rigid_share(self) -> Fraction | None:
        """The share of the classes that are rigid, as a fraction, or None if there is no class."""
        return Fraction(self.rigid, self.classes) if self.classes else None

    @property
    def rigid_bounds(self) -> tuple[Fraction, Fraction] | None:
        """Tenzina's bounds on the rigid classes, from the numbers of classes and labelled objects
        alone, or None if the group is trivial.
        """
        if self.group_order == 1:
            return None
        return (
            Fraction(2 * self.labelled, self.group_order) - self.classes,
            Fraction(self.labelled - self.classes, self.group_order - 1),
        )

    def as_dict(self) -> dict[str, Any]:
        """The statistics as a dictionary, as `--json` prints them."""
        share, bounds = self.rigid_share, self.rigid_bounds
        return {
            "classes": self.classes,
            "rigid": self.rigid,
            "labelled": self.labelled,
            "rigid_share": None if share is None else float(share),
            "rigid_bounds": bounds and list(map(float, bounds)),
        } | vars(self)

    def __str__(self) -> str:
        return "\n\n".join(columns(rows) for rows in self._tables() if len(rows) > 1)

    def _totals(self) -> Iterable[tuple[str, object]]:
        yield "classes (N)", self.classes
        yield "rigid (A)", self.rigid
        yield "labelled (S)", self.labelled
        if self.rigid_share is not None:
            yield "A/N", f"{float(self.rigid_share):.4f}"
        if self.rigid_bounds:
            yield "lower bound on A", f"{float(self.rigid_bounds[0]):.2f}"
            yield "upper bound on A", f"{float(self.rigid_bounds[1]):.2f}"

    def _tables(self) -> list[Sequence[Sequence[object]]]:
        return [list(self._totals()), [("group order", "classes"), *self.aut_orders.items()]]
