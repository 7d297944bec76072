"""The first half of `Model`: declaring the cells, and the group that acts on them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from satenum.groups.base import Symmetry, check_fit, not_negating
from satenum.groups.listed import ListedGroup
from satenum.groups.matrix import RowsAndColumns
from satenum.model.constraints.builder import Builder
from satenum.model.edge_literals import EdgeLiterals
from satenum.model.expressions.expression import given_out, literal_array, wrapped
from satenum.model.expressions.nodes import Choice
from satenum.model.expressions.trees import as_trees, rows_along
from satenum.model.layout import (
    ChoiceLayout,
    EdgeLayout,
    MatrixLayout,
    NegatableLayout,
    SpaceLayout,
)
from satenum.support.arrays import ArrayLike, Ints, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import shown, takes, truth_value, whole_number

if TYPE_CHECKING:
    from satenum.model.compiler import Compiler
    from satenum.model.space import Space
    from satenum.model.subset_literals import SubsetLiterals

Group: TypeAlias = Callable[..., Symmetry] | None
"""From the shape of an array to the symmetry of its cells."""

MAX_AXES = 32
MAX_VALUE = 1 << 31

COLUMNS_OF_NUMBERS = (
    "RowsAndColumns leaves the columns of a 0/1 matrix unordered, which it cannot do for whole "
    'numbers, so their labelled and rigid objects are in doubt. Write Axes("rc"), under which '
    "the order of the columns matters in a labelled object"
)


class Cells:
    def __init__(self, deadline: Deadline | None = None) -> None:
        self._builder = Builder(deadline or Deadline())
        self._named: Any = None  # the literals, as the declaration returned them
        self._compiling: Compiler | None = None
        self._blocks: list[tuple[Builder, Compiler]] = []  # those of there_is_no that have formulas

    def matrix(
        self,
        rows: int,
        columns: int,
        *,
        symmetry: Group = None,
        rigid: bool = False,
        also: Iterable[Any] = (),
    ) -> Any:
        """Declare the cells as the entries of a matrix, and return their literals.

        With `rigid`, only objects that no symmetry but the identity fixes are kept. `also` are
        further symmetries, each given as it is to `Generators`.
        """
        return self.array(rows, columns, symmetry=symmetry, rigid=rigid, also=also)

    def array(
        self,
        *sizes: int,
        symmetry: Group = None,
        rigid: bool = False,
        one_hot: bool = False,
        also: Iterable[Any] = (),
    ) -> Any:
        """Declare the cells as the entries of an array with any number of axes.

        With `one_hot`, exactly one cell is true along the last axis, so the object is a table of
        numbers: entry [i, j] is k when cell [i, j, k] is true.
        """
        shape = self._shape_of(sizes)
        rigid, one_hot = _flag("rigid", rigid), _flag("one_hot", one_hot)
        group = _enlarged(_group_on(shape, symmetry), shape, also)
        if group._negates and not one_hot:
            return self._negatable(group, shape, rigid)
        if not_negating(group)._one_hot and not one_hot:
            raise InputError("values_per is for a table of numbers; declare it with one_hot=True")
        layout = MatrixLayout(math.prod(shape), group, shape, rigid=rigid, one_hot=one_hot)
        self._builder.declare(replace(layout, _numbers=self._builder.cell_numbers))
        return self._declared(literal_array(self._cells_as(shape, one_hot)))

    def _negatable(self, group: Symmetry, shape: tuple[int, ...], rigid: bool) -> Any:
        """An array of two-valued numbers, of which the family sees only the cells for 1."""
        pairs = self._shape_of((*shape, 2))
        layout = NegatableLayout(math.prod(pairs), group, pairs, rigid=rigid, one_hot=True)
        self._builder.declare(replace(layout, _integers=range(1, -1, -1)))
        return self._declared(literal_array(self._cells_as(pairs, one_hot=True)[..., 0]))

    def integers(
        self,
        *sizes: int,
        values: int | Iterable[int],
        symmetry: Group = None,
        rigid: bool = False,
        also: Iterable[Any] = (),
    ) -> Any:
        """Declare an array of whole numbers, each from 0 to `values` - 1, or from a list of them.

        A `symmetry` with one axis for each size moves the numbers and keeps their values. One with
        an axis more permutes the values too, and so does such a symmetry in `also`. There is a cell
        for each value of each number, and the `table` of a solution has the values.
        """
        from satenum.groups.values import moves_of_cells, with_value_axis

        numbers = value_list(values)
        shape = self._shape_of((*sizes, len(numbers)))
        group = _group_on(shape, with_value_axis(symmetry, shape[:-1], numbers))
        group = not_negating(_enlarged(group, shape, moves_of_cells(also, shape[:-1], numbers)))
        layout = MatrixLayout(
            math.prod(shape), group, shape, rigid=_flag("rigid", rigid), one_hot=True
        )
        doubt = COLUMNS_OF_NUMBERS if symmetry is RowsAndColumns and len(sizes) == 2 else None
        self._builder.declare(replace(layout, _integers=numbers, labelling_doubt=doubt))
        return self._declared(as_numbers(self._cells_as(shape, one_hot=True), numbers))

    def subsets(
        self,
        points: int,
        size: int | Iterable[int] | None = None,
        *,
        symmetry: Group | Literal["all"] = "all",
        rigid: bool = False,
        also: Iterable[Callable[[frozenset[int]], Iterable[int]]] = (),
    ) -> "SubsetLiterals":
        """Declare a cell for each subset of the points 0, 1, ..., or for each of a given `size`.

        The group permutes the points: in all ways, or as `symmetry` permutes an array with one
        axis. Each of `also` is a further symmetry, as a function from subsets to subsets.
        """
        from satenum.groups.axes import Axes
        from satenum.groups.subsets import OnSubsets
        from satenum.model.subset_literals import SubsetLiterals, members, subset_masks

        masks = subset_masks(points, size)
        shape, sets = self._shape_of((len(masks),)), tuple(map(members, masks.tolist()))
        literals = SubsetLiterals(sets)
        on_points = not_negating(_group_on((points,), Axes("p") if symmetry == "all" else symmetry))
        further = [[literals[move(s)].dimacs - 1 for s in literals] for move in _functions(also)]
        group = _enlarged(OnSubsets(on_points, masks), shape, further)
        return declare_sets(self, points, sets, group, _flag("rigid", rigid))

    def words(
        self,
        length: int,
        letters: int = 2,
        *,
        rename: bool = True,
        rigid: bool = False,
        also: Iterable[Callable[[tuple[int, ...]], Iterable[int]]] = (),
    ) -> Any:
        """Declare a cell for each word, as an array with an axis for each position.

        The group permutes the positions, and with `rename` also the letters at each position. Each
        of `also` is a further symmetry, as a function from words to words.
        """
        from satenum.groups.words import OnWords

        if not 1 <= whole_number("the length of a word", length) <= MAX_AXES:
            raise InputError(f"the length of a word must be from 1 to {MAX_AXES}")
        shape = self._shape_of((whole_number("the number of letters", letters, least=1),) * length)
        further = [lambda *word, move=move: tuple(move(word)) for move in _functions(also)]
        group = _enlarged(OnWords(length, letters, _flag("rename", rename)), shape, further)
        not_negating(group)
        words, rigid = tuple(product(range(letters), repeat=length)), _flag("rigid", rigid)
        self._builder.declare(ChoiceLayout(len(words), group, shape, "words", words, rigid=rigid))
        return self._declared(literal_array(self._cells_as(shape)))

    def projective_space(self, d: int, q: int, *, multiplicity: int = 1) -> "Space":
        """Declare a cell for each point of PG(d, q), with all collineations as the group.

        With a `multiplicity` above 1, each point is a number from 0 to that. A solution has the
        coordinates of its `points`.
        """
        return self._space(d, q, multiplicity, projective=True)

    def affine_space(self, d: int, q: int, *, multiplicity: int = 1) -> "Space":
        """Declare a cell for each point of AG(d, q), with all collineations as the group.

        With a `multiplicity` above 1, each point is a number from 0 to that. A solution has the
        coordinates of its `points`.
        """
        return self._space(d, q, multiplicity, projective=False)

    def _space(self, d: int, q: int, multiplicity: int, projective: bool) -> "Space":
        from satenum.groups.spaces import Collineations, Geometry
        from satenum.model.space import Space

        geometry, most = Geometry(d, q, projective), whole_number("multiplicity", multiplicity, 1)
        count, is_multiset = len(geometry.coordinates), most > 1
        shape = self._shape_of((count, most + 1) if is_multiset else (count,))
        group = Collineations(geometry, most + 1 if is_multiset else 1)
        coordinates = tuple(map(tuple, geometry.coordinates.tolist()))
        layout = SpaceLayout(math.prod(shape), group, shape, coordinates, q, one_hot=is_multiset)
        # The highest multiplicity comes first, so that a canonical object uses the first points.
        values = range(most, -1, -1) if is_multiset else None
        self._builder.declare(replace(layout, _integers=values))
        cells = self._cells_as(shape, one_hot=is_multiset)
        points = (
            as_numbers(cells[:, ::-1], range(most + 1)) if is_multiset else literal_array(cells)
        )
        self._name_cells(Space(geometry, points, self._builder.expect))
        return Space(geometry, given_out(points), self._builder.expect)

    def edges(
        self,
        vertices: int,
        edges: Iterable[tuple[int, int]],
        *,
        symmetry: Iterable[ArrayLike] | Callable[[], Iterable[ArrayLike]] = (),
    ) -> Any:
        """Declare the cells as the possible edges of a graph, in ascending order.

        `symmetry` is vertex permutations that keep those edges and generate the group, or a
        function that gives them when they are needed. The result is a symmetric matrix of literals,
        in which a pair that is no edge is always false.
        """
        from satenum.groups.generators import VertexPermutations

        self._shape_of((vertices, vertices))
        ends = _edge_list(vertices, edges)
        a, b = ends.T
        cell = np.full((vertices, vertices), len(ends), dtype=np.int32)
        cell[a, b] = cell[b, a] = np.arange(len(ends))
        group, pairs = VertexPermutations(cell, ends, symmetry), tuple(map(tuple, ends.tolist()))
        self._builder.declare(EdgeLayout(len(ends), group, tuple(range(vertices)), pairs, ends))
        return self._declared(literal_array(cell + 1))

    def subgraph(self, graph: Any) -> EdgeLiterals:
        """Declare the cells as the edges of a given graph, with its automorphisms as the group.

        The graph is a NetworkX graph or an edge list.
        """
        from satenum.groups.automorphisms import Automorphisms
        from satenum.groups.graphs.graph import as_graph

        given = as_graph(graph)
        group = Automorphisms(given)
        layout = EdgeLayout(len(given.ends), group, given.labels, given.edges, given.ends)
        self._builder.declare(layout)
        self._name_cells(literals := EdgeLiterals(given))
        return literals

    @property
    def cells(self) -> Any:
        """The literals of all cells, in order."""
        return given_out(literal_array(self._builder.cells))

    def _shape_of(self, sizes: tuple[int, ...]) -> tuple[int, ...]:
        shape = tuple(whole_number("the length of an axis", size, least=0) for size in sizes)
        if not 1 <= len(shape) <= MAX_AXES:
            raise InputError(f"an array needs at least one axis, and at most {MAX_AXES}")
        self._builder.charge(max(math.prod(shape), *shape))
        return shape

    def _declared(self, named: Any) -> Any:
        """Remember the cells for `where`, and give the family a copy, which it may write to."""
        self._name_cells(named)
        return given_out(named)

    def _name_cells(self, named: Any) -> None:
        self._named = named
        self._cells_are_final()

    def _cells_are_final(self) -> None:
        """Every declaration ends here. See `cells_only` for the use that is made of it."""

    def _cells_as(self, shape: tuple[int, ...], one_hot: bool = False) -> Ints:
        return self._as_one_hot(self._builder.cells.reshape(shape), one_hot)

    def _as_one_hot(self, literals: Ints, one_hot: bool) -> Ints:
        """The same literals. With `one_hot`, exactly one is made true along the last axis."""
        for entry in np.ndindex(literals.shape[:-1]) if one_hot else ():
            self._builder.add_sum(literals[entry], 1, 1, 1)
        return literals


def declare_sets(
    model: Cells,
    points: int,
    sets: tuple[tuple[int, ...], ...],
    group: Symmetry,
    rigid: bool = False,
) -> "SubsetLiterals":
    """Declare a cell for each of these subsets of the points."""
    from satenum.model.subset_literals import SubsetLiterals

    layout = ChoiceLayout(len(sets), group, (len(sets),), "sets", sets, points=points, rigid=rigid)
    model._builder.declare(layout)
    model._name_cells(literals := SubsetLiterals(sets))
    return literals


def value_list(values: Any) -> Sequence[int]:
    """In ascending order."""
    numbers: Sequence[int]
    if isinstance(values, range):
        numbers = range(values.start, values.stop, values.step)[:: 1 if values.step > 0 else -1]
    elif isinstance(values, Iterable):
        numbers = tuple(sorted(whole_number("each of the values", value) for value in values))
        if len(set(numbers)) < len(numbers):
            raise InputError(f"the values must be distinct, unlike {shown(list(numbers))}")
    else:
        numbers = range(whole_number("the number of values", values, least=0))
    if numbers and max(abs(numbers[0]), abs(numbers[-1])) > MAX_VALUE:
        raise InputError(f"the values {shown(numbers)} are past the limit of 2^31 in size")
    return numbers


def as_numbers(one_hot: Ints, values: Sequence[int]) -> Any:
    rows, shape = rows_along(one_hot, -1)
    return wrapped(as_trees((Choice(values, row) for row in rows), shape))


def _flag(name: str, value: Any) -> bool:
    """An option of a declaration. 0, 1 and None are taken for what they plainly mean."""
    plain = value is None or (type(value) is int and value in (0, 1))
    return bool(value) if plain else truth_value(name, value)


def _group_on(shape: tuple[int, ...], symmetry: Any) -> Symmetry:
    if symmetry is None or (isinstance(symmetry, tuple | list) and not symmetry):
        return ListedGroup.trivial(math.prod(shape))
    group = symmetry
    if callable(symmetry):
        if not takes(symmetry, len(shape)):
            raise InputError(
                f"{getattr(symmetry, '__name__', shown(symmetry))} does not act on an array with "
                f'{len(shape)} axes; use Axes with a letter for each, as in Axes("vvv")'
            )
        group = symmetry(*shape)
    if not isinstance(group, Symmetry):
        raise InputError(
            f"{shown(symmetry)} is no symmetry; use Relabelling, RowsAndColumns, Axes(...) "
            "or Generators(...)"
        )
    check_fit(group, shape)
    return group


def _enlarged(group: Symmetry, shape: tuple[int, ...], also: Any) -> Symmetry:
    if isinstance(also, tuple | list) and not also:
        return group
    from satenum.groups.generators import enlarged

    return enlarged(group, shape, also)


def _functions(also: Any) -> list[Any]:
    moves = list(also) if isinstance(also, Iterable) else [None]
    if not all(callable(move) and takes(move, 1) for move in moves):
        raise InputError(f"`also` is a list of functions of one argument, not {shown(also)}")
    return moves


def _edge_list(vertices: int, edges: Any) -> Ints:
    """Each edge once, with its lesser end first, in ascending order."""
    try:
        ends = np.array([(a, b) for a, b in edges]).reshape(-1, 2)
    except (TypeError, ValueError):
        raise InputError(f"the edges must be pairs of vertices, not {shown(edges)}") from None
    whole = ends.dtype.kind in "iu" or not ends.size
    if not whole or ((ends < 0) | (ends >= vertices) | (ends == ends[:, ::-1])).any():
        raise InputError(f"an edge must join two different vertices from 0 to {vertices - 1}")
    keys = np.unique(np.sort(ends).astype(np.int64) @ [vertices, 1])
    return ints(np.column_stack(divmod(keys, max(vertices, 1))))
