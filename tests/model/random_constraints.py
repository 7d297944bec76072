"""Random constraints of every kind, each with its meaning in plain NumPy.

A function of entries serves both sides. For the model they are expressions. For brute force each is
a column, with the entry's value in every object.
"""

import math
import operator as op
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np

from satenum import all_different, element, exists, forall, how_many
from satenum.model.expressions.expression import Operand

COMPARISONS = op.eq, op.ne, op.lt, op.le, op.gt, op.ge


@dataclass
class Template:
    """`state(model, entries)` and `holds(columns)` say the same of so many entries."""

    name: str
    slots: int
    state: object
    holds: object


def is_plain(*values):
    return not any(isinstance(value, Operand) for value in values)


def counted(formula):
    return np.int64(1) * formula if is_plain(formula) else formula


def implies(a, b):
    return ~a | b if is_plain(a) else a.implies(b)


def among(number, values):
    return np.isin(number, values) if is_plain(number) else number.among(values)


def different(numbers):
    if not is_plain(*numbers):
        return all_different(numbers)
    return np.all([a != b for a, b in combinations(np.broadcast_arrays(*numbers), 2)], axis=0)


def selected(table, index):
    if not is_plain(index):
        return element(table, index)
    return np.choose(index % len(table), [np.int64(1) * entry for entry in table])


def guarded(divide, a, b):
    if not is_plain(b):
        return np.where(b != 0, divide(a, b), 0)
    return np.where(b != 0, divide(a, np.where(b != 0, b, 1)), 0)


def random_number(rng, slots, depth):
    if depth <= 0 or rng.random() < 0.25:
        return op.itemgetter(rng.randrange(slots))
    a, b, c = (random_number(rng, slots, depth - 1) for _ in range(3))
    f, k = random_formula(rng, slots, depth - 2), rng.choice([-3, -2, -1, 0, 1, 2, 3, 7])
    divide, extreme = rng.choice([op.mod, op.floordiv]), rng.choice([np.maximum, np.minimum])
    linear = [
        lambda x: a(x) + b(x),
        lambda x: a(x) - b(x),
        lambda x: k * a(x) + b(x),
        lambda x: k - a(x),
        lambda x: sum([a(x), b(x), c(x)]),
        lambda x: a(x) + k * counted(f(x)),
    ]
    others = [
        lambda x: abs(a(x) - b(x)),
        lambda x: a(x) * b(x),
        lambda x: divide(a(x) + b(x), k or 2),
        lambda x: guarded(divide, a(x), b(x)),
        lambda x: extreme(a(x), b(x)),
        lambda x: np.where(f(x), a(x), k),
        lambda x: selected([b(x), k, c(x)], a(x) % 4 - 1),
    ]
    return rng.choice(3 * linear + others)


def random_formula(rng, slots, depth):
    a, b = (random_number(rng, slots, depth - 1) for _ in range(2))
    compare, k = rng.choice(COMPARISONS), rng.randint(-1, 3)
    values = rng.sample(range(-3, 6), rng.randint(0, 6))
    atoms = [
        lambda x: compare(a(x), k),
        lambda x: compare(a(x) - b(x), 0),
        lambda x: among(a(x), values),
        distinct_terms(rng, slots),
    ]
    if depth <= 0 or rng.random() < 0.5:
        return rng.choice(atoms)
    f, g = (random_formula(rng, slots, depth - 1) for _ in range(2))
    join = rng.choice([op.and_, op.or_, op.or_, op.xor, implies])
    return rng.choice([lambda x: join(f(x), g(x)), lambda x: join(f(x), ~g(x))])


def distinct_terms(rng, slots):
    """Terms with two entries each, which have a propagator of their own."""
    terms = [
        (
            rng.randrange(slots),
            rng.choice([1, 1, -1, 2, 0]),
            rng.randrange(slots),
            rng.randint(0, 1),
        )
        for _ in range(rng.randint(2, 3))
    ]
    return lambda x: different([x[a] + k * x[b] + shift for a, k, b, shift in terms])


def formula(rng, shape):
    slots = rng.randint(1, 6)
    f = rng.choice(
        [distinct_terms(rng, slots), *(random_formula(rng, slots, d) for d in (1, 2, 3))]
    )
    return Template("formula", slots, lambda model, x: model.require(f(x)), f)


def random_literals(rng, shape, slots, count):
    """Functions that give literals, with repeats, opposites and constants among them."""

    def one():
        slot, value = rng.randrange(slots), rng.choice(shape.values or [0])
        if rng.random() < 0.08:
            truth = rng.random() < 0.5
            return lambda x: truth
        negation = rng.choice([op.pos, op.pos, op.invert, op.neg])

        def literal(x):
            plain = is_plain(x[slot])
            true = x[slot] == value if not shape.is_boolean else x[slot] > 0 if plain else x[slot]
            if negation is op.pos:
                return true
            return ~true if plain or not shape.is_boolean else negation(~~true)

        return literal

    functions = [one() for _ in range(count)]
    return lambda x: [function(x) for function in functions]


