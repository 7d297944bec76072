"""Every kind of constraint goes through every method of `Constraint`, against brute force.

A new kind needs an entry in EXAMPLES: a model that states it, and its meaning in plain Python.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
import random
from collections.abc import Callable
from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import satenum
from satenum import Family, forall
from satenum.engines.invariance.structure import ModelImages
from satenum.groups.graphs import patterns
from satenum.model.constraints.base import Constraint, Enforcement
from satenum.model.constraints.checks import Check
from satenum.model.constraints.circuit import NO, Assignment
from satenum.model.constraints.clauses import Clauses, blocking
from satenum.model.constraints.colouring import Colourable, Uncolourable
from satenum.model.constraints.connected_subgraph import ConnectedSubgraph
from satenum.model.constraints.connectivity import Connectivity, WithoutSeparator
from satenum.model.constraints.distinct import Distinct
from satenum.model.constraints.large_cliques import WithoutClique
from satenum.model.constraints.planarity import Planar
from satenum.model.constraints.subgraphs import WithoutSubgraph
from satenum.model.constraints.sums import Sum
from satenum.model.constraints.there_is_no import WithoutWitness
from satenum.model.laws.laws import Laws
from satenum.model.model import builder_of
from satenum.support.arrays import ints
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

HOST = sorted([*product(range(3), range(3, 6)), (0, 1)])  # K3,3 and one more edge
PAIRS = list(combinations(range(6), 2))


def graph(vector):
    found = nx.empty_graph(6)
    found.add_edges_from(edge for edge, present in zip(HOST, vector, strict=True) if present)
    return found


def on_edges(state):
    return lambda model: state(model, model.edges(6, HOST))


def rule(kind, *parameter):
    return on_edges(lambda model, x: builder_of(model).require(kind(x.dimacs, *parameter)))


def x_by_edge(x):
    return {edge: x[edge] for edge in nx.line_graph(nx.Graph(HOST))}


def no_four_independent(model, x):
    with model.there_is_no():
        chosen = model.variables(6)
        model.at_least(4, chosen)
        model.clauses([[-chosen[a], -chosen[b], -x[a, b]] for a, b in HOST])


def no_full_vertex(model, x):
    model.check(lambda value: value(x).sum(axis=1).max() < 3, monotone=True)


def commutative_and_marked(model):
    points = model.elements(2)
    times, marked = model.operation(points, points, to=points), model.relation(points)
    a, b = points.variables(2)
    model.require(times(a, b) == times(b, a))
    model.require(forall(a, marked(a) | (times(a, a) == a)))


def is_commutative_and_marked(vector):
    entries, marked = (np.array(vector)[cells] for cells in built("laws")[1].signature.cells)
    times = entries.argmax(axis=-1)
    is_table = (entries.sum(axis=-1) == 1).all()
    return is_table and times[0, 1] == times[1, 0] and all(marked | (times.diagonal() == [0, 1]))


@dataclasses.dataclass
class Example:
    kind: type
    encode: Callable
    holds: Callable


EXAMPLES = {
    "clauses": Example(
        Clauses,
        on_edges(lambda m, x: m.clauses([[x[0, 1], -x[0, 3]], [x[0, 1], -x[1, 3]]])),
        lambda v: v[0] or not (v[1] or v[4]),
    ),
    "count": Example(
        Sum,
        on_edges(lambda m, x: m.weighted_sum(m.cells, 1, at_least=3, at_most=4)),
        lambda v: 3 <= sum(v) <= 4,
    ),
    "weighted sum": Example(
        Sum,
        on_edges(lambda m, x: m.weighted_sum(m.cells[:4], [3, -2, 1, 5], at_least=1, at_most=4)),
        lambda v: 1 <= 3 * v[0] - 2 * v[1] + v[2] + 5 * v[3] <= 4,
    ),
    "all different": Example(
        Distinct,
        on_edges(lambda m, x: m.require(satenum.all_different(m.cells[:3] - m.cells[3:6]))),
        lambda v: len({v[i] - v[i + 3] for i in range(3)}) == 3,
    ),
    "large clique": Example(
        WithoutClique,
        rule(WithoutClique, patterns.clique(3)),
        lambda v: not any(nx.triangles(graph(v)).values()),
    ),
    "check": Example(
        Check,
        on_edges(lambda m, x: m.check(lambda value: bool(value(x[0]).sum() % 2))),
        lambda v: graph(v).degree[0] % 2 == 1,
    ),
    "monotone check": Example(
        Check, on_edges(no_full_vertex), lambda v: max(dict(graph(v).degree).values()) < 3
    ),
    "connected": Example(
        Connectivity, on_edges(lambda m, x: m.connected()), lambda v: nx.is_connected(graph(v))
    ),
    "forest": Example(
        Connectivity, on_edges(lambda m, x: m.forest()), lambda v: nx.is_forest(graph(v))
    ),
    "tree": Example(
        Connectivity, on_edges(lambda m, x: m.connected(tree=True)), lambda v: nx.is_tree(graph(v))
    ),
    "connected subgraph": Example(
        ConnectedSubgraph,
        on_edges(lambda m, x: m.connected_subgraph(nx.line_graph(nx.Graph(HOST)), x_by_edge(x))),
        lambda v: sum(len(part) > 1 for part in nx.connected_components(graph(v))) < 2,
    ),
    "2-connected": Example(
        WithoutSeparator, rule(WithoutSeparator, 2), lambda v: nx.is_biconnected(graph(v))
    ),
    "planar": Example(Planar, rule(Planar), lambda v: nx.is_planar(graph(v))),
    "bipartite": Example(Colourable, rule(Colourable, 2), lambda v: nx.is_bipartite(graph(v))),
    "not bipartite": Example(
        Uncolourable, rule(Uncolourable, 2), lambda v: not nx.is_bipartite(graph(v))
    ),
    "no square": Example(
        WithoutSubgraph,
        rule(WithoutSubgraph, patterns.cycle(4)),
        lambda v: all(len(set(nx.common_neighbors(graph(v), a, b))) < 2 for a, b in PAIRS),
    ),
    "no 4 independent": Example(
        WithoutWitness,
        on_edges(no_four_independent),
        lambda v: all(graph(v).subgraph(t).number_of_edges() for t in combinations(range(6), 4)),
    ),
    "laws": Example(Laws, commutative_and_marked, is_commutative_and_marked),
}
VECTORS = list(product((0, 1), repeat=10))
each_example = pytest.mark.parametrize("name", EXAMPLES)


@dataclasses.dataclass(frozen=True)
class Stated(Family):
    name: str
    spelled_out: bool = False

    def encode(self, model):
        EXAMPLES[self.name].encode(model)
        if self.spelled_out:
            builder = builder_of(model)
            builder.conditions.pop().spell_out(builder)


@cache
def built(name):
    model = Stated(name, labelled=True)._problem.constraints(Deadline())
    return model, model.of_kind(EXAMPLES[name].kind)[-1]


@cache
def wanted(name):
    found = {vector for vector in VECTORS if EXAMPLES[name].holds(vector)}
    assert 0 < len(found) < len(VECTORS)
    return found


def values(model, vector):
    return Assignment(model.circuit, np.array(vector, dtype=np.uint8))


def listed(family, engine):
    return sorted(tuple(row) for batch in family.batches(engine) for row in batch.tolist())


def all_subclasses(cls):
    return {each for child in cls.__subclasses__() for each in (child, *all_subclasses(child))}


def test_every_kind_has_an_example():
    for module in pkgutil.walk_packages(satenum.__path__, "satenum."):
        if module.name.split(".")[1] in ("constraints", "laws", "model", "encodings"):
            importlib.import_module(module.name)
    kinds = {kind for kind in all_subclasses(Constraint) if not inspect.isabstract(kind)}
    assert kinds == {example.kind for example in EXAMPLES.values()}


def test_every_abstract_method_has_a_test():
    tested = {name.removeprefix("test_") for name in globals()}
    assert Constraint.__abstractmethods__ <= tested


@each_example
def test_objection(name):
    model, constraint = built(name)
    clauses = set()
    for vector in VECTORS:
        clause = constraint.objection(assignment := values(model, vector), Deadline())
        assert (clause is None) == (vector in wanted(name))
        if clause is not None:
            assert (assignment.truth[clause] == NO).all()
            clauses.add(tuple(clause.tolist()))
    truths = np.array([values(model, vector).truth for vector in wanted(name)])
    assert all((truths[:, clause] != NO).any(axis=1).all() for clause in map(list, clauses))


@each_example
def test_literals_read(name):
    model, constraint = built(name)
    unread = np.setdiff1d(model.cells, abs(constraint.literals_read())) - 1
    for cell, vector in product(unread, wanted(name)):
        assert (*vector[:cell], 1 - vector[cell], *vector[cell + 1 :]) in wanted(name)


@each_example
def test_explanation(name):
    model, constraint = built(name)
    vector = next(vector for vector in VECTORS if vector not in wanted(name))
    words = constraint.explanation(values(model, vector), list("abcdefghij"), "line 1")
    assert words.startswith(("the ", "a "))


@each_example
def test_enforcement(name):
    """What a solver is not given in full must be tested on its objects."""
    model, constraint = built(name)
    assert (constraint in model.enforced(Enforcement.LAZY_OR_EAGER)) == (
        EXAMPLES[name].kind not in (Clauses, Distinct, Sum, Laws)
    )


@each_example
def test_renamed(name):
    model, constraint = built(name)
    rng = random.Random(name)
    image = ints([cell * rng.choice([1, -1]) for cell in rng.sample(range(1, 11), 10)])
    names = np.r_[0, image, model.false : model.variables + 1]

    def rename(literals):
        return ints(names[abs(literals)] * np.sign(literals))

    if isinstance(constraint, Laws):
        with pytest.raises(TooLarge):
            constraint.renamed(rename)
        return
    moved = model.renamed(rename)
    renamed = moved.conditions[model.conditions.index(constraint)]
    for vector in VECTORS:
        read = tuple(vector[abs(x) - 1] ^ (x < 0) for x in image.tolist())
        accepted = renamed.objection(values(moved, vector), Deadline()) is None
        assert accepted == (read in wanted(name))


@each_example
def test_is_preserved(name):
    """Laws answer for the relabellings alone, since their tables can have no other group."""
    model, constraint = built(name)
    if isinstance(constraint, Laws):
        moves = list(model.layout.symmetry.generators())
    else:
        swaps = [[1, 0, 2, 3, 4, 5], [0, 1, 2, 4, 3, 5], [0, 1, 2, 3, 5, 4]]
        moves = [[HOST.index(tuple(sorted((p[a], p[b])))) for a, b in HOST] for p in swaps]
        moves += [random.Random(seed).sample(range(10), 10) for seed in range(20)]
    proved = 0
    for move in moves:
        images = ModelImages(
            dataclasses.replace(model, conditions=(constraint,)), [ints(move)], Deadline()
        )
        if constraint.is_preserved(images) and not images.doubts():
            assert {tuple(v[cell] for cell in move) for v in wanted(name)} == wanted(name)
            proved += 1
    assert proved or name in ("weighted sum", "check", "monotone check", "no 4 independent")


@each_example
def test_spell_out(name):
    if EXAMPLES[name].kind is Laws:
        family = Stated(name, labelled=True)  # A SAT solver is given what `spell_out` states.
    else:
        family = Stated(name, spelled_out=True, labelled=True)
    if EXAMPLES[name].kind in (Check, Planar, Uncolourable, WithoutWitness):
        with pytest.raises(TooLarge, match="cannot be written as clauses"):
            family.count("sat")
    else:
        assert not family._problem.constraints(Deadline()).enforced(Enforcement.LAZY_OR_EAGER)
        assert listed(family, "sat") == sorted(wanted(name))


@each_example
def test_to_native(name):
    assert listed(Stated(name, labelled=True), "dfs") == sorted(wanted(name))


@each_example
def test_to_sat(name):
    assert listed(Stated(name, labelled=True), "sat") == sorted(wanted(name))


@each_example
def test_to_cpsat(name):
    assert listed(Stated(name, labelled=True), "cpsat") == sorted(wanted(name))


@each_example
def test_justifies(name, tmp_path):
    """It accepts its own lines of a certificate, and none of them for a clause that is false."""
    model, constraint = built(name)
    assert Stated(name, labelled=True).prove(tmp_path / "proof") == len(wanted(name))
    lines = (tmp_path / "proof" / "clauses.jsonl").read_text().splitlines()
    records = list(map(json.loads, lines))
    assert bool(records) == (constraint.enforcement > Enforcement.EAGER)
    assert all(constraint.justifies(record, model) for record in records)
    for vector in sorted(wanted(name))[::7]:
        clause = blocking(np.array(vector, dtype=np.uint8)).tolist()
        for record in records[:8] or [{"why": "check"}]:
            assert not constraint.justifies(record | {"clause": clause}, model)


def test_digest():
    digests = {name: built(name)[1].digest(with_source=True) for name in EXAMPLES}
    assert len(set(digests.values())) == len(EXAMPLES)
    built.cache_clear()
    assert digests == {name: built(name)[1].digest(with_source=True) for name in EXAMPLES}


@each_example
def test_short_clauses(name):
    model, constraint = built(name)
    for block, vector in product(constraint.short_clauses(), wanted(name)):
        assert (values(model, vector).truth[block] != NO).any(axis=1).all()
