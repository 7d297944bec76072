"""`Model`: what a family's `encode` writes on. It checks its arguments for a `Builder`."""

import dataclasses
import inspect
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from satenum.cells.given import plain_literals
from satenum.cells.layout import EdgeLayout, MatrixLayout
from satenum.cells.literals import Computed, ComputedArray, Literal, LiteralArray
from satenum.constraints.builder import Builder
from satenum.constraints.sums import MAX_WEIGHT
from satenum.expressions import habits
from satenum.expressions.expression import Operand, tree_of, trees_in
from satenum.expressions.nodes import Tree, as_formula, terms_of
from satenum.model.declarations import Cells, Group, as_numbers, value_range
from satenum.model.edge_literals import EdgeLiterals, adjacency
from satenum.support.arrays import ArrayLike, Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown, takes, truth_value, whole_number
from satenum.symmetry.relabelling import Relabelling

if TYPE_CHECKING:
    from satenum.laws.terms import Elements, Operation, Predicate
    from satenum.laws.theory import TheoryBuilder
    from satenum.model.compiler import Compiler

Literals: TypeAlias = ArrayLike | Iterable[int]
T = TypeVar("T", bound=type)


def _explaining_wrong_calls(cls: T) -> T:
    """Make a call with the wrong arguments an `InputError` that shows the right ones."""

    def explained(method: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(method)
        def call(*arguments: Any, **keywords: Any) -> Any:
            try:
                return method(*arguments, **keywords)
            except TypeError as error:
                if error.__traceback__ and error.__traceback__.tb_next:
                    raise  # It came from inside, as from a generator of the user's.
                names = ", ".join(list(inspect.signature(method).parameters)[1:])
                raise InputError(f"{error}; it is model.{method.__name__}({names})") from None

        return call

    for name, method in inspect.getmembers(cls, inspect.isfunction):
        if not name.startswith("_"):
            setattr(cls, name, explained(method))
    return cls


@_explaining_wrong_calls
class Model(Cells):
    """What a family's `encode` writes on: first its cells, once, and then its constraints."""

    def graph(
        self,
        vertices: int,
        *,
        symmetry: Group = Relabelling,
        rigid: bool = False,
        also: Iterable[Any] = (),
    ) -> Ints:
        """Declare the cells as the adjacency matrix of a simple graph, and return them."""
        edge = self.matrix(vertices, vertices, symmetry=symmetry, rigid=rigid, also=also)
        self.undirected(edge)
        return edge

    def elements(self, size: int) -> "Elements":
        """A set of interchangeable elements. The tables over such sets are then the cells.

        The group is all relabellings of the sets that keep each element which a law names.
        """
        return _theory_of(self).elements(size)

    def operation(self, *sets: "Elements", to: "Elements", name: str | None = None) -> "Operation":
        """A table with a value in `to` for any arguments from the sets. With none, a constant."""
        return _theory_of(self).operation(sets, to, name)

    def relation(self, *sets: "Elements", name: str | None = None) -> "Predicate":
        """A table that is true or false for any arguments from the sets."""
        return _theory_of(self).relation(sets, name)

    def require(self, law: Any) -> None:
        """A formula holds, or each in an array or iterable of formulas. A literal is a formula.

        A law on `elements` holds for all values of its free variables.
        """
        trees = list(trees_in(law, self._required))
        if trees:
            habits.check_formula(but_for="array" if type(law) is np.ndarray else "")
            self._compiler().require(list(map(as_formula, trees)))
        habits.forget()

    def _required(self, given: Any) -> Any:
        """The trees of what `require` is given. A law goes to the theory, and leaves none."""
        if (theory := self._builder.theory) and theory.takes(given):
            theory.require(given)
            return np.empty(0)
        if type(given) is np.ndarray and given.dtype == object:
            return np.array(list(trees_in(given.ravel().tolist(), self._required)), dtype=object)
        if isinstance(given, Operand) or (type(given) is bool and not theory):
            return tree_of(given)
        if isinstance(given, np.bool_ | np.ndarray) and given.dtype == bool:
            habits.check_formula()
            raise InputError(
                "require got NumPy's truth value, so plain numbers were compared and no literals; "
                "np.array and np.asarray make such numbers, unlike np.stack"
            )
        if isinstance(given, int | np.integer) and type(given) is not bool:
            habits.check_formula()
            raise InputError(f"require takes formulas and literals, not the number {shown(given)}")
        if isinstance(given, np.ndarray):
            return plain_literals(given, lambda: self._builder.variables).astype(object)
        raise InputError(
            f"expected a formula, such as sum(x) == 2 or op(x, y) == op(y, x), not {shown(given)}"
        )

    def undirected(self, matrices: ArrayLike) -> None:
        """In its last two axes, the array is symmetric and has an empty diagonal."""
        arcs = self._checked(matrices)
        if arcs.ndim < 2 or arcs.shape[-1] != arcs.shape[-2]:
            raise InputError(f"undirected needs square matrices, not shape {arcs.shape}")
        back = arcs.swapaxes(-1, -2)
        self._builder.add(-arcs.diagonal(axis1=-2, axis2=-1).reshape(-1, 1))
        self._builder.add(np.stack([-arcs, back], axis=-1)[arcs != back])

    def variables(
        self, *sizes: int, one_hot: bool = False, values: int | range | None = None
    ) -> Any:
        """An array of new literals that are no cells. An object needs some value of them to fit.

        With `one_hot`, exactly one is true along the last axis, which so spells a number. With
        `values`, the entries are whole numbers, as for `integers`.
        """
        if values is not None:
            numbers = value_range(values)
            return as_numbers(self.variables(*sizes, len(numbers), one_hot=True), numbers)
        shape = self._shape_of(sizes)
        return self._given_out(self._builder.add_free(math.prod(shape)).reshape(shape), one_hot)

    def clause(self, literals: Literals) -> None:
        """At least one of the literals is true."""
        self._builder.add(self._checked(literals).reshape(1, -1))

    def clauses(self, rows: ArrayLike) -> None:
        """A clause for each row of a two-dimensional array."""
        self._builder.add(self._rows(rows))

    def exactly(self, count: int, literals: Literals) -> None:
        """Exactly `count` of the literals are true."""
        count = _bound(count)
        self.weighted_sum(literals, 1, at_least=count, at_most=count)

    def at_most(self, count: int, literals: Literals) -> None:
        """No more than `count` of the literals are true."""
        self.weighted_sum(literals, 1, at_most=count)

    def at_least(self, count: int, literals: Literals) -> None:
        """No fewer than `count` of the literals are true."""
        self.weighted_sum(literals, 1, at_least=count)

    def weighted_sum(
        self,
        literals: Literals,
        weights: ArrayLike,
        *,
        at_least: int | None = None,
        at_most: int | None = None,
    ) -> None:
        """The whole-number weights of the true literals have a sum within these bounds."""
        terms = self._checked(literals)
        _refuse_expressions(weights)
        try:
            sizes = np.broadcast_to(np.asarray(weights), terms.shape).ravel()
        except ValueError:
            raise InputError(f"the weights do not fit literals of shape {terms.shape}") from None
        if sizes.size and (sizes.dtype.kind not in "iub" or abs(sizes * 1.0).max() > MAX_WEIGHT):
            raise InputError(f"weights must be whole numbers of at most 2^31, not {shown(weights)}")
        low, high = (None if n is None else _bound(n) for n in (at_least, at_most))
        self._builder.add_sum(terms.ravel(), sizes, low, high)

    def both(self, first: ArrayLike, second: ArrayLike) -> Ints:
        """New literals, each true exactly when its two counterparts are."""
        a, b = self._checked(first), self._checked(second)
        try:
            np.broadcast_shapes(a.shape, b.shape)
        except ValueError:
            raise InputError(f"cannot pair literals of shapes {a.shape} and {b.shape}") from None
        return self._given_out(self._builder.both(a, b))

    def all_of(self, rows: ArrayLike) -> Ints:
        """A new literal for each row of a two-dimensional array, true when all in the row are."""
        return self._given_out(self._builder.all_of(self._rows(rows)))

    def any_of(self, rows: ArrayLike) -> Ints:
        """A new literal for each row of a two-dimensional array, true when one in the row is."""
        return self._given_out(self._builder.any_of(self._rows(rows)))

    def lex_greater(self, first: Literals, second: Literals, *, strict: bool = False) -> None:
        """Read as words, the first literals are at least the second; if `strict`, not equal."""
        a, b = self._checked(first).ravel(), self._checked(second).ravel()
        if len(a) != len(b):
            raise InputError(f"cannot compare {len(a)} literals with {len(b)} in lex order")
        self._builder.lex_greater(a, b, strict)

    def connected(self, *, tree: bool = False) -> None:
        """The true cells, as edges, connect all vertices; with `tree`, they also close no cycle.

        The cells are edges, or the entries of a square matrix, whose directions are ignored.
        """
        self._require_connectivity(connected=True, acyclic=bool(tree))

    def forest(self) -> None:
        """The true cells, as edges in the sense of `connected`, close no cycle."""
        self._require_connectivity(connected=False, acyclic=True)

    def acyclic(self, arcs: ArrayLike) -> None:
        """The true entries of a square matrix of literals, as arcs, form no directed cycle."""
        matrix, builder = self._rows(arcs), self._builder
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"acyclic needs a square matrix, not shape {matrix.shape}")
        starts = builder.any_of(matrix)  # of a walk with one arc, then two, and so on
        for _ in range(len(matrix) - 1):
            starts = builder.any_of(builder.both(matrix, starts))
        builder.add(-starts[:, None])

    def require_graph(self, edges: ArrayLike | EdgeLiterals, **rules: Any) -> None:
        """A graph obeys the rules, which are the keywords of `Graphs`, such as `planar=True`.

        The graph is a square matrix of literals, or what `subgraph` returned. Loops and the
        directions of arcs are ignored, and parallel edges count as one.
        """
        from satenum.model.graph_constraints import simple_graph, state_rules
        from satenum.model.graph_rules import checked_rules

        builder = self._builder
        arcs = self._rows(adjacency(edges, builder) if isinstance(edges, EdgeLiterals) else edges)
        if arcs.shape[0] != arcs.shape[1]:
            raise InputError(f"require_graph needs a square matrix, not shape {arcs.shape}")
        state_rules(builder, simple_graph(builder, arcs), checked_rules(rules))

    @contextmanager
    def there_is_no(self) -> Iterator[None]:
        """No values of the `variables` made in this `with` block satisfy the constraints in it."""
        from satenum.constraints.there_is_no import forbid_solutions

        if (outer := self._builder).is_inner:
            raise InputError("a block of there_is_no cannot hold another")
        known, self._compiling = self._compiling, None
        self._builder = inner = outer.inner()
        try:
            yield
        finally:
            self._builder, self._compiling = outer, known
        forbid_solutions(outer, inner)

    def check(self, test: Callable[..., Any], *, hereditary: bool = False) -> None:
        """Keep only the objects that pass `test(value)`; `value(literals)` reads cells and gates.

        The test returns None or True to accept. To reject, it returns False, or better a clause
        that this object fails and every wanted object satisfies. `hereditary` promises that what
        passes also passes with fewer true cells, and the test then prunes partial objects too.
        """
        if not callable(test) or not takes(test, 1):
            raise InputError(f"a check is a function of one argument, `value`, not {shown(test)}")
        from satenum.constraints.checks import Check

        self._builder.require(Check(test, truth_value("hereditary", hereditary)))

    def _require_connectivity(self, connected: bool, acyclic: bool) -> None:
        from satenum.constraints.connectivity import Connectivity

        match self._builder.layout:
            case EdgeLayout(labels=labels, ends=ends):
                vertices = len(labels)
            case MatrixLayout(shape=(vertices, columns)) if vertices == columns:
                ends = ints(np.indices((vertices, vertices)).reshape(2, -1).T)
            case _:
                raise InputError(
                    "connected and forest need cells that are edges, or a square matrix"
                )
        if vertices:
            builder = self._builder
            earlier = next((c for c in builder.conditions if type(c) is Connectivity), None)
            if earlier:
                connected, acyclic = connected or earlier.connected, acyclic or earlier.acyclic
            graph = Connectivity(builder.cells, vertices, ends, connected, acyclic)
            builder.require(graph, replacing=earlier)

    def _compiler(self) -> "Compiler":
        if self._compiling is None:
            from satenum.model.compiler import Compiler  # which a model of clauses starts without

            self._compiling = Compiler(self._builder)
        return self._compiling

    def _checked(self, literals: Literals) -> Ints:
        """Formulas among the literals get gates."""

        def define(formula: Tree) -> int:
            habits.check_formula()
            return self._compiler().define(formula)

        def highest() -> int:
            return max(self._builder.false, self._builder.variables)

        self._builder.layout  # noqa: B018  # There must be cells by now.
        found = plain_literals(literals, highest, define=define)
        if self._compiling:
            self._compiling.finish()
        habits.check_literals(lambda: set(abs(found).ravel().tolist()))
        if any(np.isin(abs(found), hidden).any() for hidden in self._builder.hidden):
            raise InputError("a variable from a block of there_is_no means nothing outside it")
        return found

    def _rows(self, rows: ArrayLike) -> Ints:
        block = self._checked(rows)
        if block.shape != (0,) and block.ndim != 2:
            raise InputError("expected a two-dimensional array of literals, to be taken row by row")
        return block if block.ndim == 2 else block.reshape(0, 0)


