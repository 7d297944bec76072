"""Operations, relations and laws as a family states them."""

import pickle
from itertools import product

import pytest
from conformance import ENGINES
from published import LATTICES, SEMIGROUPS
from stops import resumed
from tiers import slow
from user_families import family_of, listed

from satenum import InputError, Lattices, Semigroups, exists, forall, how_many


def with_one_operation(n, laws, **options):
    def encode(model):
        elements = model.elements(n)
        laws(model, model.operation(elements, elements, to=elements), *elements.variables(3))

    return family_of(encode, **options)


def associative(model, op, x, y, z):
    model.require(op(op(x, y), z) == op(x, op(y, z)))


def rings(n):
    def encode(model):
        ring = model.elements(n)
        plus, times = (model.operation(ring, ring, to=ring, name=name) for name in "+*")
        x, y, z = ring.variables(3)
        for op in plus, times:
            associative(model, op, x, y, z)
        model.require((plus(x, y) == plus(y, x)) & (plus(x, 0) == x) & exists(y, plus(x, y) == 0))
        model.require(times(x, plus(y, z)) == plus(times(x, y), times(x, z)))
        model.require(times(plus(y, z), x) == plus(times(y, x), times(z, x)))

    return family_of(encode)


@pytest.mark.parametrize(("n", "count"), [(1, 1), (4, 11), (6, 4), slow(8, 52), slow(9, 11)])
def test_rings(n, count):
    assert rings(n).count() == count  # OEIS A027623


def test_every_verb_on_two_tables(tmp_path):
    family = rings(4)
    assert family.compare().agree
    assert family.check().proved
    assert family.prove(tmp_path / "proof") == family.verify(tmp_path / "proof").count == 11
    assert family.count(jobs=2) == 11
    last = family.unrank(10)
    assert family.rank(last) == 10
    assert family.find() == family.unrank(0)
    assert set(family.sample(3, seed=1)) <= set(family)
    assert list(last.tables) == ["+", "*"]
    assert last.pretty().startswith("+ | 0 1 2 3\n--+--------\n0 | 0 1 2 3\n")
    assert len(last.draw().axes) >= 1


@pytest.mark.parametrize("engine", ENGINES)
def test_clauses_and_checks_work_beside_laws(engine):
    def laws(model, op, x, y, z):
        associative(model, op, x, y, z)
        model.exactly(2, [op[a, a, a] for a in range(4)])
        model.check(lambda value: bool((value(op[...]) != value(op[...]).swapaxes(0, 1)).any()))

    tables = (solution.table for solution in Semigroups(4).solutions("sat"))
    expected = sum((t.diagonal() == range(4)).sum() == 2 and (t != t.T).any() for t in tables)
    assert with_one_operation(4, laws).count(engine) == expected > 0


def test_where_gets_the_table():
    def commutative(model, op):
        x, y = op.to.variables(2)
        model.require(op(x, y) == op(y, x))

    semigroups = with_one_operation(5, associative)
    assert semigroups.where(commutative).count() == 325  # OEIS A001426
    with pytest.raises(InputError, match="element 0"):
        semigroups.where(lambda model, op: model.require(op(0, 0) == 0))


def test_a_clause_that_breaks_the_symmetry_is_refused():
    with pytest.raises(InputError, match="group"):
        with_one_operation(3, lambda model, op, *_: model.clause([op[0, 0, 1]])).count()


def test_an_interrupted_count_resumes(tmp_path, ticking_clock):
    family = with_one_operation(6, associative)
    count, stopped_at = resumed(family.count, "dfs", checkpoint=tmp_path / "saved")
    assert count == 28634
    assert any(0 < partial < count for partial in stopped_at)


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        (lambda op, x, y: op(x, y) == x and op(y, x) == x, "write & for `and`"),
        (lambda op, x, y: op(x, y) == x == y, "no truth value"),
        (lambda op, x, y: op(x, y) == x | op(y, x) == x, "bind more tightly"),
        (lambda op, x, y: op(x, y), "a term is no formula"),
        (lambda op, x, y: op(x) == x, "takes 2 arguments"),
        (lambda op, x, y: op(x, 3) == x, "no element 3"),
        (lambda op, x, y: x * y == x, "no arithmetic"),
        (lambda op, x, y: x < y, "no order"),
        (lambda op, x, y: how_many(x, x == y), "compare how_many"),
        (lambda op, x, y: forall(op(x, x), x == y), "takes a variable"),
        (lambda op, x, y: op[x, y], "square brackets"),
        (lambda op, x, y: True, "expected a formula"),
        (lambda op, x, y: exists(op.to.variables(30), op(x, y) == x), "too many instances"),
    ],
)
def test_misuse_says_what_to_write(law, cause):
    with pytest.raises(InputError, match=cause):
        with_one_operation(3, lambda model, op, x, y, _: model.require(law(op, x, y))).count()


@pytest.mark.parametrize("reversal", [False, True])
def test_semigroups_come_in_the_same_order_from_the_search_and_the_solver(reversal):
    family = Semigroups(5, reversal)
    found = list(family.solutions("dfs"))
    assert found == list(family.solutions("sat"))
    assert len(found) == SEMIGROUPS[reversal][4]


def test_semigroups_past_the_limit_of_the_solvers():
    family = Semigroups(13)
    for solution in family.find(), family.unrank(2):
        t = solution.table
        assert all(t[t[a, b], c] == t[a, t[b, c]] for a, b, c in product(range(13), repeat=3))
        assert pickle.loads(pickle.dumps(solution)) == solution
    with pytest.raises(InputError, match="use engine 'dfs'"):
        family.count("sat")
    with pytest.raises(InputError, match="limit of 64"):
        Semigroups(65)


def test_lattices():
    assert [Lattices(n).count() for n in range(1, 13)] == LATTICES[:12]
    assert listed(Lattices(7), "sat") == listed(Lattices(7), "dfs")
    assert Lattices(6).stats().labelled == Lattices(6, labelled=True).count() == 6390  # A055512
