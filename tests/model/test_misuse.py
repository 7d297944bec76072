"""Python habits mean what was meant or are refused, and every misuse is an `InputError`."""

import numpy as np
import pytest
from user_families import family_of, listed

from satenum import Axes, Generators, Graphs, InputError, Relabelling, RowsAndColumns


def count(constrain):
    return family_of(lambda model: constrain(model, model.array(3))).count()


@pytest.mark.parametrize(
    "negation",
    [
        lambda m, x: ~x[1],
        lambda m, x: (~x)[1],
        lambda m, x: ~-~x[1],
        lambda m, x: ~next(iter(x[1:])),
        lambda m, x: ~x.tolist()[1],
        lambda m, x: ~m.cells[1],
        lambda m, x: ~np.stack([x, x])[1, 1],
        lambda m, x: ~np.concatenate([x[1:], x])[0],
        lambda m, x: ~np.where([0, 1, 0], x, -x)[1],
        lambda m, x: ~(x * [1, 1, -1])[1],
        lambda m, x: ~m.both(x[1], x[1]),
        lambda m, x: ~m.any_of([[x[1]]])[0],
        lambda m, x: -1 * x[1],
    ],
)
def test_a_tilde_negates(negation):
    family = family_of(lambda model: model.clause([negation(model, model.array(3))]))
    assert listed(family) == [(0, 0, 0), (0, 0, 1), (1, 0, 0), (1, 0, 1)]


def test_a_tilde_negates_an_edge():
    for declare in lambda m: m.edges(3, [(0, 1), (1, 2)]), lambda m: m.subgraph([(0, 1), (1, 2)]):
        family = family_of(lambda m, declare=declare: m.clause([~declare(m)[0, 1]]), labelled=True)
        assert listed(family) == [(0, 0), (0, 1)]


@pytest.mark.parametrize(
    ("constrain", "advice"),
    [
        (lambda m, x: m.clause([x[1], 1]), "write True or False"),
        (lambda m, x: m.clause([x[1], not x[0]]), "~a for `not`"),
        (lambda m, x: m.at_most(0, x[0] + x[1]), "model.require"),
        (lambda m, x: m.at_most(0, sum(x[:2])), "model.require"),
        (lambda m, x: m.at_most(0, x[:2].sum()), "model.require"),
        (lambda m, x: m.check(lambda value: 1), r"bool\("),
        (lambda m, x: m.check(lambda value: value(x).sum()), r"bool\("),
        (lambda m, x: m.check(lambda value: 1.0), "True, False or a list"),
        (lambda m, x: m.check(lambda value: "yes"), "True, False or a list"),
        (lambda m, x: m.check(lambda value: (True, None)), "True, False or a list"),
        (lambda m, x: m.check(lambda value: value(x)), "True, False or a list"),
        (lambda m, x: m.check(lambda value: value(-x).any()), "write ~a"),
        (lambda m, x: m.check(lambda value: None), "returned None"),
        (lambda m, x: m.check(lambda value: []), "empty list"),
        (lambda m, x: m.check(lambda value: True, hereditary=True), "monotone=True"),
        (lambda m, x: m.check(lambda value: value(x).sum() != 2 or x), "does not fail"),
        (lambda m, x: m.check(lambda value: value(x).sum() != 2 or ~x[value(x)]), "it accepts"),
        (lambda m, x: m.check(lambda: True), "one argument"),
        (lambda m, x: m.clause(x[0], x[1]), r"model.clause\(literals\)"),
        (lambda m, x: m.exactly(x), r"model.exactly\(count, literals\)"),
        (lambda m, x: m.exactly(x, 1), "whole number"),
        (lambda m, x: m.exactly(None, x), "whole number"),
        (lambda m, x: m.both(x, x[1:]), "shapes"),
        (lambda m, x: m.clause(None), "a literal must be"),
        (lambda m, x: m.clause("ab"), "a literal must be"),
        (lambda m, x: m.clause([-(2**63)]), "a literal must be"),
        (lambda m, x: m.weighted_sum(x, [[1], [1, 2]], at_most=1), "weights"),
        (lambda m, x: m.variables(2.5), "whole number"),
        (lambda m, x: m.acyclic(x), "two-dimensional"),
    ],
)
def test_a_habit_is_refused_with_the_right_spelling(constrain, advice):
    with pytest.raises(InputError, match=advice):
        count(constrain)


def test_what_a_check_may_return():
    assert count(lambda m, x: m.check(lambda value: value(x[0]))) == 4
    assert count(lambda m, x: m.check(lambda value: bool(value(x[0])) or x[0])) == 4
    assert count(lambda m, x: m.check(lambda value: not value(x[0]) or (~v for v in x[:1]))) == 4


@pytest.mark.parametrize(
    "declare",
    [
        lambda m: m.array(2, 2, 2, symmetry=Relabelling),
        lambda m: m.array(4, symmetry=RowsAndColumns),
        lambda m: m.array(2, 2, 2, symmetry=Axes),
        lambda m: m.matrix(2, 2, symmetry=Axes),
        lambda m: m.matrix(2, 2, symmetry=Generators),
        lambda m: m.matrix(2, 2, symmetry="rc"),
        lambda m: m.matrix(2, 2, symmetry=np.eye(2)),
        lambda m: m.matrix(2, 2, symmetry=[[1, 0, 3, 2]]),
        lambda m: m.matrix(2, 2, symmetry=Relabelling(3, 3)),
        lambda m: m.matrix(2, 3, symmetry=RowsAndColumns(3, 2)),
        lambda m: m.matrix(2, 3, symmetry=Axes("rc")(3, 2)),
        lambda m: m.matrix(2, 2, symmetry=Relabelling("2", "2")),
        lambda m: m.matrix(2, 2, symmetry=Generators([lambda i: i])),
        lambda m: m.matrix(2, 2, symmetry=Generators(lambda i, j: (j, i))),
        lambda m: m.matrix(2, 2, symmetry=Axes("rc", (1, 0))),
        lambda m: m.matrix(2, 2, Relabelling),
        lambda m: m.matrix(2, 2, rigid="no"),
        lambda m: m.matrix(2),
        lambda m: m.array((2, 2)),
        lambda m: m.array(*[1] * 99),
        lambda m: m.edges(3, 5),
        lambda m: m.edges(3, [(0, 1, 2)]),
        lambda m: m.edges(3, [(0.5, 1)]),
        lambda m: m.edges(3, [("a", "b")]),
        lambda m: m.edges(3, [(0, 1)], symmetry=Relabelling),
        lambda m: m.edges(3, [(0, 1)], symmetry=lambda: 3),
        lambda m: m.subgraph([(0, 1)])[[0, 1]],
        lambda m: (m.variables(2), m.array(2)),
        lambda m: (m.clause([]), m.array(2)),
        lambda m: (m.connected(), m.matrix(2, 2)),
    ],
)
def test_a_wrong_declaration_is_an_input_error(declare):
    with pytest.raises(InputError):
        family_of(declare).count()


def test_where_takes_a_function_that_states_or_returns_something():
    with pytest.raises(InputError, match=r"\(model, x\)"):
        Graphs(3, labelled=True).where(lambda: None)
    with pytest.raises(InputError, match="expected a formula"):
        Graphs(3, labelled=True).where(lambda x: None).count()
