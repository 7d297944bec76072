"""A batch is written just as its objects would be, one at a time."""

import json
from dataclasses import dataclass
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest

import satenum
from satenum import Axes, Family, Semilattice
from satenum.families.definition import problem_of
from satenum.formats.jsonl import plain_json
from satenum.objects.hasse_diagrams import HasseDiagrams
from satenum.objects.solution import Matrix, written_fields
from satenum.support.deadline import Deadline

GRID = [(x, y) for x in range(3) for y in range(3)]


@dataclass(frozen=True)
class Cells(Family):
    kind: str
    shape: tuple[int, ...]

    def encode(self, model):
        getattr(model, self.kind)(*self.shape)


class Signs(Matrix):
    @property
    def matrix(self):
        return 2 * super().matrix - 1


class SignMatrices(Family):
    solution_type = Signs

    def encode(self, model):
        model.matrix(2, 2, symmetry=Axes("ab"))


class PointedOrders(Family):
    def encode(self, model):
        s = model.elements(3)
        x, y = s.variables(2)
        below, top = model.relation(s, s), model.operation(to=s)
        model.operation(s, to=s)
        model.require(below(x, top()) & (below(x, y) & below(y, x)).implies(x == y))


FAMILIES = [
    *(satenum.Posets(n) for n in (0, 1, 5)),
    satenum.Relations(9, labelled=True),
    satenum.BlockDesigns(7, 3, 2),
    satenum.BlockDesigns(7, 3, 2, automorphisms=["(0 1 2)(3 4 5)"]),
    satenum.IncidenceSystems(3, 4),
    satenum.Triangulations(GRID),
    satenum.Triangulations([(x, x * x) for x in range(42)]),
    satenum.CrossingFreeGraphs(GRID[:4]),
    satenum.SpanningTrees([("a b", "é"), ("é", 3), (3, "a b"), (3, "é"), ('"', 3)]),
    satenum.SpanningTrees(list(combinations(range(7), 2))),
    satenum.Semilattices(5),
    satenum.Lattices(6),
    satenum.Semigroups(3),
    Cells("array", (3,)),
    Cells("array", (2, 1, 2, 2)),
    Cells("subsets", (3,)),
    Cells("words", (2, 3)),
    SignMatrices(),
    PointedOrders(),
]


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: repr(family)[:40])
def test_text_and_json_are_those_of_each_solution(family, tmp_path):
    solutions, path = list(islice(family, 60)), tmp_path / "list"
    assert family.write(path, "text", limit=60) == len(solutions) > 0
    assert path.read_text("utf-8").splitlines() == list(map(str, solutions))
    family.write(path, "jsonl", limit=60)
    records = (
        {name: getattr(each, name) for name in (*written_fields(each), "aut_order")}
        for each in solutions
    )
    expected = [json.dumps(record, default=plain_json) for record in records]
    assert path.read_text("utf-8").splitlines() == expected


def test_gap_sorts_blocks_of_any_size(tmp_path):
    family = satenum.IncidenceSystems(3, 3)
    family.write(tmp_path / "list", "gap")
    found = [line.split(":= ")[-1][:-2] for line in (tmp_path / "list").read_text().splitlines()]
    blocks = ([[point + 1 for point in block] for block in each.blocks] for each in family)
    assert found[1:-1] == [str(sorted(each)) for each in blocks]


def test_the_groups_of_trees_in_a_large_group_are_those_of_networkx():
    for tree in satenum.SpanningTrees(nx.complete_graph(7), labelled=False):
        graph = tree.to_networkx()
        assert tree.aut_order == sum(1 for _ in nx.vf2pp_all_isomorphisms(graph, graph))


@pytest.mark.parametrize("n", [1, 2, 5, 9])
def test_the_facts_of_a_batch_of_semilattices_are_those_of_each(n):
    family = satenum.Semilattices(n)
    batch = np.concatenate(list(family.batches()))[:: 7 if n > 5 else 1]
    found = HasseDiagrams(batch, n)
    facts = found.are_trees(), found.are_planar(Deadline()), found.profiles(), found.tree_codes()
    each = (Semilattice(solution.table) for solution in problem_of(family).read(batch))
    expected = [(s.is_tree, s.is_planar, repr(s.invariants[2]), s.tree_code) for s in each]
    assert list(zip(*facts, strict=True)) == expected
