"""The chosen vertices of a fixed graph are connected.

This comes down to a graph that must be connected as a whole. It has one more vertex, the hub. An
edge of the fixed graph is present if both its ends are chosen. The hub is joined to every vertex
that is not chosen, and to the first one that is.
"""

import numpy as np

from satenum.groups.graphs.coloured import Coloured
from satenum.model.constraints.base import Constraints, Images, Renaming, Stated, array_bytes
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.circuit import Assignment, Circuit
from satenum.model.constraints.connectivity import Connectivity
from satenum.model.constraints.lazy import are_moved_onto_each_other
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline
from satenum.support.digest import Hashes


def require_connected_subgraph(builder: Builder, chosen: Ints, edges: Ints) -> None:
    """`chosen` has a literal for each vertex, and `edges` a row of two vertices for each edge."""
    if len(chosen) < 2:
        return
    none_so_far = builder.all_of(-chosen[:, None], running=True)
    to_hub = builder.any_of(
        np.column_stack([-chosen, np.hstack([-builder.false, none_so_far[:-1]])])
    )
    literals = np.append(builder.all_of(chosen[edges]), to_hub)
    rule = ConnectedSubgraph(literals, chosen, edges)
    has_free = Circuit(builder.gates, builder.free, builder.variables).undetermined[abs(chosen)]
    if builder.is_inner or has_free.any():  # A native test reads only what the cells determine.
        rule.spell_out(builder)
    else:
        builder.require(rule)


class ConnectedSubgraph(Connectivity):
    """Its literals are those of the `edges`, and then those of the edges to the hub."""

    claim = "the chosen vertices are connected"

    def __init__(self, literals: Ints, chosen: Ints, edges: Ints) -> None:
        hub = len(chosen)
        ends = ints(np.vstack([edges, np.column_stack([np.arange(hub), np.full(hub, hub)])]))
        super().__init__(literals, hub + 1, ends, connected=True, acyclic=False)
        self.chosen = chosen
        self.edges = edges

    def literals_read(self) -> Ints:
        return np.append(self.chosen, self.literals)

    def completed(self, model: Constraints, deadline: Deadline) -> "ConnectedSubgraph":
        return self

    def _with_few_cycles(self, model: Stated, deadline: Deadline) -> Connectivity:
        return self

    def renamed(self, rename: Renaming) -> "ConnectedSubgraph":
        return ConnectedSubgraph(rename(self.literals), rename(self.chosen), self.edges)

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        return f"the constraint that {self.claim}, from {line}"

    def is_preserved(self, images: Images) -> bool:
        return are_moved_onto_each_other(self, images, ConnectedSubgraph._key)

    def _key(self, hashes: Hashes, deadline: Deadline) -> bytes:
        """The fixed graph in canonical form, with the literal of each vertex as its colour."""
        arcs = ints(np.unique(np.vstack([self.edges, self.edges[:, ::-1]]), axis=0))
        return Coloured(hashes[self.chosen].tolist(), arcs).certificate(deadline)

    def digest(self, with_source: bool) -> bytes:
        return b"connected subgraph" + array_bytes([self.chosen, self.edges])
