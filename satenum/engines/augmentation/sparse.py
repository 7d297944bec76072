"""Recognising forests and regular graphs, however the model states them."""

from collections.abc import Iterator

import numpy as np

from satenum import _native
from satenum.engines.augmentation import Augmentation
from satenum.engines.augmentation.reduced import Bounds, Reduced
from satenum.engines.augmentation.small import adjacency, cell_table, graph_shape
from satenum.groups.base import OnPoints
from satenum.methods import NativeSearch
from satenum.model.constraints.colouring import Colourable
from satenum.model.constraints.connectivity import Connectivity, WithoutSeparator
from satenum.model.constraints.lazy import Lazy
from satenum.model.constraints.planarity import Planar
from satenum.model.constraints.subgraphs import WithoutSubgraph
from satenum.model.constraints.translation import Translation
from satenum.support import tuning
from satenum.support.arrays import Ints, NDArray
from satenum.support.computing import compute, named
from satenum.support.deadline import Deadline

UNSET = 2


def sparse_augmentations(
    given: Translation, equal: Ints, points: OnPoints, deadline: Deadline
) -> Iterator[Augmentation]:
    n, table = len(points.kinds), cell_table(points)
    if table is None or table.shape != (n, n) or not 2 < n <= _native.MAX_SPARSE_VERTICES:
        return
    shape = graph_shape(table, equal, given.false)
    for augmentations in (
        (_forests, _regular_graphs) if shape.kind == _native.AUGMENTS_GRAPH else ()
    ):
        model = Reduced(given, equal, np.concatenate(shape.rows))
        is_simple = model.fits and np.array_equal(model.cells, adjacency(n).ravel())
        if is_simple and model.has_light_weights:
            yield from augmentations(model, n, deadline)


