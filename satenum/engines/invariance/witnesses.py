"""Rules for the values that the free variables take in the image of an object.

An image is an object if any values of the free variables fit it. A solver cannot be asked that of
all objects at once, so it is given a rule, and looks for an object whose image breaks a constraint
under that rule. If there is none, that is a proof, whatever the rule was.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import TypeAlias

import numpy as np

from satenum.engines.invariance.structure import Doubt, ModelImages
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.sums import spelled
from satenum.model.constraints.translation import Translation
from satenum.model.gates import SharedGates
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline

Breaking: TypeAlias = Callable[[Builder], int]
"""It adds gates to the model, and gives a literal which says that some image may be no object."""


def witnesses(
    model: Constraints, images: ModelImages, doubts: list[Doubt], deadline: Deadline
) -> Iterator[Breaking]:
    """Rules for the values of the free variables in the image of an object, cheapest first."""
    yield partial(some_image_breaks, model, [[doubt] for doubt in doubts])
    if model.free:
        yield partial(some_image_breaks, model, [images.variants(d, deadline) for d in doubts])
        for is_forward, default in product((True, False), (False, True)):
            yield partial(_breaks_when_derived, model, doubts, is_forward, default)


def some_image_breaks(model: Constraints, rules: list[list[Doubt]], builder: Builder) -> int:
    """A literal which says that the image of the object under some move is no object.

    A move may have several rules for the free variables. The image counts as broken only if all
    fail.
    """
    failures = [
        builder.all_of([[_broken(builder, _Image(model, d.renaming, builder), d) for d in doubts]])[
            0
        ]
        for doubts in rules
    ]
    return int(builder.any_of([failures])[0])


class _Image:
    """The literal that each variable of the model has as its value in an image."""

    def __init__(self, model: Constraints, renaming: Ints, builder: Builder) -> None:
        self.renamed = renaming[: model.variables + 1].copy()
        self._model = model
        self._builder = builder

    def __call__(self, literals: Ints) -> Ints:
        return ints(np.sign(literals) * self.renamed[abs(literals)])

    def copy_gates(self, literals: Iterable[Ints]) -> None:
        """Make the gates on which these literals depend once more, for the image."""
        needed = np.zeros(self._model.variables + 1, dtype=bool)
        for each in literals:
            needed[abs(each)] = True
        for results, inputs, *_ in reversed(self._model.gates):
            if needed[results].any():
                needed[abs(inputs)] = True
        for gates in self._model.gates:
            if needed[gates.results].any():
                copied = gates._replace(inputs=self(gates.inputs))
                self.renamed[gates.results] = spelled(copied, self._builder)


def _broken(builder: Builder, image: _Image, doubt: Doubt) -> int:
    """A literal which says that the image breaks one of these constraints."""
    image.copy_gates([*doubt.clauses, *(total.literals for total in doubt.sums)])
    ways = [builder.all_of(-image(block)) for block in doubt.clauses]
    ways += [-total.renamed(image).bounds_hold(builder) for total in doubt.sums]
    return int(builder.any_of([np.concatenate([ints([]), *ways])])[0])


def _breaks_when_derived(
    model: Constraints, doubts: list[Doubt], is_forward: bool, default: bool, builder: Builder
) -> int:
    """Here the free variables get their values one after another, from the first or from the last.

    Each has the `default` value, unless a clause on the earlier ones forces the other. That gives
    the right values to the auxiliary variables of gates and counters, as other programs write them.
    """
    stated = Translation(model, "to_native", builder.deadline)
    order = np.concatenate(model.free)[:: 1 if is_forward else -1]
    forcing = _forcing_clauses(model, stated.clauses, order, -1 if default else 1)
    undetermined, failures = model.circuit.undetermined, []
    clauses = [block[undetermined[abs(block)].any(axis=1)] for block in stated.clauses]
    sums = [total for total in stated.sums if undetermined[abs(total.literals)].any()]
    for doubt in doubts:
        image, gates = _Image(model, doubt.renaming, builder), SharedGates(builder)
        image.copy_gates(block[~undetermined[abs(block)]] for block in clauses)
        for variable in order.tolist():
            builder.deadline.check()
            forced = gates.any_of([gates.all_of((-image(c)).tolist()) for c in forcing[variable]])
            image.renamed[variable] = -forced if default else forced
        gates.hand_over()
        all_doubts = doubt._replace(clauses=doubt.clauses + clauses, sums=doubt.sums + sums)
        failures.append(_broken(builder, image, all_doubts))
    return int(builder.any_of([failures])[0])


def _forcing_clauses(
    model: Constraints, blocks: Sequence[Ints], order: Ints, sign: int
) -> dict[int, list[Ints]]:
    """By free variable, the rest of each clause in which it comes last, and has this sign."""
    # A gate of free variables ranks after all of them, so a clause with one forces nothing.
    rank = np.where(model.circuit.undetermined, len(order), -1)
    rank[order] = np.arange(len(order))
    found = defaultdict(list)
    for block in blocks:
        for clause in block[(rank[abs(block)] >= 0).any(axis=1)]:
            last = clause[rank[abs(clause)].argmax()]
            if sign * last > 0 and -last not in clause:
                found[abs(int(last))].append(clause[clause != last])
    return found
