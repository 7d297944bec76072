"""Canonical augmentation, held against brute force, nauty and the search that lists in order."""

import random
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass
from itertools import combinations, permutations, product

import numpy as np
import pytest
from plans import plan_of, results_of
from random_models import random_model, state
from small_groups import CASES, table
from stops import resumed
from tiers import slow
from user_families import family_of

from satenum import (
    Axes,
    Family,
    Graphs,
    IncidenceSystems,
    Incomplete,
    InputError,
    Relabelling,
    RowsAndColumns,
)
from satenum.checks.spots.short_cuts import times_augmented
from satenum.engines.augmentation.strategy import CanonicalAugmentation, augmentations
from satenum.families.definition import problem_of
from satenum.support.deadline import Deadline

needs_nauty = pytest.mark.skipif(not shutil.which("nauty-geng"), reason="nauty is not installed")


def grows(family, goal="count", **options):
    return isinstance(
        plan_of(family, goal, engine="dfs", **options).strategies[0], CanonicalAugmentation
    )


def all_strategies(family):
    """Each kind of augmentation that can take the family, whether or not it would be chosen."""
    problem = problem_of(family)
    return [CanonicalAugmentation(problem, each) for each in augmentations(problem, Deadline())]


def rows(family, engine="dfs", **options):
    return [bytes(row) for batch in family.batches(engine, **options) for row in batch]


