"""Random expressions mean what Python makes of the same operators on plain numbers."""

import operator as op
from itertools import product
from random import Random

import numpy as np
import pytest
from user_families import family_of

from satenum import Axes, Generators, Relabelling, RowsAndColumns, all_different
from satenum.engines.model_search import ModelWalker, PlainSearch

ENGINES = "dfs", "sat", "cpsat"
COMPARISONS = op.eq, op.ne, op.lt, op.le, op.gt, op.ge


def is_plain(value):
    return type(value) in (int, bool)


def negated(f):
    return not f if is_plain(f) else ~f


def implies(a, b):
    return negated(a) | b if is_plain(a) else a.implies(b)


def iff(a, b):
    return negated(a ^ b) if is_plain(a) else a.iff(b)


def among(number, values):
    return number in values if is_plain(number) else number.among(values)


def different(numbers):
    plain = all(map(is_plain, numbers))
    return len(set(numbers)) == len(numbers) if plain else all_different(numbers)


def extreme(name, a, b):
    return {"maximum": max, "minimum": min}[name](a, b) if is_plain(a) else getattr(np, name)(a, b)


def random_number(random, size, boolean, depth):
    """A function of a list of entries, which may be a model's or plain numbers."""
    if depth <= 0 or random.random() < 0.2:
        return op.itemgetter(random.randrange(size))
    a, b, c = (random_number(random, size, boolean, depth - 1) for _ in range(3))
    f, k = random_formula(random, size, boolean, depth - 2), random.choice([-3, -2, -1, 0, 2, 3, 7])
    name = random.choice(["maximum", "minimum"])
    linear = [
        lambda x: a(x) + b(x),
        lambda x: a(x) - b(x),
        lambda x: k * a(x) + b(x),
        lambda x: a(x) + k,
        lambda x: k - a(x),
        lambda x: sum([a(x), b(x), c(x)]),
        lambda x: a(x) + k * f(x),
    ]
    others = [
        lambda x: abs(a(x) - b(x)),
        lambda x: a(x) * b(x),
        lambda x: (a(x) + b(x)) % 3,
        lambda x: (a(x) + b(x)) // 2,
        lambda x: extreme(name, a(x), b(x)),
    ]
    return random.choice(2 * linear + others)


def random_formula(random, size, boolean, depth):
    if depth <= 0 and boolean:
        return op.itemgetter(random.randrange(size))
    a, b, c = (random_number(random, size, boolean, depth - 1) for _ in range(3))
    compare, k = random.choice(COMPARISONS), random.randint(-2, 3)
    values = random.sample(range(-3, 6), random.randint(0, 5))
    atoms = [
        lambda x: compare(a(x), k),
        lambda x: compare(a(x) + 0 * b(x), b(x) + 0 * a(x)),
        lambda x: among(a(x), values),
        lambda x: different([a(x), b(x), c(x)]),
    ]
    if depth <= 0 or random.random() < 0.4:
        return random.choice(atoms)
    f, g = (random_formula(random, size, boolean, depth - 1) for _ in range(2))
    join = random.choice([op.and_, op.or_, op.xor, implies, iff])
    return random.choice([lambda x: join(f(x), g(x)), lambda x: join(f(x), negated(g(x)))])


def tables(family, engine):
    return sorted(
        tuple((s.table if hasattr(s, "table") else s.matrix).ravel().tolist())
        for s in family.solutions(engine=engine)
    )


@pytest.mark.parametrize("seed", range(60))
def test_labelled_models_agree_with_brute_force(seed):
    random, boolean = Random(seed), seed % 2 == 0
    size, values = (6, range(2)) if boolean else (4, random.choice([range(-1, 3), range(1, 7, 2)]))
    formulas = [random_formula(random, size, boolean, 3) for _ in range(random.randint(1, 2))]

    def encode(model):
        x = model.array(size) if boolean else model.integers(size, values=values)
        model.require(formula(list(x)) for formula in formulas)

    expected = [x for x in product(values, repeat=size) if all(f(x) for f in formulas)]
    for engine in ENGINES:
        assert tables(family_of(encode), engine) == expected


def matrix_group(*moves):
    """All maps of the entries of a 2 by 2 array, with a sign, that the moves generate."""
    found = [((0, 1, 2, 3), 1)]
    for places, sign in found:
        images = {(tuple(places[i] for i in move), sign * flip) for move, flip in moves}
        found += sorted(images.difference(found))
    return found


ROWS, COLUMNS, TRANSPOSE = ((2, 3, 0, 1), 1), ((1, 0, 3, 2), 1), ((0, 2, 1, 3), 1)
GROUPS = {
    "relabelling": ({"symmetry": Relabelling}, [((3, 2, 1, 0), 1)]),
    "rows and columns": ({"symmetry": RowsAndColumns}, [ROWS, COLUMNS]),
    "axes": ({"symmetry": Axes("rc", [(1, 0)])}, [ROWS, COLUMNS, TRANSPOSE]),
    "rows": ({"symmetry": Axes("r-")}, [ROWS]),
    "function": ({"symmetry": Generators([lambda r, c: (c, r)])}, [TRANSPOSE]),
    "list": ({"symmetry": Generators([[2, 3, 0, 1]])}, [ROWS]),
    "values and axes": (
        {"symmetry": Generators([lambda r, c, v: (c, r, -v)])},
        [(TRANSPOSE[0], -1)],
    ),
    "values": (
        {"symmetry": Axes("-c"), "also": [lambda r, c, v: (r, c, -v)]},
        [COLUMNS, ((0, 1, 2, 3), -1)],
    ),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", GROUPS)
def test_classes_of_numbers_agree_with_brute_force(name, seed):
    options, moves = GROUPS[name]
    formula, group = random_formula(Random(f"{name}{seed}"), 4, False, 2), matrix_group(*moves)

    def images(x):
        return [tuple(sign * x[i] for i in places) for places, sign in group]

    def encode(model):
        x = model.integers(2, 2, values=range(-1, 2), **options).ravel()
        model.require(sum(map(formula, images(x))) >= len(group) // 2 + 1)

    fitting = [
        x for x in product((-1, 0, 1), repeat=4) if sum(map(formula, images(x))) > len(group) // 2
    ]
    expected = sorted({min(images(x)) for x in fitting})
    for engine in ENGINES:
        assert tables(family_of(encode), engine) == expected


@pytest.mark.parametrize("seed", range(24))
def test_the_native_propagators_learn_nothing_false(seed, monkeypatch):
    """Sums with bounds and differences that are all different, where the search meets conflicts."""
    random = Random(seed)
    pairs = [random.sample(range(6), 2) for _ in range(4)]
    factors = [random.choice([-2, -1, 1]) for _ in pairs]
    weights, bound = [random.randint(-4, 4) for _ in range(6)], random.randint(-6, 6)
    x = np.array(list(product(range(-2, 3), repeat=6))).T

    def terms(x):
        return [x[a] + k * x[b] for (a, b), k in zip(pairs, factors, strict=True)] + [x[0]]

    def rest(x):
        return (np.dot(weights, x) == bound) | (x[1] + x[2] + x[3] > 4)

    def encode(model):
        x = model.integers(6, values=range(-2, 3))
        model.require([all_different(terms(x)), rest(x)])

    expected = ((np.diff(np.sort(terms(x), axis=0), axis=0) != 0).all(axis=0) & rest(x)).sum()
    assert family_of(encode).count(engine="dfs") == expected
    monkeypatch.setattr(
        PlainSearch, "walker", lambda way, goal: ModelWalker(way.problem, goal).with_learning()
    )
    assert family_of(encode).count(engine="dfs") == expected
