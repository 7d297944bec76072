"""Models that once had a wrong count. Each now has the right one, or is refused with the cause."""

import math
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from tiers import slow
from user_families import family_of

from satenum import (
    Axes,
    BlockDesigns,
    Family,
    Generators,
    Graphs,
    InputError,
    RowsAndColumns,
    Triangulations,
    all_different,
    element,
    read_points,
    tabulate,
)
from satenum.support import tuning

ENGINES = "dfs", "sat", "cpsat"


def counts(encode, **options):
    return {family_of(encode, **options).count(engine) for engine in ("auto", *ENGINES)}


def test_all_different_on_sums_of_two_literals():
    assert counts(lambda m: all_different(m.array(3, 2).sum(axis=1))) == {12}


def ramsey_with_an_edge(n, t, a, b):
    def encode(model):
        edge = model.graph(n)
        model.require_graph(edge, max_clique=2, max_independent=t - 1)
        model.require(edge[a, b])

    return encode


@pytest.mark.parametrize(("n", "t", "count"), [(13, 5, 1), (17, 6, 7), slow(22, 7, 191)])
def test_a_model_that_is_only_vouched_for_keeps_to_its_polarity(n, t, count, monkeypatch):
    """The counts are those of McKay's collection of Ramsey graphs."""
    monkeypatch.setattr(tuning, "POLARITY_DELAY", 0)
    family = family_of(ramsey_with_an_edge(n, t, 0, 1), invariant=True)
    assert family.count() == count
    with pytest.raises(InputError, match="needs a proof"):
        family.count(polarity="zeros")


@pytest.mark.parametrize("verb", ["count", "find"])
@pytest.mark.parametrize(("n", "t"), [(8, 4), (17, 6), slow(22, 7)])
def test_an_edge_without_loss_of_generality_is_refused(verb, n, t):
    with pytest.raises(InputError, match=r"(?s)be lost.*x\[0,\d+\].*test_meaning.py line"):
        getattr(family_of(ramsey_with_an_edge(n, t, 0, n - 1)), verb)()


def test_a_triangle_on_the_first_vertices_is_refused():
    with pytest.raises(InputError, match="does not preserve"):
        Graphs(7).where(lambda edge: edge[0, 1] & edge[0, 2] & edge[1, 2])


def test_unordered_columns_are_a_symmetry_of_a_labelled_family():
    designs = BlockDesigns(9, 3, 1, labelled=True)
    with pytest.raises(InputError, match="columns are unordered"):
        designs.where(lambda x: x[3, 0] & x[4, 0] & x[5, 0])
    with pytest.raises(InputError, match="columns are unordered"):
        designs.where(lambda m, x: m.check(lambda value: value(x[3:6, 9]).all())).count()
    assert designs.where(lambda x: (x[3] & x[4] & x[5]).any()).count() == 120


def test_numbers_under_rows_and_columns_have_no_labelled_count():
    def encode(model):
        model.integers(2, 2, values=2, symmetry=RowsAndColumns)

    assert family_of(encode).count() == 7
    for attempt in family_of(encode, labelled=True).count, family_of(encode).stats:
        with pytest.raises(InputError, match=r'Axes\("rc"\)'):
            attempt()


def test_what_was_refused_for_a_python_habit_has_a_spelling():
    assert Graphs(6).where(lambda edge: ~edge.sum(axis=1).among({1, 2})).count() == 24

    def binary_puzzle(model):
        x = model.matrix(6, 6)
        for grid in x, x.T:
            model.require(grid.sum(axis=1) == 3)
            model.require((grid[:, :-2] + grid[:, 1:-1] + grid[:, 2:]).among([1, 2]))
            model.require((a != b).any() for a, b in combinations(grid, 2))

    assert family_of(binary_puzzle).count() == 4140


def checked(test, n=5, **options):
    return Graphs(n).where(lambda m, x: m.check(lambda value: test(value(x)), **options))


