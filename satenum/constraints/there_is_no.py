"""Turning a finished block of `there_is_no` into a lazy constraint of the model around it."""

import numpy as np

from satenum.constraints.builder import Builder
from satenum.constraints.circuit import Circuit, Gates
from satenum.constraints.lazy import Kind, Lazy
from satenum.support.arrays import ints
from satenum.support.errors import InputError


def forbid_solutions(outer: Builder, inner: Builder) -> None:
    """The literals of the new constraint are the cells and gates that the block reads.

    A gate of the block that reads none of its free variables becomes one of the model, so that
    clauses can name it. The block's other variables keep their numbers, and are false outside it.
    """
    if inner.checks or inner.shape or inner.theory:
        raise InputError("there_is_no cannot hold a check, a law, `connected` or `forest`")
    own = Circuit(inner.gates, inner.free, inner.variables).undetermined
    read = [block.ravel() for block in inner.clauses] + [total.literals for total in inner.sums]
    for gates in inner.gates[len(outer.gates) :]:
        results, inputs, _ = gates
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
    outer.lazy.append(Lazy(Kind.WITHOUT_WITNESS, variables, inner.freeze()))
