"""Connectivity and the absence of cycles as clauses, for a solver that takes none lazily.

A flow or a choice of parents would be smaller, but the cells would not determine it, and an object
would be listed once for each.
"""

import numpy as np

from satenum.constraints.builder import Builder
from satenum.constraints.constraints import Constraints, Shape
from satenum.model.graph_clauses import require_connected
from satenum.support.arrays import Ints
from satenum.support.deadline import Deadline


def with_shape_spelled_out(constraints: Constraints, deadline: Deadline) -> Constraints:
    """The same objects, with clauses and gates in place of the shape."""
    if not (graph := constraints.shape):
        return constraints
    builder = Builder.extending(constraints, deadline)
    builder.shape = None
    if graph.connected:
        require_connected(builder, graph.vertices, graph.ends, graph.literals)
        if graph.acyclic:
            builder.add_sum(
                graph.literals[graph.counted], 1, graph.vertices - 1, graph.vertices - 1
            )
    else:
        _require_forest(builder, graph)
    return builder.freeze()


def _require_forest(builder: Builder, graph: Shape) -> None:
    """Take the vertices away in turn, joining their neighbours. No two may be joined twice."""
    joined: list[dict[int, Ints]] = [{} for _ in range(graph.vertices)]

    def join(a: int, b: int, literal: Ints) -> None:
        if a == b:
            builder.add(-literal[None])
        elif (earlier := joined[a].get(b)) is not None:
            builder.add(-np.append(earlier, literal)[None])
            joined[a][b] = builder.any_of([np.append(earlier, literal)])
        else:
            joined[a][b] = literal

    ends, cells = np.sort(graph.ends[graph.counted]), graph.literals[graph.counted, None]
    for (a, b), cell in zip(ends.tolist(), cells, strict=True):
        join(a, b, cell)
    for neighbours in joined:
        # Each neighbour is joined to the next one that is present, which keeps a forest a forest.
        later = sorted(neighbours.items(), key=lambda item: item[0])
        for place, (a, waiting) in enumerate(later):
            for b, present in later[place + 1 :]:
                join(a, b, builder.both(waiting, present))
                waiting = builder.both(waiting, -present)
