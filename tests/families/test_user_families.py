"""Families of the user's own: examples, groups, constraints, and the self-check."""

import json
import math
import pickle
import random
import sys
from dataclasses import dataclass
from itertools import combinations, permutations, product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from definitions import grid
from hypothesis import given
from hypothesis import strategies as st
from tiers import slow
from user_families import family_of, listed

from satenum import (
    Axes,
    BlockDesigns,
    CrossingFreeTrees,
    Dags,
    Family,
    Generators,
    Graphs,
    InputError,
    Relabelling,
    RowsAndColumns,
    SpanningTrees,
)

EXAMPLES = Path(__file__).parents[2] / "examples"
SOLVERS = ["sat", "cpsat"]


@pytest.mark.parametrize(
    ("example", "flags", "count"),
    [
        ("tournaments", "--n 8", 6880),  # OEIS A000568
        ("latin_squares", "--n 6", 22),  # A040082
        ("cubic_graphs", "--n 14", 509),  # A002851
        ("ramsey", "--n 13 --s 3 --t 5", 1),
        ("ramsey", "--n 14 --s 3 --t 5", 0),
        ("quandles", "--n 6", 73),
        ("kochen_specker", "--n 13", 0),
        slow("kochen_specker", "--n 17", 1),
        ("strongly_regular", "--n 16 --k 6 --lam 2 --mu 2", 2),
        slow("strongly_regular", "--n 26 --k 10 --lam 3 --mu 4", 10),
        ("hadamard", "--n 12", 1),  # A007299
        ("codes", "--length 7 --size 16 --distance 3", 1),  # the Hamming code
        ("matroids", "--n 6", 98),  # A055545
        ("one_factorisations", "--n 8", 6),  # A000474
        ("kirkman", "--v 9", 1),
        ("magic_squares", "--n 3", 1),
        ("arcs", "--q 7 --d 2 --size 8", 1),  # the conic, by Segre's theorem
        ("linear_codes", "--n 7 --k 4 --distance 3", 1),  # the Hamming code
    ],
)
def test_the_examples(command, example, flags, count):
    for engine in "sat", "dfs":
        line = f"--engine {engine} --jobs 1 {flags}".split()
        assert command("count", EXAMPLES / f"{example}.py", *line) == (0, f"{count}\n", "")
    small = flags.replace(size := flags.split()[1], str(min(int(size), 4)), 1).split()
    assert "proved" in command("check", EXAMPLES / f"{example}.py", *small)[1]
    report = json.loads(command("compare", EXAMPLES / f"{example}.py", "--json", *small)[1])
    assert report["agree"]


@pytest.mark.parametrize("spelling", ["one-hot", "exclusive or"])
def test_orthogonal_rows_are_proved_invariant_by_their_form(spelling, monkeypatch):
    """Negating a column exchanges the two ways in which its entries can agree."""

    def encode(model):
        sign = model.array(8, 8, 2, symmetry=Axes("rcs", values_per="rc"), one_hot=True)
        for a, b in combinations(sign, 2):
            products = model.both(a, b)
            model.exactly(4, products if spelling == "one-hot" else model.any_of(products))

    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    assert family_of(encode).count("dfs") == 1


@given(st.integers(0, 10**6), st.booleans())
def test_any_group_against_brute_force(seed, chained):
    rng = random.Random(seed)
    moves = []
    for _ in range(rng.randint(1, 3)):
        move, moved = list(range(7)), rng.sample(range(7), rng.randint(2, 5))
        for a, b in zip(moved, rng.sample(moved, len(moved)), strict=True):
            move[a] = b
        moves.append(move)
    group = [tuple(range(7))]
    seen = set(group)
    for element in group:
        group += (new := {tuple(element[i] for i in move) for move in moves} - seen)
        seen |= new
    vectors, elements = np.array(list(product((0, 1), repeat=7))), np.array(group)
    codes = vectors[:, elements] @ (1 << np.arange(7)[::-1])
    orders = dict(zip(map(tuple, vectors), (codes == codes[:, :1]).sum(axis=1), strict=True))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("satenum.groups.generated.LISTED_ELEMENTS", 1 if chained else 10**4)
        classes = family_of(lambda model: model.array(7, symmetry=Generators(moves)))
        assert listed(classes, "sat") == sorted(map(tuple, vectors[codes.argmax(axis=1) == 0]))
        assert classes.stats().group_order == len(group)
        assert {s.cells: s.aut_order for s in classes._with(labelled=True)} == orders


