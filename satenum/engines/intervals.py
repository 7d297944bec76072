"""Parts as intervals of a search tree, for a tree in which each node knows its number of children.

The root is the interval from 0 to 1, and each node shares its own evenly among its children. A part
has many short intervals, at equal distances. To find them costs the same for any number of parts,
whereas dealing out the nodes of one depth means that every part walks down to all of those.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction

from satenum.engines.pieces import Part

FEWEST_IN_A_PART, FEWEST_IN_ALL = 32, 1024  # intervals
FINENESS = 4  # An interval ends between two nodes that are at most this fraction of its length.

Path = tuple[int, ...]
ChildCount = Callable[[Path], int]
"""Of the node to which these keys lead. It is 0 for a leaf."""


def spans_of(part: Part, children: ChildCount) -> Iterator[tuple[Path, int, int]]:
    """The keys, the floor and the end of each piece, as native/search/search.h defines them."""
    count = part.parts * max(FEWEST_IN_A_PART, FEWEST_IN_ALL // part.parts)
    for number in range(part.number, count, part.parts):
        start, stop = (_path_to(Fraction(n, count), count, children) for n in (number, number + 1))
        padded = start + (0,) * len(stop)
        floor = next((depth for depth, key in enumerate(stop) if key != padded[depth]), None)
        if floor is not None:
            yield padded[: max(len(start), floor + 1)], floor, stop[floor]
            later = (depth for depth in range(floor + 1, len(stop)) if stop[depth])
            yield from (((*stop[:depth], 0), depth, stop[depth]) for depth in later)


def _path_to(place: Fraction, intervals: int, children: ChildCount) -> Path:
    """To the node in which a place lies, which is then taken to be just before that node."""
    path: Path = ()
    nodes = 1  # as many as that depth would have, if all were like those on the path
    while place and nodes < FINENESS * intervals and (count := children(path)):
        key, place = divmod(place * count, 1)
        path, nodes = (*path, key), nodes * count
    return path
