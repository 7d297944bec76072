"""Recognising a class of graphs that can be counted by adding a vertex at a time.

That is far faster than the search for any model, and it pays whenever no branch is a dead end: the
class must hold each of its graphs with any vertex isolated, or else with any joined to all others.
"""

import numpy as np
from numpy.typing import NDArray

from satenum.cells.layout import MatrixLayout
from satenum.constraints.constraints import Constraints
from satenum.constraints.equal_cells import representatives
from satenum.constraints.lazy import Kind, Lazy
from satenum.methods import NativeSearch, searches
from satenum.solvers.lazy import packed_for_native
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline

MOST_BOUNDS = 20_000  # Each is read again for every graph that is extended.
PAIR_BITS = 128

Numbers = NDArray[np.int64]


def growing_search(model: Constraints, deadline: Deadline) -> NativeSearch | None:
    """For a model under `Relabelling` whose constraints do not depend on the labelling."""
    if not isinstance(layout := model.layout, MatrixLayout) or len(layout.shape) != 2:
        return None
    n, shape = layout.shape[0], model.shape
    if not 2 < n <= searches.MAX_SEARCH_VERTICES or model.variables > model.false:
        return None
    if model.checks or (shape and shape.acyclic):
        return None
    names = _pair_names(model, n, deadline)
    if names is None or (bounds := _bounds(model, names)) is None:
        return None
    if not all(_survives_isolation(lazy, names) for lazy in model.lazy):
        return None
    signs, low, high = bounds
    for polarity in (1,) if shape or model.lazy else (1, -1):
        if _has_no_dead_end(polarity * signs, low, high, n):
            sets = [_as_words(signs == polarity), _as_words(signs == -polarity)]
            lazy = [
                packed_for_native(each._replace(literals=names[each.literals]), deadline)
                for each in model.lazy
            ]
            fields = np.column_stack([*sets, low, high])
            return searches.growing_graphs(n, bool(shape), layout.rigid, fields, lazy)
    return None


def _pair_names(model: Constraints, n: int, deadline: Deadline) -> Ints | None:
    """For each variable the number of its pair from 1 on, if the cells are a simple graph's.

    The variables that are always false get the number after the last pair's.
    """
    pair = np.full((n, n), n * (n - 1) // 2 + 1)
    later, earlier = np.tril_indices(n, -1)
    pair[later, earlier] = pair[earlier, later] = np.arange(1, len(later) + 1)
    cells = model.cells.reshape(n, n)
    expected = np.where(np.eye(n), model.false, np.minimum(cells, cells.T))
    is_graph = np.array_equal(representatives(model, [], deadline), expected.ravel())
    return ints(np.r_[0, pair.ravel(), pair[0, 0]]) if is_graph else None


def _bounds(model: Constraints, names: Ints) -> tuple[Numbers, Numbers, Numbers] | None:
    """The clauses and sums that can fail, as bounds on a count of edges (1) and non-edges (-1).

    None if a sum weighs its pairs unequally, or if a constraint can never hold.
    """
    if sum(map(len, model.clauses)) + len(model.sums) > MOST_BOUNDS:
        return None
    blocks: list[tuple[Ints, int | Numbers, int, int]] = [
        (block, 1, 1, block.shape[1]) for block in model.clauses
    ]
    blocks += [(total.literals[None], *total[1:]) for total in model.sums]
    found = []
    for number, (literals, weights, low, high) in enumerate(blocks):
        terms = np.zeros((2, len(literals), names[-1] + 1), dtype=np.int64)
        rows = np.arange(len(literals))[:, None]
        np.add.at(terms, (1 * (literals < 0), rows, names[abs(literals)]), weights)
        # A pair that counts both as an edge and as a non-edge always gives the lesser weight.
        certain = terms[1, :, -1] + terms[:, :, :-1].min(axis=0).sum(axis=1)
        net = (terms[0] - terms[1])[:, 1:-1]
        if number < len(model.clauses):
            net = np.sign(net)
        unit = np.maximum(np.gcd.reduce(net, axis=1), 1)
        found.append((net // unit[:, None], -((certain - low) // unit), (high - certain) // unit))
    signs, lows, highs = map(np.concatenate, zip(*found, strict=True))
    sizes = abs(signs).sum(axis=1)
    lows, highs = np.maximum(lows, 0), np.minimum(highs, sizes)
    can_fail = (lows > 0) | (highs < sizes)
    if (lows > highs).any() or (abs(signs[can_fail]) > 1).any():
        return None
    return signs[can_fail], lows[can_fail], highs[can_fail]


def _has_no_dead_end(signs: Numbers, low: Numbers, high: Numbers, n: int) -> bool:
    """Whether leaving the later vertices isolated keeps each bound that could still be kept."""
    for vertex in range(1, n):
        known, later = np.hsplit(signs, [vertex * (vertex - 1) // 2])
        gained = (later < 0).sum(axis=1)
        least = np.maximum(low - abs(later).sum(axis=1), 0)
        most = np.minimum(high, abs(known).sum(axis=1))
        if ((least + gained < low) | (most + gained > high)).any():
            return False
    return True


def _survives_isolation(lazy: Lazy, names: Ints) -> bool:
    kinds = Kind.PLANAR, Kind.COLOURABLE, Kind.WITHOUT_SUBGRAPH
    if lazy.kind not in kinds or (lazy.literals < 0).any():
        return False
    is_whole = np.array_equal(names[lazy.literals].ravel(), names[1:-1])
    is_pattern = lazy.kind is Kind.WITHOUT_SUBGRAPH
    return is_whole and (not is_pattern or bool((lazy.about > 0).any(axis=1).all()))


def _as_words(pairs: NDArray[np.bool_]) -> Ints:
    padded = np.pad(pairs, ((0, 0), (0, PAIR_BITS - pairs.shape[1])))
    return ints(np.packbits(padded, axis=1, bitorder="little").view("<i4"))