@pytest.mark.parametrize(
    ("shape", "group", "count", "order"),
    [
        ((4, 4), Axes("rc"), 317, 576),  # OEIS A002724
        ((4, 4), Axes("rc", transposes=[(1, 0)]), 192, 1152),  # A007139
        ((3, 3), Axes("vv"), 104, 6),  # A000595
        ((2, 3), Axes("-c"), 20, 6),
        ((2, 2, 2), Axes("abc", [(1, 0, 2), (1, 2, 0)]), 22, 48),  # A000616
        ((3, 3), Generators([lambda i, j: (j, 2 - i)]), 140, 4),  # A047937
    ],
)
def test_axes_and_functions(shape, group, count, order):
    stats = family_of(lambda model: model.array(*shape, symmetry=group)).stats()
    assert (stats.classes, stats.group_order, stats.labelled) == (
        count,
        order,
        2 ** math.prod(shape),
    )


@pytest.mark.parametrize("engine", [*SOLVERS, "ganak"])
def test_free_variables_repeat_no_object(engine):
    def two_colourable(model):
        edge = model.edges(4, combinations(range(4), 2))
        colour, _ = model.variables(4, 2, one_hot=True), model.variables(40)
        for (a, b), c in product(combinations(range(4), 2), range(2)):
            model.clause([-edge[a, b], -colour[a, c], -colour[b, c]])

    assert family_of(two_colourable, labelled=True).count(engine) == 41  # OEIS A047864


@given(
    st.lists(st.integers(-9, 9), min_size=5, max_size=5), st.integers(-12, 12), st.integers(0, 9)
)
def test_weighted_sums(weights, low, width):
    family = family_of(
        lambda m: m.weighted_sum(
            m.array(5) * [1, -1, 1, 1, 1], weights, at_least=low, at_most=low + width
        )
    )
    vectors = product((0, 1), repeat=5)
    expected = [
        v
        for v in vectors
        if low <= np.dot(np.bitwise_xor(v, [0, 1, 0, 0, 0]), weights) <= low + width
    ]
    assert listed(family, "sat") == listed(family, "cpsat") == expected


@pytest.mark.parametrize("engine", [slow(own, when=own == "cpsat") for own in SOLVERS])
def test_python_checks(engine):
    def planar(model, x):
        def test(value):
            ok, witness = nx.check_planarity(nx.Graph(value(x)), counterexample=True)
            return ok or [-x[edge] for edge in witness.edges]

        model.check(test)

    assert Graphs(6).where(planar).count(engine) == 142  # OEIS A005470
    odd = Graphs(5, labelled=True).where(lambda m, x: m.check(lambda value: value(x).sum() == 2))
    assert odd.count(engine) == 10
    with pytest.raises(InputError, match="does not fail"):
        Graphs(2, labelled=True).where(lambda m, x: m.check(lambda _: [-x[0, 0]])).count(engine)


def test_where_on_edges():
    trees = CrossingFreeTrees(grid(2, 3))
    narrow = trees.where(lambda model, x: model.clause([x[0, 1], -x[2, 5]])).where(
        lambda model, x: model.at_least(2, x[4])
    )
    expected = [
        t
        for t in trees
        if ((0, 1) in t.edges or (2, 5) not in t.edges) and t.to_networkx().degree[4] > 1
    ]
    assert list(narrow) == list(pickle.loads(pickle.dumps(narrow))) == expected
    assert narrow.compare().agree
    assert narrow.points == trees.points
    assert narrow.count("dfs") == len(expected)
    ring = SpanningTrees(nx.cycle_graph("abcd"))
    assert ring.where(lambda model, x: model.clause([x["b", "a"], x["a", "c"]])).count() == 3


def test_an_invariant_constraint_is_accepted():
    def triangle_free(model, x):
        for a, b, c in combinations(range(len(x)), 3):
            model.clause([-x[a, b], -x[b, c], -x[a, c]])

    def few_shared(model, x):
        for one, other in combinations(x.T, 2):
            model.at_most(2, model.both(one, other))

    assert Graphs(7).where(triangle_free).count() == 107  # OEIS A006785
    assert Graphs(6).where(triangle_free).compare().mass_check
    assert BlockDesigns(9, 3, 2).where(few_shared).count() == 13
    assert Dags(5).where(lambda model, x: model.exactly(2, x)).stats().classes == 4


