"""The canonicity test of every group, held against its elements."""

import numpy as np
import pytest
from small_groups import BY_HAND, CASES, SWAP_COLUMNS, largest, random_vector, table
from user_families import family_of

from satenum import Axes, Generators, InputError, RowsAndColumns
from satenum.families.definition import problem_of
from satenum.support.deadline import Deadline


def group_of(declare):
    return problem_of(family_of(declare)).layout.symmetry


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_canonical_forms_and_stabilisers_are_those_of_brute_force(name, listed, monkeypatch):
    if not listed:
        monkeypatch.setattr("satenum.groups.generated.LISTED_ELEMENTS", 1)
    group, rng = group_of(CASES[name].declare), np.random.default_rng(0)
    elements = {move.tobytes() for move in table(name).astype(np.int32)}
    assert group.order == len(table(name))
    for _ in range(20 if listed else 100):
        cells = random_vector(name, rng)
        way = group.climb(cells, Deadline())
        assert way.tobytes() in elements
        assert (cells[way].tobytes(), *group.aut_orders(cells[None], Deadline())) == largest(
            name, cells
        )


@pytest.mark.parametrize("name", CASES)
def test_no_prefix_of_a_canonical_vector_is_rejected(name, monkeypatch):
    monkeypatch.setattr("satenum.groups.generated.LISTED_ELEMENTS", 1)
    test, rng = group_of(CASES[name].declare).native(), np.random.default_rng(1)
    for _ in range(30):
        cells = np.frombuffer(largest(name, random_vector(name, rng))[0], dtype=np.uint8)
        known = np.tri(len(cells), dtype=bool) | (rng.random(len(cells)) < rng.random())
        assert set(test.witnesses(np.where(known, cells, 2).astype(np.uint8), bool)) == {None}


@pytest.mark.parametrize(
    ("name", "kernel", "cosets"),
    [
        ("by hand", "rows_and_columns", 1),
        ("subsets by bit tricks", "subsets", 0),
        ("converse", "relabelling", 1),
        ("subsets and complements", "subsets", 1),
        ("signs, transposed", "column_values", 1),
        ("dvv", "axes", 0),
    ],
)
def test_a_group_with_a_faster_test_is_recognised(name, kernel, cosets):
    found = group_of(CASES[name].declare)._kernel
    assert (found.name, len(found.cosets)) == (kernel, cosets)


def test_a_proper_subgroup_is_not_taken_for_the_product():
    cycles = Generators([BY_HAND[0], SWAP_COLUMNS[0]])(4, 4)
    assert (cycles._kernel, cycles.order) == (None, 16)


@pytest.mark.parametrize(
    ("declare", "cause"),
    [
        (lambda m: m.matrix(3, 3, symmetry=Axes("vv", fixed=[3])), "from 0 to 2"),
        (lambda m: m.matrix(3, 3, symmetry=Axes("vv", parts=[[0, 1], [1]])), "different numbers"),
        (lambda m: m.matrix(3, 3, symmetry=Axes("vv", fixed={"w": [0]})), "no letter of 'vv'"),
        (lambda m: m.matrix(3, 3, symmetry=Axes("vv", fixed=0)), "a list of numbers"),
        (lambda m: m.matrix(3, 3, symmetry=Axes("rc", [(1, 0)], fixed={"r": [0]})), "transpose"),
        (lambda m: m.array(2, 2, 2, symmetry=Axes("rcs", values_per="c")), "one_hot=True"),
        (lambda m: m.array(2, 2, 3, symmetry=Axes("rcs", values_per="rc")), "for 2 values"),
        (lambda m: m.array(2, 2, 2, symmetry=Axes("vvs", values_per="v")), "letter of their own"),
        (lambda m: m.array(2, 2, 2, symmetry=Axes("rcs", values_per="s")), "earlier axes"),
        (lambda m: m.matrix(2, 2, symmetry=RowsAndColumns, also=[[0, 2, 1, 3]]), "no further"),
        (lambda m: m.matrix(2, 2, also=[[0, 0, 1, 3]]), "no permutation"),
        (lambda m: m.subsets(21), "past the limit"),
        (lambda m: m.subsets(65, 1), "past the limit of 64"),
        (lambda m: m.subsets(4, 2)[{0}], "not one of the model's subsets"),
        (lambda m: m.subsets(4, 2)[3], "not one of the model's subsets"),
        (lambda m: m.subsets(5, 2, also=[lambda s: {0, 1, 2, 3, 4} - s]), "not one of the"),
        (lambda m: m.subsets(4, also=len), "a list of functions"),
        (lambda m: m.words(0), "from 1 to 32"),
        (lambda m: m.words(30), "limit"),
        (lambda m: m.undirected(m.matrix(2, 3)), "square matrices"),
    ],
)
def test_a_wrong_declaration_is_explained(declare, cause):
    with pytest.raises(InputError, match=cause):
        family_of(declare).count()


def test_subsets_and_words_are_read_back_and_written(tmp_path):
    pairs = family_of(lambda model: model.exactly(2, model.subsets(4, 2).values()))
    assert [s.sets for s in pairs] == [((0, 1), (0, 2)), ((0, 1), (2, 3))]
    assert list(map(str, pairs)) == ["{0,1} {0,2}", "{0,1} {2,3}"]
    assert [s.aut_order for s in pairs] == [2, 8]
    codes = family_of(lambda model: model.exactly(2, model.words(2)))
    assert [s.words for s in codes] == [((0, 0), (0, 1)), ((0, 0), (1, 1))]
    for family, text in (pairs, "[[1, 2], [3, 4]]"), (codes, "[[0, 0], [1, 1]]"):
        family.write(tmp_path / "objects.g", "gap")
        assert text in (tmp_path / "objects.g").read_text()
        assert family.find().draw()
