"""The searches in native/search/, each wrapped once with named arguments, and their limits."""

from collections.abc import Sequence
from enum import IntEnum, IntFlag
from typing import NamedTuple

from numpy.typing import ArrayLike

from satenum import _native
from satenum.methods import NativeSearch
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.computing import compute
from satenum.support.deadline import Deadline

MAX_ROWS = _native.MAX_ROWS
MAX_COLUMNS = _native.MAX_COLUMNS
MAX_VERTICES = _native.MAX_VERTICES
MAX_SEARCH_VERTICES = _native.MAX_SEARCH_VERTICES
MAX_CLOSURE_VERTICES = _native.MAX_CLOSURE_VERTICES
BITSET_EDGES = 128  # Past this, the search for trees that keeps no bitsets is the faster one.
LEAN_DESIGNS = 1 << 30  # LEAN_TREE in native/search/designs/designs.c
ROW_KEY_BITS = 15  # of a row, in native/search/relations/acyclic.c


def designs(
    *, v: int, k: int, blocks_through: Sequence[int], simple: bool, canonical: bool
) -> NativeSearch:
    """`blocks_through` is for any 0, 1, ... t points, or empty if those numbers are not whole."""
    arguments = [ints([v, k, simple, canonical]), ints(blocks_through)]
    first_key = LEAN_DESIGNS if canonical else 0
    return NativeSearch("designs", arguments, knows_symmetry=True, first_key=first_key)


def incidence_matrices(
    *, shape: tuple[int, int], sums: Sequence[int | None], max_meet: int, canonical: bool
) -> NativeSearch:
    """`sums` is that of every row and that of every column, with None for one that is free."""
    bounds = [-1 if n is None else min(n, MAX_COLUMNS + 1) for n in (*sums, max_meet)]
    return NativeSearch("incidence", [ints([*shape, *bounds, canonical])], knows_symmetry=True)


def spanning_trees(*, vertices: int, edges: Ints, max_degree: int) -> NativeSearch:
    options = ints([vertices, max_degree])
    if vertices <= _native.MAX_POINTS and len(edges) <= BITSET_EDGES:
        return NativeSearch("small_trees", [options, ints([]), edges])
    return NativeSearch("large_trees", [options, edges])


def plane_trees(*, turns: ArrayLike, edges: Ints, max_degree: int) -> NativeSearch:
    """`turns[a, b, c]` is the orientation of three points, here and in the next two searches."""
    return NativeSearch("small_trees", [ints([len(ints(turns)), max_degree]), ints(turns), edges])


def plane_graphs(
    *, turns: ArrayLike, edges: Ints, acyclic: bool, connected: bool, degree: int
) -> NativeSearch:
    """Every point must have that degree, unless it is 0."""
    options = ints([len(ints(turns)), acyclic, connected, degree])
    return NativeSearch("plane_graphs", [options, ints(turns), edges])


def triangulations(*, turns: ArrayLike, edges: Ints, sides: ArrayLike) -> NativeSearch:
    """`sides` says for either side of each edge whether it lies in the region."""
    return NativeSearch(
        "triangulations", [ints([len(ints(turns))]), ints(turns), edges, ints(sides)]
    )


MAX_LISTED_ORDER = _native.MAX_LISTED_ORDER
MAX_TUPLES = 1 << 24  # v to the power t, for the next two


def block_orbits(
    *, v: int, k: int, lam: int, t: int, elements: Ints, seconds: float
) -> tuple[Ints, Ints] | None:
    """The sizes and least blocks of the orbits that fit a design, or None if that takes too long.

    The identity is the first of the group's elements. The seconds are of work, not of the clock.
    """
    result = compute("block_orbits", [[v, k, lam, t, int(seconds * 1e6)], elements], Deadline())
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
    given: list[ArrayLike] = [[*parameters, int(seconds * 1e6) + 1], elements, options]
    result = compute("orbit_design", given, deadline)
    return seconds - result[0] / 1e6, result[1:].reshape(-1, parameters[1])


class Task(IntEnum):
    PLAIN = 0
    STATISTICS = 1
    CLOSURES = 2


class RelationKind(IntFlag):
    """Of a relation, in the task STATISTICS."""

    CONNECTED = 1
    NO_OTHER_ENDOMORPHISM = 2


class RelationOptions(NamedTuple):
    """What defines a class of relations. See native/search/relations/relations.h."""

    n: int
    transitive: bool = False
    acyclic: bool = False
    symmetric: bool = False
    reflexive: bool = False
    loopless: bool = False
    meets: bool = False
    top: bool = False
    canonical: bool = True
    connected: bool = False
    rigid: bool = False
    height: int = -1  # any
    task: Task = Task.PLAIN


def relations(options: RelationOptions, tallies: bool) -> NativeSearch:
    """With `tallies`, it gathers the same facts as `survey_of`."""
    triangular = options.acyclic and options.canonical and options.n > options.top
    grows = options.symmetric and options.canonical and options.n > 0
    too_large = f"takes relations on at most {MAX_SEARCH_VERTICES} vertices"
    return NativeSearch(
        "acyclic" if triangular else "row_major",
        [ints(options)],
        knows_symmetry=True,
        tallying=[ints(options._replace(task=Task.STATISTICS))] if tallies else None,
        counting=growing_graphs(options.n, options.connected, options.rigid) if grows else None,
        obstacle=too_large if options.n > MAX_SEARCH_VERTICES else None,
    )


def growing_graphs(
    n: int, connected: bool, rigid: bool, bounds: ArrayLike = (), lazy: Sequence[Ints] = ()
) -> NativeSearch:
    """It only counts. native/search/relations/growing_graphs.c says for which classes."""
    arguments = [ints([n, connected, rigid]), ints(bounds), *lazy]
    return NativeSearch("growing_graphs", arguments, knows_symmetry=True)


def closures(*, n: int, method: int) -> NativeSearch:
    """It tallies the connected DAGs by their closures: see native/search/relations/closures.h."""
    options = RelationOptions(n, transitive=True, acyclic=True, connected=True, task=Task.CLOSURES)
    arguments = [ints(options), ints([method])]
    return NativeSearch("acyclic", arguments, knows_symmetry=True, tallying=arguments)


def survey_of(
    batch: Batch, n: int, acyclic: bool, deadline: Deadline
) -> list[tuple[int, int, int, int, int]]:
    """The tally of the statistics of the given relations."""
    search = _native.Search(
        "given_relations", [ints(RelationOptions(n, acyclic=acyclic)), ints(batch)], None
    )
    while not search.done:
        deadline.check()
        search.advance(None, deadline.expired)
    return search.take_tally()
