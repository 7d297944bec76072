"""Triggers by which the direct search finds the instances of a law that a new entry takes part in.

Take (xy)z = x(yz) and the new entry ab = c. If that is xy, the trigger tries each z. If it is
(xy)z, then z is b, and the trigger tries each x and looks up the y for which xy is a.
native/search/laws/ runs the triggers, and laws.h there has the layout of what is made here.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from satenum import _native
from satenum.groups.signature import MAX_ARITY, Signature
from satenum.model.laws.formulas import (
    Among,
    Applied,
    Counted,
    Element,
    Equal,
    FormulaNode,
    TermNode,
    Variable,
    is_disjunction,
)
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline

MOST_TRIGGERS = (
    64  # A law with more terms is gone through whole, since triggers grow with the square.
)
ONCE, IGNORED = (
    0,
    1,
)  # the registers of a step that has one value, and of what a trigger does not bind


class Step(IntEnum):
    EACH = _native.STEP_EACH
    HOLDERS = _native.STEP_HOLDERS
    SAME = _native.STEP_SAME
    LOOK_UP = _native.STEP_LOOK_UP
    UNLESS = _native.STEP_UNLESS


def propagation_arguments(
    signature: Signature, laws: Sequence[FormulaNode], deadline: Deadline
) -> Arguments:
    code, distinct = _Code(signature), set[tuple[int, int]]()
    for law in dict.fromkeys(laws):
        deadline.check()
        if cancelled := _cancellation(law, signature):
            distinct.add(cancelled)
        else:
            _TriggerCompiler(code, law).make_triggers()
    return named(
        distinct=sorted(distinct),
        registers=code.registers,
        lists=code.lists,
        formulas=code.formulas,
        steps=code.steps,
        triggers=sorted(code.triggers),
        whole=code.whole,
    )


def _cancellation(law: FormulaNode, signature: Signature) -> tuple[int, int] | None:
    """The table and the argument, if the law just says that no value occurs twice along that."""
    match law:
        case Counted((x,), Equal(left, right, False), cases, low, high, False):
            term, value = (left, right) if isinstance(left, Applied) else (right, left)
            if not _is_generic(term, x) or not isinstance(value, Variable) or value in term.free:
                return None
            # A map between equally large sets is one-to-one exactly when it is onto.
            onto = low == 1 <= high and cases == signature.sizes[value.set]
            if isinstance(term, Applied) and (onto or (low, high) == (0, 1)):
                return term.table, term.arguments.index(x)
        case Among((Equal() as first, Equal() as second)) if is_disjunction(law):
            match (first, second) if first.negated else (second, first):
                case (Equal(Applied() as a, Applied() as b, True), Equal(one, other, False)):
                    pairs = list(zip(a.arguments, b.arguments, strict=False))
                    differing = [{*pair} for pair in pairs if pair[0] != pair[1]]
                    u, v = (one, other) if one in a.arguments else (other, one)
                    generic = _is_generic(a, u) and _is_generic(b, v)
                    if a.table == b.table and generic and differing == [{u, v}]:
                        return a.table, a.arguments.index(u)
    return None


def _is_generic(term: TermNode, variable: TermNode) -> bool:
    """Whether its arguments are different variables, with this one among them."""
    return isinstance(term, Applied) and term.arguments == term.free and variable in term.free


@dataclass
class _Code:
    signature: Signature
    registers: list[list[int]] = field(default_factory=list)
    lists: list[int] = field(default_factory=list)
    formulas: list[list[int]] = field(default_factory=list)
    steps: list[list[int]] = field(default_factory=list)
    triggers: list[tuple[int, ...]] = field(default_factory=list)
    whole: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.register(1), self.register(1)

    def register(
        self, size: int, value: int = 0, table: int = -1, arguments: Sequence[int] = ()
    ) -> int:
        self.registers.append([size, value, table, *arguments, *[0] * (MAX_ARITY - len(arguments))])
        return len(self.registers) - 1

    def span(self, numbers: Sequence[int]) -> tuple[int, int]:
        self.lists += numbers
        return len(self.lists) - len(numbers), len(numbers)


class _TriggerCompiler:
    """For one law. A term belongs to the innermost quantifier whose variable it depends on."""

    def __init__(self, code: _Code, law: FormulaNode) -> None:
        self._code = code
        self._numbers: dict[object, int] = {}  # the registers of elements and terms
        self._terms: dict[int, tuple[int, tuple[int, ...]]] = {}  # their tables and arguments
        self._level: dict[int, int] = {}  # of a register: 0, or how deep its quantifier is
        self._terms_at: list[list[int]] = [[]]  # by level, each after its arguments
        self._elements: set[int] = set()
        self._variables = self._bind(law.free, 0)
        self._root = self._formula(law, self._variables)
        # A clause's instance is passed over as soon as one of its equations is seen to hold.
        self._exits: dict[int, list[int]] = {}
        if isinstance(law, Among) and is_disjunction(law):
            first, length = code.formulas[self._root][4:6]
            for part in code.lists[first : first + length]:
                if code.formulas[part][0] == _native.FORMULA_EQUAL:
                    self._exits[part] = code.formulas[part][2:4]

    def make_triggers(self) -> None:
        code, whole = self._code, self._steps([], set(self._elements), [])
        code.whole.append(whole)
        made = set[tuple[object, ...]]()
        for register, (table, arguments) in self._terms.items():
            bound = tuple(IGNORED if self._level[a] else a for a in arguments)
            value = IGNORED if self._level[register] else register
            if len(self._terms) > MOST_TRIGGERS or {value, *bound} == {IGNORED}:
                trigger = table, whole, 1, *[0] * (1 + MAX_ARITY)
                if trigger not in made:
                    code.triggers.append(trigger)
                made.add(trigger)
            elif (key := self._place_in_equation(register) or (table, value, *bound)) not in made:
                made.add(key)
                code.triggers.append(self._trigger(table, value, bound))

    def _place_in_equation(self, term: int) -> tuple[object, ...]:
        """If the law is an equation: a key that terms share when renaming and reversing it takes
        one to the other, as for xy and yx in xy = yx. Their triggers would find the same instances.
        """
        kind, _, left, right, *_ = self._code.formulas[self._root]

        def spelt(registers: Iterable[int], names: dict[int, int]) -> Iterator[tuple[int, int]]:
            for register in registers:
                if register in self._elements:
                    yield -2, register
                elif register in names or register not in self._terms:
                    yield -1, names.setdefault(register, len(names))
                else:
                    yield self._terms[register][0], names.setdefault(register, len(names))
                    yield from spelt(self._terms[register][1], names)

        orders = ([term, left, right], [term, right, left]) if kind == _native.FORMULA_EQUAL else ()
        return min((tuple(spelt(order, {})) for order in orders), default=())

    def _trigger(self, table: int, value: int, arguments: tuple[int, ...]) -> tuple[int, ...]:
        known, targets, steps = self._elements | {value}, [], []
        for argument in arguments:
            targets.append(self._code.register(1) if argument in known - {IGNORED} else argument)
            steps += [(Step.SAME, targets[-1], argument)] * (targets[-1] != argument)
            known.add(argument)
        unchecked = [term for term in dict.fromkeys(arguments) if term in self._terms]
        first = self._steps(steps, known, unchecked)
        return table, first, 0, value, *targets, *[0] * (MAX_ARITY - len(targets))

    def _steps(
        self, checks: list[tuple[Step, int, int]], known: set[int], unchecked: list[int]
    ) -> int:
        """The registers in `known` have values, but the `unchecked` terms only have wanted ones."""
        code, first, exits = self._code, len(self._code.steps), dict(self._exits)
        moves, looked_up = self._moves(known, unchecked), self._looked_up(known)
        if looked_up and not checks:
            checks = [(Step.EACH, ONCE, 0)]
        steps = [(*check, looked_up * (check is checks[-1])) for check in checks]
        ready = self._ready(exits, known)
        for move in moves:
            if move[0] == Step.EACH:
                steps += [(Step.UNLESS, ONCE, part, []) for part in ready]
                ready = []
            steps.append((*move, self._looked_up(known)))
            ready += self._ready(exits, known)
        for kind, target, other, terms in steps or [(Step.EACH, ONCE, 0, [])]:
            code.steps.append([kind, target, other, *code.span(terms), -1])
        code.steps[-1][-1] = self._root
        return first

    def _moves(self, known: set[int], unchecked: list[int]) -> Iterator[tuple[Step, int, int]]:
        """Each gives a value to one more register or checks one, until the instance is complete."""

        def missing(term: int) -> list[int]:
            return [argument for argument in self._terms[term][1] if argument not in known]

        while unchecked:
            term = min(unchecked, key=lambda term: len(missing(term)))
            if len(absent := missing(term)) < 2:
                unchecked.remove(term)
            if not absent:
                yield Step.LOOK_UP, term, 0
                continue
            known.add(absent[0])
            if absent[0] in self._terms:
                unchecked.append(absent[0])
            yield (Step.HOLDERS if len(absent) == 1 else Step.EACH), absent[0], term
        for variable in self._variables.values():
            if variable not in known:
                known.add(variable)
                yield Step.EACH, variable, 0

    def _looked_up(self, known: set[int]) -> list[int]:
        """The terms that can now be looked up. They are added to those that are known."""
        found = []
        for term in self._terms_at[0]:
            if term not in known and known.issuperset(self._terms[term][1]):
                known.add(term)
                found.append(term)
        return found

    @staticmethod
    def _ready(exits: dict[int, list[int]], known: set[int]) -> list[int]:
        found = [part for part, sides in exits.items() if known.issuperset(sides)]
        for part in found:
            del exits[part]
        return found

    def _bind(self, variables: Iterable[Variable], level: int) -> dict[Variable, int]:
        found = {v: self._code.register(self._code.signature.sizes[v.set]) for v in variables}
        self._level |= dict.fromkeys(found.values(), level)
        return found

    def _formula(self, formula: FormulaNode, scope: dict[Variable, int]) -> int:
        code, spans = self._code, [0] * 6
        if isinstance(formula, Equal):
            head = (
                _native.FORMULA_EQUAL,
                formula.negated,
                self._term(formula.left, scope),
                self._term(formula.right, scope),
            )
        elif isinstance(formula, Among):
            head = _native.FORMULA_AMONG, formula.negated, formula.low, formula.high
            spans[:2] = code.span([self._formula(part, scope) for part in formula.parts])
        else:
            head = _native.FORMULA_COUNTED, formula.negated, formula.low, formula.high
            bound = self._bind(formula.variables, len(self._terms_at))
            self._terms_at.append([])
            spans[:2] = code.span([self._formula(formula.body, scope | bound)])
            spans[2:] = *code.span(list(bound.values())), *code.span(self._terms_at.pop())
        code.formulas.append([*head, *spans])
        return len(code.formulas) - 1

    def _term(self, term: TermNode, scope: dict[Variable, int]) -> int:
        if isinstance(term, Variable):
            return scope[term]
        size = self._code.signature.size_of(term.set)
        if isinstance(term, Element):
            if term not in self._numbers:
                self._numbers[term] = register = self._code.register(size, term.value)
                self._level[register] = 0
                self._elements.add(register)
            return self._numbers[term]
        key = term.table, tuple(self._term(argument, scope) for argument in term.arguments)
        if key not in self._numbers:
            self._numbers[key] = register = self._code.register(size, 0, *key)
            self._terms[register] = key
            self._level[register] = max(map(self._level.__getitem__, key[1]), default=0)
            self._terms_at[self._level[register]].append(register)
        return self._numbers[key]
