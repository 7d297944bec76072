"""Each spelling means on a model's cells what it means on plain 0/1 arrays, or is refused."""

import collections
import copy
import fractions
import functools
import itertools
import math
import operator
import pickle
import statistics

import networkx as nx
import numpy as np
import pytest
from spellings import REFUSED, WORKING
from user_families import family_of

from satenum import InputError

MODULES = collections, copy, fractions, functools, itertools, math, operator, pickle, statistics
MATRICES = np.array(list(itertools.product((0, 1), repeat=9))).reshape(-1, 3, 3)
SAMPLE = MATRICES[[0, -1, *range(3, 512, 11)]]
FOLDERS = "/home/user", "/usr/lib/python3/site-packages/package"


def compiled(spelling, folder=FOLDERS[0]):
    """As a function of A, whose spelling stands in line 4 of a file in this folder."""
    *statements, result = spelling.split("; ")
    source = f"""def f(A):
    a, b, c, v, u, I = A[0, 0], A[0, 1], A[1, 2], A[0], A[1], np.eye(3, dtype=int)
    w, W = np.array([2, -1, 3]), np.array([[1, -2, 0], [3, 1, -1], [0, 2, 1]])
    {"; ".join([*statements, f"return {result}"])}"""
    names = {module.__name__: module for module in MODULES} | {"np": np, "nx": nx}
    exec(compile(source, f"{folder}/model.py", "exec"), names)
    return names["f"]


def matrices_of(family, engine="dfs"):
    return sorted(tuple(row) for batch in family.batches(engine) for row in batch.tolist())


def weighed(result):
    """One number in which each entry of the result has a weight of its own."""
    entries = np.asarray(result).ravel().tolist()
    return sum((place * place % 11 + 1) * entry for place, entry in enumerate(entries, 1))


@pytest.mark.parametrize("spelling", WORKING.strip().splitlines())
def test_a_spelling_means_what_it_does_on_plain_arrays(spelling):
    """A check reads the value of every entry, and a constraint is compiled from all of them."""
    function, values = compiled(spelling), {}

    def reading(model):
        x = model.matrix(3, 3)
        result = function(x)
        result = np.asarray(result, dtype=object) + 0 * x[0, 0]
        model.require(np.any(np.stack([(x == matrix).all() for matrix in SAMPLE])))
        model.check(lambda value: values.update({value(x).tobytes(): value(result)}) or True)

    assert family_of(reading, invariant=True).count("dfs") == len(SAMPLE)
    for matrix in SAMPLE:
        assert np.array_equal(values[matrix.astype(bool).tobytes()], function(matrix.copy()))

    totals = np.array([weighed(function(matrix.copy())) for matrix in MATRICES])
    middle = int(np.median(totals))
    family = family_of(lambda model: weighed(function(model.matrix(3, 3))) <= middle)
    assert matrices_of(family) == list(map(tuple, MATRICES[totals <= middle].reshape(-1, 9)))


@pytest.mark.parametrize("folder", FOLDERS)
@pytest.mark.parametrize("spelling", REFUSED.strip().splitlines())
def test_a_spelling_that_needs_a_value_is_refused_at_its_line(spelling, folder):
    function = compiled(spelling, folder)
    is_found_later = "%" in spelling or "//" in spelling or "**" in spelling
    place = "test_spellings.py line" if is_found_later else f"{folder}/model.py line 4: "
    with pytest.raises(InputError, match=place):
        family_of(lambda m: m.require(weighed(function(m.matrix(3, 3))) <= 3)).count()


AS_LITERALS = {
    "v": "v",
    "~v": "1 - v",
    "-v": "1 - v",
    "-~v": "v",
    "~-v": "v",
    "1 - v": "1 - v",
    "v * [1, -1, 1]": "abs(v - [0, 1, 0])",
    "v * np.sign(w)": "abs(v - [0, 1, 0])",
    "[-a, ~b, -1 * c, -(a & b)]": "[1 - a, 1 - b, 1 - c, 1 - a * b]",
    "[a, True, False, b == c]": "[a, 1, 0, b == c]",
    "(x for x in v)": "v",
    "np.append(v, 1)": "np.append(v, 1)",
    "~np.pad(v, 1)": "1 - np.pad(v, 1)",
    "-np.pad(v, 1)": "1 - np.pad(v, 1)",
    "[-x for x in np.pad(v, 1)]": "1 - np.pad(v, 1)",
    "np.pad(-v, 1)": "np.pad(1 - v, 1)",
    "np.ones_like(v)": "[1, 1, 1]",
    "~np.array([[a, b], [c, a]])": "1 - np.array([[a, b], [c, a]])",
    "-np.array([a, b, c])": "1 - np.array([a, b, c])",
    "np.pad(np.array([a, b]), 1)": "[a, b]",
    "np.where(I, 1, -A)[0]": "np.where(I, 1, 1 - A)[0]",
    "np.maximum(v, u)": "v | u",
    "v * u": "v & u",
    "-v & u": "(1 - v) & u",
    "[a.dimacs, -b.dimacs]": "[a, 1 - b]",
    "-u.dimacs": "1 - u",
}


@pytest.mark.parametrize(("spelling", "meaning"), AS_LITERALS.items())
def test_where_only_literals_can_stand(spelling, meaning):
    totals = np.array([np.sum(compiled(meaning)(matrix)) for matrix in MATRICES])
    for count in set(totals.tolist()):
        family = family_of(lambda m, n=count: m.exactly(n, compiled(spelling)(m.matrix(3, 3))))
        assert matrices_of(family) == list(map(tuple, MATRICES[totals == count].reshape(-1, 9)))


@pytest.mark.parametrize(
    "spelling",
    [
        *("[a, 1]", "[a, 0]", "[a, -2]", "[1]", "[1, 0, 1]", "np.ones(3, int)", "[a + 1]", "2 * v"),
        *("v - u", "w * v", "[a + b]", "np.append(v, 2)", "-np.pad(np.array([a, b]), 1)", "[None]"),
        *("[a, ~(len(v) == 3)]", "np.maximum(-v, -u)", "[[a], [b, c]]", "[0.5]", "[99, 2]", "'a'"),
    ],
)
def test_what_is_no_literal_is_refused_there(spelling):
    with pytest.raises(InputError):
        family_of(lambda m: m.at_most(1, compiled(spelling)(m.matrix(3, 3)))).count()


@pytest.mark.parametrize(
    "spelling", [line for line in WORKING.strip().splitlines() if "=" not in line[1:3]][::2]
)
def test_the_values_in_a_check_count_as_0_and_1(spelling):
    """Where a copy by np.array has lost that, the run is refused."""
    function = compiled(spelling)
    totals = np.array([weighed(function(matrix.copy())) for matrix in MATRICES])
    middle = np.median(totals)

    def encode(model):
        x = model.matrix(3, 3)
        model.check(lambda value: bool(weighed(function(value(x))) <= middle))

    try:
        assert family_of(encode).count("dfs") == (totals <= middle).sum()
    except InputError as error:
        assert "astype(int)" in str(error)  # noqa: PT017
        assert "[" in spelling or "array(" in spelling
