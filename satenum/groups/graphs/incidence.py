"""The incidence graph of a design, coloured so that its points are quickly told apart."""

from collections import Counter

import numpy as np

from satenum.groups.graphs.coloured import Coloured
from satenum.support.arrays import Ints, NDArray, distinct, ints
from satenum.support.digest import Hashes, mix

MOST_PRODUCTS = 2 * 10**10
MOST_ENTRIES = 1 << 24  # of the arrays for one point
ENTRIES_AT_ONCE = 1 << 18  # Small designs take several points at once, to spend less in Python.
FEW_KINDS = 4  # With so many points to a hash, a design is likely to have automorphisms.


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
    of_blocks = np.zeros(len(blocks), dtype=np.uint64)
    if hashes is None and leaders is None:
        hashes, of_blocks = _hashes_of_both(blocks)
    elif hashes is None:
        hashes = point_hashes(blocks, leaders)
    counts = np.array(list(times.values()), dtype=np.uint64)
    colours = (hashes << 1).tolist() + (of_blocks << 32 | 2 * counts + 1).tolist()
    return Coloured(colours, ints(np.argwhere(blocks.T) + np.array([0, v])))


def point_hashes(blocks: NDArray[np.bool_], leaders: Ints | None) -> Hashes:
    """Designs with a symmetry have few different counts of 4-cycles. So if there are `leaders`,
    longer cycles are counted too, and the pairs are grouped by their blocks.
    """
    if leaders is None:
        return np.asarray(_pair_hashes(blocks).sum(axis=1))
    pairs, hashes = _pair_hashes(blocks, True, leaders), np.zeros(len(leaders), dtype=np.uint64)
    for point in np.unique(leaders) if pairs.any() else ():
        hashes[point] = mix(blocks[blocks[:, point]] @ pairs[point]).sum()
    return hashes[leaders]


def _hashes_of_both(blocks: NDArray[np.bool_]) -> tuple[Hashes, Hashes]:
    """Those of the points and of the blocks.

    If a group moves each point to many others, those all have one hash. Each block is then given
    the hashes of its pairs, so that the others are told apart once one point is singled out.
    """
    hashes = point_hashes(blocks, None)
    if FEW_KINDS * len(distinct(hashes)) > len(hashes):
        return hashes, np.zeros(len(blocks), dtype=np.uint64)
    pairs = _pair_hashes(blocks, True)
    # The floats hold these sums exactly, so they are the same in every labelling.
    within = (blocks @ (pairs >> 40).astype(float) * blocks).sum(axis=1)
    return pairs.sum(axis=1), mix(within.astype(np.uint64))


def _pair_hashes(
    blocks: NDArray[np.bool_], longer: bool = False, rows: Ints | None = None
) -> Hashes:
    """In a balanced design, refinement learns nothing until three points are singled out.

    So for each two points, this counts the 4-cycles in which the blocks through the one meet those
    through the other, and if asked the `longer` cycles too. In a triple system the 4-cycles are the
    Pasch configurations. The result is a matrix, of which only the given `rows` are filled in.
    """
    b, v = blocks.shape
    r, pairs = int(blocks.sum(axis=0).max(initial=0)), np.zeros((v, v), dtype=np.uint64)
    if v * v * r**3 > MOST_PRODUCTS or v * r * r > MOST_ENTRIES or r * v * v >= 1 << 24:
        return pairs
    padded = np.pad(blocks, [(0, 1), (0, 0)]).astype(np.float32)  # which is exact within the limits
    through = np.sort(np.where(blocks.T, np.arange(b), b), axis=1)[:, :r]
    wanted = np.arange(v) if rows is None else distinct(rows)
    step = max(ENTRIES_AT_ONCE // max(v * r * r, 1), 1)
    for points in (wanted[start : start + step] for start in range(0, len(wanted), step)):
        is_other = (np.greater if rows is None else np.not_equal)(np.arange(v), points[:, None])
        place, others = np.nonzero(is_other)
        meets = (padded @ padded[through[points]].swapaxes(1, 2)).reshape(len(points) * (b + 1), r)
        between = meets.take(through[others] + (b + 1) * place[:, None], axis=0)
        walks = (between.swapaxes(1, 2) @ between).astype(np.uint64)
        found = mix((walks * walks).sum(axis=(1, 2)))
        if longer:  # The sums wrap around, which is the same in every labelling.
            low = (walks & 0xFFFFF).astype(float)  # whose products add up exactly
            twice = (low @ low).astype(np.uint64)
            found = mix(found + (twice * (walks + (twice << 20))).sum(axis=(1, 2)))
        pairs[points[place], others] = found
    return pairs + pairs.T if rows is None else pairs