def _refuse_expressions(given: Any) -> None:
    """A bound or a weight may be computed from the number of a literal only as an index is."""
    for item in given if isinstance(given, list | tuple) else [given]:
        trees = trees_in(item) if isinstance(item, Operand) else ()
        if any(type(part) is int for tree in trees for part in terms_of(tree)[0]):
            raise InputError(
                "a bound or a weight must be a plain number; for one that depends on literals, "
                "write a formula such as model.require(sum(x) <= 2 * y)"
            )


def _bound(count: Any) -> int:
    if not isinstance(count, np.ndarray):
        _refuse_expressions(count)
    return whole_number("count", count)


def _theory_of(model: Model) -> "TheoryBuilder":
    from satenum.laws.theory import TheoryBuilder  # which a model without laws starts without

    return model._builder.open_theory(TheoryBuilder)


def writing_on(builder: Builder) -> Model:
    """A model that passes what it is told to this builder."""
    model = Model()
    model._builder = builder
    return model


def builder_of(model: Model) -> Builder:
    return model._builder


def named_cells(model: Model) -> Any:
    """The literals of the cells, in the form in which their declaration returned them.

    For a structure that is its table, or a dictionary by name if it has several.
    """
    if theory := model._builder.theory:
        tables = theory.tables
        if theory.signature.by_rows:
            return tables[0][...]
        return tables[0] if len(tables) == 1 else {table.name: table for table in tables}
    return model._named.copy() if isinstance(model._named, np.ndarray) else model._named


def narrow(model: Model, constraint: Callable[..., Any]) -> None:
    """Call the function that `where` was given, and require the formulas that it returns.

    Literals that it returns count only if it has stated nothing, and so has no other use for them.
    """
    builder, cells = model._builder, named_cells(model)
    if not takes(constraint, 2):
        model.require(constraint(cells))
        return
    before = builder.size, len(builder.conditions)
    result = constraint(model, cells)
    stated = before != (builder.size, len(builder.conditions))
    for item in result if isinstance(result, list | tuple | Iterator) else [result]:
        is_number = isinstance(item, Literal | LiteralArray | Computed) or (
            isinstance(item, ComputedArray) and item.dtype != bool
        )
        if isinstance(item, Operand) and not (stated and is_number):
            model.require(item)


def in_order_of_rows(model: Model) -> None:
    """Number the cells of the tables as those of plain arrays, and take their group as final."""
    theory = _theory_of(model)
    theory.signature = dataclasses.replace(theory.signature, by_rows=True)
    model._builder.close_theory()
