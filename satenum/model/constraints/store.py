"""A model as native/search/model/store.h takes it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from satenum.model.constraints.base import Constraints
from satenum.model.constraints.circuit import Gates
from satenum.model.constraints.clauses import merged_by_width
from satenum.model.constraints.equal_cells import representatives, without_repeats
from satenum.model.constraints.order_encoding import runs_of
from satenum.model.constraints.sums import Sum
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Ints, ints
from satenum.support.computing import Arguments, named


def joined(arrays: list[Any], kind: type = np.int32) -> Ints:
    return ints(np.concatenate([np.zeros(0, dtype=kind), *arrays], dtype=kind).view(np.int32))


def search_arguments(
    model: Constraints, given: Translation, pairs: Iterable[tuple[Ints, Ints]], order: Ints
) -> Arguments:
    """The model as model_search.h takes it, with one variable for cells that are equal.

    `pairs` are lexicographic constraints, and `order` is that in which the cells are decided.
    """
    deadline = given.deadline
    names = np.arange(given.variables + 1, dtype=np.int32)
    if not given.laws:
        names[1 : model.false] = representatives(model, [], deadline)

    def renamed(literals: Ints) -> Ints:
        return (names[abs(literals)] * np.sign(literals)).ravel()

    orders: list[Any] = []
    for pair in pairs:
        deadline.check()
        larger, smaller = without_repeats(renamed(ints(pair[0])), renamed(ints(pair[1])))
        orders += (len(larger),), larger, smaller
    arguments = store_arguments(given, renamed) | named(
        free=joined(given.free), orders=joined(orders)
    )
    arguments |= named(cells=names[1 : model.false], order=order)
    tests = given.native_tests(deadline)
    arguments["lazy"] = [test | {"literals": renamed(test["literals"])} for test in tests]
    return arguments | (given.laws.native_arguments(model, deadline) if given.laws else {})


def store_arguments(given: Translation, renamed: Callable[[Ints], Ints]) -> Arguments:
    """All but the `orders`. `renamed` gives literals as the store knows them, in a flat array."""
    clauses, gates, sums, ranges, distinct = (list[Any]() for _ in range(5))
    for block in merged_by_width(given.clauses):
        clauses += block.shape, renamed(block)
    replaced = {total for each in given.distinct for total in each.sums}
    for results, inputs, running, thresholds in _gates_in_use(given, replaced):
        if not thresholds:  # which are among the sums
            gates += (*inputs.shape, running), results, renamed(inputs)
    for total in *given.sums, *given.definitions:
        literals = renamed(total.literals)
        if total.runs:
            ranges += _ranges(total, literals)
        elif total not in replaced:
            sums += (len(literals), total.low, total.high), literals, total.weights
    for each in given.distinct:
        distinct.append((len(each.sides) // 2,))
        for least, literals in each.sides:
            distinct += (least, len(literals)), renamed(literals)
    arguments = named(variables=given.variables, false=given.false, clauses=joined(clauses))
    arguments |= named(gates=joined(gates), distinct=joined(distinct))
    return arguments | named(sums=joined(sums, np.int64), ranges=joined(ranges, np.int64))


def _gates_in_use(given: Translation, replaced: set[Sum]) -> list[Gates]:
    """Without those that only the replaced sums read. A Python check may name any gate."""
    if not replaced or given.has_checks:
        return given.gates
    used = np.zeros(given.variables + 1, dtype=bool)
    for condition in given.conditions:
        if condition not in given.distinct:
            used[abs(condition.literals_read())] = True
    for side in (side for each in given.distinct for side in each.sides):
        used[abs(side.literals)] = True
    found = []
    for gates in reversed(given.gates):
        if not (gates.running or gates.thresholds):
            kept = used[gates.results]
            gates = Gates(gates.results[kept], gates.inputs[kept])
        used[abs(gates.inputs)] = True
        found.append(gates)
    return found[::-1]


def _ranges(total: Sum, literals: Ints) -> Iterator[Any]:
    """An upper bound on the sum and one on its negative."""
    runs = list(runs_of(Sum(literals, total.weights, total.low, total.high, total.runs)))
    for sign, most in (1, total.high), (-1, -total.low):
        if sum(int((sign * weights).max()) for _, weights in runs) > most:
            yield len(runs), most
            for members, weights in runs:
                yield from ((len(members),), members[::sign], sign * weights[::sign])
