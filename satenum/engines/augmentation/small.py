"""Graphs, tournaments, digraphs and matrices that fit native/search/augmentation/by_vertices.c."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satenum import _native
from satenum.engines.augmentation import Augmentation
from satenum.engines.augmentation.reduced import Bounds, Reduced
from satenum.groups.base import OnPoints
from satenum.methods import NativeSearch
from satenum.model.constraints.colouring import Colourable
from satenum.model.constraints.connectivity import Connectivity, WithoutSeparator
from satenum.model.constraints.subgraphs import WithoutSubgraph
from satenum.model.constraints.translation import Translation
from satenum.support import tuning
from satenum.support.arrays import Ints, NDArray, distinct, ints
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline

MOST_VERTICES = _native.MAX_SEARCH_VERTICES


class Shape(NamedTuple):
    """What is grown. Each of the `rows` has the literals of the cells that one vertex brings."""

    kind: int
    name: str  # which is part of the name of its stage in a checkpoint
    rows: list[Ints]
    base: int = 0
    loops: bool = False
    unordered: bool = False


def cell_table(points: OnPoints) -> Ints | None:
    """The literals of the cells as a matrix, if the group permutes its rows and its columns."""
    kinds, ends = points.kinds, points.ends[points.labels == 0]
    if ends.shape[1] != 2 or not points.ordered or (points.lines != np.arange(len(kinds))).any():
        return None
    if not len(ends) or (kinds[ends] != kinds[ends[0]]).any():
        return None
    return ints(points.cells[points.labels == 0] + 1).reshape(len(distinct(ends[:, 0])), -1)


def graph_shape(table: Ints, equal: Ints, false: int) -> Shape:
    """The narrowest kind of relation that the model's equalities make of a square matrix."""
    same, n = equal[table - 1], len(table)
    off_diagonal, has_loops = ~np.eye(n, dtype=bool), bool(abs(same[0, 0]) != false)
    for kind, name, sign in (
        (_native.AUGMENTS_GRAPH, "graph", 1),
        (_native.AUGMENTS_TOURNAMENT, "tournament", -1),
    ):
        if not has_loops and (same == sign * same.T)[off_diagonal].all():
            return Shape(kind, name, [table[v, :v] for v in range(n)])
    rows = [np.r_[table[v, :v], table[:v, v], table[v, v : v + has_loops]] for v in range(n)]
    return Shape(_native.AUGMENTS_DIGRAPH, "digraph", rows, loops=has_loops)


