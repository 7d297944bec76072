"""`Model`: what a family's `encode` writes on. It checks its arguments for a `Builder`."""

import dataclasses
import inspect
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast

import numpy as np

from satenum.groups.relabelling import Relabelling
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.checks import Check
from satenum.model.constraints.sums import MAX_WEIGHT
from satenum.model.declarations import Cells, Group, as_numbers, value_list
from satenum.model.edge_literals import EdgeLiterals, adjacency
from satenum.model.expressions.expression import Operand, given_out, literal_array
from satenum.model.expressions.nodes import as_formula
from satenum.model.expressions.trees import leaves, tree_of, trees_in
from satenum.model.given import plain_literals
from satenum.support.arrays import ArrayLike, Ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown, takes, truth_value, whole_number

if TYPE_CHECKING:
    from satenum.model.compiler import Compiler, PartialUse
    from satenum.model.laws.terms import Elements, Operation, Predicate
    from satenum.model.laws.theory import TheoryBuilder

Literals: TypeAlias = Any
"""Literals or formulas: one, or an array or iterable of them."""

T = TypeVar("T", bound=type)

NOW_MONOTONE = (
    "write monotone=True in place of hereditary=True, but only if an object that fails the check "
    "still fails with more true cells. To be closed under deleting vertices is not enough"
)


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
                if "hereditary" in keywords:
                    raise InputError(NOW_MONOTONE) from None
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
    ) -> Any:
        """Declare the cells as the adjacency matrix of a simple graph, and return them."""
        edge = self.matrix(vertices, vertices, symmetry=symmetry, rigid=rigid, also=also)
        self.undirected(edge)
        return edge

    def elements(self, size: int) -> "Elements":
        """A set of interchangeable elements. The tables over such sets are then the cells.

        The group is all relabellings of the sets that keep each element which a law names.
        """
        return _opened_theory(self).elements(size)

    def operation(self, *sets: "Elements", to: "Elements", name: str | None = None) -> "Operation":
        """A table with a value in `to` for any arguments from the sets. With none, a constant."""
        return _opened_theory(self).operation(sets, to, name)

    def relation(self, *sets: "Elements", name: str | None = None) -> "Predicate":
        """A table that is true or false for any arguments from the sets."""
        return _opened_theory(self).relation(sets, name)

    def require(self, law: Any) -> None:
        """A formula holds, or each in an array or iterable of formulas. A literal is a formula.

        A law on `elements` holds for all values of its free variables.
        """
        if trees := list(trees_in(law, self._required)):
            self._compiler().require(list(map(as_formula, trees)))

    def _required(self, given: Any) -> Any:
        """The trees of what `require` is given. A law goes to the theory, and leaves none."""
        if (theory := theory_of(self)) and theory.takes(given):
            theory.require(given)
            return np.empty(0)
        if type(given) is np.ndarray and given.dtype == object:
            return np.array(list(trees_in(given.ravel().tolist(), self._required)), dtype=object)
        is_numpy = isinstance(given, np.generic | np.ndarray)
        is_truth_value = type(given) is bool or (is_numpy and given.dtype == bool)
        if isinstance(given, Operand) or (is_truth_value and not theory):
            return tree_of(given)
        if is_numpy and not given.size:
            return np.empty(0)
        raise InputError(
            f"expected a formula, such as sum(x) == 2 or op(x, y) == op(y, x), not {shown(given)}"
        )

    def undirected(self, matrices: Literals) -> None:
        """In its last two axes, the array is symmetric and has an empty diagonal."""
        arcs = self._checked(matrices)
        if arcs.ndim < 2 or arcs.shape[-1] != arcs.shape[-2]:
            raise InputError(f"undirected needs square matrices, not shape {arcs.shape}")
        back = arcs.swapaxes(-1, -2)
        self._builder.add(-arcs.diagonal(axis1=-2, axis2=-1).reshape(-1, 1))
        self._builder.add(np.stack([-arcs, back], axis=-1)[arcs != back])

    def variables(
        self, *sizes: int, one_hot: bool = False, values: int | Iterable[int] | None = None
    ) -> Any:
        """An array of new literals that are no cells. An object needs some value of them to fit.

        With `one_hot`, exactly one is true along the last axis, which so spells a number. With
        `values`, the entries are whole numbers, as for `integers`.
        """
        numbers = None if values is None else value_list(values)
        shape = self._shape_of(sizes if numbers is None else (*sizes, len(numbers)))
        free = self._builder.add_free(math.prod(shape)).reshape(shape)
        self._as_one_hot(free, one_hot or numbers is not None)
        return given_out(literal_array(free) if numbers is None else as_numbers(free, numbers))

    def clause(self, literals: Literals) -> None:
        """At least one of the literals is true."""
        self._builder.add(self._checked(literals).reshape(1, -1))

    def clauses(self, rows: Literals) -> None:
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

    def both(self, first: Literals, second: Literals) -> Any:
        """New literals, each true exactly when its two counterparts are."""
        a, b = self._checked(first), self._checked(second)
        try:
            np.broadcast_shapes(a.shape, b.shape)
        except ValueError:
            raise InputError(f"cannot pair literals of shapes {a.shape} and {b.shape}") from None
        return literal_array(self._builder.both(a, b))._or_entry()

    def all_of(self, rows: Literals) -> Any:
        """A new literal for each row of a two-dimensional array, true when all in the row are."""
        return literal_array(self._builder.all_of(self._rows(rows)))

    def any_of(self, rows: Literals) -> Any:
        """A new literal for each row of a two-dimensional array, true when one in the row is."""
        return literal_array(self._builder.any_of(self._rows(rows)))

    def lex_greater(self, first: Literals, second: Literals, *, strict: bool = False) -> None:
        """Read as words, the first literals are at least the second; if `strict`, not equal."""
        a, b = self._checked(first).ravel(), self._checked(second).ravel()
        if len(a) != len(b):
            raise InputError(f"cannot compare {len(a)} literals with {len(b)} in lex order")
        self._builder.lex_greater(a, b, strict)

    def connected(self, *, tree: bool = False) -> None:
        """The true cells, as edges, connect all vertices; with `tree`, they also close no cycle.

        The cells must be those of a graph: from `graph`, `edges` or `subgraph`, or a square matrix
        whose group relabels its vertices. The directions of arcs are ignored.
        """
        self._require_connectivity(connected=True, acyclic=bool(tree))

    def forest(self) -> None:
        """The true cells, as edges in the sense of `connected`, close no cycle."""
        self._require_connectivity(connected=False, acyclic=True)

    def connected_subgraph(self, graph: Any, chosen: Any) -> None:
        """The chosen vertices of a fixed graph are connected, as the squares of a polyomino are.

        The graph is a NetworkX graph or an edge list, and `chosen[vertex]` is a literal or a
        formula. It also holds if no vertex is chosen.
        """
        from satenum.groups.graphs.graph import as_graph
        from satenum.model.constraints.connected_subgraph import require_connected_subgraph

        given = as_graph(graph)
        literals = self._checked(_by_vertex(chosen, given.labels))
        if literals.shape != (len(given.labels),):
            raise InputError("`chosen` must have one literal for each vertex of the graph")
        require_connected_subgraph(self._builder, literals, given.ends)

    def acyclic(self, arcs: Literals) -> None:
        """The true entries of a square matrix of literals, as arcs, form no directed cycle."""
        matrix, builder = self._rows(arcs), self._builder
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"acyclic needs a square matrix, not shape {matrix.shape}")
        starts = builder.any_of(matrix)  # of a walk with one arc, then two, and so on
        for _ in range(len(matrix) - 1):
            starts = builder.any_of(builder.both(matrix, starts))
        builder.add(-starts[:, None])

    def require_graph(self, edges: Literals, **rules: Any) -> None:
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
        from satenum.model.constraints.there_is_no import forbid_solutions

        if (outer := self._builder).is_inner:
            raise InputError("a block of there_is_no cannot hold another")
        known, self._compiling = self._compiling, None
        self._builder = inner = outer.inner()
        try:
            yield
        finally:
            self._blocks += [(inner, self._compiling)] if self._compiling else []
            self._builder, self._compiling = outer, known
        forbid_solutions(outer, inner)

    def check(self, test: Callable[..., Any], *, monotone: bool = False) -> None:
        """Keep only the objects that pass `test(value)`; `value(literals)` reads cells and gates.

        The test returns True to accept. To reject, it returns False, or better a clause that this
        object fails and every wanted object satisfies. `monotone` promises that an object that
        fails still fails with more true cells, and the test then prunes partial objects too.
        """
        if not callable(test) or not takes(test, 1):
            raise InputError(f"a check is a function of one argument, `value`, not {shown(test)}")
        self._builder.require(Check(test, truth_value("monotone", monotone)))

    def _require_connectivity(self, connected: bool, acyclic: bool) -> None:
        from satenum.model.constraints.connectivity import require_connectivity

        require_connectivity(self._builder, connected, acyclic)

    def _compiler(self) -> "Compiler":
        if self._compiling is None:
            from satenum.model.compiler import Compiler  # A model of clauses starts without it.

            self._compiling = Compiler(self._builder)
        return self._compiling

    def _checked(self, literals: Literals) -> Ints:
        """Formulas among the literals get gates."""
        builder = self._builder
        found = plain_literals(
            literals, builder.false, lambda: builder.variables, lambda f: self._compiler().define(f)
        )
        if self._compiling:
            self._compiling.finish()
        if any(np.isin(abs(found), hidden).any() for hidden in self._builder.hidden):
            raise InputError("a variable from a block of there_is_no means nothing outside it")
        return found

    def _rows(self, rows: Literals) -> Ints:
        block = self._checked(rows)
        if block.shape != (0,) and block.ndim != 2:
            raise InputError("expected a two-dimensional array of literals, to be taken row by row")
        return block if block.ndim == 2 else block.reshape(0, 0)


