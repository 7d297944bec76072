"""The incidence graph of a design, coloured so that its points are quickly told apart."""

from collections import Counter

import numpy as np

from satenum.groups.graphs.coloured import Coloured
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.digest import Hashes, mix

MOST_PRODUCTS = 2 * 10**10
MOST_ENTRIES = 1 << 24  # of the arrays for one point


def incidence_graph(
    ones: NDArray[np.bool_], leaders: Ints | None = None, hashes: Hashes | None = None
) -> Coloured:
    """The points, and then each distinct block. Points have even colours, and blocks odd ones.

    It saves time to give `leaders`: for each point, one that an automorphism takes it to. Graphs
    that are to be compared must all be made with leaders, or all without. The caller may also
    bring its own `hashes` of the points.
    """
    times, v = Counter(column.tobytes() for column in ones.T), len(ones)
    blocks = np.frombuffer(b"".join(times), dtype=bool).reshape(len(times), v)
    hashes = point_hashes(blocks, leaders) if hashes is None else hashes
    colours = (hashes << 1).tolist() + [2 * count + 1 for count in times.values()]
    return Coloured(colours, ints(np.argwhere(blocks.T) + np.array([0, v])))


def point_hashes(blocks: NDArray[np.bool_], leaders: Ints | None) -> Hashes:
    """In a balanced design, refinement learns nothing until three points are singled out.

    So for each two points, this counts the 4-cycles in which the blocks through the one meet those
    through the other. In a triple system those are the Pasch configurations. Designs with a
    symmetry have few different counts, so for them longer cycles are counted too, and the pairs
    are grouped by their blocks.
    """
    (b, v), is_symmetric = blocks.shape, leaders is not None
    leaders = ints(np.arange(v)) if leaders is None else leaders
    r, hashes = int(blocks.sum(axis=0).max(initial=0)), np.zeros(v, dtype=np.uint64)
    if v * v * r**3 > MOST_PRODUCTS or v * r * r > MOST_ENTRIES or r * v * v >= 1 << 24:
        return hashes
    padded = np.pad(blocks, [(0, 1), (0, 0)]).astype(np.float32)  # which is exact within the limits
    through = np.sort(np.where(blocks.T, np.arange(b), b), axis=1)[:, :r]
    for point in np.unique(leaders):
        others = np.arange(v) != point if is_symmetric else np.arange(v) > point
        between = (padded @ padded[through[point]].T)[through[others]]
        walks = (between.swapaxes(1, 2) @ between).astype(np.uint64)
        pairs = mix((walks * walks).sum(axis=(1, 2)))
        if is_symmetric:  # The sums wrap around, which is the same in every labelling.
            longer = walks @ walks
            pairs = mix(pairs + (longer * (walks + (longer << 20))).sum(axis=(1, 2)))
            hashes[point] = mix(blocks[blocks[:, point]][:, others] @ pairs).sum()
        else:
            hashes[others] += pairs
            hashes[point : point + 1] += pairs.sum()
    return hashes[leaders]
