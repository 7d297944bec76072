"""Matching free variables: how a permutation of the cells should permute them.

When vertices are relabelled, the variables that colour them must be relabelled too. The constraints
that mention free variables form a graph, whose nodes are coloured by what they say about the cells.
The permutation is an isomorphism from that graph, coloured after the move, to itself.
"""

import math

import numpy as np

from satenum.engines.invariance.hashing import Hasher
from satenum.groups.graphs.coloured import Coloured
from satenum.groups.permutations import closure
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline
from satenum.support.digest import Hashes, mix

ANONYMOUS = np.uint64(0x9E3779B97F4A7C15)  # the one hash that all free variables have in a colour


class FreeVariableGraph:
    """`names` is the hash of each variable. Nodes with equal hashes are one node.

    `with_cells_only` leaves out the constraints that read no cell.
    """

    def __init__(self, hasher: Hasher, names: Hashes, with_cells_only: bool = False) -> None:
        self._hasher = hasher
        self._free = free = np.concatenate(hasher.model.free)
        own, self._colours = self._hash_all(names), self._anonymous(names)
        involved = own != self._colours
        literals = 2 * hasher.model.variables + 1
        if with_cells_only:
            other_cells = names.copy()
            other_cells[1 : hasher.model.false] = mix(names[1 : hasher.model.false])
            involved[literals:] &= (own != self._hash_all(other_cells))[literals:]
        variables = ints(np.arange(1, hasher.model.variables + 1))
        tails, heads, first = [variables], [-variables], literals
        for results, inputs, *_ in hasher.gates:
            tails.append(results.repeat(inputs.shape[1]))
            heads.append(inputs.ravel())
        for rows in *hasher.clauses, *(bounds.literals for bounds in hasher.bounds):
            tails.append(ints(np.arange(first, first + len(rows))).repeat(rows.shape[1]))
            heads.append(rows.ravel())
            first += len(rows)
        arcs = np.column_stack([np.concatenate(tails), np.concatenate(heads) % literals])
        keys, places = np.unique(own[involved], return_index=True)
        self._places = np.flatnonzero(involved)[places]
        arcs = np.searchsorted(keys, own[arcs[involved[arcs].all(axis=1)]])
        self._arcs = ints(np.unique(arcs[arcs[:, 0] != arcs[:, 1]], axis=0))
        self._nodes = np.searchsorted(keys, own[free])

    def match(self, moved_names: Hashes, deadline: Deadline) -> Ints | None:
        """The variable whose value each free variable takes in the image, if there is a match."""
        before, after = (
            Coloured(colours[self._places].tolist(), self._arcs)
            for colours in (self._colours, self._anonymous(moved_names))
        )
        if sorted(before.colours) != sorted(after.colours):  # type: ignore[type-var]
            return None
        if (images := after.bijection(before, deadline)) is None:
            return None
        return self._on_variables(ints(images))

    def symmetries(self, most: int, deadline: Deadline) -> list[Ints]:
        """The images of the free variables under each automorphism, unless those are many."""
        group = Coloured(self._colours[self._places].tolist(), self._arcs).group(deadline)
        elements = closure(group.generators(), most) if math.prod(group.factors) <= most else None
        moves = [move for move in map(self._on_variables, elements or ()) if move is not None]
        return moves or [self._free]

    def _on_variables(self, on_nodes: Ints) -> Ints | None:
        matched = ints(self._places[on_nodes[self._nodes]])
        return matched if np.isin(matched, self._free).all() else None

    def _anonymous(self, names: Hashes) -> Hashes:
        names = names.copy()
        names[self._free] = ANONYMOUS
        return self._hash_all(names)

    def _hash_all(self, names: Hashes) -> Hashes:
        """The hashes of the literals, and after them those of the conditions."""
        literals = self._hasher.of_literals(names[None])
        conditions = (mix(~hashes) for hashes in self._hasher.of_conditions(literals))
        return np.concatenate([literals, *conditions], axis=1).ravel()
