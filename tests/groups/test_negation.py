"""Groups that negate cells, against brute force and published counts."""

from itertools import combinations, permutations, product
from random import Random

import networkx as nx
import numpy as np
import pytest
from tiers import slow
from user_families import family_of

from satenum import Generators, InputError, RowsAndColumns


def switch(a, b):
    return a, b, (a == 0) != (b == 0)


def complement(a, b):
    return a, b, a != b


@pytest.mark.parametrize(("n", "count"), [(3, 2), (4, 3), (5, 7), (6, 16), (7, 54)])  # A002854
def test_switching_classes(n, count):
    assert family_of(lambda model: model.graph(n, also=[switch])).count() == count


@pytest.mark.parametrize(("n", "count"), [(4, 1), (5, 2), slow(8, 10)])  # A000171
def test_self_complementary_graphs(n, count):
    """A complementing permutation has cycles whose lengths are multiples of 4."""
    family, forms = family_of(lambda model: model.graph(n, also=[complement])), []
    for move in [[1, 2, 3, 0, 4][:n]] if n < 8 else [[1, 2, 3, 0, 5, 6, 7, 4], [*range(1, 8), 0]]:
        opposite = Generators([lambda a, b, move=move: (move[a], move[b], a != b)])
        for found in family.with_automorphisms(opposite):
            graph = nx.from_numpy_array(found.matrix)
            assert nx.is_isomorphic(graph, nx.complement(graph))
            forms += [] if any(nx.is_isomorphic(graph, other) for other in forms) else [graph]
    assert len(forms) == count


def test_vertices_can_be_prescribed_too():
    family = family_of(lambda model: model.graph(5, also=[complement]))
    assert family.with_automorphisms("(0 1 2 3 4)").count() == 2
    assert family.with_automorphism_of_order(5).count() == 2


@pytest.mark.parametrize("seed", range(10))
def test_random_signed_groups_agree_with_brute_force(seed):
    random, n = Random(seed), 6
    moves = [[~i if random.random() < 0.3 else i for i in random.sample(range(n), n)] for _ in "ab"]
    moves = [[~0, *range(1, n)], *moves][seed % 3 :]

    def orbit(vector):
        found = [vector]
        for v in found:
            images = (tuple(v[i] if i >= 0 else 1 - v[~i] for i in move) for move in moves)
            found += {image for image in images if image not in found}
        return found

    largest = {max(orbit(vector)) for vector in product((0, 1), repeat=n)}
    family = family_of(lambda model: model.array(n, symmetry=Generators(moves)))
    for engine in "dfs", "sat", "cpsat":
        assert sorted(tuple(s.matrix.tolist()) for s in family.solutions(engine)) == sorted(largest)
    assert family.stats().labelled == 2**n


def test_order_types_need_a_cell_for_each_triple_only(stopped_clock):
    """Uniform acyclic chirotopes of rank 3, up to relabelling and reflection (OEIS A006247)."""
    triples = list(combinations(range(n := 6), 3))

    def signed(*points):
        is_odd = sum(a > b for a, b in combinations(points, 2)) % 2
        cell = triples.index(tuple(sorted(points)))
        return ~cell if is_odd else cell

    def encode(model):
        relabellings = [1, 0, *range(2, n)], [*range(1, n), 0]
        moves = [[signed(*(move[p] for p in t)) for t in triples] for move in relabellings]
        reflection = [~cell for cell in range(len(triples))]
        x = model.array(len(triples), symmetry=Generators([*moves, reflection]))

        def left(*points):
            return x[cell] if (cell := signed(*points)) >= 0 else ~x[~cell]

        for p, q, r, t in permutations(range(n), 4):
            model.require((left(t, q, r) & left(p, t, r) & left(p, q, t)).implies(left(p, q, r)))
        for p, q, r, s, t in permutations(range(n), 5):
            ahead = left(t, s, p) & left(t, s, q) & left(t, s, r) & left(t, p, q) & left(t, q, r)
            model.require(ahead.implies(left(t, p, r)))

    assert family_of(encode).count() == 16


def test_it_is_written_as_a_graph(tmp_path):
    family = family_of(lambda model: model.graph(5, also=[complement]))
    assert family.write(tmp_path / "graphs.g6", "graph6") == 18  # OEIS A007869
    written = map(nx.to_numpy_array, nx.read_graph6(tmp_path / "graphs.g6"))
    assert all(map(np.array_equal, written, (found.matrix for found in family)))
    for name in "text", "jsonl", "csv", "dot", "gap", "npy":
        assert family.write(tmp_path / name, name) == 18


@pytest.mark.parametrize(
    ("encode", "message"),
    [
        (lambda m: m.subsets(2, symmetry=Generators([[~0, 1]])), "can be negated"),
        (lambda m: m.integers(2, values=3, symmetry=Generators([[~0, 1]])), "can be negated"),
        (lambda m: m.array(2, 2, one_hot=True, also=[lambda a, b: (a, b, 1)]), "can be negated"),
        (lambda m: m.matrix(2, 2, symmetry=RowsAndColumns, also=[switch]), "no further"),
        (lambda m: m.array(2, symmetry=Generators([[~0, 0]])), "no permutation"),
        (lambda m: m.array(2, symmetry=Generators([lambda i: (i, 2)])), "no cell"),
        (lambda m: m.graph(3, also=[lambda a, b: (a, b, True)]), "does not preserve"),
    ],
)
def test_what_is_refused(encode, message):
    with pytest.raises(InputError, match=message):
        family_of(encode).count()
