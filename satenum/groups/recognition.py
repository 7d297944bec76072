"""Finding a faster canonicity test for a group of which only generators are known.

Most such groups are a product of symmetric groups on the axes or on the bits of an index, perhaps
with a few further generators that normalise it. All that is claimed here is proved, and where a
proof fails the group simply keeps its stabiliser chain.
"""

from collections.abc import Callable, Sequence
from string import ascii_letters

import numpy as np

from satenum import _native
from satenum.groups.axes import AxesGroup
from satenum.groups.generated import GeneratedGroup, Kernel
from satenum.groups.permutations import least_in_orbit, orbit
from satenum.groups.subsets import OnSubsets, on_masks
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline

MOST_COSETS = 64
PROBES = 20


def recognised(
    shape: tuple[int, ...], moves: Ints, order_of: Callable[[Ints], int]
) -> tuple[GeneratedGroup, list[Ints]] | None:
    """A group with a kernel that some of the moves generate, and the other moves.

    `order_of` gives the order of the group that some permutations generate.
    """
    bits = shape[0].bit_length() - 1
    masks = np.arange(shape[0], dtype=np.uint64)
    as_subsets = len(shape) == 1 and shape[0] == 1 << bits and 2 < bits <= _native.MAX_SUBSET_POINTS
    along = [_on_bits(move, masks) if as_subsets else _on_axes(move, shape) for move in moves]
    if not (fitting := [each for each in along if each is not None]):
        return None
    # Axes that every generator permutes alike have the same letter.
    tables = [ints(each) for each in zip(*fitting, strict=True)]
    firsts = [next(i for i, t in enumerate(tables) if np.array_equal(t, own)) for own in tables]
    letters = "".join(ascii_letters[first] for first in firsts)
    part_of = {ascii_letters[first]: least_in_orbit(tables[first]) for first in firsts}
    group: GeneratedGroup = AxesGroup(letters, tuple(t.shape[1] for t in tables), part_of)
    group = OnSubsets(group, masks) if as_subsets else group
    starts = np.cumsum([0, *(table.shape[1] for table in tables)])
    on_points = ints(np.hstack([table + s for table, s in zip(tables, starts, strict=False)]))
    if not group._kernel or order_of(on_points) != group.order:
        return None
    return group, [move for move, each in zip(moves, along, strict=True) if each is None]


def _on_axes(move: Ints, shape: tuple[int, ...]) -> list[Ints] | None:
    """The permutation of each axis, if the move is nothing but those."""
    strides = np.cumprod([1, *shape[:0:-1]])[::-1]
    along = [move[np.arange(n) * step] // step % n for n, step in zip(shape, strides, strict=True)]
    rebuilt = np.arange(len(move)).reshape(shape)[np.ix_(*along)]
    return along if np.array_equal(rebuilt.ravel(), move) else None


def _on_bits(move: Ints, masks: np.ndarray[tuple[int], np.dtype[np.uint64]]) -> list[Ints] | None:
    """The permutation of the bits of an index, if the move is nothing but that."""
    bits = len(move).bit_length() - 1
    points = ints([max(int(move[1 << bit]).bit_length() - 1, 0) for bit in range(bits)])
    return [points] if np.array_equal(on_masks(points, masks), move) else None


def enlarged_kernel(group: GeneratedGroup, further: Sequence[Ints]) -> Kernel | None:
    """A test for the group with further generators, if they normalise it and add few cosets.

    Each coset of the group needs a name. Making the image of a rigid vector canonical picks one
    representative of the coset, and that is its name. The name of the group itself is the identity.
    """
    if not further or not (kernel := group._kernel):
        return group._kernel
    if (probe := _rigid_vector(group)) is None:
        return None

    def representative(move: Ints) -> Ints:
        return ints(move[group.climb(probe[move], Deadline.in_force())])

    identity = ints(np.arange(len(probe)))
    conjugates = (move[own[np.argsort(move)]] for move in further for own in group.generators())
    if any((representative(conjugate) != identity).any() for conjugate in conjugates):
        return None
    cosets = orbit(
        [identity], lambda coset: (representative(move[coset]) for move in further), MOST_COSETS + 1
    )
    products = [outer[own] for outer in cosets for own in (identity, *kernel.cosets)]
    return None if len(cosets) > MOST_COSETS else kernel._replace(cosets=products[1:])


def _rigid_vector(group: GeneratedGroup) -> Batch | None:
    """A canonical vector that every element moves, unless that element moves no cell at all."""
    rng = np.random.default_rng(0)
    values = group._shape[-1] if group._one_hot and group._shape else 0
    for _ in range(PROBES):
        drawn = rng.integers(values or 2, size=group._size // (values or 1))
        vector = (np.eye(values)[drawn].ravel() if values else drawn).astype(np.uint8)
        if group.aut_orders(vector[None], Deadline.in_force()) == [group._idle]:
            canonical: Batch = vector[group.climb(vector, Deadline.in_force())]
            return canonical
    return None
