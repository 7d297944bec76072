"""Facts about one digraph of any size. Its arcs are distinct pairs, in ascending order."""

import numpy as np

from satenum.support.arrays import Ints


def _successors(n: int, arcs: Ints) -> list[list[int]]:
    first, heads = np.searchsorted(arcs[:, 0], np.arange(n + 1)).tolist(), arcs[:, 1].tolist()
    return [heads[first[vertex] : first[vertex + 1]] for vertex in range(n)]


def is_symmetric(n: int, arcs: Ints) -> bool:
    wide = arcs.astype(np.int64)
    return np.array_equal(wide @ [n, 1], np.sort(wide @ [1, n]))


def is_transitive(n: int, arcs: Ints) -> bool:
    successors = list(map(set, _successors(n, arcs)))
    return all(successors[middle] <= own for own in successors for middle in own)


def height(n: int, arcs: Ints) -> int | None:
    """The number of arcs in a longest path, or None if there is a cycle."""
    successors = _successors(n, arcs)
    unseen_arcs_into = np.bincount(arcs[:, 1], minlength=n).tolist()
    ordered = [vertex for vertex in range(n) if not unseen_arcs_into[vertex]]
    depth = [0] * n
    for vertex in ordered:
        for head in successors[vertex]:
            depth[head] = max(depth[head], depth[vertex] + 1)
            unseen_arcs_into[head] -= 1
            if not unseen_arcs_into[head]:
                ordered.append(head)
    return max(depth, default=0) if len(ordered) == n else None
