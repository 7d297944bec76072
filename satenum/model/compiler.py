"""From the tree of an expression to clauses, sums and gates.

What is required is stated directly, and only the parts below it get gates. A gate is true exactly
when its formula is, so the cells determine it and it adds no solutions.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from satenum.model.constraints.base import Constraint, Enforcement
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.distinct import Distinct, Summand
from satenum.model.constraints.sums import Sum
from satenum.model.expressions import nodes
from satenum.model.expressions.nodes import (
    And,
    Choice,
    Different,
    Intervals,
    Linear,
    Nonlinear,
    Not,
    Schema,
    Selected,
    Tree,
    Within,
)
from satenum.model.gates import SharedGates
from satenum.model.linear import Cases, Form, Weighted
from satenum.support.arrays import ints
from satenum.support.errors import InputError
from satenum.support.user_lines import calling_line

MAX_EXPONENT = 64
MAX_SIDE_VALUE = 1 << 27
MAX_GAPS = 64  # values that a side lacks, for each that it has


class PartialUse(NamedTuple):
    """A tree that may divide by 0, or have an index out of range."""

    tree: Tree
    after: Constraint | None  # the last clause or sum that was stated before it
    line: str


class Compiler:
    """It writes on one builder, and remembers what it has made of each tree."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._gates = SharedGates(builder)
        self._false = builder.false
        self._made: dict[Any, Any] = {}  # a literal for a formula, and a `Choice` for a function
        self._instances: Mapping[Any, int] = {}  # the values of the free variables of laws
        self._has_gaps = False  # whether it has met a term that can be without a value
        self.partial_uses: list[PartialUse] = []  # all trees that it was given from then on

    def require(self, formulas: Sequence[Tree]) -> None:
        before = len(self._builder.conditions)
        for formula in formulas:
            self._builder.deadline.check()
            for _ in self._instances_of(formula) if self._builder.theory else [None]:
                self._state(formula)
        self._gates.hand_over()
        self._note_use(And(formulas), before)

    def define(self, formula: Tree) -> int:
        """A literal that is true exactly when the formula is. Call `finish` before it is used."""
        literal = self._literal(formula)
        self._note_use(formula, len(self._builder.conditions))
        return literal

    def define_each(self, formula: Tree) -> list[int]:
        """The same for each value of the free variables of the laws in it."""
        return [self._literal(formula) for _ in self._instances_of(formula)]

    def linear(self, number: Tree) -> Form:
        """The number as a linear form. Call `finish` before it is used."""
        form = self._form(number)
        self._note_use(number, len(self._builder.conditions))
        return form

    def finish(self) -> None:
        self._gates.hand_over()

    def _instances_of(self, formula: Tree) -> Iterator[None]:
        """Give the free variables of the laws in it each of their values in turn."""
        if not (sizes := _free_variables(formula)):
            yield
            return
        self._builder.expect(math.prod(sizes.values()))
        for values in product(*map(range, sizes.values())):
            self._instances, self._made = dict(zip(sizes, values, strict=True)), {}
            yield
        self._instances, self._made = {}, {}

    def _note_use(self, tree: Tree, earlier: int) -> None:
        """So many `earlier` conditions had been stated. An eager one is never replaced."""
        if self._has_gaps:
            stated = map(self._builder.conditions.__getitem__, reversed(range(earlier)))
            last = next((c for c in stated if c.enforcement is Enforcement.EAGER), None)
            self.partial_uses.append(PartialUse(tree, last, calling_line()))

    def _state(self, formula: Tree) -> None:
        waiting: list[tuple[Tree, list[int]]] = [(formula, [])]
        while waiting:
            # The node must hold unless one of the literals does.
            node, unless = waiting.pop()
            if isinstance(node, Schema):
                waiting.append((self._instance(node), unless))
            elif isinstance(node, Different) and not unless and (sides := self._sides(node)):
                self._state_distinct(node, sides)
            elif isinstance(node, Different):
                waiting += [(part, unless) for part in self._differences(node)[::-1]]
            elif isinstance(node, And):
                waiting += [(part, unless) for part in _conjuncts(node)[::-1]]
            elif isinstance(node, Within):
                self._state_within(self._form(node.part), node.intervals, unless)
            elif isinstance(node, Not) and isinstance(part := node.part, Within):
                waiting.append((Within(part.part, nodes.complement(part.intervals)), unless))
            elif isinstance(node, Not) and isinstance(node.part, And):
                if literals := self._plain(conjuncts := _conjuncts(node.part)):
                    self._gates.clause([*unless, *(-literal for literal in literals)])
                    continue
                # One long part is stated under a condition. Of several none is preferred, so
                # that what is symmetric as written stays so.
                parts = list(map(nodes.negation, conjuncts))
                long = [part for part in parts if not self._is_short(part)]
                kept = long[0] if len(long) == 1 else None
                others = unless + [self._literal(part) for part in parts if part is not kept]
                if kept is None:
                    self._gates.clause(others)
                else:
                    waiting.append((kept, others))
            else:
                self._gates.clause([*unless, self._literal(node)])

    def _is_short(self, formula: Tree) -> bool:
        node = formula.part if isinstance(formula, Not) else formula
        return isinstance(node, int) or (
            isinstance(node, Within) and self._form(node.part).size < 2
        )

    def _state_within(self, form: Form, intervals: Intervals, unless: list[int]) -> None:
        clause, allowed = self._gates.clause, form.clipped(intervals)
        unless = [literal for literal in dict.fromkeys(unless) if literal != self._false]
        if -self._false in unless or allowed == [(form.least, form.most)]:
            return
        if not allowed:
            clause(unless)
        elif form.size == 1 and len(ways := form.combinations(intervals) or []) == 1:
            clause([*unless, *ways[0]])
        elif (forbidden := form.combinations(nodes.complement(intervals))) is not None:
            for way in forbidden:
                clause([*unless, *(-literal for literal in way)])
        else:
            self._state_bounds(form, allowed[0][0], allowed[-1][1], unless)
            for (_, before), (after, _) in pairwise(allowed):
                clause([*unless, -self._reaches(form, before + 1), self._reaches(form, after)])

    def _state_bounds(self, form: Form, least: int, most: int, unless: list[int]) -> None:
        """A literal of `unless` joins the sum, with a weight that makes up for any shortfall."""
        terms = form.weighted
        low, high = terms.reaching(least), terms.reaching(most + 1) - 1
        lowest, highest = terms.reaching(form.least), terms.reaching(form.most)
        total = sum(terms.weights)
        if low > high:
            self._gates.clause(unless)
        elif not unless:
            if low > lowest or high < highest:
                self._add(terms, low if low > lowest else 0, high if high < highest else total)
        else:
            if (gap := low - lowest) > 0:
                self._add(_with(terms, unless, gap), low, total + gap * len(unless))
            if (gap := highest - high) > 0:
                self._add(_with(terms, [-x for x in unless], gap), 0, high + gap * len(unless))

    def _add(self, terms: Weighted, low: int, high: int) -> None:
        self._builder.charge(len(terms.literals))
        self._builder.require(terms.as_sum(low, high))

    def _reaches(self, form: Form, value: int) -> int:
        """A literal which says that the form is at least this value."""
        if value <= form.least or value > form.most:
            return self._false if value > form.most else -self._false
        if (literal := self._by_cases(form, ((value, math.inf),))) is not None:
            return literal
        terms = form.weighted
        low, total = terms.reaching(value), sum(terms.weights)
        if not terms.runs and low <= min(terms.weights):
            return self._gates.any_of(terms.literals)
        if not terms.runs and low > total - min(terms.weights):
            return self._gates.all_of(terms.literals)
        return self._gates.reaches(terms.as_sum(low, total))

    def _by_cases(self, form: Form, intervals: Intervals) -> int | None:
        """A literal from the ways into the intervals, or those past them, if either are few."""
        inside, outside = map(form.combinations, (intervals, nodes.complement(intervals)))
        if inside is None and outside is None:
            return None
        takes_inside = outside is None or (inside is not None and len(inside) <= len(outside))
        ways = (inside if takes_inside else outside) or []
        literal = self._gates.any_of([self._gates.all_of(way) for way in ways])
        return literal if takes_inside else -literal

    def _within(self, form: Form, intervals: Intervals) -> int:
        if (literal := self._by_cases(form, intervals)) is not None:
            return literal
        return self._gates.any_of(
            [
                self._gates.all_of([self._reaches(form, low), -self._reaches(form, high + 1)])
                for low, high in form.clipped(intervals)
            ]
        )

    def _cases(self, form: Form) -> Cases:
        if form.size < 2:
            return form.terms[0] if form.size else [(form.constant, -self._false)]
        values = {0}
        for term in form.terms:
            self._builder.expect(len(values) * len(term))
            values = {start + value for start in values for value, _ in term}
        return [(value, self._within(form, ((value, value),))) for value in sorted(values)]

    def _holders(self, node: Different) -> list[tuple[list[int], int]]:
        """For each value, the literals that give it to a number, and how many must be true.

        That is one if no value is to spare. If values are short, the one entry cannot be met.
        """
        holders = defaultdict(list)
        for part in node.parts:
            for value, literal in self._cases(self._form(part)):
                if literal != self._false:
                    holders[value].append(literal)
        if len(holders) < len(node.parts):
            return [([self._false], 1)]
        return [(holders[value], int(len(holders) == len(node.parts))) for value in sorted(holders)]

    def _differences(self, node: Different) -> list[Tree]:
        return [Within(nodes.total(row), ((least, 1),)) for row, least in self._holders(node)]

    def _sides(self, node: Different) -> list[Summand]:
        """Two for each number, if `Distinct` can take the numbers and some need it."""
        forms, sides = list(map(self._form, node.parts)), []
        if all(form.size != 2 for form in forms):
            return []
        for form in forms:
            terms = form.terms if form.size == 2 else [self._cases(form), [(0, -self._false)]]
            for cases in terms:
                (least, _), (most, _) = cases[0], cases[-1]
                if max(-least, most) >= MAX_SIDE_VALUE or most - least > MAX_GAPS * len(cases):
                    return []
                sides.append(Summand(least, np.full(most - least + 1, self._false, dtype=np.int32)))
                sides[-1].literals[[value - least for value, _ in cases]] = [x for _, x in cases]
        return sides

    def _state_distinct(self, node: Different, sides: list[Summand]) -> None:
        rows = [(ints(row), least) for row, least in self._holders(node) if least or len(row) > 1]
        sums = [Sum(row, np.ones(len(row), dtype=np.int64), least, 1) for row, least in rows]
        self._builder.charge(sum(len(row) for row, _ in rows))
        self._builder.require(Distinct(sides, sums))
        if rows and rows[0][0].tolist() == [self._false]:
            self._gates.clause([])  # A search that reads the sides would be slow to see this.

    def _form(self, number: Tree) -> Form:
        weights, constant = nodes.terms_of(number)
        variables: dict[int, int] = {}
        choices: dict[Choice, int] = {}
        for part, weight in weights.items():
            made: Any = part if type(part) is int or type(part) is Choice else self._make(part)
            if type(made) is Choice:
                choices[made] = choices.get(made, 0) + weight
            elif made < 0:
                constant += weight
                variables[-made] = variables.get(-made, 0) - weight
            else:
                variables[made] = variables.get(made, 0) + weight
        self._check(list(variables))
        variables.pop(self._false, None)
        for choice in list(choices):
            self._check([abs(literal) for literal in (*choice.literals[:1], *choice.literals[-1:])])
            if len(choice.values) < 2:  # With no value at all, the model has no solution anyway.
                constant += choices.pop(choice) * sum(choice.values)
        return Form(constant, _without_zeros(variables), _without_zeros(choices))

    def _check(self, variables: list[int]) -> None:
        if max(variables, default=0) > self._builder.variables or 0 in variables:
            raise InputError("a literal must be one that the model gave out, or its negation")
        if self._builder.hidden and np.isin(variables, np.concatenate(self._builder.hidden)).any():
            raise InputError("a variable from a block of there_is_no means nothing outside it")

    def _literal(self, formula: Tree) -> int:
        if isinstance(formula, int):
            self._check([abs(formula)])
            return formula
        return self._make(formula)  # type: ignore[no-any-return]

    def _instance(self, schema: Schema) -> Tree:
        if not schema.sizes.keys() <= self._instances.keys():
            raise InputError("a formula with free variables can stand only in model.require")
        return schema.instance(self._instances)

    def _make(self, root: Tree) -> Any:
        """Parts are made before the whole, so that no call here goes deeper than one level."""
        if type(root) is Within and (literal := self._equality(root)):
            return literal
        if type(root) is And and (literals := self._plain(root.parts)):
            return self._gates.all_of(literals)
        waiting: list[tuple[Tree, Callable[[], Any] | None]] = [(root, None)]
        while waiting:
            node, make = waiting.pop()
            if make:
                self._made[node] = make()
            elif node not in self._made:
                parts, make = self._recipe(node)
                waiting.append((node, make))
                for part in reversed(parts):
                    leaves = nodes.terms_of(part)[0] if type(part) is Linear else [part]
                    waiting += [(x, None) for x in leaves if not isinstance(x, int | Choice)]
        return self._made[root]

    def _equality(self, node: Within) -> int | None:
        """A literal for `m == n` on two declared numbers with one range, which is a common case."""
        number = node.part
        if node.intervals != ((0, 0),) or type(number) is not Linear or number.constant:
            return None
        match number.weights, number.parts:
            case (1, -1), (Choice() as m, Choice() as n) if m.values == n.values:
                self._check([abs(literal) for literal in (*m.literals, *n.literals)])
                pairs = zip(m.literals, n.literals, strict=True)
                return self._gates.any_of([self._gates.all_of(pair) for pair in pairs])
        return None

    def _plain(self, parts: Sequence[Tree]) -> Sequence[int]:
        """The parts, if they are all literals of cells, which is the usual case."""
        for part in parts:
            if type(part) is not int or not 0 < abs(part) <= self._false:
                return ()
        return parts  # type: ignore[return-value]

    def _recipe(self, node: Tree) -> tuple[Sequence[Tree], Callable[[], Any]]:
        gates, literal = self._gates, self._literal
        match node:
            case And():
                parts = _conjuncts(node)
                return parts, lambda: gates.all_of(list(map(literal, parts)))
            case Not(part=part):
                return [part], lambda: -literal(part)
            case Within(part=part, intervals=intervals):
                return [part], lambda: self._within(self._form(part), intervals)
            case Different(parts=parts):
                return parts, lambda: literal(And(self._differences(node)))
            case Nonlinear(parts=parts):
                return parts, lambda: self._tabulated(node)
            case Selected():
                return node.parts, lambda: self._by_values(self._selections(node))
            case Schema():
                tree = self._instance(node)
                if node.is_formula:
                    return [tree], lambda: literal(tree)
                return [tree], lambda: _choice(self._cases(self._form(tree)))
        raise AssertionError("sums and declared numbers need no making")

    def _tabulated(self, node: Nonlinear) -> Choice:
        """A function of numbers, from each combination of their values."""
        gates, forms = self._gates, list(map(self._form, node.parts))
        operands = list(map(self._cases, forms))
        if node.function in (max, min):
            values = sorted({value for cases in operands for value, _ in cases})
            join = gates.any_of if node.function is max else gates.all_of
            reached = [join([self._reaches(form, value) for form in forms]) for value in values]
            steps = pairwise([*reached, self._false])
            return _choice(
                [(v, gates.all_of([a, -b])) for v, (a, b) in zip(values, steps, strict=True)]
            )
        self._builder.expect(math.prod(map(len, operands)))
        ways = (zip(*way, strict=True) for way in product(*operands))
        return self._by_values((_value(node.function, given), when) for given, when in ways)

    def _selections(self, node: Selected) -> Iterator[tuple[int | None, Sequence[int]]]:
        for place, chosen in self._cases(self._form(node.index)):
            if not -len(node.options) <= place < len(node.options):
                yield None, [chosen]
                continue
            for value, literal in self._cases(self._form(node.options[place])):
                yield value, [chosen, literal]

    def _by_values(self, ways: Iterable[tuple[int | None, Sequence[int]]]) -> Choice:
        """A number, from its value in each of some disjoint cases. Where it has none, it is 0."""
        gates, cases = self._gates, defaultdict(list)
        for value, literals in ways:
            if (literal := gates.all_of(literals)) != self._false:
                self._has_gaps |= value is None
                cases[value or 0].append(literal)
        return _choice([(value, gates.any_of(cases[value])) for value in sorted(cases)])


