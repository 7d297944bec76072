"""The model's constraints on both solvers, and the ways in which solvers miscount."""

import math
import threading
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pytest
from definitions import grid, parabola
from hypothesis import given
from hypothesis import strategies as st
from tiers import slow

from satenum import (
    BlockDesigns,
    CrossingFreeTrees,
    Family,
    Graphs,
    Incomplete,
    InputError,
    Posets,
    Triangulations,
    _native,
)
from satenum.engines import cpsat, sat
from satenum.engines.solvers import pysat_calls
from satenum.engines.solvers.cp_thread import SolverThread
from satenum.support.computing import named

SOLVERS = ["sat", "cpsat"]


@dataclass(frozen=True)
class Vectors(Family):
    n: int
    constrain: Any

    def encode(self, model):
        self.constrain(model, model.matrix(1, self.n)[0])


def assert_models(n, constrain, holds):
    expected = [bits for bits in product((0, 1), repeat=n) if holds(bits)]
    for solver in SOLVERS:
        assert sorted(found.cells for found in Vectors(n, constrain).solutions(solver)) == expected


def value(bits, literal):
    return bits[abs(literal) - 1] == (literal > 0)


literal_lists = st.lists(st.integers(-5, 5).filter(bool), max_size=7)


@given(literal_lists, st.integers(-1, 5))
def test_sums_with_negated_and_repeated_literals(literals, n):
    def total(bits):
        return sum(value(bits, literal) for literal in literals)

    assert_models(5, lambda model, _: model.exactly(n, literals), lambda bits: total(bits) == n)
    assert_models(5, lambda model, _: model.at_most(n, literals), lambda bits: total(bits) <= n)


@given(st.lists(literal_lists, max_size=6))
def test_clauses(clauses):
    assert_models(
        5,
        lambda model, _: [model.clause(clause) for clause in clauses],
        lambda bits: all(any(value(bits, literal) for literal in clause) for clause in clauses),
    )


@pytest.mark.parametrize("strict", [False, True])
def test_lex_order(strict):
    assert_models(
        6,
        lambda model, x: model.lex_greater(x[:3], x[3:], strict=strict),
        lambda bits: bits[:3] > bits[3:] or (bits[:3] == bits[3:] and not strict),
    )


def test_both():
    assert_models(
        6,
        lambda model, x: model.exactly(1, model.both(x[:3], -x[3:])),
        lambda bits: sum(a > b for a, b in zip(bits[:3], bits[3:], strict=True)) == 1,
    )


def test_any_of():
    assert_models(
        6,
        lambda model, x: model.exactly(2, model.any_of(x.reshape(3, 2))),
        lambda bits: sum(any(bits[i : i + 2]) for i in (0, 2, 4)) == 2,
    )


def test_cells_that_appear_in_no_clause_are_free():
    assert_models(4, lambda model, x: model.clause(x[:1]), lambda bits: bits[0])
    assert_models(0, lambda model, x: None, lambda bits: True)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "constrain",
    [
        lambda model, x: model.clause([0]),
        lambda model, x: model.clause([99]),
        lambda model, x: model.clause([1.5]),
        lambda model, x: model.clause([1]),
        lambda model, x: model.clauses([[1, 2], [3]]),
        lambda model, x: model.clauses([1, 2]),
        lambda model, x: model.exactly(1.5, x),
        lambda model, x: model.lex_greater(x, x[1:]),
        lambda model, x: model.matrix(2, 2),
        lambda model, x: model.connected(),
    ],
)
def test_a_misused_model_says_so(constrain, solver):
    with pytest.raises(InputError):
        Vectors(3, constrain).count(solver)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_error_in_an_encoding_reaches_the_caller(solver):
    with pytest.raises(ZeroDivisionError):
        Vectors(3, lambda model, x: 1 / 0).count(solver)


@pytest.mark.parametrize("solver", SOLVERS)
def test_auxiliaries_and_workers_do_not_change_a_count(solver):
    assert Vectors(5, lambda model, x: model.at_most(2, x)).count(solver) == 16
    assert BlockDesigns(7, 3, 1, labelled=True).count(solver, jobs=2) == 30


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solver_never_runs_a_direct_search(solver, monkeypatch):
    monkeypatch.delattr(_native, "TreeSearch")
    assert CrossingFreeTrees(grid(2, 4), labelled=False).count(solver) == 692
    assert BlockDesigns(8, 4, 3).count(solver) == 4
    assert Posets(5, rigid=True).count(solver) == 19


