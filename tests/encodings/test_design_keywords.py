"""The keywords of designs, each against a filter of the whole list by its definition."""

import math
import pickle
from collections import Counter
from functools import cache
from itertools import combinations, permutations, product

import pytest

from satenum import BlockDesigns, Design, InputError, Resolutions
from satenum.cli import main

FANO = [(i, (i + 1) % 7, (i + 3) % 7) for i in range(7)]
PASCH = [(0, 1, 2), (0, 3, 4), (1, 3, 5), (2, 4, 5)]
MITRE = [(0, 1, 2), (0, 3, 4), (0, 5, 6), (1, 3, 5), (2, 4, 6)]
TWICE = [(0, 1, 2), (0, 1, 2)]
TETRAHEDRON = list(combinations(range(4), 3))
ENGINES = "dfs", "sat", "cpsat"


@cache
def every(*given, **keywords):
    return list(BlockDesigns(*given, **keywords))


def has_copy(blocks, pattern):
    """The points of the pattern are 0, 1, ..., and get their images in that order."""
    present, points = Counter(map(frozenset, blocks)), set().union(*blocks)
    ending = [
        Counter(tuple(b) for b in pattern if max(b) == p) for p in range(max(map(max, pattern)) + 1)
    ]

    def extend(images):
        for block, times in ending[len(images) - 1].items() if images else ():
            if present[frozenset(images[p] for p in block)] < times:
                return False
        return len(images) == len(ending) or any(extend([*images, p]) for p in points - {*images})

    return extend([])


def resolutions_of(blocks, v, begun=()):
    """Each as its sorted classes, some of them several times."""
    if sum(map(len, begun)) == v:
        yield from (tuple(sorted([begun, *rest])) for rest in resolutions_of(blocks, v))
    elif not blocks and not begun:
        yield ()
    else:
        used = set().union(*begun)
        point = min(set(range(v)) - used)
        for block in sorted(set(blocks if begun else blocks[:1])):
            if point in block and used.isdisjoint(block):
                rest = list(blocks)
                rest.remove(block)
                yield from resolutions_of(rest, v, (*begun, block))


def image(move, blocks):
    return tuple(sorted(tuple(sorted(move[p] for p in block)) for block in blocks))


def assert_lists(family, expected, engines=ENGINES):
    expected = sorted(own.blocks for own in expected)
    for engine in engines:
        assert sorted(own.blocks for own in family.solutions(engine)) == expected, engine
    assert family.count() == family.count("dfs") == len(expected)
    assert len(list(family.solutions(canonical=False))) == len(expected)
    found = family.find()
    assert found.blocks in expected if expected else found is None


