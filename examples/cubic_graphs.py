"""satenum count examples/cubic_graphs.py --n 14"""

from dataclasses import dataclass

from satenum import Family, Relabelling


@dataclass(frozen=True)
class CubicGraphs(Family):
    """Connected graphs with three edges at every vertex.

    n: the number of vertices
    """

    n: int

    def encode(self, model):
        edge = model.matrix(self.n, self.n, symmetry=Relabelling)
        for a in range(self.n):
            model.clause([-edge[a, a]])
            model.exactly(3, edge[a])
            for b in range(self.n):
                model.clause([-edge[a, b], edge[b, a]])
        model.connected()
