"""What `RootedDag` says of one Hasse diagram, for a batch of semilattices at once.

An order has a 1 in row a and column b when b is below a, and only where a < b, as a maxicode has.
"""

import numpy as np

from satenum.objects.rooted_dag import MAX_CODE_LENGTH
from satenum.support import lines
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.computing import compute, named
from satenum.support.deadline import Deadline

FAR = 127  # more than any distance, and twice that is still a byte


class HasseDiagrams:
    def __init__(self, orders: Batch, n: int) -> None:
        above = orders.reshape(len(orders), n, n).astype(np.float32)
        self._n = n
        self._covers = (above > 0) & (above @ above == 0)
        self._adjacent = self._covers | self._covers.swapaxes(1, 2)

    def are_trees(self) -> list[bool]:
        return list((self._covers.sum(axis=(1, 2)) == self._n - 1).tolist())

    def are_planar(self, deadline: Deadline) -> list[bool]:
        return list(
            map(
                bool,
                compute("planar", named(n=self._n, matrices=self._adjacent), deadline).tolist(),
            )
        )

    def tree_codes(self) -> list[str | None]:
        """Each distinct code is spelt once, and is known by its number."""
        codes: list[str | None] = [""]
        numbers = np.zeros((len(self._covers), self._n), dtype=np.int32)
        for vertex in range(self._n):
            kinds, kind = _distinct_rows(np.sort(numbers * self._covers[:, :, vertex]))
            numbers[:, vertex] = len(codes) + kind
            codes += [_code([codes[i] for i in row if i]) for row in kinds.tolist()]
        return [codes[number] for number in numbers[:, -1].tolist()]

    def profiles(self) -> list[str]:
        """The third invariant, as its `repr`."""
        n, covers = self._n, self._covers
        distance = np.where(self._adjacent, 1, FAR * (1 - np.eye(n))).astype(np.uint8)
        distance = np.ascontiguousarray(distance.transpose(1, 2, 0))
        for middle in range(n):
            np.minimum(distance, distance[:, middle, None] + distance[middle], out=distance)
        distance = distance.transpose(2, 0, 1)
        below, above = covers.sum(axis=2, dtype=np.uint8), covers.sum(axis=1, dtype=np.uint8)
        to_tops = np.sort(np.where(above[:, None] == 0, distance, FAR).astype(np.int32))
        found = np.dstack([distance[:, :, -1], below, above, to_tops]).astype(np.uint8)
        kinds, kind = _distinct_rows(found.reshape(-1, n + 3))
        words = [
            repr((*row[:3], tuple(d for d in row[3:] if d < FAR))).encode()
            for row in kinds.tolist()
        ]
        part = lines.Field(
            np.sort(kind.reshape(-1, 1, n)), words, b", ", [b"," if n == 1 else b""], False
        )
        return lines.joined(len(covers), ["(", part, ")\n"]).decode().splitlines()


def _code(children: list[str | None]) -> str | None:
    spelt = sorted(filter(None, children))
    fits = len(spelt) == len(children) and 2 + sum(map(len, spelt)) <= MAX_CODE_LENGTH
    return "0" + "".join(spelt) + "1" if fits else None


def _distinct_rows(rows: NDArray[np.integer]) -> tuple[NDArray[np.integer], Ints]:
    """Those in the order of their bytes, and the place of each row among them."""
    keys = np.ascontiguousarray(rows).view(f"S{rows.shape[1] * rows.itemsize}").ravel()
    _, first, place = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first], ints(place)
