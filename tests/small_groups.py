"""Each group that a model can declare, with all its elements written out from the definition."""

from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from satenum import Axes, Generators, Relabelling


class Case(NamedTuple):
    declare: object  # from a model to its cells
    indices: list  # of the cells, in order
    elements: object  # gives each element as a function on indices
    values: int = 0  # if the cells are one-hot along the last axis


def within(n, *parts):
    """The permutations that keep each part."""
    return [p for p in permutations(range(n)) if all({p[i] for i in s} == set(s) for s in parts)]


def array(shape, symmetry, elements, one_hot=False, **options):
    def declare(model):
        model.array(*shape, symmetry=symmetry, one_hot=one_hot, **options)

    return Case(declare, list(np.ndindex(shape)), elements, shape[-1] * one_hot)


def along(letters, orders=None, **choices):
    """Each letter takes one of its permutations, and then the axes are put in one of the orders."""

    def elements():
        for order, *moves in product(orders or [range(len(letters))], *choices.values()):
            of = dict(zip(choices, moves, strict=True))
            yield lambda i, order=order, of=of: tuple(
                of[letters[axis]][i[axis]] if letters[axis] in of else i[axis] for axis in order
            )

    return elements


def per_column(rows, columns, values, flips=False, transposed=False, keep=()):
    def elements():
        signs = product((0, 1), repeat=rows) if flips else [(0,) * rows]
        names = product(within(values), repeat=columns)
        for r, c, name, sign, step in product(
            within(rows, *keep), within(columns), names, signs, (1, -1)[: 1 + transposed]
        ):
            yield lambda i, r=r, c=c, name=name, sign=sign, step=step: (
                *(r[i[0]], c[i[1]])[::step],
                name[i[1]][i[2]] ^ sign[i[0]],
            )

    return elements


def subsets(n, sizes, moves, complement=False, flat=False, **options):
    sets = [frozenset(s) for k in sizes for s in combinations(range(n), k)]
    sets.sort(key=lambda s: sum(1 << i for i in s))

    def elements():
        for p, other in product(moves, [set(), set(range(n))][: 1 + complement]):
            yield lambda s, p=p, other=other: frozenset(p[i] for i in s ^ other)

    def declare(model):
        if flat:
            images = [[sum(1 << p[i] for i in s) for s in sets] for p in moves[1:]]
            model.array(len(sets), symmetry=Generators(images))
        else:
            model.subsets(n, sizes, also=[lambda s: set(range(n)) - s] * complement, **options)

    return Case(declare, sets, elements)


def words(length, letters, rename):
    def elements():
        names = product(within(letters)[: None if rename else 1], repeat=length)
        for p, name in product(within(length), names):
            yield lambda w, p=p, name=name: tuple(name[i][w[p[i]]] for i in range(length))

    indices = list(product(range(letters), repeat=length))
    return Case(lambda model: model.words(length, letters, rename=rename), indices, elements)


