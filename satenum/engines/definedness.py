"""Refusing a model in which a divisor can be 0, or an index out of range, where that matters.

The compiler gives such a term the value 0. A solver then shows that no formula depends on that
value, given the constraints that were stated before it.
"""

from contextlib import closing
from dataclasses import replace

from satenum.engines.invariance.oracle import Oracle
from satenum.model.compiler import Compiler, PartialUse
from satenum.model.constraints.base import Enforcement
from satenum.model.constraints.builder import Builder
from satenum.model.expressions.undefined import undefined
from satenum.support.errors import InputError

UNDEFINED = (
    "a divisor can be 0 here, or an exponent negative, or an index out of range. Rule that out by "
    "an earlier constraint, or by a condition as in (b != 0).implies(a % b == 0)"
)


def refuse_undefined(builder: Builder, uses: list[PartialUse]) -> None:
    model, deadline = builder.freeze(), builder.deadline
    compiler = Compiler(extended := Builder(deadline, start=model))
    doubts = []
    for use in uses:
        if (formula := undefined(use.tree)) is not None:
            doubts += [(use, x) for x in compiler.define_each(formula) if x != model.false]
    compiler.finish()
    with_gates = extended.freeze()
    outside = tuple(c for c in builder.before_block if c.enforcement is Enforcement.EAGER)
    while doubts:
        # Earlier constraints hold for the later uses too, so one solver mostly settles them all.
        first, _ = doubts[0]
        earlier = model.conditions[: model.conditions.index(first.after) + 1 if first.after else 0]
        with closing(Oracle(replace(with_gates, conditions=outside + earlier), deadline)) as oracle:
            doubts = [(use, x) for use, x in doubts if not oracle.refutes(x, deadline)]
        if doubts and doubts[0][0] is first:
            raise InputError(f"{first.line}: {UNDEFINED}")
