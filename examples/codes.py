"""satenum count examples/codes.py --length 8 --size 20 --distance 3"""

from dataclasses import dataclass
from itertools import combinations, product

from satenum import Family


@dataclass(frozen=True)
class BinaryCodes(Family):
    """Binary codes, up to permuting the positions and flipping the bit at any of them.

    length: the number of bits in a word
    size: the number of words
    distance: the least number of positions in which two words differ
    """

    length: int
    size: int
    distance: int

    def encode(self, model):
        used = model.words(self.length)
        model.require(used.sum() == self.size)
        for a, b in combinations(product((0, 1), repeat=self.length), 2):
            if sum(x != y for x, y in zip(a, b, strict=True)) < self.distance:
                model.require(~(used[a] & used[b]))
