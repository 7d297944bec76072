"""What may be asked of a design besides its numbers, such as to contain or avoid some blocks."""

from collections import Counter
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from satenum.encodings.shared.designs import covers
from satenum.encodings.shared.designs.design_type import DesignType
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.computing import compute, named
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.labels import in_order, leading, plain
from satenum.support.parameters import MAX_ITEMS, ParameterType, shown

Configuration: TypeAlias = tuple[tuple[Any, ...], ...]

NAMED: dict[str, Configuration] = {
    "pasch": ((0, 1, 2), (0, 3, 4), (1, 3, 5), (2, 4, 5)),
    "mitre": ((0, 1, 2), (0, 3, 4), (0, 5, 6), (1, 3, 5), (2, 4, 6)),
}


def configuration(name: str, given: Any) -> Configuration:
    """Blocks in order, each with its points in order. They may also be a name or a design."""
    if isinstance(given, str):
        if given.lower() not in NAMED:
            raise InputError(
                f"{name} takes blocks, or the name {' or '.join(map(repr, NAMED))}, not "
                f"{shown(given)}; read_design(path) reads blocks from a file"
            )
        return NAMED[given.lower()]
    rows = leading(getattr(given, "blocks", given), MAX_ITEMS)
    blocks = [leading(row, MAX_ITEMS) for row in rows or ()]
    if rows is None or any(block is None for block in blocks):
        raise InputError(
            f"{name} must be a list of blocks, each a list of points, not {shown(given)}"
        )
    listed = [list(map(plain, block or ())) for block in blocks]
    try:
        place = {label: i for i, label in enumerate(in_order(p for b in listed for p in b))}
    except TypeError:
        raise InputError(f"the points of {name} must be numbers or names, not lists") from None
    for block in listed:
        if len(set(block)) < len(block):
            raise InputError(f"the block {shown(block)} of {name} repeats a point")
        block.sort(key=place.__getitem__)
    return tuple(sorted(map(tuple, listed), key=lambda block: [place[p] for p in block]))


def _configurations(name: str, given: Any) -> tuple[Configuration, ...]:
    is_one = isinstance(given, str) or hasattr(given, "blocks")
    if (items := [given] if is_one else leading(given or (), MAX_ITEMS)) is None:
        raise InputError(f"{name} must be a list of configurations, not {shown(given)}")
    return tuple(configuration(f"each item of {name}", item) for item in items)


def _read(text: str, **options: Any) -> Any:
    from satenum.formats.readers.designs import read_design  # Most runs start without it.

    return text if text.lower() in NAMED else read_design(text, **options)


CONFIGURATION = ParameterType(configuration, _read, "FILE", reads_files=True)
CONFIGURATIONS = ParameterType(_configurations, _read, "FILE", reads_files=True, repeated=True)


def _listed(name: str, value: Any) -> list[Any]:
    moves = [value] if isinstance(value, str) else [] if value is None else leading(value, 1 << 16)
    if moves is None:
        raise InputError(f"{name} must be a list of permutations, not {shown(value)}")
    return moves


PERMUTATIONS = ParameterType(_listed, str, "CYCLES", repeated=True)


def numbered(blocks: Configuration, k: int) -> Ints:
    """With the points 0, 1, ... in an order in which a search for a copy soon meets dead ends."""
    number: dict[Any, int] = {}
    while waiting := [block for block in blocks if not number.keys() >= set(block)]:
        for point in max(waiting, key=lambda block: len(number.keys() & set(block))):
            number.setdefault(point, len(number))
    return ints([sorted(number[point] for point in block) for block in blocks]).reshape(-1, k)


class Requirements(NamedTuple):
    """The designs come as arrays of their blocks, each with its points ascending."""

    v: int
    holding: Configuration  # these very blocks
    containing: tuple[Ints, ...]  # a copy of each of these
    avoiding: tuple[Ints, ...]
    resolvable: bool

    @property
    def are_any(self) -> bool:
        return bool(self.holding or self.containing or self.avoiding or self.resolvable)

    def obstruction(self, kind: DesignType) -> str | None:
        """Why no design can hold the given blocks, if they show that by themselves."""
        for blocks in self.containing or [ints(self.holding)] * bool(self.holding):
            if blocks.max() >= kind.v:
                return f"the given blocks have {blocks.max() + 1} points"
            listed = list(map(tuple, blocks.tolist()))
            if kind.simple and len(set(listed)) < len(listed):
                return "a block is given twice, and the design is to be simple"
            counts = Counter(part for block in listed for part in combinations(block, kind.t))
            if (most := max(counts.values())) > kind.lam:
                return f"{most} of the given blocks have {kind.t} points in common"
            if self.holding and not kind.are_transversal(blocks).all():
                return "a given block has two points of one group"
        return None

    def copies(self, pattern: Ints, designs: Ints, deadline: Deadline) -> tuple[Any, Ints]:
        """For each design, whether it has a copy of the pattern, and the images of its points."""
        count, b, k = designs.shape
        if pattern.max(initial=0) >= self.v or not count:
            return np.zeros(count, dtype=bool), ints([[]] * count)
        given = named(v=self.v, k=k, b=b, designs=designs, pattern=pattern)
        found = compute("copies", given, deadline).reshape(count, -1)
        return found[:, 0] > 0, found[:, 1:]

    def met_by(self, designs: Ints, deadline: Deadline) -> NDArray[np.bool_]:
        """The quick tests come first, and the others see only what has passed them."""
        passed = np.ones(len(designs), dtype=bool)
        for block, times in Counter(self.holding).items():
            passed &= (designs == block).all(axis=2).sum(axis=1) >= times
        for patterns, wanted in (self.avoiding, False), (self.containing, True):
            for pattern in patterns:
                passed[passed] = self.copies(pattern, designs[passed], deadline)[0] == wanted
        for row in np.flatnonzero(passed) if self.resolvable else ():
            passed[row] = covers.is_resolvable(self.v, designs[row], deadline)
        return passed

    def forbidden_blocks(self, design: Ints, deadline: Deadline) -> Any:
        """The places of the blocks of a copy of something that is to be avoided, if any."""
        for pattern in self.avoiding:
            has_one, images = self.copies(pattern, design[None], deadline)
            if has_one[0]:
                blocks = np.sort(images[0][pattern])
                return np.flatnonzero((design[:, None] == blocks).all(axis=2).any(axis=1))
        return ()
