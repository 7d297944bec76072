"""The clauses in which a second search looks for what `there_is_no` forbids."""

import dataclasses
from typing import NamedTuple

import numpy as np

from satenum.constraints.circuit import Circuit
from satenum.constraints.constraints import Constraints, merged_by_width
from satenum.constraints.lazy import Lazy
from satenum.solvers.cnf import to_cnf
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline


class InnerProblem(NamedTuple):
    """Variable 1 is false, the next ones say that the `outer` literals hold, and the rest are the
    witness. Certificates name variables by these numbers, so the numbering must not change."""

    outer: Ints
    variables: int
    blocks: list[Ints]


def inner_problem(lazy: Lazy, deadline: Deadline) -> InnerProblem:
    """A gate is defined only in the direction in which it is used, so that a witness depends on as
    few outer literals as it can."""
    inner: Constraints = lazy.about
    count, blocks = to_cnf(dataclasses.replace(inner, gates=()), deadline)
    own = np.ones(count + 1, dtype=bool)
    own[: inner.variables + 1] = Circuit(inner.gates, inner.free, inner.variables).undetermined
    used = np.zeros(2 * count + 1, dtype=bool)  # by literal
    for block in blocks:
        used[block] = True
    for gates in reversed(inner.gates):
        if gates.running:
            own[gates.results] = own[gates.results].any()
        for block in gates.clauses(-inner.false):
            blocks.append(block[own[abs(block[:, 0])] & (used[-block[:, 0]] | gates.running)])
            used[blocks[-1]] = True
    known = lazy.literals
    outer = ints([*known[used[known]], *-known[used[-known]]])
    free = np.concatenate([ints([]), *inner.free])
    witness = np.append(free, np.setdiff1d(np.flatnonzero(own), free))  # in the order of decisions
    names = np.zeros(2 * count + 1, dtype=np.int32)
    names[[inner.false, *outer, *witness]] = np.arange(1, 2 + len(outer) + len(witness))
    names[[-inner.false, *-witness]] = -names[[inner.false, *witness]]
    renamed = [names[block] for block in merged_by_width(blocks) if len(block)]
    return InnerProblem(outer, 1 + len(outer) + len(witness), renamed)