def total(literals, weights):
    return sum((w * counted(x) for w, x in zip(weights, literals, strict=True)), np.int64(0))


def on_literals(rng, shape):
    slots, count = rng.randint(1, 5), rng.randint(0, 5)
    a, b = (random_literals(rng, shape, slots, count) for _ in range(2))
    weights, ones = [rng.choice([-2, -1, 0, 1, 1, 2, 5]) for _ in range(count)], [1] * count
    low, strict = rng.randint(-1, 2), rng.random() < 0.3
    high, powers = low + rng.randint(0, 4), [1 << i for i in reversed(range(count))]
    kinds = {
        "clause": (lambda m, x: m.clause(a(x)), lambda x: total(a(x), ones) > 0),
        "exactly": (lambda m, x: m.exactly(low, a(x)), lambda x: total(a(x), ones) == low),
        "at most": (lambda m, x: m.at_most(high, a(x)), lambda x: total(a(x), ones) <= high),
        "weighted": (
            lambda m, x: m.weighted_sum(a(x), weights, at_least=low, at_most=high),
            lambda x: (total(a(x), weights) >= low) & (total(a(x), weights) <= high),
        ),
        "gates": (
            lambda m, x: m.at_most(1, [m.any_of([m.both(a(x), b(x))])[0], m.all_of([a(x)])[0]]),
            lambda x: (total(map(op.and_, a(x), b(x)), ones) == 0) | (total(a(x), ones) < count),
        ),
        "lex": (
            lambda m, x: m.lex_greater(a(x), b(x), strict=strict),
            lambda x: total(a(x), powers) - total(b(x), powers) >= strict,
        ),
    }
    name = rng.choice(list(kinds))
    return Template(name, slots, *kinds[name])


def quantified(rng, shape):
    """Some values of free variables fit, or none do."""
    slots, count, is_negated = rng.randint(1, 3), rng.randint(1, 2), rng.random() < 0.4
    values = rng.choice([None, None, [0, 2], [-1, 0, 3], [1]])
    f, g = (random_formula(rng, slots + count, depth) for depth in (1, 2))

    def some_fit(model, x):
        both = [*x, *model.variables(count, values=values)]
        model.require([f(both), g(both)])

    def none_fit(model, x):
        with model.there_is_no():
            some_fit(model, x)

    def holds(x):
        choices = (
            [*x, *(0 * x[0] + v for v in y)] for y in product(values or (0, 1), repeat=count)
        )
        return np.any([f(both) & g(both) for both in choices], axis=0) ^ is_negated

    name = "there is no" if is_negated else "free"
    return Template(name, slots, none_fit if is_negated else some_fit, holds)


def check(rng, shape):
    slots, most = rng.randint(1, 4), rng.randint(0, 3)
    kind = rng.choice(["check", "check with clauses", "monotone check"][: 1 + 2 * shape.is_boolean])
    if kind == "check" or shape.renamings:
        f = random_formula(rng, slots, 1)

        def state(model, x):
            model.check(lambda value: bool(f(list(value(x).astype(int)[:, None])).all()))

        return Template("check", slots, state, f)

    def bounded(model, x):
        def test(value):
            if sum(value(x)) <= most:
                return True
            return kind == "check with clauses" and [~a for a in x if value(a)]

        model.check(test, monotone=kind == "monotone check")

    return Template(kind, slots, bounded, lambda x: sum(x) <= most)


def connected_subgraph(rng, shape):
    n = rng.randint(1, 5)
    graph, chosen = (
        nx.gnp_random_graph(n, 0.5, rng.randrange(99)),
        random_literals(rng, shape, n, n),
    )
    subsets = [[v for v in graph if mask >> v & 1] for mask in range(1 << n)]
    table = np.array([not each or nx.is_connected(graph.subgraph(each)) for each in subsets])
    return Template(
        "connected subgraph",
        n,
        lambda model, x: model.connected_subgraph(graph, chosen(x)),
        lambda x: table[total(chosen(x), [1 << v for v in range(n)])],
    )


def colours(graph):
    choices = (product(range(k), repeat=len(graph)) for k in range(len(graph) + 1))
    return next(k for k, each in enumerate(choices) if any(is_proper(graph, c) for c in each))


def is_proper(graph, colouring):
    return all(colouring[a] != colouring[b] for a, b in graph.edges)


def has(graph, pattern, induced):
    matcher = nx.isomorphism.GraphMatcher(graph, nx.Graph(pattern))
    return matcher.subgraph_is_isomorphic() if induced else matcher.subgraph_is_monomorphic()


