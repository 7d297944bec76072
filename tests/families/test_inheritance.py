"""A search, formula or reason belongs to the `encode` that it was written for."""

from dataclasses import dataclass

import networkx as nx
import pytest
from definitions import grid

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    Family,
    Graphs,
    InputError,
    Posets,
    SpanningTrees,
    Triangulations,
)


def with_few_cells(parent, most):
    def encode(self, model):
        parent.encode(self, model)
        model.at_most(most, model.cells)

    return type("Sparse", (parent,), {"encode": encode})


@pytest.mark.parametrize(
    ("parent", "parameters", "most"),
    [
        (Graphs, {"n": 5}, 0),
        (Graphs, {"n": 4, "labelled": True}, 2),
        (Posets, {"n": 4}, 2),
        (Posets, {"n": 4, "labelled": True}, 2),
        (Posets, {"n": 3, "height": 3}, 9),
        (SpanningTrees, {"graph": nx.complete_graph(4)}, 2),
        (Triangulations, {"points": grid(2, 3)}, 3),
        (CrossingFreeGraphs, {"points": grid(2, 2)}, 2),
        (BlockDesigns, {"v": 7, "k": 3, "lam": 1}, 20),
    ],
)
def test_a_subclass_with_more_constraints_is_counted_by_them(parent, parameters, most):
    wanted = [s.cells for s in parent(**parameters) if sum(s.cells) <= most]
    family = with_few_cells(parent, most)(**parameters)
    assert family.count() == family.count("sat") == len(wanted)
    assert sorted(s.cells for s in family) == sorted(wanted)
    assert family.compare().agree
    with pytest.raises(InputError, match="formula"):
        family.count("formula")
    if wanted:
        assert {s.cells for s in family.sample(9, seed=1)} <= set(wanted)
        assert family.unrank(len(wanted) - 1).cells in wanted
    else:
        with pytest.raises(InputError, match="no such object"):
            family.sample()
        assert family.maximize(lambda *cell: 1) is None


def test_it_keeps_what_describes_the_objects_and_loses_the_level_file(tmp_path):
    family = with_few_cells(Posets, 2)(3)
    assert family.stats().connected == 2
    assert with_few_cells(CrossingFreeGraphs, 1)(grid(2, 2)).maximize("length").value > 1.4
    with pytest.raises(InputError, match="level files"):
        family.write(tmp_path / "level", "codes")


def test_a_subclass_that_leaves_encode_alone_keeps_everything(tmp_path):
    class Renamed(Posets):
        pass

    class Named(Graphs):
        def describe(self):
            return "graphs"

    assert Named(30).count() == Graphs(30).count("formula")
    assert Renamed(3, height=7).reason
    assert Renamed(4).write(tmp_path / "level", "codes") == 16


@dataclass(frozen=True)
class Halves(Family):
    """Subsets with half of the elements."""

    n: int

    def encode(self, model):
        x = model.array(self.n)
        if self.reason:
            model.clause([])
        model.exactly(self.n // 2, x)

    @property
    def reason(self):
        return "n is odd" if self.n % 2 else None

    def search(self):
        yield [1, 0] * (self.n // 2)

    def count_classes(self):
        return 999


def test_a_users_own_methods_follow_the_same_rule():
    class Subsets(Halves):
        def encode(self, model):
            model.array(self.n)

    class WithTheFirst(Halves):
        def encode(self, model):
            super().encode(model)
            model.clause(model.cells[:1])

    class Counted:
        def count_classes(self):
            return 2**self.n

    class Both(Counted, Halves):
        def encode(self, model):
            model.array(self.n)

    assert (Subsets(3).reason, Subsets(3).count(), Subsets(4).compare().agree) == (None, 8, True)
    assert (WithTheFirst(4).count(), WithTheFirst(3).count()) == (3, 0)
    assert (Both(50).count(), Halves(4).count()) == (2**50, 999)


def test_a_subclass_of_a_built_in_family_is_checked_against_its_group():
    class Lopsided(Graphs):
        def encode(self, model):
            super().encode(model)
            model.clause([-model.cells[1]])

    with pytest.raises(InputError, match="would be lost"):
        Lopsided(4).count()
