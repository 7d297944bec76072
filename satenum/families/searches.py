"""The searches in native/search/, each wrapped once with named arguments, and their limits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from satenum import _native
from satenum.methods import Method, NativeSearch
from satenum.objects.relation_facts import RelationOptions, Task
from satenum.support import tuning
from satenum.support.arrays import ArrayLike, Ints, ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from satenum.objects.geometry.simplices import Simplices

MAX_ROWS = _native.MAX_ROWS
MAX_COLUMNS = _native.MAX_COLUMNS
MAX_VERTICES = _native.MAX_VERTICES
MAX_SEARCH_VERTICES = _native.MAX_SEARCH_VERTICES
MAX_CLOSURE_VERTICES = _native.MAX_CLOSURE_VERTICES
ROW_KEY_BITS = _native.ROW_KEY_BITS


def designs(
    *, v: int, k: int, blocks_through: Sequence[int], simple: bool, canonical: bool
) -> NativeSearch:
    """`blocks_through` is for any 0, 1, ... t points, or empty if those numbers are not whole."""
    arguments = named(v=v, k=k, simple=simple, canonical=canonical, blocks_through=blocks_through)
    return NativeSearch("designs", arguments, knows_symmetry=True)


MOST_CODE_WORDS = 1 << 23


def resolutions(*, v: int, k: int, lam: int, classes: int) -> NativeSearch:
    """The classes of resolutions. The search lists all points that can follow the first."""
    words = math.comb(classes, lam) * (v // k - 1) ** (classes - lam)
    fits = classes * (v // k) <= 64 and words <= MOST_CODE_WORDS
    obstacle = (
        None if fits else f"takes 64 blocks, and {MOST_CODE_WORDS:,} choices for the second point"
    )
    return NativeSearch("resolutions", named(v=v, k=k, lam=lam, classes=classes), obstacle=obstacle)


def incidence_matrices(
    *, shape: tuple[int, int], sums: Sequence[int | None], max_meet: int, canonical: bool
) -> NativeSearch:
    """`sums` is that of every row and that of every column, with None for one that is free."""
    row_sum, column_sum, most = (
        -1 if n is None else min(n, MAX_COLUMNS + 1) for n in (*sums, max_meet)
    )
    given = named(rows=shape[0], columns=shape[1], canonical=canonical)
    given |= named(row_sum=row_sum, column_sum=column_sum, most_shared=most)
    return NativeSearch("incidence", given, knows_symmetry=True)


def spanning_trees(*, vertices: int, edges: Ints, max_degree: int) -> NativeSearch:
    given = named(ends=edges, max_degree=max_degree)
    if vertices <= _native.MAX_POINTS and len(edges) <= tuning.BITSET_EDGES:
        return NativeSearch("small_trees", given | named(points=vertices, turns=[]))
    return NativeSearch("large_trees", given | named(vertices=vertices))


def plane_trees(*, turns: ArrayLike, edges: Ints, max_degree: int) -> NativeSearch:
    """`turns[a, b, c]` is the orientation of three points, here and in the next two searches."""
    return NativeSearch("small_trees", _plane(turns, edges) | named(max_degree=max_degree))


def plane_graphs(
    *, turns: ArrayLike, edges: Ints, acyclic: bool, connected: bool, degree: int
) -> NativeSearch:
    """Every point must have that degree, unless it is 0."""
    options = named(acyclic=acyclic, connected=connected, degree=degree)
    return NativeSearch("plane_graphs", _plane(turns, edges) | options)


def triangulations(*, turns: ArrayLike, edges: Ints, sides: ArrayLike) -> NativeSearch:
    """`sides` says for either side of each edge whether it lies in the region."""
    return NativeSearch("triangulations", _plane(turns, edges) | named(sides=sides))


def simplices(cells: "Simplices", labelled: bool) -> NativeSearch:
    """The triangulations by these simplices."""
    table, group = cells.table, cells.symmetry
    elements = ints([]) if labelled else group.elements
    given = named(
        points=table.points,
        size=table.corners.shape[1],
        sets=cells.corners,
        elements=[] if elements is None else elements,
        least=np.arange(len(cells.corners)) if labelled else group.least_in_orbits(),
        circuits=table.circuits.view(np.int32),
        facets=len(table.sides),
        sites=cells.sites,
        last_start=cells.around_a_point().max(initial=-1),
        most_simplices=min(table.most_in_a_triangulation, len(cells.corners)) + 1,
    )
    return NativeSearch(
        "simplices",
        given | named(tallies=False),
        knows_symmetry=elements is not None,
        tallying=None if labelled or elements is None else given | named(tallies=True),
        large_group=2,
    )


def _plane(turns: ArrayLike, edges: Ints) -> Arguments:
    return named(points=np.shape(turns)[0], turns=turns, ends=edges)


MAX_ORBIT_LAM = _native.MAX_ORBIT_LAM
MAX_LISTED_ORDER = _native.MAX_LISTED_ORDER
MAX_TUPLES = _native.MAX_TUPLES  # v to the power t, for the next two


def block_orbits(
    *, v: int, k: int, lam: int, t: int, blocks: int, elements: Ints, seconds: float
) -> tuple[Ints, Ints] | None:
    """The sizes and least blocks of the orbits that fit a design, or None if that takes too long.

    The identity is the first of the group's elements. The seconds are of work, not of the clock.
    """
    given = named(v=v, k=k, lam=lam, t=t, elements=elements, microseconds=int(seconds * 1e6))
    result = compute("block_orbits", given | named(blocks=blocks), Deadline.in_force())
    orbits = result[1:].reshape(-1, k + 1)
    return (orbits[:, 0], orbits[:, 1:]) if result[0] else None


def orbit_design(
    parameters: Sequence[int],
    options: Sequence[int],
    elements: Ints,
    seconds: float,
    deadline: Deadline,
) -> tuple[float, Ints]:
    """The seconds of work that were spent, and the base blocks of a design if one was found.

    The parameters are v, k, lam and t. The options are b, a seed and whether it must be simple.
    """
    (v, k, lam, t), (blocks, seed, simple) = parameters, options
    given = named(v=v, k=k, lam=lam, t=t, elements=elements, microseconds=int(seconds * 1e6) + 1)
    given |= named(blocks=blocks, seed=seed, simple=simple)
    result = compute("orbit_design", given, deadline)
    return seconds - result[0] / 1e6, result[1:].reshape(-1, k)


AnyMethod = TypeVar("AnyMethod", bound=Method)


def for_orders_alone(method: AnyMethod) -> AnyMethod:
    """A search of relations then leaves out the facts that cost more than the search itself."""
    if not isinstance(method, NativeSearch) or not (given := method.tallying):
        return method
    if "task" not in given or given["task"].item() != Task.STATISTICS:
        return method
    return replace(method, tallying=given | named(task=Task.ORDERS))


def relations(options: RelationOptions, tallies: bool) -> NativeSearch:
    """With `tallies`, it gathers the same facts as `tally_of_relations`."""
    triangular = options.acyclic and options.canonical and options.n > options.top
    too_large = f"takes relations on at most {MAX_SEARCH_VERTICES} vertices"
    return NativeSearch(
        "acyclic" if triangular else "row_major",
        options.arguments(),
        knows_symmetry=True,
        tallying=options._replace(task=Task.STATISTICS).arguments() if tallies else None,
        obstacle=too_large if options.n > MAX_SEARCH_VERTICES else None,
    )


TERM_RIGID = _native.TERM_RIGID
TERM_CLASSES = _native.TERM_CLASSES
TERM_LABELLED = _native.TERM_LABELLED


def closures(*, n: int, method: int) -> NativeSearch:
    """It tallies the connected DAGs by their closures: see native/search/relations/closures.h."""
    options = RelationOptions(n, transitive=True, acyclic=True, connected=True, task=Task.CLOSURES)
    arguments = options.arguments() | named(method=method)
    return NativeSearch("acyclic", arguments, knows_symmetry=True, tallying=arguments)
