"""When a formula has no truth value, since it divides by 0 or has an index out of range.

A part without a value does no harm where the other parts decide the whole: a conjunction with a
false part is false. So `(b != 0).implies(a % b == 0)` always has a truth value.
"""

import math
import operator
from collections.abc import Sequence
from typing import Any

from satenum.model.expressions import nodes
from satenum.model.expressions.nodes import And, Linear, Nonlinear, Not, Selected, Tree, Within


def undefined(root: Tree) -> Tree | None:
    """The formula which says that the tree has no value, or None if it always has one."""
    known: dict[Any, Tree | None] = {}
    waiting = [root]
    while waiting:
        parts = _parts(node := waiting[-1])
        if missing := [part for part in parts if part not in known]:
            waiting += missing
        else:
            known[waiting.pop()] = _of_node(node, [known[part] for part in parts])
    return known[root]


def _parts(node: Tree) -> Sequence[Tree]:
    if isinstance(node, Linear):
        return list(nodes.terms_of(node)[0])
    return [node.part] if isinstance(node, Not | Within) else getattr(node, "parts", ())


def _of_node(node: Tree, of_parts: list[Tree | None]) -> Tree | None:
    """`of_parts` says when each of its parts has no value."""
    causes = [cause for cause in of_parts if cause is not None]
    match node:
        case And(parts=parts) if causes:
            none_is_false = (
                part if cause is None else nodes.disjunction(part, cause)
                for part, cause in zip(parts, of_parts, strict=True)
            )
            return And([nodes.disjunction(*causes), *none_is_false])
        case Selected(index=index, options=options):
            size, (of_index, *of_options) = len(options), of_parts
            causes = [Not(Within(index, ((-size, size - 1),) if size else ()))]
            causes += [] if of_index is None else [of_index]
            for place, cause in enumerate(of_options):
                if cause is not None:
                    causes.append(And([nodes.among(index, [place, place - size]), cause]))
        case Nonlinear(function=operator.mul, parts=parts):
            # A false formula hides its factor, as `np.where` needs.
            for place, part in enumerate(parts):
                own, other = of_parts[place], of_parts[1 - place]
                if nodes.is_formula(part) and other is not None:
                    causes = [And([part, other]), *([] if own is None else [own])]
        case Nonlinear(function=operator.mod | operator.floordiv, parts=(_, divisor)):
            causes.append(Within(divisor, ((0, 0),)))
        case Nonlinear(function=function, parts=(_, exponent)) if function is pow:
            causes.append(Within(exponent, ((-math.inf, -1),)))
    return nodes.disjunction(*causes) if causes else None
