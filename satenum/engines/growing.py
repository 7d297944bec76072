"""Recognising a class of graphs that can be counted by adding a vertex at a time.

That is far faster than the search for any model, and it pays whenever no branch is a dead end: the
class must hold each of its graphs with any vertex isolated, or else with any joined to all others.
"""

import math
from collections.abc import Iterable

import numpy as np

from satenum import _native
from satenum.constraints.connectivity import Connectivity
from satenum.constraints.constraints import Constraints
from satenum.constraints.equal_cells import representatives
from satenum.constraints.translation import Translation
from satenum.engines.base import Request, Way
from satenum.engines.tree import NOT_IN_ORDER, CountingSearch, own_search
from satenum.invariance.finding import Status
from satenum.methods import DirectModel, NativeSearch, searches
from satenum.support import tuning
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline

PAIR_BITS = 64 * _native.PAIR_WORDS

Numbers = NDArray[np.int64]


class Growing(CountingSearch):
    @classmethod
    def offered(cls, request: Request) -> Iterable[Way]:
        problem = request.problem
        is_on_vertices = not problem.labelled and problem.layout.symmetry._relabels_vertices
        if not is_on_vertices or own_search(problem) or problem.method(DirectModel):
            return []
        if request.in_order:
            return [cls(request, NOT_IN_ORDER)]
        if not 2 < (n := math.isqrt(problem.layout.size)) <= searches.MAX_SEARCH_VERTICES:
            return [cls(request, f"takes from 3 to {searches.MAX_SEARCH_VERTICES} vertices")]
        found = _growing_search(problem.constraints(request.deadline), n, request.deadline)
        if isinstance(found, str):
            return [cls(request, found)]
        if problem.invariance(request.deadline) != Status.PROVED:
            return [
                cls(request, "needs a proof that the constraints do not depend on the labelling")
            ]
        way = cls(request, found[0])
        way.finds_complements = found[1]
        return [way]


def _growing_search(
    model: Constraints, n: int, deadline: Deadline
) -> tuple[NativeSearch, bool] | str:
    """The search and whether it finds complements, or else why it cannot take the model."""
    given = Translation(model, "to_native", deadline)
    if given.variables > model.false or model.checks:
        return "takes no gates, free variables or Python checks"
    if (names := _pair_names(model, n, deadline)) is None:
        return "is only for simple graphs"
    if (bounds := _bounds(given, names)) is None:
        return "needs few clauses and sums, each with equal weights"
    # The search itself can leave out the graphs that are not connected.
    connected = [each for each in model.of_kind(Connectivity) if not each.acyclic]
    rules = [lazy for lazy in given.lazy if lazy not in connected]
    signs, low, high = bounds
    whole_graph = names[1:-1]
    if all(
        r.survives_isolation and _renamed(r.literals, names) == whole_graph.tolist() for r in rules
    ):
        for polarity in (1,) if given.lazy else (1, -1):
            if _has_no_dead_end(polarity * signs, low, high, n):
                sets = [_as_words(signs == polarity), _as_words(signs == -polarity)]
                lazy = [r.native_arguments(deadline) | {"literals": whole_graph} for r in rules]
                fields = np.column_stack([*sets, low, high])
                rigid = model.layout.rigid
                return searches.growing_graphs(
                    n, bool(connected), rigid, fields, lazy
                ), polarity < 0
    return "would meet dead ends in this class"


def _renamed(literals: Ints, names: Ints) -> list[int]:
    return list((np.sign(literals) * names[abs(literals)]).ravel().tolist())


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


def _bounds(model: Translation, names: Ints) -> tuple[Numbers, Numbers, Numbers] | None:
    """The clauses and sums that can fail, as bounds on a count of edges (1) and non-edges (-1).

    None if a sum weighs its pairs unequally, or if a constraint can never hold.
    """
    if sum(map(len, model.clauses)) + len(model.sums) > tuning.MOST_BOUNDS:
        return None
    blocks: list[tuple[Ints, int | Numbers, int, int]] = [
        (block, 1, 1, block.shape[1]) for block in model.clauses
    ]
    blocks += [(s.literals[None], s.weights, s.low, s.high) for s in model.sums]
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


def _as_words(pairs: NDArray[np.bool_]) -> Ints:
    padded = np.pad(pairs, ((0, 0), (0, PAIR_BITS - pairs.shape[1])))
    return ints(np.packbits(padded, axis=1, bitorder="little").view("<i4"))