S2, S3, S4, S5 = map(within, range(2, 6))
FLIP, ALL_ORDERS = [(0, 1), (1, 0)], list(permutations(range(3)))
CYCLE = [tuple((i + k) % 5 for i in range(5)) for k in range(5)]
BY_HAND = [lambda r, c: ((r + 1) % 4, c), lambda r, c: (r ^ (r < 2), c), lambda r, c: (c, r)]
SWAP_COLUMNS = [lambda r, c: (r, (c + 1) % 4), lambda r, c: (r, c ^ (c < 2))]
CASES = {
    "one axis": array((5,), Axes("v", fixed=[2]), along("v", v=within(5, [2]))),
    "rc": array((3, 4), Axes("rc"), along("rc", r=S3, c=S4)),
    "rc, transposed": array((4, 4), Axes("rc", [(1, 0)]), along("rc", FLIP, r=S4, c=S4)),
    "vv": array((4, 4), Axes("vv"), along("vv", v=S4)),
    "vv, in parts": array((5, 5), Axes("vv", parts=[[0, 3]]), along("vv", v=within(5, [0, 3]))),
    "rc, a fixed row": array(
        (4, 3), Axes("rc", fixed={"r": [1]}), along("rc", r=within(4, [1]), c=S3)
    ),
    "r-": array((4, 3), Axes("r-"), along("r-", r=S4)),
    "-c": array((3, 4), Axes("-c"), along("-c", c=S4)),
    "rcs": array((3, 3, 3), Axes("rcs"), along("rcs", r=S3, c=S3, s=S3), True),
    "rcs, any cells": array((2, 3, 3), Axes("rcs"), along("rcs", r=S2, c=S3, s=S3)),
    "rcs, conjugates": array(
        (3, 3, 3), Axes("rcs", [(1, 0, 2), (1, 2, 0)]), along("rcs", ALL_ORDERS, r=S3, c=S3, s=S3)
    ),
    "eee": array((4, 4, 4), Axes("eee"), along("eee", e=S4), True),
    "eee, an identity": array((4, 4, 4), Axes("eee", fixed=[0]), along("eee", e=within(4, [0]))),
    "dvv": array((3, 4, 4), Axes("dvv"), along("dvv", d=S3, v=S4)),
    "vvc": array((4, 4, 2), Axes("vvc"), along("vvc", v=S4, c=S2)),
    "vcv": array((4, 2, 4), Axes("vcv"), along("vcv", v=S4, c=S2)),
    "-vv": array((2, 5, 5), Axes("-vv"), along("-vv", v=S5)),
    "vv-": array((4, 4, 3), Axes("vv-"), along("vv-", v=S4), True),
    "four axes": array((2, 2, 3, 2), Axes("abcb"), along("abcb", a=S2, b=S2, c=S3)),
    "values per column": array((3, 2, 3), Axes("rcs", values_per="c"), per_column(3, 2, 3), True),
    "two values per column": array(
        (4, 3, 2), Axes("rcs", values_per="c"), per_column(4, 3, 2), True
    ),
    "values per column, a fixed row": array(
        (3, 3, 2),
        Axes("rcs", values_per="c", fixed={"r": [0]}),
        per_column(3, 3, 2, keep=[[0]]),
        True,
    ),
    "values per column, three fixed rows": array(
        (4, 2, 3),
        Axes("rcs", values_per="c", fixed={"r": [0, 1, 2]}),
        per_column(4, 2, 3, keep=[[0], [1], [2]]),
        True,
    ),
    "signs": array((3, 4, 2), Axes("rcs", values_per="rc"), per_column(3, 4, 2, True), True),
    "signs, transposed": array(
        (3, 3, 2), Axes("rcs", [(1, 0, 2)], values_per="rc"), per_column(3, 3, 2, True, True), True
    ),
    "all subsets": subsets(4, range(5), S4),
    "triples": subsets(5, [3], S5),
    "subsets, in parts": subsets(5, [1, 2], within(5, [1, 4]), symmetry=Axes("v", parts=[[1, 4]])),
    "subsets, a cycle": subsets(5, [2], CYCLE, symmetry=Generators([CYCLE[1]])),
    "subsets and complements": subsets(5, range(6), S5, complement=True),
    "subsets by bit tricks": subsets(4, range(5), S4, flat=True),
    "binary words": words(4, 2, True),
    "ternary words": words(2, 3, True),
    "words, positions only": words(4, 2, False),
    "converse": array((5, 5), Relabelling, along("vv", FLIP, v=S5), also=[lambda a, b: (b, a)]),
    "by hand": array((4, 4), Generators(BY_HAND + SWAP_COLUMNS), along("rc", FLIP, r=S4, c=S4)),
    "by hand, not normal": array((4, 4), Generators(BY_HAND), along("rc", FLIP, r=S4, c=S4)),
    "also, not normal": array(
        (4, 4), Axes("vv"), along("rc", r=S4, c=S4), also=[lambda r, c: (r ^ (r < 2), c)]
    ),
}


@cache
def table(name):
    """A row for each element, which permutes the cells."""
    case = CASES[name]
    place = {index: number for number, index in enumerate(case.indices)}
    return np.array([[place[move(index)] for index in case.indices] for move in case.elements()])


def largest(name, cells):
    """The canonical vector, and the order of its stabiliser."""
    images = list(map(bytes, np.asarray(cells, dtype=np.uint8)[table(name)]))
    return max(images), images.count(images[0])


def random_vector(name, rng):
    """Many are made symmetric, by taking the same entries along a random element's cycles."""
    case, elements = CASES[name], table(name)
    marks = rng.random(len(case.indices))
    for move in elements[rng.integers(len(elements), size=rng.integers(3))]:
        for _ in range(12):
            marks = np.maximum(marks, marks[move])
    if case.values:
        return np.eye(case.values, dtype=np.uint8)[marks.reshape(-1, case.values).argmax(1)].ravel()
    return (marks < np.quantile(marks, rng.random())).astype(np.uint8)