@pytest.mark.parametrize(
    ("family", "constraint"),
    [
        (Graphs(5), lambda model, x: model.clause([-x[0, 1]])),
        (
            Graphs(7),
            lambda model, x: model.clause(
                [-x[0, 1], *(x[p] for p in [*combinations(range(7), 2)][1:])]
            ),
        ),
        (Graphs(5), lambda model, x: model.at_most(1, x[0])),
        (Graphs(5), lambda model, x: model.lex_greater(x[3], x[2], strict=True)),
        (Graphs(5), lambda model, x: model.check(lambda value: not value(x[0, 1]))),
        (Graphs(5), lambda m, x: m.clauses([[x[3, 4], y := m.variables(1)[0]], [x[3, 4], -y]])),
        (BlockDesigns(7, 3, 1), lambda model, x: model.clause([-x[0, 0]])),
        (CrossingFreeTrees(grid(3, 3), labelled=False), lambda model, x: model.clause([-x[0, 1]])),
    ],
)
def test_a_constraint_that_would_lose_classes_is_refused(family, constraint):
    with pytest.raises(InputError, match=r"(?s)does not preserve.*labelled=True.*counterexample"):
        family.where(constraint)
    assert family.where(constraint, invariant=True).count() <= family.count()


def test_the_self_check_shows_a_wrong_symmetry():
    def wrong(model):
        x = model.matrix(4, 4, symmetry=Axes("rc"))
        model.clauses(-x.diagonal()[:, None])

    good, bad = family_of(wrong).check().counterexample
    assert (good.matrix.trace(), good.matrix.sum()) == (0, bad.matrix.sum())
    assert bad.matrix.trace()
    switching = [lambda a, b: (a ^ (a < 2), b)]
    assert not family_of(
        lambda m: (m.matrix(3, 3, symmetry=Relabelling, also=switching), m.connected())
    ).check()
    for family in Dags(5, height=2), BlockDesigns(9, 3, 2), SpanningTrees(nx.petersen_graph(), 2):
        assert family.check().proved


@dataclass(frozen=True)
class Permutations(Family):
    n: int
    missed: int = 0

    def encode(self, model):
        x = model.array(self.n, self.n, symmetry=Relabelling, one_hot=True)
        for column in x.T:
            model.exactly(1, column)

    def search(self):
        return list(permutations(range(self.n)))[self.missed :]

    def count_labelled(self):
        return math.factorial(self.n)


def test_a_python_search_and_counter_join_the_comparison():
    report = Permutations(5).compare()
    assert [(run.engine, run.count) for run in report.runs] == [
        ("dfs", 7),
        ("sat", 7),
        ("cpsat", 7),
        ("dp", 7),
    ]
    assert (report.agree, report.mass_check.source) == (True, "a labelled count by formula")
    assert not Permutations(5, missed=1).compare()


def test_a_python_search_keeps_unordered_columns_sorted():
    class Matrices(Family):
        def encode(self, model):
            model.matrix(2, 2, symmetry=RowsAndColumns)

        def search(self):
            return product((0, 1), repeat=4)

    assert Matrices(labelled=True).count("dfs") == Matrices(labelled=True).count("sat") == 10


@pytest.mark.parametrize(("n", "method"), [(5, "dfs"), slow(40, "dp")])
def test_the_mass_check_takes_whichever_method_is_quick(n, method, stopped_clock):
    report = family_of(lambda model: model.array(n, symmetry=Axes("a"))).compare()
    assert report.agree
    assert report.mass_check.expected == 2**n
    assert report.mass_check.source.startswith(f"a labelled count by {method}")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def (", "not valid Python"),
        ("1 / 0", "line 1: ZeroDivisionError"),
        ("x = 1", "the file defines none"),
        ("import satenum\nclass A(satenum.Family):\n n: int", "needs @dataclass"),
        ("import satenum\nclass A(satenum.Family): pass", "must define encode"),
        ("import satenum\nclass A(satenum.Family):\n def encode(s, m): m.oops", "line 3: Attr"),
        ("import satenum\nclass A(satenum.Family):\n def encode(s, m): m.array(-1)", "line 3: the"),
    ],
)
def test_a_faulty_file(command, tmp_path, source, cause):
    (tmp_path / "mine.py").write_text(source)
    status, _, err = command("count", tmp_path / "mine.py")
    assert status == 2
    assert cause in err


def test_an_installed_family(command, tmp_path, monkeypatch):
    info = tmp_path / "more_families-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: more-families\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[satenum.families]\nperms = test_user_families:Permutations\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert command("count perms --n 4") == (0, "5\n", "")
    assert "perms" in command("families")[1]
    assert "did you mean posets?" in command("count poset")[2]