@pytest.mark.parametrize(
    "given",
    [
        (6, 3, 2),
        (6, 3, 4),
        (7, 3, 1),
        (7, 3, 3),
        (9, 3, 1),
        (9, 3, 2),
        pytest.param((13, 3, 1), marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("pattern", [FANO, PASCH, MITRE, TWICE, TETRAHEDRON], ids=len)
def test_containing_and_avoiding(given, pattern):
    holders = [own for own in every(*given) if has_copy(own.blocks, pattern)]
    others = [own for own in every(*given) if own not in holders]
    engines = ENGINES if given[0] < 9 else ["dfs"]
    assert_lists(BlockDesigns(*given, containing=pattern), holders, engines)
    assert_lists(BlockDesigns(*given, avoiding=[pattern]), others, engines)


def test_published_counts():
    # Mathon, Phelps and Rosa, Small Steiner triple systems and their properties, 1983.
    assert BlockDesigns(15, 3, 1, containing=FANO).count() == 23
    assert BlockDesigns(15, 3, 1, avoiding=["pasch"]).count() == 1
    assert BlockDesigns(15, 3, 1, avoiding="mitre").count() == 4
    assert BlockDesigns(15, 3, 1, resolvable=True).count() == 4
    assert (
        BlockDesigns(15, 3, 1, resolvable=True, containing=BlockDesigns(7, 3, 1).find()).count()
        == 4
    )
    assert BlockDesigns(14, 3, 1, groups=[2] * 7).count() == 787
    assert BlockDesigns(9, 3, 3, resolvable=True).count() == 395
    counts = {(9, 3, 3): 426, (15, 3, 1): 7, (8, 2, 1): 6, (10, 2, 1): 396, (10, 5, 8): 5}
    assert {given: Resolutions(*given).count() for given in counts} == counts


@pytest.mark.slow
def test_the_resolutions_on_12_points():
    assert Resolutions(12, 3, 2).count() == 74_700  # Östergård, 2000


@pytest.mark.parametrize(
    ("given", "held"),
    [
        ((7, 3, 1), [(2, 4, 6)]),
        ((7, 3, 2), TWICE),
        ((7, 3, 2), [(0, 1, 2), (6, 1, 2)]),
        ((7, 3, 1), [(0, 1, 2), (0, 1, 3)]),
        ((7, 3, 1), [(0, 1, 2), (3, 4, 5)]),
        ((9, 3, 1), [(0, 1, 2)]),
        ((8, 4, 1, 3), [(0, 2, 4, 7)]),
        ((6, 3, 4, 2, True), [(1, 2, 3)]),
    ],
)
def test_labelled_designs_hold_the_very_blocks(given, held):
    wanted = Counter(tuple(sorted(block)) for block in held)
    expected = [own for own in every(*given, labelled=True) if wanted <= Counter(own.blocks)]
    family = BlockDesigns(*given, containing=held, labelled=True)
    assert_lists(family, expected, ENGINES if given[0] < 9 else ["dfs"])
    assert sum(family.count(part=(i, 3)) for i in range(3)) == len(expected)
    assert family.where(lambda model, x: None).count() == len(expected)
    if given[0] < 8:
        assert family.compare().verdict == "agree"


def test_find_completes_a_partial_design():
    for given, part in (
        ((45, 3, 1), FANO),
        ((13, 4, 1), [(3, 5, 7, 9), (0, 1, 2, 3)]),
        ((10, 4, 1, 3), [(1, 4, 6, 9)]),
    ):
        found = BlockDesigns(*given, containing=part, labelled=True).find(time_limit=60)
        assert {tuple(sorted(block)) for block in part} <= set(found.blocks)
        assert Design(found.matrix).parameters
    # The points outside a subsystem on 9 points must be more than those in it.
    plane = BlockDesigns(9, 3, 1).find()
    assert BlockDesigns(15, 3, 1, containing=plane, labelled=True).find() is None


@pytest.mark.parametrize(
    "given",
    [(6, 3, 2), (6, 3, 4), (8, 4, 3), (9, 3, 1), (9, 3, 2), (6, 2, 1), (8, 4, 1, 3), (7, 3, 1)],
)
def test_resolvable_designs_and_their_resolutions(given):
    v = given[0]
    found = {own: set(resolutions_of(own.blocks, v)) for own in every(*given)}
    engines = ENGINES if v < 9 else ["dfs"]
    assert_lists(BlockDesigns(*given, resolvable=True), filter(found.get, found), engines)
    if len(given) == 3:
        labelled = sum(math.factorial(v) // own.aut_order * len(found[own]) for own in found)
        assert Resolutions(*given).stats().labelled == labelled
        lists = [sorted(own.classes for own in Resolutions(*given).solutions(e)) for e in engines]
        assert all(own == lists[0] for own in lists)


@pytest.mark.parametrize("given", [(4, 2, 2), (6, 2, 1), (6, 3, 4), (6, 2, 2), (3, 3, 2)])
def test_resolutions_by_brute_force(given):
    v = given[0]
    objects = {r for own in every(*given, labelled=True) for r in resolutions_of(own.blocks, v)}

    def moved(move, classes):
        return tuple(sorted(image(move, own) for own in classes))

    labelled, classes = Resolutions(*given, labelled=True), list(Resolutions(*given))
    for engine in ENGINES:
        assert sorted(tuple(sorted(own.classes)) for own in labelled.solutions(engine)) == sorted(
            objects
        )
    assert labelled.count() == len(objects)
    orbits = [[moved(move, own.classes) for move in permutations(range(v))] for own in classes]
    assert sorted(each for orbit in orbits for each in set(orbit)) == sorted(objects)
    assert [own.aut_order for own in classes] == [orbit.count(orbit[0]) for orbit in orbits]

    turn = [1, 2, 0, *range(3, v)]
    fixed = {own for own in objects if moved(turn, own) == own}
    assert labelled.with_automorphisms(turn).count() == len(fixed)
    admitting = sum(not fixed.isdisjoint(orbit) for orbit in orbits)
    assert [Resolutions(*given).with_automorphisms(turn).count(e) for e in ENGINES] == [
        admitting
    ] * 3
    assert Resolutions(*given).with_automorphism_of_order(5).count() == sum(
        own.aut_order % 5 == 0 for own in classes
    )


def divisible_designs(sizes, k, lam, t):
    group_of = [group for group, size in enumerate(sizes) for _ in range(size)]
    transversal = [
        [s for s in combinations(range(len(group_of)), n) if len({group_of[p] for p in s}) == n]
        for n in (t, k)
    ]

    def extend(room, blocks):
        if not room:
            yield tuple(blocks)
            return
        for block in transversal[1]:
            parts = Counter(combinations(block, t))
            if min(room) in parts and parts <= room and block >= max(blocks, default=()):
                yield from extend(room - parts, [*blocks, block])

    moves = [
        m
        for m in permutations(range(len(group_of)))
        if len({(g, group_of[m[p]]) for p, g in enumerate(group_of)}) == len(sizes)
    ]
    return set(extend(Counter(dict.fromkeys(transversal[0], lam)), [])), moves


@pytest.mark.parametrize(
    ("sizes", "k", "lam", "t"),
    [
        ((2, 2, 2), 3, 1, 2),
        ((2, 2, 2), 3, 2, 2),
        ((2, 2, 2, 2), 3, 1, 2),
        ((1, 3, 1, 1, 1), 3, 1, 2),
        ((1, 1, 2, 1, 1, 1), 3, 3, 2),
        ((2, 1, 1, 2, 1), 3, 2, 2),
        ((1, 2, 1, 1), 3, 2, 2),
        ((2, 2, 2, 2), 4, 1, 3),
        ((2, 2, 2, 2), 4, 2, 2),
        ((3, 2), 2, 1, 2),
        ((3, 3), 3, 1, 2),
    ],
)
def test_groups_by_brute_force(sizes, k, lam, t):
    v, (objects, moves) = sum(sizes), divisible_designs(sizes, k, lam, t)
    family = BlockDesigns(v, k, lam, t, groups=sizes)
    labelled = BlockDesigns(v, k, lam, t, groups=sizes, labelled=True)
    assert labelled.count() == len(objects)
    assert {own.blocks for own in labelled} == objects
    classes = list(family)
    assert_lists(family, classes)
    orbits = [[image(move, own.blocks) for move in moves] for own in classes]
    assert sorted(each for orbit in orbits for each in set(orbit)) == sorted(objects)
    assert [own.aut_order for own in classes] == [orbit.count(orbit[0]) for orbit in orbits]
    assert family.stats().labelled == len(objects)
    for p in 2, 3:
        expected = [own for own in classes if own.aut_order % p == 0]
        assert_lists(family.with_automorphism_of_order(p), expected, ["dfs", "sat"])
    if k == 3:
        resolvable = [own for own in classes if any(resolutions_of(own.blocks, v))]
        assert_lists(BlockDesigns(v, k, lam, t, groups=sizes, resolvable=True), resolvable)
        free = [own for own in classes if not has_copy(own.blocks, PASCH)]
        assert_lists(BlockDesigns(v, k, lam, t, groups=sizes, avoiding=["pasch"]), free)


def test_latin_squares_are_designs_with_three_groups():
    assert [BlockDesigns(3 * n, 3, 1, groups=[n] * 3).count() for n in (4, 5, 6)] == [2, 2, 12]


@pytest.mark.parametrize(
    ("labelled", "engine"), [*product([False], ("auto", *ENGINES)), (True, "auto"), (True, "cpsat")]
)
def test_keywords_with_prescribed_automorphisms(labelled, engine):
    given = {"automorphisms": ["(0 1 2)(3 4 5)(6 7 8)"], "labelled": labelled}
    whole = list(BlockDesigns(9, 3, 2, **given).solutions())
    held = [(0, 1, 3), (0, 1, 3)]
    tests = [
        (
            {"avoiding": [TWICE, "pasch"]},
            lambda b: not has_copy(b, TWICE) and not has_copy(b, PASCH),
        ),
        ({"resolvable": True}, lambda b: any(resolutions_of(b, 9))),
        ({"containing": held}, lambda b: b.count(held[0]) == 2 if labelled else has_copy(b, held)),
    ]
    for keywords, test in tests if engine != "cpsat" or not labelled else tests[2:]:
        family = BlockDesigns(9, 3, 2, **given, **keywords)
        assert family.count(engine) == sum(test(own.blocks) for own in whole)


@pytest.mark.parametrize("labelled", [False, True])
def test_where_gets_the_incidences_under_a_group(labelled):
    def no_block_twice(model, x):
        assert x.shape == (9, 24)
        model.require((x[:, i] ^ x[:, j]).any() for i, j in combinations(range(24), 2))

    turn = "(0 1 2 3 4 5 6 7)"
    expected = list(BlockDesigns(9, 3, 2, simple=True, automorphisms=[turn], labelled=labelled))
    narrowed = BlockDesigns(9, 3, 2, automorphisms=[turn], labelled=labelled).where(no_block_twice)
    for family in narrowed, pickle.loads(pickle.dumps(narrowed)):
        assert [own.blocks for own in family] == [own.blocks for own in expected] != []
    assert narrowed.count("sat") == len(expected)


def test_the_command(tmp_path, capsys):
    (file := tmp_path / "fano.txt").write_text("a b d\nb c e\nc d f\nd e g\ne f a\nf g b\ng a c\n")
    for flags, count in [
        (["--containing", str(file)], 23),
        (["--avoiding", str(file), "--avoiding", "pasch"], 1),
        (["--resolvable"], 4),
        (["--groups", "7,1,1,1,1,1,1,1,1"], 6),
    ]:
        main(["count", "block-designs", "--v", "15", "--k", "3", "--lam", "1", *flags])
        assert capsys.readouterr().out == f"{count}\n"
    main(["list", "resolutions", "--v", "4", "--k", "2", "--lam", "1"])
    assert capsys.readouterr().out == "0,1 2,3 | 0,2 1,3 | 0,3 1,2\n"


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"containing": [(0, 1)]}, "has 2 points, and k = 3"),
        ({"containing": [(0, 1, 1)]}, "repeats a point"),
        ({"containing": [(0, 1, 9)], "labelled": True}, "points 0 to 8"),
        ({"containing": "fano.txt"}, "read_design"),
        ({"avoiding": PASCH}, "must be a list of blocks"),
        ({"avoiding": [[]]}, "needs a block"),
        ({"groups": [3, 3]}, "add up to v = 9"),
        ({"groups": [3, 3, 3], "automorphisms": ["(2 3)"]}, "does not keep the groups"),
    ],
)
def test_refusals(keywords, cause):
    with pytest.raises(InputError, match=cause):
        BlockDesigns(9, 3, 1, **keywords)
