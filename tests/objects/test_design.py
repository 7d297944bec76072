"""One design or matrix of the user's."""

import json
import math
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from optional import pynauty

from satenum import BlockDesigns, Design, InputError, Relation
from satenum.groups.graphs.incidence import incidence_graph
from satenum.support.deadline import Deadline

FANO = ["abd", "bce", "cdf", "deg", "efa", "fgb", "gac"]


def shuffled(matrix, seed):
    rng = np.random.default_rng(seed)
    return rng.permutation(rng.permutation(matrix), axis=1)


def nauty_graph(matrix):
    v, b = matrix.shape
    ones = {i: (v + np.flatnonzero(row)).tolist() for i, row in enumerate(matrix)}
    return pynauty.Graph(v + b, False, ones, [set(range(v)), set(range(v, v + b))])


@given(st.integers(0, 10**6), st.integers(1, 7), st.integers(1, 7))
def test_against_nauty(seed, v, b):
    rng = np.random.default_rng(seed)
    base = rng.random((v, b)) < rng.random()
    matrices = [shuffled(base if i < 2 else rng.permuted(base, axis=0), seed + i) for i in range(5)]
    for one, other in combinations(matrices, 2):
        same = pynauty.certificate(nauty_graph(one)) == pynauty.certificate(nauty_graph(other))
        assert (Design(one).canonical().matrix == Design(other).canonical().matrix).all() == same
        result = Design(one).isomorphism(Design(other))
        assert result.isomorphic == same
        assert not same or Design(one, result.mapping.values()) == Design(other)
    design = Design(base)
    moves = {tuple(move[:v]) for move in pynauty.autgrp(nauty_graph(base))[0]}
    assert (
        design.aut_order
        == group_order(moves, v)
        == group_order([[*g.values()] for g in design.generators], v)
    )
    matrix, rows, columns = design.canonical()
    assert (matrix == base[np.ix_(rows, columns)]).all()
    assert Design(matrix).is_canonical
    assert design.is_canonical == (matrix == base).all()


def group_order(generators, degree):
    elements = [tuple(range(degree))]
    seen = set(elements)
    for element in elements:
        new = {tuple(move[i] for i in element) for move in generators} - seen
        seen |= new
        elements += new
    return len(elements)


@pytest.mark.parametrize("parameters", [(31, 6, 1), (15, 3, 1), (9, 3, 2), (16, 6, 2)])
def test_shuffled_designs_come_back(parameters):
    for seed, found in zip(range(10), BlockDesigns(*parameters), strict=False):
        design = Design(shuffled(found.matrix, seed))
        assert (design.canonical().matrix == found.matrix).all()
        assert design.aut_order == found.aut_order
        assert (design.parameters.v, design.parameters.k, design.parameters.lam) == parameters


def test_labels_dual_and_complement():
    fano = Design.from_blocks(map(list, FANO))
    assert (fano.parameters, fano.aut_order, fano.blocks[4]) == (
        (7, 7, 3, 3, 1),
        168,
        ("a", "e", "f"),
    )
    assert fano.complement().parameters == (7, 7, 4, 4, 2)
    assert fano.isomorphism(fano.dual())
    assert "sizes of their blocks" in fano.isomorphism(fano.complement()).reason
    assert Design(BlockDesigns(12, 6, 2, t=3).find().matrix).strength == 3
    assert (fano.strength, Design.from_blocks(combinations(range(6), 4)).strength) == (2, 4)


def test_inspect_does_not_wait_for_a_hard_canonical_form(monkeypatch, ticking_clock):
    monkeypatch.setattr("satenum.objects.isomorphism.CANONICAL_SECONDS", 0.002)
    blocks = BlockDesigns(37, 4, 1, automorphisms=[[*range(1, 37), 0]]).find().blocks
    with pytest.warns(UserWarning, match="canonical form is left out"):
        facts = Design.from_blocks(blocks).inspect()
    assert (facts["lam"], facts["aut_order"] % 37, facts["is_canonical"]) == (1, 0, None)


def test_what_breaks_balance():
    short = Design.from_blocks(map(list, [*FANO[:6], "ga"]))
    assert short.imbalance == "block 6 (a g) has 2 points, where others have 3"
    wrong = Design.from_blocks(map(list, [*FANO[:6], "gab"]))
    assert wrong.imbalance == "points a and b are together in 2 blocks, where other pairs are in 1"
    assert wrong.parameters is wrong.strength is None


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Design([[0, 2]]), r"entry \(0, 1\) is 2"),
        (lambda: Design([[0, 1], [1]]), "differ in length"),
        (lambda: Design([[1]], labels="ab"), "1 distinct"),
        (lambda: Design.from_blocks([[1, 1, 2]]), "block 0 repeats a point"),
        (lambda: Design.from_blocks([1, 2]), "list of lists"),
        (lambda: Design.from_blocks([[[1]]]), "hashable"),
        (lambda: Design.from_blocks([range(10**9)]), "up to 4,096"),
        (lambda: Design(np.eye(300)).canonical(), "past the limit"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@given(st.integers(0, 10**6))
def test_relations_against_networkx(seed):
    rng = np.random.default_rng(seed)
    graphs = [nx.DiGraph(rng.permutation(16).reshape(4, 4) < 3) for _ in range(10)]
    for one, other in permutations(graphs, 2):
        result = Relation(one).isomorphism(Relation(other))
        assert result.isomorphic == nx.is_isomorphic(one, other)
        assert not result or set(nx.relabel_nodes(one, result.mapping).edges) == set(other.edges)


def test_the_commands(command, tmp_path):
    blocks, matrix = tmp_path / "blocks.txt", tmp_path / "matrix.txt"
    blocks.write_text("\n".join(map(" ".join, FANO)))
    np.savetxt(matrix, BlockDesigns(7, 3, 1).find().matrix)
    status, out, _ = command("iso design --json", blocks, matrix)
    assert (status, sorted(json.loads(out)["mapping"])) == (0, list("abcdefg"))
    facts = json.loads(command("inspect design --json", matrix)[1])
    assert (facts["aut_order"], facts["lam"], facts["is_canonical"]) == (168, 1, True)
    assert "aut order          168" in command("inspect design", blocks)[1]
    assert json.loads(command("inspect relation --json", matrix)[1])["arcs"] == 21
    assert command("iso relation", matrix, matrix)[0] == 0


def test_blocks_are_told_apart_where_all_points_are_alike():
    """Two cyclic triple systems on 19 points, with groups of order 19 and 57."""
    found = []
    for bases in [(0, 1, 4), (0, 2, 9), (0, 5, 11)], [(0, 1, 4), (0, 2, 12), (0, 5, 13)]:
        matrix = np.zeros((19, 57), dtype=np.uint8)
        for column, (base, shift) in enumerate(product(bases, range(19))):
            matrix[(np.array(base) + shift) % 19, column] = 1
        one, other = (incidence_graph(shuffled(matrix, seed) > 0) for seed in (0, 1))
        assert one.certificate(Deadline()) == other.certificate(Deadline())
        found.append((math.prod(one.group(Deadline()).factors), len(set(one.colours[19:]))))
    assert sorted(found) == [(19, 3), (57, 1)]