PATH, SQUARE = ((0, 1), (1, 2), (2, 3)), ((0, 1), (1, 2), (2, 3), (3, 0))
RULES = {
    ("planar", True): nx.is_planar,
    ("bipartite", True): nx.is_bipartite,
    ("max_chromatic", 3): lambda g: colours(g) <= 3,
    ("min_chromatic", 3): lambda g: colours(g) >= 3,
    ("max_clique", 2): lambda g: max(map(len, nx.find_cliques(g))) <= 2,
    ("max_independent", 2): lambda g: max(map(len, nx.find_cliques(nx.complement(g)))) <= 2,
    ("girth", 5): lambda g: nx.girth(g) >= 5,
    ("connectivity", 2): lambda g: len(g) > 2 and nx.is_biconnected(g),
    ("min_degree", 2): lambda g: min(d for _, d in g.degree) >= 2,
    ("max_degree", 2): lambda g: max(d for _, d in g.degree) <= 2,
    ("min_edges", 4): lambda g: g.size() >= 4,
    ("max_edges", 4): lambda g: g.size() <= 4,
    ("forbid", (SQUARE,)): lambda g: not has(g, SQUARE, False),
    ("forbid_induced", (PATH,)): lambda g: not has(g, PATH, True),
}
OF_CELLS = {"connected": nx.is_connected, "tree": nx.is_tree, "forest": nx.is_forest}


@cache
def graph_table(n, key):
    """Whether each labelled graph has the property, by the bit mask of its edges."""
    pairs, known, found = list(combinations(range(n), 2)), {}, []
    for mask in range(1 << len(pairs)):
        graph = nx.empty_graph(n)
        graph.add_edges_from(pair for i, pair in enumerate(pairs) if mask >> i & 1)
        # On up to five vertices, the degrees around each vertex tell all graphs apart.
        around = (sorted(graph.degree[u] for u in graph[v]) for v in graph)
        if (name := str(sorted(around))) not in known:
            known[name] = (RULES | OF_CELLS)[key](graph)
        found.append(known[name])
    return np.array(found)


def graph_rule(rng, n, of_cells=False):
    """The entries are the pairs of n vertices. With `of_cells` they are the model's own graph."""
    key, (a, b) = (
        rng.choice([*RULES, *(2 * list(OF_CELLS) if of_cells else ())]),
        np.triu_indices(n, 1),
    )

    def state(model, x):
        if key in OF_CELLS:
            model.forest() if key == "forest" else model.connected(tree=key == "tree")
            return
        matrix = np.full((n, n), False, dtype=object)
        matrix[a, b] = matrix[b, a] = x
        model.require_graph(matrix, **dict([key]))

    powers = [1 << i for i in range(len(a))]
    return Template(str(key), len(a), state, lambda x: graph_table(n, key)[total(x, powers)])


def rule_on_any_entries(rng, shape):
    n = rng.choice([3, 4, 4, 5])
    rule, literals = graph_rule(rng, n), random_literals(rng, shape, 5, math.comb(n, 2))
    return Template(
        rule.name, 5, lambda m, x: rule.state(m, literals(x)), lambda x: rule.holds(literals(x))
    )


def acyclic(n):
    def holds(x):
        arcs = np.stack(x, axis=1).reshape(-1, n, n)
        return ~np.linalg.matrix_power(arcs, n).any(axis=(1, 2))

    return Template("acyclic", n * n, lambda m, x: m.acyclic(np.stack(x).reshape(n, n)), holds)


LAWS = [
    (lambda r, x, y, z: (r(x, y) & r(y, z)).implies(r(x, z)), lambda r: (r @ r > 0) <= r),
    (lambda r, x, y, z: r(x, y) == r(y, x), lambda r: r == r.swapaxes(1, 2)),
    (lambda r, x, y, z: exists(y, r(x, y) & (x != y)), lambda r: r.sum(2) > r.diagonal(0, 1, 2)),
    (lambda r, x, y, z: how_many(y, r(y, x)) <= 1, lambda r: r.sum(1) <= 1),
    (lambda r, x, y, z: ~forall((x, y), r(x, y)), lambda r: ~r.all((1, 2))),
    (
        lambda r, x, y, z: how_many(y, r(x, y)) + r[...].sum() != 4,
        lambda r: r.sum(2) + r.sum((1, 2))[:, None] != 4,
    ),
]


def law(rng, n):
    written, meant = rng.choice(LAWS)

    def state(model, x):
        model.require(written(model.table, *model.table.sets[0].variables(3)))

    def holds(x):
        return meant(np.stack(x, axis=1).reshape(-1, n, n)).reshape(len(x[0]), -1).all(axis=1)

    return Template("law", n * n, state, holds)


TEMPLATES = [*[formula] * 6, *[on_literals] * 4, *[quantified] * 2, check]
TEMPLATES += [connected_subgraph, rule_on_any_entries]
