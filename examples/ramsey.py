"""satenum count examples/ramsey.py --n 13 --s 3 --t 5"""

from dataclasses import dataclass

from satenum import Family


@dataclass(frozen=True)
class RamseyGraphs(Family):
    """Graphs with no s vertices all joined, and no t with none joined.

    n: the number of vertices
    s: the size of the forbidden clique
    t: the size of the forbidden independent set
    """

    n: int
    s: int
    t: int

    def encode(self, model):
        model.require_graph(model.graph(self.n), max_clique=self.s - 1, max_independent=self.t - 1)
