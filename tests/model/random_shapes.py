"""Random small declarations of cells, each with its objects and its group from the definition."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from satenum import Axes, Generators, Relabelling, RowsAndColumns, TriangularRelabelling


@dataclass
class Shape:
    """An object is a row of entries. `declare` gives the model's expression for each of them.

    An element of the group is an order of the entries, and for each entry a renaming of its values.
    """

    name: str
    declare: object  # from a model, and whether to keep only rigid objects
    size: int
    values: list  # from the one that a canonical object prefers
    orders: list
    read: object  # from a batch of cells to rows of entries
    renamings: list | None = None  # for each element, a function on an entry's place and value
    labelled_orders: list | None = None  # those that keep a labelled object as it is
    vertices: int | None = None  # if the entries are the pairs of a graph
    is_ordered: bool = True  # whether the canonical object is the one with the preferred entries
    can_be_rigid: bool = True

    @property
    def is_boolean(self):
        return self.values == [1, 0]

    def elements(self):
        return zip(self.orders, self.renamings or [None] * len(self.orders), strict=True)

    def objects(self):
        rows = list(product(self.values, repeat=self.size))
        return np.array(rows, dtype=np.int64).reshape(len(rows), self.size)

    def keys(self, rows):
        """A number for each row, which is least for the preferred one."""
        places = (rows[..., None] == np.array(self.values, dtype=int)) @ np.arange(len(self.values))
        return places @ len(self.values) ** np.arange(self.size)[::-1]


def image(entries, element):
    """Of a list of entries, which may be expressions or columns of plain numbers."""
    order, renaming = element
    return [renaming(i, entries[j]) if renaming else entries[j] for i, j in enumerate(order)]


def as_they_are(batch):
    return batch.astype(np.int64)


def orders_of(indices, moves):
    place = {index: number for number, index in enumerate(indices)}
    return [[place[move(index)] for index in indices] for move in moves]


def dihedral(n, reflect):
    steps = (1, -1)[: 1 + (reflect and n > 2)]
    return [[(step * i + k) % n for i in range(n)] for step in steps for k in range(max(n, 1))]


def group_on_a_list(rng, n):
    if n and rng.random() < 0.4:
        orders = dihedral(n, rng.random() < 0.5)
        return Generators(orders), orders
    if n <= 4 and rng.random() < 0.6:
        return Axes("i"), list(map(list, permutations(range(n))))
    return None, [list(range(n))]


def bits(rng):
    n = rng.choice([0, 1, 2, 3, 4, 4, 5, 6, 6, 7, 8])
    symmetry, orders = group_on_a_list(rng, n)

    def declare(model, rigid):
        return list(model.array(n, symmetry=symmetry, rigid=rigid))

    return Shape(f"{n} bits", declare, n, [1, 0], orders, as_they_are)


def matrix(rng):
    rows, columns = rng.choice([(1, 3), (2, 2), (2, 3), (3, 2), (3, 3), (2, 4), (4, 2)])
    kind = rng.choice(["rc", "r-", "-c", "unordered", *["vv"] * 3 * (rows == columns)])
    on_rows = [range(rows)] if kind == "-c" else list(permutations(range(rows)))
    on_columns = [range(columns)] if kind == "r-" else list(permutations(range(columns)))
    pairs = zip(on_rows, on_rows, strict=True) if kind == "vv" else product(on_rows, on_columns)
    orders = [[r[i] * columns + c[j] for i, j in np.ndindex(rows, columns)] for r, c in pairs]
    symmetry = {"unordered": RowsAndColumns, "vv": Relabelling}.get(kind) or Axes(kind)

    def declare(model, rigid):
        return list(model.matrix(rows, columns, symmetry=symmetry, rigid=rigid).ravel())

    shape = Shape(f"{rows}x{columns} {kind}", declare, rows * columns, [1, 0], orders, as_they_are)
    if kind == "unordered":
        shape.labelled_orders, shape.can_be_rigid = orders[: len(on_columns)], False
    return shape


@cache
def orders_on_pairs(n):
    moves = [lambda e, p=p: tuple(sorted((p[e[0]], p[e[1]]))) for p in permutations(range(n))]
    return orders_of(list(combinations(range(n), 2)), moves)


def graph(rng):
    n = rng.choice([1, 2, 3, 4, 4, 4, 5, 5])
    a, b = np.triu_indices(n, 1)

    def declare(model, rigid):
        return list(model.graph(n, rigid=rigid)[a, b])

    def read(batch):
        return as_they_are(batch[:, a * n + b])

    return Shape(f"graph {n}", declare, len(a), [1, 0], orders_on_pairs(n), read, vertices=n)


def edges_of_a_complete_graph(rng):
    n = rng.choice([3, 4])
    pairs = list(combinations(range(n), 2))

    def declare(model, rigid):
        x = model.subgraph(pairs)
        return [x[pair] for pair in pairs]

    shape = Shape(f"subgraph {n}", declare, len(pairs), [1, 0], orders_on_pairs(n), as_they_are)
    shape.vertices, shape.can_be_rigid = n, False
    return shape


def acyclic_relation(rng):
    """The constraint that it is acyclic is added by whoever sees this name."""
    n = rng.choice([2, 3])
    orders = [[p[i] * n + p[j] for i, j in np.ndindex(n, n)] for p in permutations(range(n))]

    def declare(model, rigid):
        return list(model.matrix(n, n, symmetry=TriangularRelabelling, rigid=rigid).ravel())

    return Shape("acyclic", declare, n * n, [1, 0], orders, as_they_are, is_ordered=False)


def subsets(rng):
    n = rng.choice([2, 3])
    sets = [frozenset(i for i in range(n) if mask >> i & 1) for mask in range(1 << n)]
    moves = [lambda s, p=p: frozenset(p[i] for i in s) for p in permutations(range(n))]

    def declare(model, rigid):
        return list(model.subsets(n, rigid=rigid).values())

    return Shape(f"subsets {n}", declare, len(sets), [1, 0], orders_of(sets, moves), as_they_are)


def words(rng):
    n = rng.choice([2, 3])
    indices = list(product((0, 1), repeat=n))
    moves = [
        lambda w, p=p, flips=flips: tuple(w[i] ^ flip for i, flip in zip(p, flips, strict=True))
        for p, flips in product(permutations(range(n)), indices)
    ]

    def declare(model, rigid):
        return list(model.words(n, rigid=rigid).ravel())

    return Shape(f"words {n}", declare, 2**n, [1, 0], orders_of(indices, moves), as_they_are)


def switched_bits(rng):
    n = rng.choice([2, 3, 5, 6])
    orders = dihedral(n, False)
    symmetry = Generators([orders[1], [~i for i in range(n)]])

    def declare(model, rigid):
        return list(model.array(n, symmetry=symmetry, rigid=rigid))

    def read(batch):
        return as_they_are(batch[:, ::2])

    renamings = [None] * n + [lambda _, entry: 1 - entry] * n
    return Shape(f"{n} switched bits", declare, n, [1, 0], 2 * orders, read, renamings)


def numbers(rng):
    n = rng.choice([1, 2, 3, 3, 4, 4, 5])
    values = sorted(rng.sample(range(-3, 8), min(rng.choice([0, 1, 2, 2, 3, 3, 4, 5]), 8 - n)))
    is_mirrored = rng.random() < 0.2 and len(values) > 1
    if is_mirrored or rng.random() < 0.4:
        start, step = rng.choice([-1, 0, 0, 1]), rng.choice([1, 1, 2])
        values = range(start, start + step * len(values), step)
    symmetry, orders = group_on_a_list(rng, n)
    total = values[0] + values[-1] if is_mirrored else 0
    also = [lambda i, value: (i, total - value)] * is_mirrored
    renamings = [None] * len(orders) + [lambda _, entry: total - entry] * len(orders) * is_mirrored

    def declare(model, rigid):
        return list(model.integers(n, values=values, symmetry=symmetry, also=also, rigid=rigid))

    def read(batch):
        return batch.reshape(len(batch), n, len(values)) @ np.array(values, dtype=np.int64)

    name, orders = f"{n} of {list(values)}", orders * (1 + is_mirrored)
    return Shape(name, declare, n, list(values), orders, read, renamings)


def relation_with_laws(rng):
    """Its laws are added by whoever sees this name. It gives its table as `model.table`."""
    n = rng.choice([1, 2, 3])
    orders = [[p[i] * n + p[j] for i, j in np.ndindex(n, n)] for p in permutations(range(n))]
    places = []

    def declare(model, rigid):
        elements = model.elements(n)
        model.table = model.relation(elements, elements)
        places[:] = model.table[...].dimacs.ravel() - 1
        return list(model.table[...].ravel())

    shape = Shape("laws", declare, n * n, [1, 0], orders, lambda b: as_they_are(b[:, places]))
    shape.is_ordered = shape.can_be_rigid = False
    return shape


SHAPES = [*[bits, matrix, graph, numbers] * 4, numbers, edges_of_a_complete_graph]
SHAPES += [acyclic_relation, subsets, words, switched_bits, relation_with_laws]