@pytest.mark.parametrize(
    "family",
    [
        CrossingFreeTrees(grid(2, 4)),
        slow(Triangulations(grid(4, 4), labelled=False)),
        Vectors(12, lambda model, x: None),
        Posets(7),
    ],
    ids=["trees", "triangulations", "free", "posets"],
)
def test_many_small_cubes_lose_and_repeat_nothing(family, monkeypatch):
    expected = sorted(found.cells for found in family)
    solvers, open_solver = [], sat.SatWalker._start
    monkeypatch.setattr(
        sat.SatWalker, "_start", lambda *args: solvers.append(1) or open_solver(*args)
    )
    monkeypatch.setattr(sat, "_share", lambda clauses: 40)
    assert sorted(found.cells for found in family.solutions("sat")) == expected
    assert len(solvers) > 20


def test_a_choice_of_the_solvers_own_never_enters_a_blocking_clause():
    """With a level that the propagator did not open, the whole model must be blocked."""

    for own, blocking in (True, [-1]), (False, [-1, 2]):
        propagator = _native.Propagator(
            named(order=[1, 2], variables=3) | {"lazy": []}, None, lambda: False
        )
        propagator.start(np.empty((5, 2), dtype=np.uint8))
        assert propagator.decide() == 1
        propagator.on_new_level()
        propagator.on_assignment(1, False)
        if not own:
            propagator.on_new_level()
        propagator.on_assignment(-2, False)
        assert not propagator.check_model([1, -2])
        assert propagator.has_clause()
        assert propagator.add_clause() == blocking


def test_cpsat_does_no_work_while_its_iterator_waits():
    solutions = Triangulations(parabola(20)).solutions("cpsat")
    next(solutions)
    for worker in [thread for thread in threading.enumerate() if isinstance(thread, SolverThread)]:
        worker.join(30)
        assert not worker.is_alive()


def test_cpsat_does_not_take_an_early_stop_for_the_end(monkeypatch):
    from satenum.engines.solvers import cp_model

    solver = cp_model.enumerating_solver(None, None)
    solver.parameters.stop_after_first_solution = True
    monkeypatch.setattr(cp_model, "enumerating_solver", lambda *limits: solver)
    assert Vectors(8, lambda model, x: model.exactly(4, x)).count("cpsat") == 70


@pytest.mark.parametrize(
    "limit",
    ["MOST_CHILDREN", "MOST_OBJECTS", "MOST_COPIES", "MOST_LEARNT", "MOST_CONFLICTS", "PATH_BYTES"],
)
def test_cpsat_lists_the_same_under_any_limit(limit, monkeypatch):
    monkeypatch.setattr(cpsat, limit, 1)
    for family in BlockDesigns(7, 3, 2), Triangulations(parabola(7)), Graphs(6, max_chromatic=3):
        assert sorted(s.cells for s in family.solutions("cpsat")) == sorted(s.cells for s in family)


@pytest.mark.parametrize("engine", ["dfs", *SOLVERS])
def test_iterators_may_be_interleaved(engine):
    family = Triangulations(parabola(9))
    pairs = list(zip(family.solutions(engine), family.solutions(engine), strict=True))
    assert len({a for a, _ in pairs}) == len({b for _, b in pairs}) == math.comb(14, 7) // 8


def test_cutting_cubes_keeps_to_the_time_limit():
    def endless(model, x):
        while True:
            model.clause([])

    with pytest.raises(Incomplete):
        Vectors(3, endless, labelled=True).count("sat", part=(0, 2), time_limit=0.05)
    with pytest.raises(Incomplete):
        BlockDesigns(15, 3, 1).count("sat", part=(0, 1_000_000), time_limit=0.2)


@pytest.mark.parametrize(
    "name",
    ["cadical195_solve_lim", "cadical300_solve_lim", "cadical195_model", "minisat22_propagate"],
)
@pytest.mark.parametrize("changed", [lambda *_: [0], lambda: None])
def test_a_changed_pysat_is_named(name, changed, monkeypatch):
    pysat_calls._checked.cache_clear()
    monkeypatch.setattr(f"pysolvers.{name}", changed)
    with pytest.raises(InputError, match=r"python-sat .* not as satenum expects"):
        Posets(3).count("sat")


@pytest.mark.parametrize("engine", SOLVERS)
def test_an_edge_of_a_symmetric_matrix_is_no_cycle(engine, tmp_path):
    trees = Graphs(6).where(lambda model, x: model.connected(tree=True))
    assert trees.count(engine) == 6  # OEIS A000055
    assert Graphs(6).where(lambda model, x: model.forest()).count(engine) == 20  # A005195
    assert trees.minimize(lambda a, b: 1).value == 10
    assert trees.prove(tmp_path / "proof") == trees.verify(tmp_path / "proof").count == 6
