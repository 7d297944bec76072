"""Digraphs with colours on their vertices, and with labelled or parallel arcs."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from satenum.groups.graphs.coloured import Coloured
from satenum.support.arrays import ints
from satenum.support.deadline import Deadline

PLAIN = ("",)  # one arc without a label


class Marked(NamedTuple):
    """An empty text is no colour, or no label."""

    colours: tuple[str, ...]
    labels: dict[tuple[int, int], tuple[str, ...]]  # of all arcs from one vertex to another

    @classmethod
    def of(cls, colours: Iterable[str], arcs: Iterable[tuple[int, int, str]]) -> "Marked":
        labels = defaultdict(list)
        for tail, head, label in arcs:
            labels[tail, head].append(label)
        return cls(tuple(colours), {ends: tuple(sorted(own)) for ends, own in labels.items()})

    @property
    def is_plain(self) -> bool:
        return not any(self.colours) and set(self.labels.values()) <= {PLAIN}

    def coloured(self) -> Coloured:
        """Loops go into the colours. Other arcs that are not plain go through a new vertex."""
        colours = [repr((own, self.labels.get((v, v)))) for v, own in enumerate(self.colours)]
        arcs = []
        for (tail, head), labels in self.labels.items():
            if tail != head and labels == PLAIN:
                arcs.append((tail, head))
            elif tail != head:
                arcs += (tail, len(colours)), (len(colours), head)
                colours.append(repr([*labels]))
        return Coloured(colours, ints(arcs).reshape(-1, 2))

    def certificate(self, deadline: Deadline) -> bytes:
        """Equal exactly for isomorphic ones."""
        colours, arcs = self.coloured()
        number = {colour: place for place, colour in enumerate(sorted(set(map(str, colours))))}
        numbered = Coloured([number[str(colour)] for colour in colours], arcs)
        return ascii([*number]).encode() + numbered.certificate(deadline)
