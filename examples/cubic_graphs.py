"""satenum count examples/cubic_graphs.py --n 14"""

from dataclasses import dataclass

from satenum import Family


@dataclass(frozen=True)
class CubicGraphs(Family):
    """Connected graphs with three edges at every vertex.

    n: the number of vertices
    """

    n: int

    def encode(self, model):
        edge = model.graph(self.n)
        model.require(edge.sum(axis=1) == 3)
        model.connected()
