"""Random small models, invariant or not: each count is right, or refused, or warned of."""

import random
import warnings
from itertools import permutations, product

import numpy as np
import pytest
from families import family_of, listed
from tiers import slow

from satenum import Axes, Generators, InputError, Relabelling

CELLS = np.arange(9).reshape(3, 3)
ORDERS = list(map(list, permutations(range(3))))
GROUPS = [
    (Relabelling, [(p, p) for p in ORDERS]),
    (Axes("rc"), list(product(ORDERS, ORDERS))),
    (Axes("r-"), [(p, [0, 1, 2]) for p in ORDERS]),
    (
        Generators([lambda i, j: ((i + 1) % 3, j)]),
        [(p, [0, 1, 2]) for p in ORDERS[::3] + ORDERS[4:5]],
    ),
]
FREE = 3  # variables, one for each row
VALUES = np.array(list(product((0, 1), repeat=9 + FREE)), dtype=bool)


def random_constraint(rng):
    """As a kind, its literals (those past 9 are free variables), weights and a bound."""
    kind = rng.choice(["clause", "clause", "sum", "gates", "equal", "check"])
    variables = 9 if kind in ("check", "equal") or rng.random() < 0.6 else 9 + FREE
    size = {"equal": 2, "gates": 4}.get(kind, rng.randint(2, 5))
    literals = [v * rng.choice((1, -1)) for v in rng.sample(range(1, variables + 1), size)]
    weights = [rng.choice((1, 1, 2, -1)) for _ in literals]
    return kind, np.array(literals), np.array(weights), rng.randint(0, 2)


def image(constraint, rows, columns):
    kind, literals, *rest = constraint
    renamed = np.r_[0, CELLS[rows][:, columns].ravel() + 1, np.add(rows, 10)]
    return kind, np.sign(literals) * renamed[abs(literals)], *rest


def holds(constraint):
    kind, literals, weights, bound = constraint
    true = VALUES[:, abs(literals) - 1] ^ (literals < 0)
    return {
        "clause": lambda: true.any(axis=1),
        "sum": lambda: true @ weights <= bound + 1,
        "gates": lambda: (true[:, 0] & true[:, 1]) | (true[:, 2] | true[:, 3]),
        "equal": lambda: true[:, 0] == true[:, 1],
        "check": lambda: true.sum(axis=1) != bound,
    }[kind]()


def state(model, names, constraint):
    kind, literals, weights, bound = constraint
    x = np.sign(literals) * names[abs(literals) - 1]
    if kind == "clause":
        model.clause(x)
    elif kind == "sum":
        model.weighted_sum(x, weights, at_most=bound + 1)
    elif kind == "gates":
        model.clause([model.both(x[0], x[1]), model.any_of([x[2:]])[0]])
    elif kind == "equal":
        model.clauses([[x[0], -x[1]], [-x[0], x[1]]])
    else:
        model.check(lambda value: value(x).sum() != bound)


@pytest.mark.parametrize("seed", [slow(seed, when=seed >= 70) for seed in range(120)])
def test_no_count_is_wrong_in_silence(seed):
    rng = random.Random(seed)
    group, elements = rng.choice(GROUPS)
    constraints = []
    for _ in range(rng.randint(1, 3)):
        first, share = random_constraint(rng), rng.choice([1, 1, 1, 0.9, 0])
        constraints += [first] + [image(first, *e) for e in elements if rng.random() < share]

    def encode(model):
        names = np.append(model.matrix(3, 3, symmetry=group), model.variables(FREE))
        for constraint in constraints:
            state(model, names, constraint)

    fits = np.all([holds(constraint) for constraint in constraints], axis=0)
    objects = {tuple(map(int, row)) for row in VALUES[fits, :9]}
    moves = [CELLS[rows][:, columns].ravel().tolist() for rows, columns in elements]
    orbits = [{tuple(cells[i] for i in move) for move in moves} for cells in objects]
    canonical = sorted(set(map(max, orbits)))
    invariant, loses = objects >= set().union(*orbits), not objects >= set(canonical)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = listed(family_of(encode), rng.choice(["auto", "sat"]))
        except InputError:
            assert loses
            return
    assert found == canonical or caught
    assert len(caught) <= (not invariant)
    if (checked := family_of(encode).check()).proved:
        assert checked.ok == invariant
