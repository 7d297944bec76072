"""Sets, tables, terms and formulas as a family writes them, with Python's operators."""

import math
import operator
from collections.abc import Callable, Iterable
from functools import reduce, wraps
from typing import Any

import numpy as np

from satenum.groups.signature import TRUTH
from satenum.model.expressions.expression import NO_HASH, Expression, Operand, plain_values, refused
from satenum.model.expressions.nodes import Tree
from satenum.model.laws import formulas
from satenum.model.laws.formulas import Among, Applied, Counted, Element, Equal, Node, Variable
from satenum.support.errors import InputError
from satenum.support.parameters import shown, whole_number

MAX_DEPTH = 100
MAX_NODES = 100_000
MAX_VARIABLES = 1000  # in one call of `variables`

BRACKETS = "& and | bind more tightly than == and !=, so write (a == b) & (c == d)"


class Elements:
    """A set of interchangeable elements, which are numbered from 0."""

    def __init__(self, owner: object, number: int, size: int) -> None:
        self._owner = owner
        self._number = number
        self._size = size
        self._variable_count = 0

    def __len__(self) -> int:
        return self._size

    def variables(self, count: int) -> tuple["Term", ...]:
        """New variables over this set. Those that a law leaves free range over all of it."""
        if whole_number("the number of variables", count, least=0) > MAX_VARIABLES:
            raise InputError(f"{shown(count)} variables are past the limit of {MAX_VARIABLES}")
        first, self._variable_count = self._variable_count, self._variable_count + count
        return tuple(Term(self, Variable(self._number, first + i)) for i in range(count))

    def _node_of(self, given: object) -> formulas.TermNode:
        """A term of this set, or the element with that number."""
        if isinstance(given, Term):
            if given._set is not self:
                raise InputError("a term of one set of elements stands where another is needed")
            return given._term
        if isinstance(given, bool) or not isinstance(given, int | np.integer):
            hint = "; write x, = S.variables(1)" if isinstance(given, tuple) else ""
            raise InputError(f"expected a term or an element's number, not {shown(given)}{hint}")
        if not 0 <= given < self._size:
            raise InputError(f"a set of {self._size} elements has no element {shown(int(given))}")
        return Element(self._number, int(given))


def _within_limits(node: Node) -> None:
    if node.depth > MAX_DEPTH:
        raise InputError(f"a formula is nested past the limit of {MAX_DEPTH} levels")
    if node.size > MAX_NODES:
        raise InputError(f"a formula is past the limit of {MAX_NODES:,} symbols")


class Term:
    """An element that depends on variables and tables. `==` and `!=` make formulas of terms."""

    __array_ufunc__ = None  # so that a NumPy integer on the left leaves the comparison to us

    def __init__(self, within: Elements, node: formulas.TermNode) -> None:
        _within_limits(node)
        self._set = within
        self._node = node

    @property
    def _term(self) -> formulas.TermNode:
        return self._node

    def __eq__(self, other: object) -> "Proposition":  # type: ignore[override]
        return Proposition(self._set._owner, Equal(self._term, self._set._node_of(other)))

    def __ne__(self, other: object) -> "Proposition":  # type: ignore[override]
        return ~(self == other)

    __hash__ = refused(
        "a term has no value yet, so it cannot be in a set; write (t == a) | (t == b)"
    )
    __bool__ = refused("a term is no truth value; compare it with == or !=, in model.require")
    __and__ = __rand__ = __or__ = __ror__ = refused(f"a term is no formula: {BRACKETS}")
    __invert__ = refused("a term is no formula: to negate an equation, write a != b")
    __lt__ = __le__ = __gt__ = __ge__ = refused(
        "elements have no order, since they are interchangeable; declare one by model.relation"
    )
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = refused(
        "elements have no arithmetic; declare an operation by model.operation, and call it"
    )


def _on_laws(method: Callable[[Any, Any], Any]) -> Callable[[Any, Any], "Proposition"]:
    """An operator that gives a law, unless the other operand is an expression over literals."""
    general = getattr(Expression, method.__name__)

    @wraps(method)
    def chosen(self: Any, other: Any) -> Any:
        is_law = isinstance(self, Proposition) and isinstance(other, Proposition | Count)
        return (general if isinstance(other, Operand) and not is_law else method)(self, other)

    return chosen


class Proposition(Expression):
    """A formula about elements. While it is joined only with its like, it stays a law.

    The searches propagate a law as it stands. Within any other expression, it is written out for
    each value of its variables.
    """

    def __init__(self, owner: Any, node: formulas.FormulaNode) -> None:
        _within_limits(node)
        self._owner = owner
        self._node = node

    @property
    def _formula(self) -> formulas.FormulaNode:
        return self._node

    def _meaning(self) -> Tree:
        return self._owner.schema(self._formula)  # type: ignore[no-any-return]

    @_on_laws
    def __and__(self, other: Any) -> Any:
        return Proposition(
            self._owner, formulas.all_of(self._formula, formula_of(other, self._owner))
        )

    @_on_laws
    def __or__(self, other: Any) -> Any:
        return Proposition(
            self._owner, formulas.any_of(self._formula, formula_of(other, self._owner))
        )

    def __invert__(self) -> "Proposition":
        return Proposition(self._owner, formulas.negation(self._formula))

    def implies(self, conclusion: Any) -> "Proposition":
        """The formula which says that if this one holds, so does the conclusion."""
        return (~self).__or__(conclusion)

    def iff(self, other: Any) -> "Proposition":
        """The formula which says that this one holds exactly when the other does."""
        return ~self.__xor__(other)

    @_on_laws
    def __xor__(self, other: Any) -> Any:
        return Proposition(
            self._owner, Among((self._formula, formula_of(other, self._owner)), 1, 1)
        )

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__
    __eq__, __ne__ = iff, __xor__  # type: ignore[assignment]
    __hash__ = refused(NO_HASH)