def test_the_values_of_a_check_are_numbers_and_masks():
    weights = np.full((5, 5), 3)
    assert checked(lambda a: (np.triu(a @ a, 1) <= 1).all()).count() == 18
    assert checked(lambda a: (~a).sum() == 25 - weights[a].sum() // 3).count() == 34
    assert (
        checked(lambda a: (~a[0, 0] + ~a[1, 1] == 2) and len({*map(tuple, a)}) == 5).count() == 16
    )
    assert checked(lambda a: sum(a.argsort(axis=1)[0]) == 10).count() == 34
    with pytest.raises(InputError, match=r"astype\(int\)"):
        checked(lambda a: (np.triu(np.array(a) @ np.array(a), 1) <= 1).all()).count()


def test_a_check_that_falls_off_its_end_is_refused():
    with pytest.raises(InputError, match=r"test_meaning.py line \d+\) returned None"):
        checked(lambda a: True if nx.is_connected(nx.from_numpy_array(a)) else None).count()


@pytest.mark.parametrize("engine", ["auto", "sat", "cpsat"])
@pytest.mark.parametrize(
    ("n", "test"),
    [
        (7, lambda a: nx.is_perfect_graph(nx.from_numpy_array(a))),
        (5, lambda a: a.sum() <= 6 or a.all(where=~np.eye(5, dtype=bool))),
        (8, lambda a: a.sum() != 40),
    ],
)
def test_a_check_that_is_not_monotone_is_refused(n, test, engine):
    with pytest.raises(InputError, match="declared monotone"):
        checked(test, n, monotone=True).count(engine)


def test_a_formula_that_is_returned_is_required():
    class Returned(Family):
        def encode(self, model):
            return model.graph(5).sum(axis=1) <= 2

    class Extended(Returned):
        def encode(self, model):
            super().encode(model)
            model.connected()

    assert (Returned().count(), Extended().count()) == (11, 2)
    assert Graphs(4, labelled=True).where(lambda m, x: (m.at_most(2, x), ~x[0, 1])).count() == 6
    assert family_of(lambda model: model.graph(4)).count() == 11
    with pytest.raises(InputError, match="array of literals was returned"):
        family_of(lambda model: model.graph(4).T).count()


def semigroups(further, n=4, **options):
    def encode(model):
        elements = model.elements(n)
        op, (x, y, z) = model.operation(elements, elements, to=elements), elements.variables(3)
        model.require(op(op(x, y), z) == op(x, op(y, z)))
        model.require(further(op, x))

    return family_of(encode, **options)


@pytest.mark.parametrize(
    "looped",
    [
        lambda op, x: (op(a, a) == a for a in range(4)),
        lambda op, x: (op(a, b) == op(b, a) for a, b in combinations(range(4), 2)),
        lambda op, x: (op(0, a) == a for a in range(4)),
        lambda op, x: (op(x, a) != (a + 1) % 4 for a in range(4)),
        lambda op, x: ((op(a, a) == a) | (op[...].sum() < 0) for a in range(4)),
        lambda op, x: (op(op(a, y), y) == a for a in range(4) for y in op.to.variables(1)),
    ],
)
def test_laws_that_name_elements_alike_are_refused(looped):
    with pytest.raises(InputError, match=r"name the elements \d and \d alike.*variables\(1\)"):
        semigroups(looped).count()
    with pytest.raises(InputError, match="alike"):
        semigroups(looped).with_automorphism_of_order(2)


def test_laws_that_name_elements_for_a_reason_are_not():
    assert semigroups(lambda op, x: op(x, x) == x).count() == 46  # OEIS A058112
    assert semigroups(lambda op, x: (op(a, a) == a for a in range(4)), labelled=True).count() == 604
    with_zero_and_one = semigroups(
        lambda op, x: [op(0, x) == 0, op(x, 0) == 0, op(1, x) == x, op(x, 1) == x], 3
    )
    assert with_zero_and_one.count() == 3


def test_a_table_stops_at_a_model_that_is_refused():
    class Lopsided(Graphs):
        def encode(self, model):
            edge = model.graph(self.n)
            model.require(~edge[0, self.n // 3])

    with pytest.raises(InputError, match="would be lost"):
        tabulate(Lopsided, n=range(1, 5))


def test_a_generator_gets_a_value_and_never_a_place():
    swaps = [lambda i, v: (i, {1: 2, 2: 1}.get(v, v)), lambda i, v: (i, {3: 4, 4: 3}.get(v, v))]
    assert counts(lambda m: m.integers(3, values=range(1, 5), symmetry=Generators(swaps))) == {20}
    with pytest.raises(InputError, match="not a place"):
        family_of(
            lambda m: m.integers(3, values=range(1, 5), also=[lambda i, v: (i, 3 - v)])
        ).count()


LATTICE = list(product(np.linspace(0, 1, 4), repeat=2))
HEXAGON = [(0, 0), *((math.cos(k * math.pi / 3), math.sin(k * math.pi / 3)) for k in range(6))]


@pytest.mark.parametrize(
    "points",
    [
        LATTICE,
        HEXAGON,
        np.float32(HEXAGON),
        np.array(LATTICE) * 1e-9,
        np.array(LATTICE) @ [[0.6, 0.8], [-0.8, 0.6]] + 1000.1,
    ],
)
def test_floats_that_are_nearly_on_a_line_are_refused(points):
    with pytest.raises(
        InputError, match=r"point \d+, point \d+ and point \d+ lie on one.*Fraction"
    ):
        Triangulations(points)


@pytest.mark.parametrize("style", ["%r", "%.18e", "%.15g"])
def test_so_are_the_floats_that_a_program_has_printed(style, tmp_path):
    rows = (f"{style % float(7 * x + y)},{style % float(y)}" for x, y in LATTICE)
    (path := tmp_path / "points.csv").write_text("\n".join(rows))
    with pytest.raises(InputError, match=r"line \d+, line \d+ and line \d+ lie on one line"):
        read_points(path)


def test_exact_points_are_taken_as_they_are():
    for steps in [Fraction(k, 3) for k in range(4)], [0.1, 0.2, 0.3, 0.4], ["0", "1/3", "2/3", "1"]:
        assert Triangulations(list(product(steps, repeat=2))).count() == 46456
    assert Triangulations([[Fraction(str(c)) for c in point] for point in HEXAGON]).count() == 36
    assert Triangulations(np.random.default_rng(0).random((9, 2))).count() > 0


TURNS = Generators([lambda r, c: (c, r), lambda r, c: (c, 2 - r)])


@pytest.mark.parametrize("symmetry", [None, TURNS, Axes("rc")])
@pytest.mark.parametrize("rule", ["connected", "forest"])
def test_a_board_is_no_graph(symmetry, rule):
    with pytest.raises(InputError, match="connected_subgraph"):
        family_of(lambda m: (m.matrix(3, 3, symmetry=symmetry), getattr(m, rule)())).count()


def test_a_matrix_that_is_made_undirected_is_one():
    assert counts(lambda m: (x := m.matrix(4, 4), m.connected(), m.undirected(x))) == {38}


def polyominoes(size, n):
    """On a torus with an empty row and column, every polyomino that fits n by n is one class."""

    def encode(model):
        side = n + 1
        moves = [lambda r, c: (c, r), lambda r, c: (-r % side, c), lambda r, c: ((r + 1) % side, c)]
        x = model.matrix(side, side, symmetry=Generators(moves))
        model.require([x.sum() == size, ~x.any(axis=0).all(), ~x.any(axis=1).all()])
        model.connected_subgraph(nx.grid_2d_graph(side, side, periodic=True), x)

    return family_of(encode)


@pytest.mark.parametrize(
    ("size", "n", "count", "engine"),
    [
        *((5, 5, 12, engine) for engine in ENGINES),
        *((8, 3, 3, engine) for engine in ENGINES),
        (8, 8, 369, "dfs"),  # OEIS A000105
        (8, 8, 369, "sat"),
        slow(8, 8, 369, "cpsat"),
    ],
)
def test_the_free_polyominoes(size, n, count, engine):
    assert polyominoes(size, n).count(engine) == count


def test_connected_subgraphs_of_formulas_and_free_variables():
    path = [("a", "b"), ("b", "c"), ("c", "d")]

    def equal_runs(model):
        x = model.integers(4, values=3)
        for value in range(3):
            model.connected_subgraph(path, dict(zip("abcd", x == value, strict=True)))

    def within_three_in_a_row(model):
        x, cover = model.array(4), model.variables(4)
        model.require([x.implies(cover), cover.sum() <= 3])
        model.connected_subgraph(nx.path_graph(4), cover)

    assert (counts(equal_runs), counts(within_three_in_a_row)) == ({3 + 18 + 18}, {12})
    with pytest.raises(InputError, match="not in the graph"):
        family_of(lambda m: m.connected_subgraph([(0, 1)], m.array(3))).count()


TABLE = np.array([[1, 0, 2], [2, 2, 0], [0, 1, 1]])


@pytest.mark.parametrize(
    "formula",
    [
        lambda p, at: p[p[0]] == 0,
        lambda p, at: p[p] == np.arange(3),
        lambda p, at: p[p[p[1]] - 1] > p[0],
        lambda p, at: p[[p[0], 1]].sum() == 2,
        lambda p, at: (p == 1)[p[2]],
        lambda p, at: at([5, 0, 7], p[0]) == 5 * p[1],
        lambda p, at: at(TABLE, (p[0], p[1])) == p[2],
        lambda p, at: at(TABLE, p[0]).sum() == 3 + p[1],
        lambda p, at: (TABLE + p)[:, p[1]][0] == 2,
        lambda p, at: (TABLE + p)[p][:, p].trace() == 6,
        lambda p, at: (TABLE + p)[p[:2, None], p].sum() < 12,
        lambda p, at: (TABLE + p)[1, p[0]] == 2,
    ],
)
def test_a_whole_number_is_an_index(formula):
    rows = map(np.array, product(range(3), repeat=3))
    expected = sum(np.all(formula(p, lambda t, i: np.asarray(t)[i])) for p in rows)
    assert 0 < expected < 27
    assert counts(lambda m: formula(m.integers(3, values=3), element)) == {expected}


def test_involutions():
    def encode(model, symmetry=None):
        p = model.integers(5, values=5, symmetry=symmetry)
        model.require(p[p[i]] == i for i in range(5))

    assert counts(encode) == {26}
    assert counts(lambda model: encode(model, Axes("vv"))) == {3}


def test_any_list_of_values():
    def encode(model):
        x = model.integers(3, values=[8, 1, 5, 3], symmetry=Axes("i"))
        model.require(x.sum() == model.variables(values={9, 11}))

    assert counts(encode) == {4}
    assert [s.table.tolist() for s in family_of(encode)] == [
        [1, 3, 5],
        [1, 5, 5],
        [3, 3, 3],
        [3, 3, 5],
    ]


@pytest.mark.parametrize(
    ("state", "count"),
    [
        (lambda m, a, b: (b != 0).implies(a % b == 0), 17),
        (lambda m, a, b: (b == 0) | (a % b == 0), 17),
        (lambda m, a, b: np.where(b > 0, a % b, 0) == 0, 17),
        (lambda m, a, b: [b > 0, a % b == 0], 12),
        (lambda m, a, b: (m.require(b > 0), m.clause([a % b == 0])), 12),
        (lambda m, a, b: (m.require(a < b), m.require(a // b == 0)), 10),
        (lambda m, a, b: (b < 2).implies(element([1, 2], b) == a), 17),
    ],
)
def test_a_condition_keeps_a_term_from_having_no_value(state, count):
    assert counts(lambda model: state(model, *model.integers(2, values=5))) == {count}


@pytest.mark.parametrize(
    "state",
    [
        lambda m, a, b: a % b == 0,
        lambda m, a, b: a % b == 1,
        lambda m, a, b: ~(a // b == 0),
        lambda m, a, b: (a != 0).implies(a % b == 0),
        lambda m, a, b: m.clause([a % b == 1]),
        lambda m, a, b: element([1, 2], b) == a,
    ],
)
def test_a_term_that_can_have_no_value_is_refused(state):
    with pytest.raises(InputError, match=r"line \d+: a divisor can be 0.*implies"):
        family_of(lambda model: state(model, *model.integers(2, values=5))).count()


def test_a_divisor_in_a_block_is_kept_from_zero_by_the_constraints_before_it():
    def encode(model):
        x = model.integers(1, values=7)[0]
        model.require(x > 1)
        with model.there_is_no():
            multiple = model.variables(1, values=range(7, 10))[0]
            model.require(multiple % x == 0)

    assert family_of(encode).count() == 2  # 5 and 6
