"""The native canonicity tests, held against brute force and nauty."""

from itertools import combinations, permutations
from random import Random

import numpy as np
import pytest
from definitions import Plane, grid, parabola
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from optional import pynauty
from tiers import slow

from satenum import BlockDesigns, Dags, RowsAndColumns, TriangularRelabelling
from satenum.formats.readers.points import points_from
from satenum.groups.words import OnWords
from satenum.objects.geometry.point_set import PointSet
from satenum.support.deadline import Deadline


def matrices(rows, columns):
    shapes = st.tuples(st.integers(1, rows), st.integers(1, columns))
    return arrays(np.uint8, shapes, elements=st.integers(0, 1), fill=st.nothing())


def sorted_columns(matrix):
    return matrix[:, np.lexsort(1 - matrix[::-1])]


def witness(matrix):
    test = RowsAndColumns(*matrix.shape).native()
    (found,) = test.witnesses(matrix.reshape(1, -1).copy(), lambda: False)
    return found and np.frombuffer(found, dtype=np.int32).reshape(matrix.shape)


def aut_order(matrix):
    return RowsAndColumns(*matrix.shape).aut_orders(matrix.reshape(1, -1).copy(), Deadline())[0]


def climb(matrix):
    """Follow witnesses to the canonical matrix, checking each."""
    while (cells := witness(matrix)) is not None:
        rows, columns = np.divmod(cells, matrix.shape[1])
        assert (rows == rows[:, :1]).all()
        assert (columns == columns[:1]).all()
        assert sorted(cells.ravel()) == list(range(matrix.size))
        image = matrix.ravel()[cells]
        assert image.tobytes() > matrix.tobytes()
        matrix = image
    return matrix


def incidence_graph(matrix):
    """Equal columns become one vertex, coloured by their number."""
    columns, times = np.unique(matrix, axis=1, return_counts=True)
    v = len(matrix)
    adjacency = {i: (v + np.flatnonzero(row)).tolist() for i, row in enumerate(columns)}
    colours = [set((v + np.flatnonzero(times == t)).tolist()) for t in sorted(set(times))]
    return pynauty.Graph(v + len(times), False, adjacency, [set(range(v)), *colours])


def nauty_order(matrix):
    _, mantissa, exponent, _, _ = pynauty.autgrp(incidence_graph(matrix))
    return round(mantissa * 10**exponent)


@settings(max_examples=150)
@given(matrices(5, 7) | matrices(4, 140))
def test_witnesses_lead_to_the_largest_matrix_by_brute_force(matrix):
    images = [sorted_columns(matrix[list(p)]).tobytes() for p in permutations(range(len(matrix)))]
    assert climb(matrix).tobytes() == max(images)
    assert aut_order(matrix) == images.count(images[0])


@settings(max_examples=100)
@given(matrices(11, 6), st.randoms(use_true_random=False))
def test_group_orders_are_nautys_and_shuffling_changes_nothing(matrix, random):
    shuffled = matrix[random.sample(range(len(matrix)), len(matrix))][:, ::-1]
    assert aut_order(matrix) == nauty_order(matrix)
    assert np.array_equal(climb(matrix), climb(shuffled))


@pytest.mark.parametrize(
    "parameters",
    [
        (9, 3, 2),
        (13, 3, 1),
        (16, 6, 2),
        (21, 5, 1),
        slow((15, 3, 1)),
    ],
)
def test_nauty_finds_the_designs_distinct_and_shuffled_ones_come_back(parameters):
    random, certificates = np.random.default_rng(1), set()
    designs = list(BlockDesigns(*parameters))
    for design in designs:
        shuffled = random.permutation(random.permutation(design.matrix), axis=1).astype(np.uint8)
        assert aut_order(shuffled) == design.aut_order == nauty_order(shuffled)
        assert np.array_equal(climb(shuffled), design.matrix)
        certificates.add(pynauty.certificate(incidence_graph(shuffled)))
    assert len(certificates) == len(designs)


@pytest.mark.parametrize(("rows", "columns", "most"), [(3, 3, 4), slow(3, 4, 12)])
def test_the_group_of_every_subset_of_a_lattice_by_brute_force(rows, columns, most):
    """All engines share this group, so no comparison of theirs would show a fault in it."""
    random = Random(0)
    for size in range(1, most + 1):
        for subset in combinations(grid(rows, columns), size):
            points = random.sample(subset, size)
            assert sorted(map(tuple, PointSet(points).symmetries.tolist())) == Plane(points).group


@pytest.mark.parametrize("n", [3, 4, 9, 128])
def test_a_convex_polygon_has_its_dihedral_group(n):
    for points in parabola(n), points_from(f"convex:{n}"):
        assert len({tuple(move) for move in PointSet(points).symmetries}) == 2 * n


def test_any_acyclic_relation_climbs_to_its_triangular_form():
    group, canonical = TriangularRelabelling(4, 4), {s.cells for s in Dags(4)}
    for cells in np.concatenate(list(Dags(4, labelled=True).batches())):
        assert tuple(cells[group.climb(cells, Deadline())]) in canonical


@pytest.mark.parametrize("seed", range(6))
def test_words_that_start_with_a_diagonal_have_the_forms_and_groups_of_nauty(seed):
    """The group permutes such words in all ways, for which the test has a short cut."""
    rng, letters = np.random.default_rng(seed), 5 + seed % 2
    group, diagonal = OnWords(3, letters, rename=True), np.arange(letters)
    forms, certificates = [], []
    for _ in range(30):
        cells = np.zeros((letters,) * 3, dtype=np.uint8)
        cells[0, diagonal, diagonal] = 1
        for row in range(1, 2 + seed // 2):
            cells[row, diagonal, rng.permutation(letters)] = 1
        cells = cells[np.ix_(*(rng.permutation(letters) for _ in range(3)))].ravel()
        words = np.argwhere(cells.reshape((letters,) * 3)) + letters * np.arange(3)
        joined = {3 * letters + p: list(range(p * letters, (p + 1) * letters)) for p in range(3)}
        joined |= {3 * letters + 3 + i: word.tolist() for i, word in enumerate(words)}
        kinds = [set(range(3 * letters)), set(range(3 * letters, 3 * letters + 3))]
        graph = pynauty.Graph(3 * letters + len(joined), False, joined, kinds)
        assert group.aut_orders(cells[None], Deadline()) == [pynauty.autgrp(graph)[1]]
        forms.append(cells[group.climb(cells, Deadline())].tobytes())
        certificates.append(pynauty.certificate(graph))
    assert (
        len(set(forms)) == len(set(certificates)) == len({*zip(forms, certificates, strict=True)})
    )
