"""Connectivity and the absence of cycles as clauses, for a solver that takes none lazily.

A flow or a choice of parents would be smaller, but the cells would not determine it, and an object
would be listed once for each.
"""

import numpy as np

from satenum.arrays import Ints
from satenum.constraints import Shape
from satenum.model import Model


def spell_out_shape(model: Model) -> None:
    graph, model._graph = model._graph, None
    if graph and graph.connected:
        _require_connected(model, graph)
        if graph.acyclic:
            model.exactly(graph.vertices - 1, model.cells)
    elif graph:
        _require_forest(model, graph)


def _require_connected(model: Model, graph: Shape) -> None:
    """Define which vertices lie within 1, 2, ... edges of vertex 0, and require all in the end."""
    sources, targets = np.concatenate([graph.ends, graph.ends[:, ::-1]]).T
    edges = np.tile(model.cells, 2)
    near = np.full(graph.vertices, model._false, dtype=np.int32)
    near[0] *= -1
    for _ in range(graph.vertices - 1):
        arrives = model.both(near[sources], edges)
        ways = (np.append(arrives[targets == vertex], was) for vertex, was in enumerate(near))
        near = np.concatenate([model.any_of([literals]) for literals in ways])
    model.clauses(near[:, None])


def _require_forest(model: Model, graph: Shape) -> None:
    """Take the vertices away in turn, joining their neighbours. No two may be joined twice."""
    joined: list[dict[int, Ints]] = [{} for _ in range(graph.vertices)]

    def join(a: int, b: int, literal: Ints) -> None:
        if a == b:
            model.clause(-literal)
        elif (earlier := joined[a].get(b)) is not None:
            model.clause(-np.append(earlier, literal))
            joined[a][b] = model.any_of([np.append(earlier, literal)])
        else:
            joined[a][b] = literal

    for (a, b), cell in zip(np.sort(graph.ends).tolist(), model.cells[:, None], strict=True):
        join(a, b, cell)
    for neighbours in joined:
        # Each neighbour is joined to the next one that is present, which keeps a forest a forest.
        later = sorted(neighbours.items(), key=lambda item: item[0])
        for place, (a, waiting) in enumerate(later):
            for b, present in later[place + 1 :]:
                join(a, b, model.both(waiting, present))
                waiting = model.both(waiting, -present)
