"""Formulas, sums and whole numbers in each verb, and what is refused."""

import json
import pickle
from itertools import combinations, product
from math import gcd

import numpy as np
import pytest
from user_families import family_of

from satenum import Axes, Generators, Graphs, InputError, all_different, exists, how_many
from satenum.model.model import Model, builder_of

ENGINES = "dfs", "sat", "cpsat"


def magic(model, n=3):
    turns = Generators([lambda r, c: (c, r), lambda r, c: (c, n - 1 - r)])
    entry = model.integers(n, n, values=range(1, n * n + 1), symmetry=turns)
    model.require(all_different(entry))
    for line in *entry, *entry.T, entry.diagonal(), entry[::-1].diagonal():
        model.require(sum(line) == n * (n * n + 1) // 2)


def costas(model, n=6):
    p = model.integers(n, values=n, also=[lambda i: n - 1 - i, lambda i, v: (i, n - 1 - v)])
    model.require(all_different(p[d:] - p[:-d]) for d in range(1, n))
    model.require(all_different(p))


def degrees_zero_or_two(model):
    model.require(model.graph(7).sum(axis=1).among([0, 2]))


def neighbours_differ_in_degree(model):
    edge = model.graph(6)
    degree = edge.sum(axis=1)
    model.require((degree[:, None] == degree).implies(~edge) | (edge.sum() > 26))
    model.require(degree[a] + degree[b] != 3 for a, b in combinations(range(6), 2))


@pytest.mark.parametrize(("encode", "count"), [(magic, 1), (costas, 29), (degrees_zero_or_two, 8)])
def test_engines_parts_and_certificates(encode, count, tmp_path):
    family = family_of(encode)
    assert [family.count(engine=engine) for engine in ENGINES] == 3 * [count]
    assert sum(family.count(part=(i, 3)) for i in range(3)) == count
    assert family.count(checkpoint=tmp_path / "run") == count
    family.prove(tmp_path / "proof")
    assert family.verify(tmp_path / "proof").count == count


@pytest.mark.parametrize(
    "encode", [magic, costas, degrees_zero_or_two, neighbours_differ_in_degree]
)
def test_the_group_is_proved_to_fit(encode):
    assert "proved" in str(family_of(encode).check())


def test_a_formula_that_breaks_the_symmetry_is_refused_with_its_line():
    def encode(model):
        x = model.integers(3, values=3, symmetry=Axes("i"))
        model.require(x[0] + 2 * x[1] + x[2] >= 5)

    with pytest.raises(InputError, match=r"test_expressions.py line \d+"):
        family_of(encode).count()


def test_circulants_need_no_promise():
    def encode(model, n=13):
        units = [[u * d % n for d in range(n)] for u in range(2, n) if gcd(u, n) == 1]
        x, i = model.array(n, symmetry=Generators(units)), np.arange(n)
        model.require([~x[0], x[1:] == x[:0:-1]])
        model.require_graph(x[(i[:, None] - i) % n], max_clique=2, max_independent=4)

    assert "proved" in str(family_of(encode).check())
    assert family_of(encode).count() == 1


def test_solutions_and_formats_give_the_values(tmp_path):
    family = family_of(lambda m: m.require(m.integers(2, values=range(-(10**9), 10**9, 10**9)) < 0))
    (solution,) = family.solutions()
    assert (solution.table.tolist(), str(solution)) == ([-(10**9)] * 2, "-1000000000,-1000000000")
    family.write(path := tmp_path / "out.jsonl", format="jsonl")
    assert "[-1000000000, -1000000000]" in json.dumps(
        list(map(json.loads, path.read_text().splitlines()))
    )
    family.write(path := tmp_path / "out.g", format="gap")
    assert "[-1000000000, -1000000000]" in path.read_text()


def test_a_sum_stays_a_sum_and_common_parts_are_shared():
    model = Model()
    x = model.array(40)
    model.require(x[0].implies(sum(x[1:20] & x[21:]) == 3))
    model.require(x[1].implies(sum(x[21:] & x[1:20]) <= 7))
    stated = builder_of(model).freeze()
    assert stated.variables == 40 + 1 + 19
    assert [type(c).__name__ for c in stated.conditions[1:]] == 3 * ["Sum"]


def test_long_chains_need_no_recursion():
    def encode(model):
        x = model.array(3)
        parity, any_ = x[0], x[1]
        for i in range(3001):
            parity, any_ = parity ^ x[1 + i % 2], any_ | x[i % 3]
        model.require(parity & any_)

    assert family_of(encode).count() == 4


def test_where_requires_what_it_returns():
    for constraint in (
        lambda x: x.sum(axis=1) == 3,
        lambda model, x: [sum(row) == 3 for row in x],
        lambda model, x: model.require(x @ np.ones(8, dtype=int) == 3),
    ):
        assert Graphs(8).where(constraint).count() == 6
    assert Graphs(3, labelled=True).where(lambda model, x: ~x[0, 1]).count() == 4


def test_a_check_reads_numbers_and_formulas():
    def encode(model):
        x = model.integers(2, values=range(-1, 3))
        model.check(lambda value: bool(value(x).sum() == 1 and value(abs(x[0]) < x[1])))

    assert sorted(map(str, family_of(encode).solutions())) == ["-1,2", "0,1"]


@pytest.mark.parametrize(
    "weights", [2**40, 2**70, np.int8(100), np.full(3, 2**63, dtype=np.uint64)]
)
def test_wide_weights_do_not_overflow(weights):
    twice = 2 * int(np.max(weights))
    assert family_of(lambda m: m.require((m.array(3) * weights).sum() == twice)).count() == 3


def test_objectives():
    free = Graphs(6, max_clique=2)
    assert free.maximize(lambda x: x.sum()).value == 18
    assert free.maximize(lambda m, x: sum(x[e] for e in combinations(range(6), 2)) + 1).value == 10
    paths = free.maximize(
        lambda x: sum(x[a, b] & x[a, c] for a in range(6) for b, c in combinations(range(6), 2))
    )
    assert (paths.value, paths.proven, paths.solution.matrix.sum()) == (18, True, 18)
    numbers = family_of(lambda m: m.require(all_different(m.integers(3, values=range(-2, 3)))))
    assert numbers.minimize(lambda x: 3 * x[0] - x[1] + 10).value == 2
    assert numbers.minimize(lambda x: x[0] * x[1] - abs(x[2])).value == -5
    assert numbers.maximize(lambda i, v: i * v).value == 5  # a weight for each cell
    with pytest.raises(InputError, match="does not preserve"):
        free.maximize(lambda x: x[4].sum() - x[0].sum())


def test_a_family_that_is_plainly_empty_has_no_optimum():
    empty = Graphs(5, min_degree=3, max_degree=3)
    assert empty.reason
    assert empty.maximize(lambda x: x.sum()) is None
    assert empty.minimize(lambda x: (x & x[::-1]).sum()) is None


def test_laws_and_literals_are_one_system():
    def mixed(model):
        s = model.elements(3)
        r, (x, y) = model.relation(s, s), s.variables(2)
        model.require(how_many(x, r(x, y)) + how_many(x, r(y, x)) != 3)
        model.require((r[...].sum() >= 5).implies(exists(y, r(x, y) & ~r(y, x))))
        model.require(how_many(x, r(x, x)).among([0, 2]) & r(x, y).iff(r(x, y)))

    def fits(r):
        strict = (r > r.T).any(axis=1).all()
        return (r.sum(0) + r.sum(1) != 3).all() and (r.sum() < 5 or strict) and r.trace() in (0, 2)

    expected = sum(fits(np.reshape(r, (3, 3))) for r in product((0, 1), repeat=9))
    assert [family_of(mixed, labelled=True).count(engine=e) for e in ENGINES] == 3 * [expected]


def test_free_numbers_and_blocks_of_there_is_no():
    def colouring(model, edge):
        colour = model.variables(5, values=2)
        model.require(edge.implies(colour[:, None] != colour))

    def small_cut(model, edge):
        with model.there_is_no():
            side = model.variables(5)
            model.require(
                (side.sum() == 2) & (2 * (edge & (side[:, None] ^ side)).sum() < 3) | False
            )

    assert Graphs(5).where(colouring).count() == 13  # OEIS A033995
    pairs = [np.isin(range(5), pair) for pair in combinations(range(5), 2)]
    cuts = (
        [graph.matrix[side][:, ~side].sum() for side in pairs] for graph in Graphs(5).solutions()
    )
    assert Graphs(5).where(small_cut).count() == sum(min(sizes) > 0 for sizes in cuts)


def test_a_literal_has_its_signed_number():
    x = Model().matrix(2, 2)
    a, b = x[0]
    assert (a.dimacs, (~b).dimacs, (-b).dimacs, (~x).dimacs.tolist()) == (
        1,
        -2,
        -2,
        [[-1, -2], [-3, -4]],
    )
    assert not isinstance(a, int | np.integer)
    assert not isinstance(x, np.ndarray)
    assert (~pickle.loads(pickle.dumps(b))).dimacs == -2


def branch(model, x):
    if x[0]:
        model.require(sum(x) == 2)


@pytest.mark.parametrize(
    ("constrain", "advice"),
    [
        (lambda m, x: m.at_most(2, [2 * x[0], x[1]]), r"model.require\(2 \* a"),
        (lambda m, x: m.exactly(3, np.array([1, 2, 3]) * x), r"model.require\(2 \* a"),
        (lambda m, x: m.at_most(x[0], x[1:]), "must be a plain number"),
        (lambda m, x: m.require(0 < sum(x) < 2), r"\(a <= b\) & \(b <= c\)"),
        (lambda m, x: m.require((x[0] | x[1]) and x[2]), "write & for `and`"),
        (lambda m, x: m.require(not x[0]), "~a for `not`"),
        (lambda m, x: m.require(any(x)), r"x.any\(\)"),
        (branch, r"test_expressions.py line \d+: .*a.implies\(b\)"),
        (lambda m, x: m.require(x[0] == -x[1]), "write ~b"),
        (lambda m, x: m.require(sum(x)), "Compare it"),
        (lambda m, x: m.require(sum(x) <= 3 / 2), "write //"),
        (lambda m, x: m.require(x[:2] & x), "shapes"),
        (lambda m, x: m.require([5, 6, 7, 8][sum(x)] == 6), "cannot be an index"),
        (lambda m, x: m.require(sum(x) % sum(x[:2]) == 0), "divisor can be 0"),
        (lambda m, x: m.require(2**31 * x[0] + 3 * 2**31 * x[1] + x[2] <= 2**32), "limit of 2"),
        (lambda m, x: m.variables(2, values=range(2**31, 2**31 + 2)), "limit of 2"),
        (lambda m, x: m.variables(2, values=10**9), "past the limit"),
        (lambda m, x: m.variables(2, values=[1, 5, 1]), "distinct"),
    ],
)
def test_a_mistake_is_refused_with_the_right_spelling(constrain, advice):
    with pytest.raises(InputError, match=advice):
        family_of(lambda model: constrain(model, model.array(3))).count()