def adjacency(n: int) -> Ints:
    """The matrix of a simple graph whose pairs are the first variables."""
    pairs = np.full((n, n), n * (n - 1) // 2 + 1)
    later, earlier = np.tril_indices(n, -1)
    pairs[later, earlier] = pairs[earlier, later] = np.arange(1, len(later) + 1)
    return ints(pairs)


def small_augmentations(
    given: Translation, equal: Ints, points: OnPoints, deadline: Deadline
) -> Iterator[Augmentation]:
    """Each shape that fits, on the cells and on their opposites."""
    for shape in _shapes(given, equal, points):
        for sign in (1,) if shape.kind == _native.AUGMENTS_TOURNAMENT else (1, -1):
            model = Reduced(given, equal, sign * np.concatenate(shape.rows))
            if not model.fits or not model.has_light_weights:
                break
            yield _augmentation(shape, sign, model, given.layout.rigid, deadline)


def _shapes(given: Translation, equal: Ints, points: OnPoints) -> Iterator[Shape]:
    if len(points.kinds) > MOST_VERTICES or (table := cell_table(points)) is None:
        return
    if len(distinct(points.kinds)) == 1:
        shape = graph_shape(table, equal, given.false)
        if 1 < len(table) <= MOST_VERTICES // (2 if shape.kind == _native.AUGMENTS_DIGRAPH else 1):
            yield shape
        return
    # The group orders leave out the exchanges of equal columns, which only a base can do.
    unordered = given.layout.symmetry._columns_are_unordered
    by_rows = Shape(
        _native.AUGMENTS_MATRIX, "matrix", [*table], table.shape[1], unordered=unordered
    )
    by_columns = Shape(_native.AUGMENTS_MATRIX, "transpose", [*table.T], len(table))
    if unordered:
        yield by_rows
    else:
        yield from sorted([by_rows, by_columns], key=lambda shape: len(shape.rows))


def _augmentation(
    shape: Shape, sign: int, model: Reduced, rigid: bool, deadline: Deadline
) -> Augmentation:
    bounds, n = model.take_bounds(tuning.MOST_BOUNDS), len(shape.rows)
    is_graph = shape.kind == _native.AUGMENTS_GRAPH
    rules = _take_graph_rules(model, n if is_graph else 0, deadline)
    circuit = model.circuit(deadline)
    starts = np.cumsum([len(row) for row in shape.rows])
    is_sure = not (len(circuit["gates"]) or circuit["lazy"]) and _has_no_dead_end(bounds, starts)
    if not is_sure and shape.kind != _native.AUGMENTS_TOURNAMENT:
        bounds = _with_least_sizes(bounds, starts, ends=1 if shape.base else 2)
    masks = [_as_words(bounds.signs == 1), _as_words(bounds.signs == -1)]
    arguments = named(kind=shape.kind, n=n, base=shape.base, loops=shape.loops, cells=model.cells)
    arguments |= named(rigid=rigid, unordered=shape.unordered, tally=False)
    arguments |= named(bounds=np.column_stack([*masks, bounds.low, bounds.high]))
    arguments |= rules | {"circuit": circuit}
    search = NativeSearch(
        "augmented_graphs", arguments, True, tallying=arguments | named(tally=True)
    )
    stage = f"vertices:{shape.name}:{'ones' if sign > 0 else 'zeros'}"
    if is_graph and is_sure:  # Only the first such search is ever taken, whatever its sign.
        stage = "vertices:hereditary-graph"
    what = shape.name if sign > 0 else f"complement of the {shape.name}"
    words = f"adding a vertex at a time to the {what}"
    return Augmentation(stage, words, search, model.inputs, is_sure)


def _take_graph_rules(model: Reduced, n: int, deadline: Deadline) -> Arguments:
    """Remove the lazy constraints that the search can test on a graph with fewer vertices."""
    connectivity, bipartite, hereditary = 0, False, []
    for rule in [rule for rule in model.lazy if model.is_on_the_graph(rule, adjacency(n))]:
        if isinstance(rule, Connectivity) and not rule.acyclic:
            connectivity = max(connectivity, 1)
        elif isinstance(rule, WithoutSeparator):
            connectivity = max(connectivity, min(rule.parameter, _native.MOST_CONNECTIVITY))
            if rule.parameter > _native.MOST_CONNECTIVITY:
                continue
        elif isinstance(rule, Colourable) and rule.parameter == 2:
            bipartite = True
        elif rule.survives_isolation:
            hereditary.append(rule)
        else:
            continue
        model.lazy.remove(rule)
    patterns = [rule for rule in hereditary if isinstance(rule, WithoutSubgraph)]
    others = [rule for rule in hereditary if not isinstance(rule, WithoutSubgraph)]
    return named(connectivity=connectivity, bipartite=bipartite) | {
        "lazy": model.lazy_arguments(others, deadline),
        "patterns": {"lazy": model.lazy_arguments(patterns, deadline)},
    }


def _has_no_dead_end(bounds: Bounds, starts: Ints) -> bool:
    """Whether every small graph that is within the bounds can be completed.

    That is plain if it can be completed by leaving all the later vertices isolated.
    """
    signs, low, high = bounds
    for start in starts[:-1]:
        known, later = np.hsplit(signs, [start])
        gained = (later < 0).sum(axis=1)
        least = np.maximum(low - abs(later).sum(axis=1), 0)
        most = np.minimum(high, abs(known).sum(axis=1))
        if ((least + gained < low) | (most + gained > high)).any():
            return False
    return True


def _with_least_sizes(bounds: Bounds, starts: Ints, ends: int) -> Bounds:
    """Add a lower bound on the edges of each smaller graph.

    A graph's parent is the graph without a vertex of least degree. That vertex has at most the mean
    degree, so a parent must keep most of the edges that its child needs.
    """
    least, found = bounds.total()[0], [bounds]
    for vertices in range(len(starts), 1, -1):
        if (least := least - ends * least // vertices) <= 0:
            break
        before = 1 * (np.arange(starts[-1]) < starts[vertices - 2])
        found.append(Bounds(before[None], np.array([least]), np.array([starts[-1]])))
    return Bounds(*map(np.concatenate, zip(*found, strict=True)))


def _as_words(pairs: NDArray[np.bool_]) -> Ints:
    padded = np.pad(pairs, ((0, 0), (0, 64 * _native.PAIR_WORDS - pairs.shape[1])))
    return ints(np.packbits(padded, axis=1, bitorder="little").view("<i4"))
