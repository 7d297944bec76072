"""Every family by brute force from its definition, with no code of the product's."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

import networkx as nx


def grid(rows, columns):
    return [(x, y) for y in range(rows) for x in range(columns)]


def parabola(n):
    return [(i, i * i) for i in range(n)]


class Definition:
    """A subclass has `objects` (labelled), `group`, `image`, `vector` and `read`."""

    def expected(self, labelled):
        """The vector of each object to be listed, with the order of its stabiliser."""
        result, seen = {}, set()
        for item in self.objects:
            if item not in seen:
                images = Counter(self.image(item, move) for move in self.group)
                assert set(images) <= set(self.objects)
                seen |= set(images)
                vectors = [self.vector(image) for image in sorted(images, key=self.rank)]
                result |= dict.fromkeys(vectors if labelled else vectors[-1:], images[item])
        return result

    def rank(self, item):
        """The largest in an orbit is canonical."""
        return self.vector(item)


class BlockDesigns(Definition):
    def __init__(self, v, k, lam, t=2, simple=False):
        self.v = v
        self.group = list(permutations(range(v)))
        self.objects = set()
        blocks = list(combinations(range(v), k))

        def extend(chosen, owed):
            short = next((pair for pair, times in owed.items() if times), None)
            if short is None:
                self.objects.add(tuple(sorted(chosen)))
            for block in blocks if short else ():
                pairs = list(combinations(block, t))
                in_order = (
                    not chosen or short not in combinations(chosen[-1], t) or block >= chosen[-1]
                )
                if short in pairs and in_order and all(map(owed.get, pairs)):
                    extend([*chosen, block], owed | {pair: owed[pair] - 1 for pair in pairs})

        extend([], dict.fromkeys(combinations(range(v), t), lam))
        if simple:
            self.objects = {design for design in self.objects if len(set(design)) == len(design)}

    def image(self, design, move):
        return tuple(sorted(tuple(sorted(move[point] for point in block)) for block in design))

    def vector(self, design):
        return tuple(int(point in block) for point in range(self.v) for block in design)

    def read(self, solution):
        return solution.blocks


class IncidenceSystems(Definition):
    """An object is its columns, in descending order."""

    def __init__(self, rows, cols, row_sum=None, col_sum=None, max_meet=None):
        self.rows, self.group, self.objects = rows, list(permutations(range(rows))), set()
        columns = [c for c in product((1, 0), repeat=rows) if col_sum in (None, sum(c))]
        for matrix in combinations_with_replacement(columns, cols):
            lines = [{j for j in range(cols) if matrix[j][i]} for i in range(rows)]
            if all(row_sum in (None, len(line)) for line in lines) and all(
                max_meet is None or len(a & b) <= max_meet for a, b in combinations(lines, 2)
            ):
                self.objects.add(matrix)

    def image(self, matrix, move):
        return tuple(sorted((tuple(column[i] for i in move) for column in matrix), reverse=True))

    def vector(self, matrix):
        return tuple(column[i] for i in range(self.rows) for column in matrix)

    def read(self, solution):
        return [[int(i in block) for i in range(self.rows)] for block in solution.blocks]


class Semigroups(Definition):
    """An object is a table, row by row."""

    def __init__(self, n, reversal=False):
        self.n = n
        self.group = list(product(permutations(range(n)), (1, -1)[: 1 + reversal]))
        self.objects = {
            t
            for t in product(range(n), repeat=n * n)
            if all(
                t[t[a * n + b] * n + c] == t[a * n + t[b * n + c]]
                for a, b, c in product(range(n), repeat=3)
            )
        }

    def image(self, table, move):
        to, way = move
        pairs = product(range(self.n), repeat=2)
        moved = {(to[a], to[b])[::way]: to[c] for (a, b), c in zip(pairs, table, strict=True)}
        return tuple(moved[pair] for pair in sorted(moved))

    def vector(self, table):
        return tuple(int(entry == c) for entry in table for c in range(self.n))

    def read(self, solution):
        return solution.table.ravel()


class Plane(Definition):
    def __init__(self, points):
        self.points = [(Fraction(str(x)), Fraction(str(y))) for x, y in points]
        self.n = len(points)
        triples = list(permutations(range(self.n), 3))
        self.turn = {triple: self._turn(*triple) for triple in triples}
        self.between = {triple for triple in triples if self._between(*triple)}
        self.edges = [
            (a, b)
            for a, b in combinations(range(self.n), 2)
            if not any((a, c, b) in self.between for c in range(self.n))
        ]
        self.group = sorted({*self._symmetries((), 1), *self._symmetries((), -1)})

    def area(self, a, b, c):
        (ax, ay), (bx, by), (cx, cy) = (self.points[i] for i in (a, b, c))
        return ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2

    def _turn(self, a, b, c):
        return (self.area(a, b, c) > 0) - (self.area(a, b, c) < 0)

    def _between(self, a, middle, b):
        p, q, r = (self.points[i] for i in (a, middle, b))
        return not self.area(a, middle, b) and min(p, r) < q < max(p, r)

    def _symmetries(self, move, sign):
        """Every extension of a partial map that keeps betweenness, and each turn times `sign`."""
        for a, b in permutations(range(len(move) - 1), 2):
            triple, image = (a, len(move) - 1, b), (move[a], move[-1], move[b])
            if self.turn[image] != sign * self.turn[triple]:
                return
        if len(move) < self.n:
            for target in set(range(self.n)) - set(move):
                yield from self._symmetries((*move, target), sign)
        elif all((move[a], move[b], move[c]) in self.between for a, b, c in self.between):
            yield move

    def cross(self, e, f):
        return len({*e, *f}) == 4 and all(
            self.turn[(*one, other[0])] * self.turn[(*one, other[1])] < 0
            for one, other in ((e, f), (f, e))
        )

    def drawings(self):
        """Every crossing-free set of edges."""
        found = [()]
        for edge in self.edges:
            crossed = {other for other in self.edges if self.cross(edge, other)}
            found += [(*edges, edge) for edges in found if crossed.isdisjoint(edges)]
        return found

    def image(self, edges, move):
        return tuple(sorted(tuple(sorted((move[a], move[b]))) for a, b in edges))

    def vector(self, edges):
        return tuple(int(edge in edges) for edge in self.edges)

    def read(self, solution):
        return solution.edges


class CrossingFreeTrees(Plane):
    def __init__(self, points, max_degree=None):
        super().__init__(points)
        self.objects = set()
        for edges in self.drawings():
            if len(edges) == self.n - 1:
                graph = nx.empty_graph(self.n)
                graph.add_edges_from(edges)
                degree = max(degree for _, degree in graph.degree)
                if nx.is_tree(graph) and (max_degree is None or degree <= max_degree):
                    self.objects.add(edges)


class CrossingFreeGraphs(Plane):
    def __init__(self, points, kind):
        super().__init__(points)
        self.objects = set()
        for edges in self.drawings():
            graph = nx.empty_graph(self.n)
            graph.add_edges_from(edges)
            degrees = {degree for _, degree in graph.degree}
            if {
                "all": True,
                "connected": nx.is_connected(graph),
                "forest": nx.is_forest(graph),
                "matching": degrees == {1},
                "path": nx.is_tree(graph) and max(degrees) <= 2,
                "cycle": nx.is_connected(graph) and degrees == {2},
            }[kind]:
                self.objects.add(edges)


class Triangulations(Plane):
    """The largest crossing-free sets with the given sides, cut down to the triangles inside."""

    def __init__(self, points, boundary=None, holes=(), segments=()):
        super().__init__(points)
        self.boundary, self.holes = boundary, holes
        rings = [
            [self.sides([*ring, ring[0]]) for ring in part]
            for part in ([boundary] * bool(boundary), holes)
        ]
        kept = frozenset().union(*map(self.sides, segments))
        marks = [set(rings[0]), set(rings[1]), {kept}]
        self.group = [
            move
            for move in self.group
            if marks == [{frozenset(self.image(edges, move)) for edges in part} for part in marks]
        ]
        drawings = self.drawings() if any(self.turn.values()) else []
        most, needed = max(map(len, drawings), default=0), kept.union(*rings[0], *rings[1])
        whole = [edges for edges in drawings if len(edges) == most and needed <= set(edges)]
        self.objects = {
            tuple(sorted({side for face in self.faces(edges) for side in combinations(face, 2)}))
            for edges in whole
        }
        if whole:
            self.edges = sorted(set().union(*self.objects))

    def sides(self, path):
        return frozenset(
            edge
            for a, b in pairwise(path)
            for edge in self.edges
            if all(end in (a, b) or (a, end, b) in self.between for end in edge)
        )

    def faces(self, edges):
        for face in combinations(range(self.n), 3):
            corners = [self.points[i] for i in face]
            centre = [sum(axis) / 3 for axis in zip(*corners, strict=True)]
            if (
                set(combinations(face, 2)) <= set(edges)
                and not any(self.encloses(face, p) for p in self.points if p not in corners)
                and (not self.boundary or self.encloses(self.boundary, centre))
                and not any(self.encloses(hole, centre) for hole in self.holes)
            ):
                yield face

    def encloses(self, ring, point):
        x, y = point
        sides = pairwise(self.points[i] for i in [*ring, ring[0]])
        return 1 & sum(
            (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay)
            for (ax, ay), (bx, by) in sides
        )

    def hull_area(self):
        """Summed over the edges that have no point on their right."""
        return sum(
            self.area(0, a, b)
            for edge in self.edges
            for a, b in (edge, edge[::-1])
            if all(self.area(a, b, c) >= 0 for c in range(self.n))
        )


class SpanningTrees(Definition):
    """The graph is a list of pairs of integers. An object is a tuple of edge numbers."""

    def __init__(self, graph, max_degree=None):
        vertices = sorted({vertex for edge in graph for vertex in edge})
        pairs = sorted(tuple(sorted(edge)) for edge in graph)
        self.edges = [(a, b) for a, b in pairs if a != b]
        self.group = []
        for images in permutations(vertices):
            move = dict(zip(vertices, images, strict=True))
            if sorted(tuple(sorted(map(move.get, pair))) for pair in pairs) == pairs:
                onto = [
                    [i for i, other in enumerate(self.edges) if set(other) == {move[a], move[b]}]
                    for a, b in self.edges
                ]
                self.group += [edges for edges in product(*onto) if len(set(edges)) == len(edges)]
        self.objects = set()
        for chosen in combinations(range(len(self.edges)), len(vertices) - 1):
            tree = nx.MultiGraph([self.edges[i] for i in chosen])
            tree.add_nodes_from(vertices)
            degree = max(degree for _, degree in tree.degree)
            if nx.is_tree(tree) and (max_degree is None or degree <= max_degree):
                self.objects.add(chosen)

    def image(self, chosen, move):
        return tuple(sorted(move[edge] for edge in chosen))

    def vector(self, chosen):
        return tuple(int(edge in chosen) for edge in range(len(self.edges)))

    def read(self, solution):
        return tuple(self.edges.index((a, b)) + sum(key) for a, b, *key in solution.edges)


class Relations(Definition):
    """An object is a frozenset of arcs."""

    def __init__(self, n, connected=False, rigid=False, height=None):
        self.n = n
        self.group = list(permutations(range(n)))
        self.objects = {
            arcs
            for arcs in self.candidates()
            if self.holds(arcs)
            and (not connected or self.is_connected(arcs))
            and (not rigid or self.aut_order(arcs) == 1)
            and (height is None or self.height(arcs) == height)
        }

    def candidates(self):
        return subsets(product(range(self.n), repeat=2))

    def holds(self, arcs):
        return True

    def graph(self, arcs):
        graph = nx.empty_graph(self.n, nx.DiGraph)
        graph.add_edges_from(arcs)
        return graph

    def is_connected(self, arcs):
        return nx.number_weakly_connected_components(self.graph(arcs)) <= 1

    def height(self, arcs):
        return nx.dag_longest_path_length(self.graph(arcs))

    def aut_order(self, arcs):
        return sum(self.image(arcs, move) == arcs for move in self.group)

    def endomorphisms(self, arcs):
        maps = product(range(self.n), repeat=self.n)
        return sum(all((move[a], move[b]) in arcs for a, b in arcs) for move in maps)

    def image(self, arcs, move):
        return frozenset((move[a], move[b]) for a, b in arcs)

    def vector(self, arcs):
        return tuple(int(arc in arcs) for arc in product(range(self.n), repeat=2))

    def code(self, arcs):
        return int("0" + "".join(map(str, self.vector(arcs))), 2)

    def rank(self, arcs):
        return self.code(arcs)

    def read(self, solution):
        arcs = frozenset(solution.to_networkx().to_directed().edges)
        assert self.code(arcs) in (solution.code, -1)
        return arcs


def subsets(items):
    items = list(items)
    return (frozenset(part) for size in range(len(items) + 1) for part in combinations(items, size))


def is_transitive(arcs):
    return all((a, d) in arcs for a, b in arcs for c, d in arcs if b == c)


class Graphs(Relations):
    def candidates(self):
        for edges in subsets(combinations(range(self.n), 2)):
            yield edges | {(b, a) for a, b in edges}


class Preorders(Relations):
    def candidates(self):
        for arcs in subsets(permutations(range(self.n), 2)):
            yield arcs | {(a, a) for a in range(self.n)}

    def holds(self, arcs):
        return is_transitive(arcs)


class Dags(Relations):
    def candidates(self):
        return {
            self.image(arcs, move)
            for arcs in subsets(combinations(range(self.n), 2))
            for move in self.group
        }

    def code(self, arcs):
        """Tenzina's: a[n-1,n], a[n-2,n], a[n-2,n-1], ... Only triangular matrices have one."""
        if any(a > b for a, b in arcs):
            return -1
        places = reversed(list(combinations(range(self.n), 2)))
        return int("0" + "".join(str(int(place in arcs)) for place in places), 2)


class Posets(Dags):
    def holds(self, arcs):
        return is_transitive(arcs)


class Semilattices(Posets):
    """Arcs point down."""

    def holds(self, arcs):
        below = [{a, *(c for b, c in arcs if b == a)} for a in range(self.n)]
        return is_transitive(arcs) and all(a & b in below for a in below for b in below)

    def read(self, solution):
        table, elements = solution.table, range(self.n)
        for a, b, c in product(elements, repeat=3):
            assert (table[a, a], table[a, b]) == (a, table[b, a])
            assert table[table[a, b], c] == table[a, table[b, c]]
        return frozenset((a, b) for a, b in permutations(elements, 2) if table[a, b] == b)


class Lattices(Semilattices):
    def holds(self, arcs):
        return super().holds(arcs) and super().holds({(b, a) for a, b in arcs})

    def read(self, solution):
        meet, join = solution.tables["meet"], solution.tables["join"]
        for a, b in product(range(self.n), repeat=2):
            assert meet[a, join[a, b]] == a == join[a, meet[a, b]]
        return super().read(solution)
