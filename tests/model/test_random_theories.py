"""Random laws on small sets, against an evaluation of every structure in plain Python."""

import math
import operator
import random
from itertools import permutations, product

import pytest
from conformance import ENGINES
from tiers import slow
from user_families import family_of

from satenum import exists, forall, how_many

COMPARISONS = operator.eq, operator.ne, operator.le, operator.ge, operator.lt, operator.gt


class Theory:
    """A table is the sets of its arguments, and that of its values or None for a relation."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.sizes = rng.choice([[2], [3], [3], [3], [2, 2], [3, 2], [1, 3]])
        self.sets = sets = range(len(self.sizes))
        self.tables, self.named = [], set()
        for _ in range(6):
            arguments = rng.choices(sets, k=rng.choice([0, 1, 1, 2, 2, 3]))
            self.tables.append((arguments, rng.choice([None, *sets, *sets])))
            if math.prod(self.width(t) ** len(self.entries(t)) for t in self.tables) > 3000:
                self.tables.pop()
        self.laws = [self.formula(rng.randint(0, 3)) for _ in range(rng.randint(1, 2))]

    def width(self, table):
        return 2 if table[1] is None else self.sizes[table[1]]

    def entries(self, table):
        return list(product(*(range(self.sizes[s]) for s in table[0])))

    def applied(self, result, depth):
        fitting = [i for i, table in enumerate(self.tables) if table[1] == result]
        if fitting:
            table = self.rng.choice(fitting)
            return "apply", table, [self.term(s, depth - 1) for s in self.tables[table][0]]
        return None

    def term(self, within, depth):
        if depth > 0 and self.rng.random() < 0.7 and (found := self.applied(within, depth)):
            return found
        if depth < 2 and self.rng.random() < 0.07:
            self.named.add(element := (within, self.rng.randrange(self.sizes[within])))
            return "element", *element
        return "variable", within, self.rng.randrange(2)

    def formula(self, depth):
        rng, within = self.rng, self.rng.choice(self.sets)
        kinds = ["and", "or", "or", "implies", "iff", "not", "exists", "forall", "how many"]
        kind = rng.choice(kinds) if depth else None
        if kind is None:
            atom = rng.random() < 0.4 and self.applied(None, 2)
            return atom or ("equal", self.term(within, 2), self.term(within, 1))
        if kind in kinds[-3:]:
            bound = rng.sample([(s, i) for s in self.sets for i in range(2)], rng.randint(1, 2))
            return kind, bound, self.formula(depth - 1), rng.choice(COMPARISONS), rng.randrange(4)
        return kind, *(self.formula(rng.randrange(depth)) for _ in range(1 + (kind != "not")))

    def encode(self, model):
        sets = [model.elements(size) for size in self.sizes]
        variables = [each.variables(2) for each in sets]
        tables = [
            model.relation(*(sets[s] for s in arguments))
            if result is None
            else model.operation(*(sets[s] for s in arguments), to=sets[result])
            for arguments, result in self.tables
        ]

        def written(node):
            match node:
                case "variable", within, number:
                    return variables[within][number]
                case "element", _, value:
                    return value
                case "apply", table, arguments:
                    return tables[table](*map(written, arguments))
                case kind, list(bound), body, compare, number:
                    given = [variables[s][i] for s, i in bound], written(body)
                    if kind == "how many":
                        return compare(how_many(*given), number)
                    return (exists if kind == "exists" else forall)(*given)
            joins = {"and": operator.and_, "or": operator.or_, "not": operator.invert}
            joins |= {
                "equal": operator.eq,
                "iff": operator.eq,
                "implies": lambda a, b: a.implies(b),
            }
            return joins[node[0]](*map(written, node[1:]))

        for law in self.laws:
            model.require(written(law))

    def value(self, node, tables, at):
        match node:
            case "variable", within, number:
                return at[within, number]
            case "element", _, value:
                return value
            case "apply", table, arguments:
                return tables[table][tuple(self.value(a, tables, at) for a in arguments)]
            case kind, list(bound), body, compare, number:
                cases = [self.value(body, tables, at | more) for more in self.assignments(bound)]
                if kind == "how many":
                    return compare(sum(cases), number)
                return any(cases) if kind == "exists" else all(cases)
        joins = {"and": operator.and_, "or": operator.or_, "not": operator.not_}
        joins |= {"equal": operator.eq, "iff": operator.eq, "implies": operator.le}
        return joins[node[0]](*(self.value(part, tables, at) for part in node[1:]))

    def assignments(self, variables):
        values = product(*(range(self.sizes[within]) for within, _ in variables))
        return [dict(zip(variables, each, strict=True)) for each in values]

    def structures(self):
        everywhere = self.assignments([(s, i) for s in self.sets for i in range(2)])
        entries = list(map(self.entries, self.tables))
        fillings = [
            product(range(self.width(table)), repeat=len(own))
            for table, own in zip(self.tables, entries, strict=True)
        ]
        for structure in product(*fillings):
            tables = [
                dict(zip(*pair, strict=True)) for pair in zip(entries, structure, strict=True)
            ]
            if all(self.value(law, tables, at) for law in self.laws for at in everywhere):
                yield structure

    def orbit(self, structure):
        def image(table, values, move):
            entries = zip(self.entries(table), values, strict=True)
            moved = sorted(
                ([move[s][a] for s, a in zip(table[0], at, strict=True)], v) for at, v in entries
            )
            return tuple(v if table[1] is None else move[table[1]][v] for _, v in moved)

        return frozenset(
            tuple(image(*pair, move) for pair in zip(self.tables, structure, strict=True))
            for move in product(*(permutations(range(size)) for size in self.sizes))
            if all(move[within][element] == element for within, element in self.named)
        )


def entries_of(solution):
    tables = solution.tables.values()
    return tuple((t,) if isinstance(t, int) else tuple(t.ravel().tolist()) for t in tables)


@pytest.mark.parametrize("seed", [slow(seed, when=seed >= 20) for seed in range(600)])
def test_every_engine_agrees_with_brute_force(seed):
    theory = Theory(seed)
    expected = set(theory.structures())
    labelled = family_of(theory.encode, labelled=True)
    vectors = {entries_of(solution): solution.cells for solution in labelled.solutions("dfs")}
    assert vectors.keys() == expected
    orbits = set(map(theory.orbit, expected))
    canonical = sorted((max(map(vectors.get, orbit)) for orbit in orbits), reverse=True)
    # Two named elements may happen to be alike, and the family must then say that they stay.
    classes = family_of(theory.encode, invariant=len(theory.named) > 1)
    for engine in ENGINES:
        assert labelled.count(engine) == len(expected), engine
        listed = [solution.cells for solution in classes.solutions(engine)]
        assert (sorted(listed, reverse=True) if engine == "cpsat" else listed) == canonical, engine
    assert classes.stats().labelled == len(expected)
    assert sum(classes.count("dfs", part=(i, 3)) for i in range(3)) == len(orbits)
