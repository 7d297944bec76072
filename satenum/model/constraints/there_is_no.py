"""What `there_is_no` states: a second search, inside the first, must find no solution."""

import dataclasses
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satenum.model.constraints.base import (
    Constraints,
    Enforcement,
    Images,
    Renaming,
)
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.circuit import Circuit, Gates
from satenum.model.constraints.clauses import merged_by_width
from satenum.model.constraints.lazy import Lazy
from satenum.model.constraints.translation import to_cnf
from satenum.support.arrays import Ints, ints
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError


class WithoutWitness(Lazy):
    """The `block` has no solution. Its `literals` are the cells and gates that the block reads."""

    name = "without_witness"
    claim = "there is no solution to a block of `there_is_no`"

    def __init__(self, literals: Ints, block: Constraints) -> None:
        super().__init__(literals)
        self.block = block

    def settings(self, deadline: Deadline) -> Arguments:
        outer, variables, blocks = _inner_problem(self.block, self.literals, deadline)
        clauses = [ints([]), *(part for block in blocks for part in (ints(block.shape), block))]
        store = named(
            variables=variables, false=1, gates=[], sums=[], orders=[], ranges=[], distinct=[]
        )
        return store | named(literals=outer, clauses=np.concatenate(clauses, axis=None))

    def renamed(self, rename: Renaming) -> "WithoutWitness":
        return WithoutWitness(abs(rename(self.literals)), self.block.renamed(rename))

    def is_preserved(self, images: Images) -> bool:
        return images.preserve(self.block)

    def is_witness(self, witness: list[int], known: set[int]) -> bool:
        """The witness is the true variables of a solution, as `_InnerProblem` numbers them."""
        outer, clauses = self._plain_problem
        true = {number for number, literal in enumerate(outer, 2) if literal in known}
        true |= {number for number in witness if number > len(outer) + 1}
        return all(any((abs(x) in true) == (x > 0) for x in clause) for clause in clauses)

    @cached_property
    def _plain_problem(self) -> tuple[list[int], list[list[int]]]:
        outer, _, blocks = _inner_problem(self.block, self.literals, Deadline())
        return outer.tolist(), [clause for block in blocks for clause in block.tolist()]

    def digest(self, with_source: bool) -> bytes:
        return repr((self.name.upper(), self.literals.tolist(), self.block.digest())).encode()


def forbid_solutions(outer: Builder, inner: Builder) -> None:
    """The literals of the new constraint are the cells and gates that the block reads.

    A gate of the block that reads none of its free variables becomes one of the model, so that
    clauses can name it. The block's other variables keep their numbers, and are false outside it.
    """
    if inner.theory or any(c.enforcement > Enforcement.EAGER for c in inner.conditions):
        raise InputError("there_is_no cannot hold a check, a law, `connected` or `forest`")
    own = Circuit(inner.gates, inner.free, inner.variables).undetermined
    read = [condition.literals_read() for condition in inner.conditions]
    for gates in inner.gates[len(outer.gates) :]:
        results, inputs = gates.results, gates.inputs
        read.append(inputs[own[results] | (gates.running and own[results].any())].ravel())
        outer.gates.append(
            gates._replace(inputs=ints(np.where(own[abs(inputs)], outer.false, inputs)))
        )
    for variables in inner.free:
        outer.gates.insert(0, Gates(variables, ints(np.full((len(variables), 1), outer.false))))
    outer.variables, outer.size = inner.variables, inner.size
    outer.hidden.append(ints(np.flatnonzero(own)))
    variables = np.unique(abs(np.concatenate([ints([]), *read])))
    variables = ints(variables[~own[variables] & (variables != outer.false)])
    if Circuit(outer.gates, outer.free, outer.variables).undetermined[variables].any():
        raise InputError("there_is_no cannot read a free variable that was made outside it")
    outer.require(WithoutWitness(variables, inner.freeze()))


class _InnerProblem(NamedTuple):
    """Variable 1 is false, the next ones say that the `outer` literals hold, and the rest are the
    witness. Certificates name variables by these numbers, so the numbering must not change."""

    outer: Ints
    variables: int
    blocks: list[Ints]


def _inner_problem(inner: Constraints, known: Ints, deadline: Deadline) -> _InnerProblem:
    """A gate is defined only in the direction in which it is used, so that a witness depends on as
    few outer literals as it can."""
    cnf = to_cnf(dataclasses.replace(inner, gates=()), deadline)
    count, blocks = cnf.variables, cnf.blocks()
    own = np.ones(count + 1, dtype=bool)
    own[: inner.variables + 1] = inner.circuit.undetermined
    used = np.zeros(2 * count + 1, dtype=bool)  # by literal
    for block in blocks:
        used[block] = True
    for gates in reversed(inner.gates):  # Those of the model itself are never `own`.
        if gates.running:
            own[gates.results] = own[gates.results].any()
        for block in gates.clauses(-inner.false):
            blocks.append(block[own[abs(block[:, 0])] & (used[-block[:, 0]] | gates.running)])
            used[blocks[-1]] = True
    outer = ints([*known[used[known]], *-known[used[-known]]])
    free = np.concatenate([ints([]), *inner.free])
    witness = np.append(free, np.setdiff1d(np.flatnonzero(own), free))  # in the order of decisions
    names = np.zeros(2 * count + 1, dtype=np.int32)
    names[[inner.false, *outer, *witness]] = np.arange(1, 2 + len(outer) + len(witness))
    names[[-inner.false, *-witness]] = -names[[inner.false, *witness]]
    renamed = [names[block] for block in merged_by_width(blocks) if len(block)]
    return _InnerProblem(outer, 1 + len(outer) + len(witness), renamed)