def _refuse_expressions(given: Any) -> None:
    entries = (
        given.ravel().tolist() if type(given) is np.ndarray and given.dtype == object else given
    )
    if any(isinstance(leaf, Operand) for leaf in leaves(entries)):
        raise InputError(
            "a bound or a weight must be a plain number; for one that depends on literals, "
            "write a formula such as model.require(sum(x) <= 2 * y)"
        )


def _bound(count: Any) -> int:
    if not isinstance(count, Iterable):
        _refuse_expressions(count)
    return whole_number("count", count)


def _by_vertex(chosen: Any, vertices: Sequence[Hashable]) -> list[Any]:
    """A vertex with a literal that the graph lacks would be left out, as an edge list may do."""
    try:
        found = [chosen[vertex] for vertex in vertices]
    except (LookupError, TypeError):
        raise InputError("`chosen` must map each vertex of the graph to a literal") from None
    if (len(chosen) if isinstance(chosen, Mapping) else np.size(chosen)) > len(found):
        raise InputError(
            "`chosen` has literals for vertices that are not in the graph; add them to a NetworkX "
            "graph, or leave them out"
        )
    return found


def _opened_theory(model: Model) -> "TheoryBuilder":
    from satenum.model.laws.theory import TheoryBuilder  # A model without laws starts without it.

    return model._builder.open_theory(TheoryBuilder)