def _regular_graphs(model: Reduced, n: int, deadline: Deadline) -> Iterator[Augmentation]:
    """For a model that says nothing else, except perhaps that the graph is connected."""
    connecting = [rule for rule in model.lazy if _only_connects(rule, model, n)]
    if len(connecting) < len(model.lazy):
        return
    bounds = model.take_bounds(tuning.MOST_BOUNDS).on_true_inputs()
    is_star = _stars(bounds, n)
    low, high = int(bounds.low[is_star].max(initial=0)), int(bounds.high[is_star].min(initial=n))
    is_implied = (bounds.signs == 1).all(axis=1) & (bounds.low <= (n * low + 1) // 2)
    is_implied &= bounds.high >= n * high // 2
    if not (is_star | is_implied).all() or model.sums or any(map(len, model.clauses)):
        return
    if 0 < low == high <= min(tuning.LOW_DEGREE, n - 1):
        arguments = named(n=n, degree=low, connected=bool(connecting))
        search = NativeSearch("regular_graphs", arguments, True)
        yield Augmentation("rows", "adding a row at a time", search, model.inputs, is_sure=True)


def _only_connects(rule: Lazy, model: Reduced, n: int) -> bool:
    is_plain = isinstance(rule, Connectivity) and not rule.acyclic
    is_plain |= isinstance(rule, WithoutSeparator) and rule.parameter == 1
    return is_plain and model.is_on_the_graph(rule, adjacency(n))


def _stars(bounds: Bounds, n: int) -> NDArray[np.bool_]:
    """For each bound, whether it is on the degree of a vertex.

    Since the model is invariant, such a bound on one vertex holds for them all.
    """
    signs = bounds.signs
    stars = (adjacency(n)[:, :, None] == np.arange(1, signs.shape[1] + 1)).any(axis=1)
    return np.asarray((signs @ stars.T == n - 1).any(axis=1) & (abs(signs).sum(axis=1) == n - 1))


def _forests(model: Reduced, n: int, deadline: Deadline) -> Iterator[Augmentation]:
    """The search for forests, if the model plainly allows no other graphs.

    It does so if it rejects a cycle of each length. It also does if it rejects a cut of each size,
    so that its graphs are connected, and allows fewer than n edges. Since the model is invariant,
    one cycle of each length and one cut of each size are enough to try.
    """
    later, earlier = np.tril_indices(n, -1)
    length = np.arange(n + 1)[:, None]
    cycles = (later < length) & ((later == earlier + 1) | ((later == length - 1) & (earlier == 0)))
    cuts = (earlier < length) & (later >= length)
    refutes = _Refuter(model, deadline)
    is_acyclic = all(refutes(np.where(cycle, 1, UNSET)) for cycle in cycles[3:])
    is_connected = all(refutes(np.where(cut, 0, UNSET)) for cut in cuts[1 : n // 2 + 1])
    if not is_acyclic and not is_connected:
        return
    model.clauses = [block[~_forbids_a_cycle(block, n)] for block in model.clauses]
    bounds = model.take_bounds(tuning.MOST_BOUNDS).on_true_inputs()
    least, most = bounds.total()
    if not is_acyclic and most >= n:
        return
    is_connected |= least >= n - 1
    max_degree, bounds = _without_implied(bounds, n, is_connected)
    model.put_back(bounds)
    model.lazy = [rule for rule in model.lazy if not _is_implied(rule, model, n, is_connected)]
    arguments = named(n=n, connected=is_connected, max_degree=max_degree)
    arguments["circuit"] = model.circuit(deadline)
    search = NativeSearch("forests", arguments, True, knows_parents=True)
    yield Augmentation("forests", "joining rooted trees", search, model.inputs, is_sure=True)


class _Refuter:
    """Whether the constraints plainly reject all graphs that have some edges and non-edges."""

    def __init__(self, model: Reduced, deadline: Deadline) -> None:
        self._given = named(inputs=len(model.inputs)) | {"circuit": model.circuit(deadline)}
        self._deadline = deadline

    def __call__(self, values: Ints) -> bool:
        return not compute("partial_objects", self._given | named(values=values), self._deadline)[0]


def _forbids_a_cycle(clauses: Ints, n: int) -> NDArray[np.bool_]:
    """Whether a clause forbids as many edges as they have ends, which no forest has."""
    later, earlier = np.tril_indices(n, -1)
    ends = np.r_[0, 1 << later | 1 << earlier, 0]
    edges = np.sort((-clauses).clip(0, len(ends) - 1), axis=1)
    distinct = ((ends[edges] > 0) & (np.diff(edges, axis=1, prepend=0) > 0)).sum(axis=1)
    return np.asarray(
        (distinct > 0) & (distinct >= np.bitwise_count(np.bitwise_or.reduce(ends[edges], axis=1)))
    )


def _without_implied(bounds: Bounds, n: int, is_connected: bool) -> tuple[int, Bounds]:
    """The greatest degree that the bounds allow, and those that the search does not ensure."""
    signs, low, high = bounds
    is_star = _stars(bounds, n)
    is_all, max_degree = (signs == 1).all(axis=1), int(high[is_star].min(initial=n))
    is_implied = is_star & (low <= is_connected)
    is_implied |= is_all & (low <= (n - 1) * is_connected) & (high >= n - 1)
    return max_degree, bounds.among(~is_implied)


def _is_implied(rule: Lazy, model: Reduced, n: int, is_connected: bool) -> bool:
    if not model.is_on_the_graph(rule, adjacency(n)):
        return False
    if isinstance(rule, Connectivity):
        return (is_connected or not rule.connected) and (rule.mirrored or not rule.acyclic)
    if isinstance(rule, WithoutSeparator):
        return is_connected and rule.parameter == 1
    if isinstance(rule, WithoutSubgraph):
        return bool((rule.parameter > 0).sum() >= 2 * len(rule.parameter))
    return isinstance(rule, Planar) or (isinstance(rule, Colourable) and rule.parameter > 1)