def assert_each_strategy_gives(family, forms, least_strategies=1):
    """`forms` are the canonical vectors. Each strategy must have each of their classes once."""
    strategies, selection = all_strategies(family), problem_of(family).selection
    assert len(strategies) >= least_strategies
    for strategy in strategies:
        found = (selection.canonical(batch, Deadline()) for batch in results_of(strategy, "list"))
        assert sorted(bytes(row) for batch in found for row in batch) == sorted(forms), (
            strategy.stage
        )
        assert sum(results_of(strategy, "count")) == len(forms)
        for form in forms[:: len(forms) // 3 + 1]:
            assert times_augmented(strategy, np.frombuffer(form, np.uint8), Deadline()) == 1
    return strategies


@pytest.mark.parametrize("portable", ["0", "1"])
@pytest.mark.parametrize("n", range(2, 10))
def test_plain_graphs_are_as_many_as_burnside_says(n, portable, monkeypatch):
    monkeypatch.setenv("SATENUM_PORTABLE", portable)
    for family in Graphs(n), Graphs(n, connected=True):
        assert grows(family)
        assert family.count("dfs") == family.count("formula")


def tournaments(n):
    def encode(model):
        beats = model.matrix(n, n, symmetry=Relabelling)
        model.require(~beats.diagonal())
        model.require(beats[a, b] ^ beats[b, a] for a, b in combinations(range(n), 2))

    return encode


def orthogonal_arrays(runs, columns, values=2):
    def encode(model):
        x = model.array(runs, columns, values, symmetry=Axes("rcs", values_per="c"), one_hot=True)
        for a, b in combinations(range(columns), 2):
            for s, t in product(range(values), repeat=2):
                model.exactly(runs // values**2, model.both(x[:, a, s], x[:, b, t]))

    return encode


def without_a_small_cut(model, edge):
    with model.there_is_no():
        side = model.variables(len(edge))
        model.require((side.sum() == 2) & ((edge & (side[:, None] ^ side)).sum() < 3))


FAMILIES = {
    "triangle-free": Graphs(8, max_clique=2),
    "dense and rigid": Graphs(8, max_independent=2, rigid=True),
    "planar": Graphs(7, planar=True, connected=True),
    "bipartite": Graphs(9, bipartite=True, max_degree=3),
    "claw-free": Graphs(7, forbid_induced=["CF"]),
    "paths and cycles": Graphs(16, max_degree=2),
    "few edges, many vertices": Graphs(18, max_edges=5),
    "high degrees": Graphs(11, min_degree=9),
    "girth": Graphs(9, girth=6),
    "degrees in a range": Graphs(8, min_degree=3, max_degree=4),
    "Ramsey": Graphs(8, max_clique=2, max_independent=3),
    "chromatic": Graphs(7, min_chromatic=4),
    **{f"{k}-connected": Graphs(7, connectivity=k) for k in (2, 3, 5)},
    "there is no": Graphs(6).where(without_a_small_cut),
    "cubic": Graphs(10, min_degree=3, max_degree=3),
    "connected and quartic": Graphs(10, min_degree=4, max_degree=4, connected=True),
    "cycles": Graphs(18, min_degree=2, max_degree=2),
    "trees": Graphs(10, connected=True, max_edges=9),
    "rigid trees": Graphs(10, connected=True, girth=11, rigid=True),
    "forests": Graphs(9, girth=10),
    "forests of low degree": Graphs(10, girth=11, max_degree=3, min_degree=1, max_edges=8),
    "one cycle": Graphs(9, connected=True, max_edges=9),
    "tournaments": family_of(tournaments(7)),
    "relations": family_of(lambda model: model.matrix(4, 4, symmetry=Relabelling)),
    "matrices": family_of(lambda model: model.matrix(4, 5, symmetry=Axes("rc"))),
    "unordered columns": family_of(lambda model: model.matrix(5, 4, symmetry=RowsAndColumns)),
    "incidence": IncidenceSystems(5, 6, col_sum=2),
    "three axes": family_of(lambda model: model.array(2, 2, 3, symmetry=Axes("abc"))),
    "triples": family_of(lambda model: model.at_most(6, model.subsets(6, 3).values())),
    "orthogonal arrays": family_of(orthogonal_arrays(12, 5)),
    "orthogonal arrays on three values": family_of(orthogonal_arrays(9, 4, 3)),
}


@pytest.mark.parametrize(
    ("name", "portable"),
    [slow(name, portable, when=portable == "1") for name in FAMILIES for portable in "01"],
)
def test_every_manner_of_growth_has_the_listed_classes(name, portable, monkeypatch):
    monkeypatch.setenv("SATENUM_PORTABLE", portable)
    family = FAMILIES[name]
    assert_each_strategy_gives(family, rows(family))
    assert family.stats().aut_orders == Counter(each.aut_order for each in family)


@pytest.mark.parametrize(
    ("name", "style"),
    [
        slow(name, style, when=style != ("sums", "gates", "free")[number % 3])
        for number, name in enumerate(CASES)
        for style in ("sums", "gates", "free")
    ],
)
def test_random_models_agree_with_brute_force(name, style):
    if not problem_of(family_of(CASES[name].declare)).layout.symmetry._on_points:
        assert not grows(family_of(CASES[name].declare))
        return
    conditions, objects = random_model(name, np.random.default_rng([*map(ord, style + name)]))

    def encode(model):
        CASES[name].declare(model)
        for condition in conditions:
            state(model, style, *condition)

    left, forms = set(map(bytes, objects)), []
    while left:
        forms.append(cells := max(left))
        left -= set(map(bytes, np.frombuffer(cells, dtype=np.uint8)[table(name)]))
    assert_each_strategy_gives(family_of(encode, invariant=True), forms, least_strategies=0)
    assert family_of(encode, labelled=True).count("dfs") == len(objects)


def test_values_stay_with_their_columns_in_the_first_step():
    """Each column partitions the fixed rows, and two pairs of partitions can share all parts."""

    def encode(model):
        group = Axes("rcs", values_per="c", fixed={"r": range(4)})
        model.array(6, 2, 4, symmetry=group, one_hot=True)

    family = family_of(encode, invariant=True)
    assert_each_strategy_gives(family, rows(family))


@dataclass(frozen=True)
class RandomBounds(Family):
    """Bounds on the arcs and non-arcs of a pattern, at each of its copies."""

    seed: int

    def encode(self, model):
        rng = random.Random(self.seed)
        if self.seed % 3:
            arc = model.graph(n := rng.randint(3, 6))
        else:
            arc = model.matrix(n := rng.randint(3, 4), n, symmetry=Relabelling)
        for _ in range(rng.randint(1, 2)):
            size, sign = rng.randint(2, min(n, 4)), rng.choice([1, -1])
            pairs = rng.choices(list(permutations(range(size), 2)), k=rng.randint(2, 6))
            signs = [sign * rng.choice([1, 1, 1, 1, -1]) for _ in pairs]
            most, as_clause = rng.randint(1, len(pairs) - 1), rng.random() < 0.5
            for at in permutations(range(n), size):
                literals = [s * arc[at[a], at[b]] for s, (a, b) in zip(signs, pairs, strict=True)]
                model.clause(literals) if as_clause else model.at_most(most, literals)


@pytest.mark.parametrize("seed", [slow(seed, when=seed >= 24) for seed in range(150)])
def test_random_relations_grow_as_they_are_listed(seed):
    assert_each_strategy_gives(RandomBounds(seed), rows(RandomBounds(seed)), least_strategies=0)
    labelled = RandomBounds(seed, labelled=True)
    assert labelled.count("dfs") == sum(map(len, labelled.batches("dfs")))


TREES_ON_20, FORESTS_ON_20 = 823_065, 1_977_878  # OEIS A000055 and A005195


def stated(constraint):
    return family_of(lambda model: constraint(model, model.graph(20)))


@pytest.mark.parametrize(
    ("family", "count"),
    [
        (Graphs(20, connected=True, max_edges=19), TREES_ON_20),
        (Graphs(20, connectivity=1, girth=21), TREES_ON_20),
        (Graphs(20, girth=21, min_edges=19, planar=True, bipartite=True), TREES_ON_20),
        (Graphs(20, girth=25), FORESTS_ON_20),
        (stated(lambda model, edge: model.forest()), FORESTS_ON_20),
        (stated(lambda model, edge: model.connected(tree=True)), TREES_ON_20),
        (stated(lambda m, edge: (m.connected(), m.require(edge.sum() == 38))), TREES_ON_20),
    ],
)
def test_forests_are_recognised_however_they_are_stated(family, count):
    assert plan_of(family, "count").strategies[0].stage == "forests"
    assert family.count() == count


@pytest.mark.parametrize("engine", ["dfs", "sat"])
def test_a_bound_on_the_edges_of_a_connected_graph_loses_nothing(engine):
    counts = [len(rows(Graphs(9, connected=True, max_edges=m), engine)) for m in (7, 8, 9, 10)]
    assert counts == [0, 47, 47 + 240, 47 + 240 + 797]  # OEIS A054924


def test_labelled_objects_are_counted_by_their_classes():
    assert Graphs(12, connected=True, max_edges=11, labelled=True).count("dfs") == 12**10
    assert family_of(tournaments(8), labelled=True).count("dfs") == 2**28


def nauty(line, given=None):
    done = subprocess.run(f"nauty-{line}".split(), input=given, capture_output=True, check=True)
    return done.stdout


def labelled_by_nauty(lines, directed):
    return sorted(nauty("labelg -q" + ("z" if directed else "g"), lines).split())


@needs_nauty
@pytest.mark.parametrize(
    ("family", "program"),
    [
        (Graphs(8), "geng 8"),
        (Graphs(10, max_clique=2), "geng -t 10"),
        (Graphs(8, connectivity=2), "geng -C 8"),
        (Graphs(10, bipartite=True), "geng -b 10"),
        (Graphs(12, connected=True, min_degree=4, max_degree=4), "genquarticg -c 12"),
        (Graphs(15, connected=True, max_edges=14), "gentreeg 15"),
        (family_of(tournaments(8)), "gentourng -z 8"),
        slow(Graphs(10), "geng 10"),
        slow(Graphs(12, max_clique=2), "geng -t 12"),
        slow(Graphs(14, connected=True, min_degree=4, max_degree=4), "genquarticg -c 14"),
        slow(Graphs(20, connected=True, max_edges=19), "gentreeg 20"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_list_in_any_labelling_is_that_of_nauty(family, program, tmp_path, monkeypatch, request):
    is_directed = "tourn" in program
    form, path = "digraph6" if is_directed else "graph6", tmp_path / "list"
    expected = labelled_by_nauty(nauty(program), is_directed)
    assert grows(family, "list", canonical=False)

    def written(**options):
        family.write(path, form, canonical=False, **options)
        return path.read_bytes()

    assert labelled_by_nauty(whole := written(jobs=1), is_directed) == expected
    assert written(jobs=2) == whole
    parts = [written(part=(number, 3)) for number in range(3)]
    assert all(parts)
    assert sorted(b"".join(parts).split()) == sorted(whole.split())
    monkeypatch.setenv("SATENUM_PORTABLE", "1")
    assert written(part=(1, 3)) == parts[1]
    request.getfixturevalue("ticking_clock")
    again, stops = resumed(written, checkpoint=tmp_path / "checkpoint")
    assert again == whole
    assert any(stops)


@pytest.mark.parametrize("format", ["text", "jsonl", "csv", "sparse6", "npy"])
def test_other_formats_hold_the_same_classes(format, tmp_path, command):
    path = tmp_path / f"graphs.{format}"
    assert command(f"list graphs --n 5 --no-canonical --format {format} -o", path)[0] == 0
    assert len(command("dedupe graph", path)[1].splitlines()) >= 34
    Graphs(5).write(ordered := tmp_path / "ordered", format)
    assert path.read_bytes() != ordered.read_bytes()


def test_solutions_say_that_they_may_not_be_canonical():
    found = list(Graphs(5).solutions(canonical=False))
    assert not any(graph.canonical for graph in found)
    assert Counter(g.aut_order for g in found) == Counter(g.aut_order for g in Graphs(5))
    assert [g.cells for g in Graphs(5).solutions(start=30, canonical=False)] == [
        graph.cells for graph in found[30:]
    ]
    with pytest.raises(InputError, match="canonical"):
        Graphs(5).solutions(canonical="no")


def test_a_checkpoint_of_one_kind_of_list_is_refused_by_the_other(tmp_path):
    options = {"path": tmp_path / "list", "checkpoint": tmp_path / "checkpoint"}
    Graphs(5).write(**options)
    with pytest.raises(InputError, match="another run"):
        Graphs(5).write(**options, canonical=False)


class FirstVertexLeads(Family):
    """Its own symmetry breaking loses no maxicode, but does depend on the labelling."""

    invariant = True

    def encode(self, model):
        edge = model.graph(6)
        for a, b in combinations(range(1, 6), 2):
            model.clause([edge[0, a], -edge[0, b]])


def test_a_model_that_breaks_symmetry_itself_does_not_grow():
    assert not grows(FirstVertexLeads())
    assert FirstVertexLeads().count() == len(rows(FirstVertexLeads(), canonical=False)) == 156


def test_it_takes_workers_and_resumes(tmp_path, ticking_clock):
    family, path = Graphs(10), tmp_path / "checkpoint"
    with pytest.raises(Incomplete) as stopped:
        family.count("dfs", checkpoint=path, time_limit=0.05)
    assert stopped.value.partial > 0
    assert family.count("dfs", checkpoint=path, jobs=2) == family.count("formula")
