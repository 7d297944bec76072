"""An objective that is given as a function from the cells to an expression."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from satenum.engines.definedness import refuse_undefined
from satenum.engines.problem import Problem
from satenum.families.optimise import Optimum, optimise
from satenum.model.compiler import Compiler
from satenum.model.constraints.circuit import UNKNOWN, YES, Assignment
from satenum.model.expressions.expression import Expression
from satenum.model.expressions.trees import tree_of
from satenum.model.model import Model, builder_of, cells_only, named_cells
from satenum.runs.options import Options
from satenum.support.arrays import Batch
from satenum.support.errors import Incomplete, InputError
from satenum.support.parameters import takes
from satenum.support.user_lines import naming_lines


class Expressed:
    """`function` takes the cells, or like that of `where` the model and the cells."""

    def __init__(self, function: Callable[..., Any], model: Model, expression: Any) -> None:
        self._function = function
        compiler = Compiler(builder := builder_of(model))
        self._form = compiler.linear(tree_of(expression))
        compiler.finish()
        refuse_undefined(builder, compiler.partial_uses)
        self._false, self._circuit = builder.false, builder.freeze().circuit

    def on(self, model: Model, cells: Any) -> Any:
        return _called(self._function, model, cells)

    def value(self, cells: Batch) -> int:
        weights, constant = self._weights()
        truth = Assignment(self._circuit, cells).truth
        if any(truth[literal] == UNKNOWN for literal in weights):
            raise InputError("an objective cannot depend on free variables")
        return constant + sum(w for literal, w in weights.items() if truth[literal] == YES)

    def _weights(self) -> tuple[dict[int, int], int]:
        weights = dict(self._form.variables)
        for choice, factor in self._form.choices.items():
            for value, literal in zip(choice.values, choice.literals, strict=True):
                weights[literal] = weights.get(literal, 0) + factor * value
        return weights, self._form.constant

    def as_costs(self, problem: Problem) -> tuple[list[int], int] | None:
        """A weight for each cell and a constant, if that says it and the group keeps them."""
        weights, constant = self._weights()
        if not all(0 < literal < self._false for literal in weights):
            return None
        costs = np.array([weights.get(cell, 0) for cell in range(1, self._false)], dtype=object)
        moves = () if problem.labelled else problem.layout.symmetry.generators()
        if abs(costs).sum() >= 1 << 53 or any((costs[move] != costs).any() for move in moves):
            return None
        return costs.tolist(), constant

    def bound(self, sign: int) -> int:
        return self._form.least if sign > 0 else -self._form.most


def _called(function: Callable[..., Any], model: Model, cells: Any) -> Any:
    return function(cells) if takes(function, 1) else function(model, cells)


def best_by_function(
    family: Any, function: Any, sign: int, options: Options, raw: Any
) -> Optimum[Any] | None:
    """The function gives an expression of the cells, or else the weight at a cell's indices."""
    problem, failure, expression = family._problem, None, None
    model = cells_only(problem.encode)
    if takes(function, 1) or takes(function, 2):
        try:
            with naming_lines():
                expression = _called(function, model, named_cells(model))
        except Exception as error:  # It may be meant for indices.
            failure = error
    if not isinstance(expression, Expression):
        if isinstance(failure, InputError) and not isinstance(failure, KeyError):
            _refuse_unless_weights(function, problem, failure)
        return optimise(problem, function, sign, options)
    objective = Expressed(function, model, expression)
    if linear := objective.as_costs(problem):
        return optimise(problem, linear[0], sign, options, constant=linear[1])
    return _by_bisection(family, objective, sign, raw)


def _refuse_unless_weights(function: Any, problem: Problem, failure: InputError) -> None:
    """A faulty expression must not pass for weights, as it would if it also ran on indices."""
    code = getattr(function, "__code__", None)
    index = next(iter(problem.layout.indices()), ())
    if code is None or not takes(function, len(index)):
        raise failure
    try:
        function(*index)
    except (TypeError, AttributeError, IndexError):
        raise failure from None


def _by_bisection(
    family: Any, objective: Expressed, sign: int, options: Any
) -> Optimum[Any] | None:
    """Each step asks `find` for a better object. Costs are values times `sign`."""
    started, limit = time.monotonic(), options.get("time_limit")

    def found_in(narrowed: Any) -> Any:
        left = None if limit is None else max(started + limit - time.monotonic(), 1e-3)
        return narrowed.find(**options | {"time_limit": left})

    def at_most(cost: int) -> Any:
        return family.where(lambda model, x: sign * objective.on(model, x) <= cost)

    def cost_of(solution: Any) -> int:
        return sign * objective.value(np.frombuffer(solution._bits, dtype=np.uint8))

    if (best := found_in(family)) is None:
        return None
    bound, cost, step = objective.bound(sign), cost_of(best), 1
    with suppress(Incomplete):
        while bound < cost:
            # The steps double while they succeed, since a failure needs a whole search.
            asked = max(cost - step, (bound + cost - 1) // 2)
            if (better := found_in(at_most(asked))) is None:
                bound, step = asked + 1, 1
            else:
                best, cost, step = better, cost_of(better), 2 * step
    return Optimum(best, sign * cost, bound >= cost, sign * min(bound, cost))
