"""Finite geometries, against their axioms and Burnside's lemma."""

import json
from itertools import combinations, permutations, product

import numpy as np
import pytest
from user_families import family_of

from satenum import InputError, Model
from satenum.groups.fields import finite_field
from satenum.groups.permutations import closure
from satenum.groups.spaces import Geometry


@pytest.mark.parametrize("q", [2, 3, 4, 8, 9, 25, 27, 49, 64, 81, 121, 125, 127, 128])
def test_the_field_axioms(q):
    field, (a, b, c) = finite_field(q), np.ogrid[:q, :q, :q]
    plus, times = field.plus, field.times
    assert (times[a, plus[b, c]] == plus[times[a, b], times[a, c]]).all()
    assert (times[a, times[b, c]] == times[times[a, b], c]).all()
    assert (np.sort(times[1:]) == np.arange(q)).all()
    assert (times[1] == np.arange(q)).all()


@pytest.mark.parametrize(("d", "q", "projective"), [*product([1, 2, 3], [2, 3, 4], [False, True])])
def test_two_points_lie_on_one_line(d, q, projective):
    geometry = Geometry(d, q, projective)
    pairs = [pair for line in geometry.subspaces(1, int).tolist() for pair in combinations(line, 2)]
    assert sorted(pairs) == list(combinations(range(len(geometry.coordinates)), 2))
    assert [len(geometry.subspaces(k, int)) for k in range(d + 1)] == list(
        map(geometry.subspace_count, range(d + 1))
    )


def cycle_count(move):
    least, power = np.arange(len(move)), move
    for _ in move:
        least, power = np.minimum(least, power), move[power]
    return len(set(least.tolist()))


@pytest.mark.parametrize(
    ("name", "d", "q", "most", "order"),
    [
        ("projective_space", 2, 2, 2, 168),
        ("projective_space", 2, 3, 1, 5616),
        ("projective_space", 1, 4, 3, 120),
        ("projective_space", 1, 9, 1, 1440),
        ("affine_space", 2, 4, 1, 5760),
        ("affine_space", 3, 2, 2, 1344),
        ("affine_space", 1, 8, 1, 168),
    ],
)
def test_point_sets_agree_with_burnside(name, d, q, most, order):
    elements = closure(Geometry(d, q, name == "projective_space").collineations, 10**4)
    family = family_of(lambda model: getattr(model, name)(d, q, multiplicity=most))
    assert len(elements) == order == max(s.aut_order for s in family.solutions())
    expected = sum((most + 1) ** cycle_count(move) for move in elements) // order
    assert [family.count(engine=e) for e in ("dfs", "sat", "cpsat")] == 3 * [expected]


def test_the_group_is_all_that_keeps_the_lines():
    geometry = Geometry(2, 2, True)
    lines = set(map(frozenset, geometry.subspaces(1, int).tolist()))
    keeping = {
        p for p in permutations(range(7)) if {frozenset(p[i] for i in s) for s in lines} == lines
    }
    assert {tuple(move.tolist()) for move in closure(geometry.collineations, 200)} == keeping


def test_solutions_have_coordinates(tmp_path):
    def encode(model):
        space = model.projective_space(1, 4, multiplicity=2)
        model.require([space.points.sum() == 3, (space.points == 2).any()])

    (solution,) = (family := family_of(encode)).solutions()
    assert (solution.points, str(solution)) == (((0, 1), (0, 1), (1, 0)), "001 110")
    family.write(path := tmp_path / "out", format="jsonl")
    assert json.loads(path.read_text().splitlines()[0])["points"] == [[0, 1], [0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda m: m.projective_space(2, 6), "no field with 6"),
        (lambda m: m.affine_space(50, 2), "past the limit"),
        (lambda m: m.affine_space(2, 3).subspaces(3), "from 0 to 2"),
        (lambda m: m.projective_space(11, 2).subspaces(5), "past the limit"),
    ],
)
def test_what_is_refused(declare, message):
    with pytest.raises(InputError, match=message):
        declare(Model())