def _value(function: Callable[..., int], arguments: tuple[int, ...]) -> int | None:
    if function is pow and arguments[1] > MAX_EXPONENT:
        raise InputError(f"an exponent must be from 0 to {MAX_EXPONENT}, but can be {arguments[1]}")
    try:
        return None if function is pow and arguments[1] < 0 else function(*arguments)
    except ZeroDivisionError:
        return None


def _choice(cases: Cases) -> Choice:
    return Choice([value for value, _ in cases], [literal for _, literal in cases])


def _with(terms: Weighted, literals: list[int], weight: int) -> Weighted:
    weights = terms.weights + [weight] * len(literals)
    return terms._replace(literals=terms.literals + literals, weights=weights)


def _without_zeros(weights: dict[Any, int]) -> dict[Any, int]:
    return {key: w for key, w in weights.items() if w} if 0 in weights.values() else weights


def _conjuncts(formula: And) -> list[Tree]:
    found: dict[Tree, None] = {}
    waiting: list[Tree] = [formula]
    seen = set()
    while waiting:
        if not isinstance(node := waiting.pop(), And):
            found[node] = None
        elif node not in seen:
            seen.add(node)
            waiting += reversed(node.parts)
    return list(found)


def _free_variables(formula: Tree) -> dict[Any, int]:
    """Those of the laws within it, each with the size of its set."""
    return {key: size for law in _schemas(formula) for key, size in law.sizes.items()}


def _schemas(formula: Tree) -> Iterator[Schema]:
    waiting, seen = [formula], set()
    while waiting:
        if isinstance(node := waiting.pop(), Schema):
            yield node
        elif not isinstance(node, int) and node not in seen:
            seen.add(node)
            waiting += [node.part] if isinstance(node, Not | Within) else getattr(node, "parts", ())