def theory_of(model: Model) -> "TheoryBuilder | None":
    """The tables and laws of the model, if it has any."""
    return cast("TheoryBuilder | None", model._builder.theory)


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
    if theory := theory_of(model):
        tables = theory.tables
        if theory.signature.by_rows:
            return tables[0][...]
        return tables[0] if len(tables) == 1 else {table.name: table for table in tables}
    return given_out(model._named)


def number_cells(model: Model, numbers: Sequence[int]) -> None:
    """Have lists call the cells by these numbers. A flat array of them is to be declared next."""
    model._builder.cell_numbers = numbers


def partial_uses(model: Model) -> list[tuple[Builder, list["PartialUse"]]]:
    """The trees that may be without a value, for the model and for each block of `there_is_no`."""
    compilers = [*model._blocks, (model._builder, model._compiling)]
    return [(builder, c.partial_uses) for builder, c in compilers if c and c.partial_uses]


def in_order_of_rows(model: Model) -> None:
    """Number the cells of the tables as those of plain arrays, and take their group as final."""
    theory = _opened_theory(model)
    theory.signature = dataclasses.replace(theory.signature, by_rows=True)
    close_tables(model)


def close_tables(model: Model) -> None:
    """The laws so far have named all the elements that the group is to keep in place."""
    if (theory := theory_of(model)) and not theory.closed:
        model._builder.close_theory()
        model._cells_are_final()


class _CellsAreKnown(BaseException):
    """It is no `Exception`, so that an `except Exception` in a user's `encode` lets it pass."""


class _CellsOnly(Model):
    def _cells_are_final(self) -> None:
        raise _CellsAreKnown


def cells_only(encode: Callable[[Model], None]) -> Model:
    """A model on which `encode` has run only as far as the declaration of its cells.

    A family with a search or a formula of its own needs its cells and its group, but not its
    constraints, which may be millions or past the limit. One function states both, so the only way
    to have the first without paying for the second is to leave that function early. A model on
    tables runs to its end, since its laws decide which elements its group may move.
    """
    model = _CellsOnly()
    with suppress(_CellsAreKnown):
        encode(model)
    return model