def formula_of(given: object, owner: object) -> formulas.FormulaNode:
    if isinstance(given, Count):
        raise InputError(f"compare how_many(...) with a number, and mind that {BRACKETS}")
    if isinstance(given, Term):
        raise InputError(f"a term is no formula: {BRACKETS}")
    if not isinstance(given, Proposition):
        raise InputError(f"expected a formula, such as op(x, y) == op(y, x), not {shown(given)}")
    if owner is not None and given._owner is not owner:
        raise InputError("a formula belongs to another model; declare its tables anew in `encode`")
    return given._formula


class _Table:
    """What operations and relations share. Calling gives a term or formula, and indexing cells."""

    def __init__(
        self, number: int, name: str, sets: tuple[Elements, ...], literals: Callable[[], Any]
    ) -> None:
        self._number = number
        self._literals = literals
        self.name = name
        self.sets = sets

    def _applied(self, result: int, arguments: tuple[object, ...]) -> Applied:
        if len(arguments) != len(self.sets):
            raise InputError(f"{self.name} takes {len(self.sets)} arguments, not {len(arguments)}")
        return Applied(result, self._number, tuple(map(Elements._node_of, self.sets, arguments)))

    def __getitem__(self, index: Any) -> Any:
        if any(isinstance(i, Term) for i in (index if isinstance(index, tuple) else [index])):
            raise InputError(f"square brackets take numbers; for a term, call {self.name}(x, ...)")
        return self._literals()[index]


class Operation(_Table, Term):
    """`op(x, y)` is a term, and `op[a, b, c]` the literal which says that op(a, b) is c.

    A constant is a term as it stands.
    """

    def __init__(self, *table: Any, to: Elements) -> None:
        _Table.__init__(self, *table)
        self._set = self.to = to

    def __call__(self, *arguments: Term | int) -> Term:
        return Term(self.to, self._applied(self.to._number, arguments))

    @property
    def _term(self) -> formulas.TermNode:
        return self()._node


class Predicate(_Table, Proposition):
    """A relation. `r(x, y)` is a formula, and `r[a, b]` the literal of an entry."""

    def __init__(self, *table: Any, owner: Any) -> None:
        _Table.__init__(self, *table)
        self._owner = owner

    def __call__(self, *arguments: Term | int) -> Proposition:
        return Proposition(self._owner, Equal(self._applied(TRUTH, arguments), formulas.TRUE))

    @property
    def _formula(self) -> formulas.FormulaNode:
        return self()._node


class Count(Expression):
    """What `how_many` gives. Comparing it with a whole number makes a law."""

    def __init__(self, variables: Term | Iterable[Term], formula: Proposition) -> None:
        given = list(variables) if isinstance(variables, tuple | list) else [variables]
        self._body = formula_of(formula, None)
        self._owner = formula._owner
        nodes = [v._node if type(v) is Term and v._set._owner is self._owner else v for v in given]
        self._variables = tuple(node for node in nodes if isinstance(node, Variable))
        if not 0 < len(set(self._variables)) == len(given):
            raise InputError("a quantifier takes a variable, or a tuple of different variables")
        self._cases = math.prod(len(v._set) for v in given if isinstance(v, Term))

    def _between(self, low: object, high: object) -> Proposition:
        what, cases = "what how_many is compared with", self._cases
        least = min(max(whole_number(what, low), 0), cases + 1)
        most = max(min(whole_number(what, high), cases), -1)
        if least > most:
            least, most = cases + 1, cases
        return Proposition(self._owner, Counted(self._variables, self._body, cases, least, most))

    def _meaning(self) -> Tree:
        node = Counted(self._variables, self._body, self._cases, 0, self._cases)
        return self._owner.schema(node, is_formula=False)  # type: ignore[no-any-return]

    def among(self, values: Iterable[int]) -> Any:
        """The formula which says that this number is one of the given whole numbers."""
        return reduce(operator.or_, (self == value for value in plain_values(values) or [-1]))

    @_on_laws
    def __eq__(self, number: Any) -> Any:  # type: ignore[override]
        return self._between(number, number)

    @_on_laws
    def __ne__(self, number: Any) -> Any:  # type: ignore[override]
        return ~(self == number)

    @_on_laws
    def __le__(self, number: Any) -> Any:
        return self._between(0, number)

    @_on_laws
    def __ge__(self, number: Any) -> Any:
        return self._between(number, self._cases)

    @_on_laws
    def __lt__(self, number: Any) -> Any:
        return ~(self >= number)

    @_on_laws
    def __gt__(self, number: Any) -> Any:
        return ~(self <= number)

    __hash__ = refused(NO_HASH)
    __bool__ = refused("how_many(...) is no truth value; compare it with a number")


def how_many(variables: Term | Iterable[Term], formula: Proposition) -> Count:
    """The number of values of a variable, or of a tuple of them, for which a formula holds."""
    return Count(variables, formula)


def exists(variables: Term | Iterable[Term], formula: Proposition) -> Proposition:
    """The formula holds for some value of the variables. That value is no part of the object."""
    count = Count(variables, formula)
    return count._between(1, count._cases)


def forall(variables: Term | Iterable[Term], formula: Proposition) -> Proposition:
    """The formula holds for every value of the variables."""
    count = Count(variables, formula)
    return count._between(count._cases, count._cases)
