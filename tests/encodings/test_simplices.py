"""Triangulations in any dimension, against TOPCOM, published counts and the definitions."""

import json
import math
import pickle
import random
import re
import shutil
import subprocess
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest

from satenum import InputError, Triangulations, read_points
from satenum.cli import main
from satenum.objects.geometry import regularity
from satenum.objects.geometry.exact import positive_form
from satenum.objects.geometry.standard import standard_points

needs_topcom = pytest.mark.skipif(not shutil.which("topcom-cube"), reason="TOPCOM is not installed")

CUBE = standard_points("cube:3")
MOAE = [(0, 0), (4, 0), (0, 4), (1, 1), (2, 1), (1, 2)]  # the "mother of all examples"
OCTAHEDRON = [
    (0, 0, 0),
    *(tuple(s * (i == j) for j in range(3)) for i in range(3) for s in (1, -1)),
]
SMALL = {
    "cube": CUBE,
    "moae": MOAE,
    "twisted": [(0, 0), (40, 0), (0, 40), (11, 10), (19, 11), (10, 19)],
    "octahedron with its centre": OCTAHEDRON,
    "line": [(3,), (0,), (1,), (7,), (4,)],
    "line in space": [(t, 2 * t, 5) for t in range(4)],
    "prism": standard_points("simplices:2x1"),
    "lattice": standard_points("grid:2x3"),
    "point": [(1, 2, 3)],
    "simplex": standard_points("hypersimplex:4,1"),
}


def determinant(rows):
    rows, result = [list(map(Fraction, row)) for row in rows], Fraction(1)
    for i in range(len(rows)):
        if (j := next((j for j in range(i, len(rows)) if rows[j][i]), None)) is None:
            return 0
        rows[i], rows[j] = rows[j], rows[i]
        result *= rows[i][i] * (1 if i == j else -1)
        for row in rows[i + 1 :]:
            row[:] = [a - row[i] / rows[i][i] * b for a, b in zip(row, rows[i], strict=True)]
    return result


def volume(points, simplex):
    return determinant([(*points[p], 1) for p in simplex])


def lower_hull(points, heights):
    """Of points that span their space. Every other point must lie strictly above a simplex."""
    lifted = [(height, *point) for height, point in zip(heights, points, strict=True)]
    return tuple(
        simplex
        for simplex in combinations(range(len(points)), len(points[0]) + 1)
        if (own := volume(points, simplex))
        and all(
            own * volume(lifted, (p, *simplex)) > 0 for p in range(len(points)) if p not in simplex
        )
    )


def random_points(seed):
    """Most come from a tight grid, so that they are degenerate."""
    rng = random.Random(seed)
    dimension, side = 2 + seed % 3, rng.choice([2, 3, 3, 4, 5, 1000])
    count = min(dimension + rng.randint(3, 6 if dimension < 4 else 5), side**dimension)
    points = set()
    while len(points) < count:
        points.add(tuple(rng.randrange(side) for _ in range(dimension)))
    points = rng.sample(sorted(points), count)
    is_full = np.linalg.matrix_rank(np.array(points) - points[0]) == dimension
    return points if is_full else random_points(seed + 3000)


def topcom(program, points, *flags):
    vectors = str([[*point, 1] for point in points])
    command = [f"topcom-points2{program}", *flags]
    text = subprocess.run(command, input=vectors, capture_output=True, text=True, check=True).stdout
    found = re.findall(r"\{\{[0-9,{}]*\}\}", text)
    return {tuple(sorted(map(tuple, json.loads(t.translate({123: 91, 125: 93}))))) for t in found}


def listed(points, engine="auto", **keywords):
    found = [own.simplices for own in Triangulations(points, **keywords).solutions(engine)]
    assert len(set(found)) == len(found)
    return set(found)


@needs_topcom
@pytest.mark.parametrize(
    "seed", [*range(24), *(pytest.param(n, marks=pytest.mark.slow) for n in range(24, 210))]
)
def test_the_same_sets_as_topcom(seed):
    points = random_points(seed)
    every, fine = topcom("alltriangs", points), topcom("allfinetriangs", points)
    regular = topcom("alltriangs", points, "--regular")
    assert listed(points, fine=False) == every
    assert listed(points) == fine
    assert listed(points, fine=False, regular=True) == regular
    assert listed(points, regular=True) == regular & fine
    for is_regular, expected in (False, every), (True, regular):  # by way of the classes
        assert Triangulations(points, fine=False, regular=is_regular).count() == len(expected)


@needs_topcom
@pytest.mark.parametrize("name", ["cube:3", "cyclic:7,3", "hypersimplex:5,2"])
def test_standard_points_are_numbered_as_in_topcom(name, tmp_path):
    program, *sizes = re.split("[:,]", name)
    made = subprocess.run([f"topcom-{program}", *sizes], capture_output=True, check=True)
    (tmp_path / "points.dat").write_bytes(made.stdout)
    assert tuple(read_points(tmp_path / "points.dat")) == tuple(standard_points(name))


@pytest.mark.parametrize(
    ("name", "keywords", "classes", "labelled"),
    [
        # De Loera, Rambau and Santos, Triangulations, 2010; Rambau, 2023.
        ("cube:3", {}, 6, 74),
        ("cube:4", {}, 247_451, 92_487_256),
        ("cyclic:12,4", {}, 116_849, 2_800_212),
        ("simplices:3x2", {}, 35, 4_488),
        ("simplices:3x3", {}, 4_282, 4_533_408),
        ("simplices:3x3", {"regular": True}, 4_219, 4_494_288),
        ("hypersimplex:5,2", {}, 3, 102),
        ("simplices:8x1", {}, 1, math.factorial(9)),  # Its group is too large to list.
        # Huggins, Sturmfels, Yu and Yuster, The hyperdeterminant and triangulations of the 4-cube.
        pytest.param("cube:4", {"regular": True}, 235_277, 87_959_448, marks=pytest.mark.slow),
    ],
)
def test_published_counts(name, keywords, classes, labelled):
    family = Triangulations(standard_points(name), **keywords)
    statistics = family.stats()
    assert (statistics.classes, statistics.labelled) == (classes, labelled)
    if classes < 10_000:
        assert family.count() == labelled


def symmetric_points(seed):
    """Some orbits of a group of symmetries of a cube, in a random order."""
    rng = random.Random(seed)
    dimension = rng.choice([2, 2, 3, 3, 4])
    moves = [
        (rng.sample(range(dimension), dimension), rng.choices((1, -1), k=dimension))
        for _ in range(2)
    ]
    points = set()
    while len(points) < 15 - 1.5 * dimension:
        points.add(tuple(rng.randint(-2, 2) for _ in range(dimension)))
        for _, (axes, signs), point in (
            (0, m, p) for _ in range(8) for m in moves for p in [*points]
        ):
            points.add(tuple(sign * point[axis] for axis, sign in zip(axes, signs, strict=True)))
    is_small = len(points) <= 17 - 1.5 * dimension
    return rng.sample(sorted(points), len(points)) if is_small else symmetric_points(seed + 1000)


@pytest.mark.parametrize(
    "seed", [*range(30), *(pytest.param(n, marks=pytest.mark.slow) for n in range(30, 400))]
)
def test_the_mass_of_the_classes(seed):
    """The search with symmetries, that without, and the merging of fronts share no test."""
    family = Triangulations(symmetric_points(seed), fine=False)
    assert family.stats().labelled == family.count("dfs") == family.count("dp")


def test_dp_counts_classes_and_takes_cells():
    lattice = Triangulations(standard_points("grid:4x4"), fine=False, labelled=False)
    assert lattice.count("dfs") == lattice.count("dp") == 351_157
    family = Triangulations(standard_points("cyclic:9,3"))
    with_one, without = (0, 2, 3, 8), (0, 1, 4, 8)
    narrowed = family.where(lambda x: x[with_one] & ~x[without])
    expected = {own for own in family if with_one in own.simplices and without not in own.simplices}
    assert narrowed.count("dp") == len(expected)
    assert set(narrowed.sample(20 * len(expected), seed=0)) == expected
    polygon = Triangulations(standard_points("convex:20"), fine=False)
    assert polygon.count() == math.comb(36, 18) // 19


def test_the_mother_of_all_examples():
    counts = [
        Triangulations(MOAE, fine=fine, regular=regular).count()
        for fine, regular in product((False, True), repeat=2)
    ]
    assert counts == [18, 16, 8, 6]


@pytest.mark.parametrize("name", SMALL)
@pytest.mark.parametrize(
    "keywords",
    [{"fine": False}, {}, {"fine": False, "regular": True}, {"regular": True}, {"unimodular": True},
     {"fine": False, "star": 0}, {"star": 0}],
    ids=str,
)  # fmt: skip
def test_the_engines_list_the_same_vectors(name, keywords):
    for labelled in True, False:
        family = Triangulations(SMALL[name], labelled=labelled, **keywords)
        vectors = sorted((own.cells for own in family.solutions("dfs")), reverse=True)
        for engine in "sat", "cpsat":
            assert sorted((own.cells for own in family.solutions(engine)), reverse=True) == vectors
        narrowed = family.where(lambda model, x: None, invariant=True)
        assert [own.cells for own in narrowed.solutions("dfs")] == vectors
        assert family.count() == len(vectors)
        if labelled and not family.regular:
            assert family.count("dp") == len(vectors)
        if len(family.points[0]) != 2 or not family.fine:
            assert [own.cells for own in family] == vectors
    if not family.regular:
        assert family.check().ok


def symmetries(points, affine):
    subsets = list(combinations(range(len(points)), len(points[0]) + 1))
    volumes = {s: volume(points, s) for subset in subsets for s in permutations(subset)}
    kept = volumes if affine else {s: np.sign(v) for s, v in volumes.items()}
    return [
        move
        for move in permutations(range(len(points)))
        if any(
            all(kept[tuple(move[p] for p in s)] == sign * kept[s] for s in subsets)
            for sign in (1, -1)
        )
    ]


@pytest.mark.parametrize(
    "points",
    [
        MOAE,
        SMALL["twisted"],
        OCTAHEDRON,
        standard_points("cyclic:7,3"),
        [(i, i * i) for i in range(6)],
    ],
)
@pytest.mark.parametrize(
    "keywords", [{}, {"regular": True}, {"unimodular": True}, {"star": 1}], ids=str
)
@pytest.mark.parametrize("fine", [False, True])
def test_classes_by_brute_force(points, keywords, fine):
    group = symmetries(points, affine="regular" in keywords or "unimodular" in keywords)
    group = [move for move in group if move[1] == 1 or "star" not in keywords]

    def images(simplices):
        return [tuple(sorted(tuple(sorted(g[p] for p in s)) for s in simplices)) for g in group]

    expected = {min(images(simplices)) for simplices in listed(points, fine=fine, **keywords)}
    found = list(Triangulations(points, fine=fine, labelled=False, **keywords))
    assert sorted(min(images(own.simplices)) for own in found) == sorted(expected)
    for own in found:
        assert own.aut_order == images(own.simplices).count(own.simplices)
        assert (fine and len(points[0]) == 2) or own.simplices in expected


@pytest.mark.parametrize("seed", range(12))
def test_keywords_and_attributes_by_their_definitions(seed):
    points = (
        [MOAE, OCTAHEDRON, standard_points("grid:3x3")][seed]
        if seed < 3
        else random_points(seed)[:7]
    )
    every = list(Triangulations(points, fine=False))
    fine = {own.simplices for own in every if len(set().union(*own.simplices)) == len(points)}
    is_wanted = {
        ("unimodular", True): lambda own: all(abs(volume(points, s)) == 1 for s in own.simplices),
        ("regular", True): lambda own: own.heights is not None,
        **{("star", i): lambda own, i=i: all(i in s for s in own.simplices) for i in (0, 1, 4)},
    }
    for (name, value), test in is_wanted.items():
        expected = {own.simplices for own in every if test(own)}
        assert listed(points, fine=False, **{name: value}) == expected
        assert listed(points, **{name: value}) == expected & fine
    for own in [*every[:: len(every) // 8 + 1], Triangulations(points).find()]:
        volumes = {s: abs(volume(points, s)) for s in own.simplices}
        assert own.gkz == tuple(
            sum(volumes[s] for s in volumes if p in s) for p in range(len(points))
        )
        assert own.heights is None or lower_hull(points, own.heights) == own.simplices


@pytest.mark.parametrize(
    "without", [["_by_least_squares"], ["_by_least_squares", "_by_linear_programming"]]
)
def test_floats_only_suggest(without, monkeypatch):
    """With nonsense in place of their suggestions, the answers stay the same."""
    rng = np.random.default_rng(0)
    nonsense = {
        "_by_least_squares": lambda walls, _: rng.normal(size=walls.shape[::2]),
        "_by_linear_programming": lambda walls: tuple(
            rng.normal(size=n) for n in walls.shape[::-1]
        ),
    }
    for name in without:
        monkeypatch.setattr(regularity, name, nonsense[name])
    found = list(Triangulations(MOAE, fine=False, regular=True))
    assert len(found) == 16
    assert all(lower_hull(MOAE, own.heights) == own.simplices for own in found)


@pytest.mark.parametrize("digits", [5, 12, 40, 400])
def test_regularity_that_floats_cannot_see(digits):
    """A tiny twist of the inner triangle makes one of the two spirals regular."""
    points = [*MOAE[:3], (1 + Fraction(1, 10**digits), 1), *MOAE[4:]]
    found = list(Triangulations(points, fine=False, regular=True))
    assert len(found) == 17
    assert all(lower_hull(points, own.heights) == own.simplices for own in found)


@pytest.mark.parametrize("seed", range(30))
def test_a_positive_form_or_a_certificate(seed):
    rng = np.random.default_rng(seed)
    vectors = rng.integers(-2, 3, (rng.integers(1, 9), 3))
    form, rows = positive_form(vectors)
    if form is None:
        weights = np.linalg.svd(vectors[rows].T)[2][-1]
        assert np.allclose(weights @ vectors[rows], 0)
        assert abs(np.sign(weights).sum()) == len(rows)
    else:
        assert (vectors @ form > 0).all()


def test_flips():
    hexagon = [(i, i * i) for i in range(6)]
    for fine in True, False:
        graph = Triangulations(hexagon, fine=fine).flip_graph()
        assert (len(graph), graph.number_of_edges()) == (14, 21)
        assert all(set(graph[own]) == set(own.flips()) for own in graph)
        assert nx.is_isomorphic(
            Triangulations(hexagon, fine=fine, labelled=False).flip_graph(), nx.path_graph(3)
        )
    # The secondary polytope of the cube has 74 vertices and 152 edges, and that of a line is a
    # cube.
    assert Triangulations(CUBE).flip_graph().number_of_edges() == 152
    assert nx.is_isomorphic(
        Triangulations(SMALL["line"], fine=False).flip_graph(), nx.hypercube_graph(3)
    )
    regular = Triangulations(MOAE, fine=False, regular=True)
    assert all(other.heights for own in regular for other in own.flips())
    assert len(regular.flip_graph()) == 16
    narrowed = Triangulations(CUBE).where(lambda model, x: model.exactly(6, x))
    assert len(narrowed.flip_graph()) == 72


def test_flips_keep_to_the_region():
    points = standard_points("grid:3x4")
    for region in {}, {"segments": [(0, 6)]}, {"boundary": [0, 3, 11, 10, 6, 9, 8]}:
        family = Triangulations(points, **region)
        edges = {own: set(own.edges) for own in family}
        for own in list(edges)[::40]:
            assert set(own.flips()) == {
                other for other in edges if len(edges[own] - edges[other]) == 1
            }


@needs_topcom
@pytest.mark.parametrize("seed", range(9))
def test_as_many_flips_as_topcom_finds(seed):
    points = random_points(seed)
    for own in Triangulations(points, fine=False).sample(3, seed=seed):
        text = f"{[[*point, 1] for point in points]} [] {{{str(own).replace(' ', ',')}}}"
        done = subprocess.run(["topcom-points2nflips"], input=text, capture_output=True, text=True)
        assert len(set(own.flips())) == int(re.findall("[0-9]+", done.stdout)[0])


@pytest.mark.parametrize("regular", [False, True])
def test_the_verbs(regular, tmp_path):
    points = [(*point, 0) for point in MOAE] + [(1, 1, 1), (2, 1, 3)]
    family = Triangulations(points, fine=False, regular=regular)
    every = list(family)
    assert family.compare().verdict == "agree"
    assert (
        family.count("dfs", jobs=2) == family.count("dfs", checkpoint=tmp_path / "c") == len(every)
    )
    assert Counter(own for i in range(5) for own in family.solutions(part=(i, 5))) == Counter(every)
    assert sum(family.count(part=(i, 3)) for i in range(3)) == len(every)
    assert family.estimate("dfs").count == len(every)
    assert family.unrank(len(every) - 2) == every[-2]
    assert family.rank(every[-1]) == len(every) - 1
    assert family.maximize([1] * len(every[0].cells)).value == max(len(s.simplices) for s in every)
    assert pickle.loads(pickle.dumps(every[3])).simplices == every[3].simplices
    simplex = every[5].simplices[1]
    assert list(family.where(lambda x: x[simplex])) == [s for s in every if simplex in s.simplices]


def test_prescribed_automorphisms():
    family, inversion = Triangulations(CUBE), range(7, -1, -1)
    expected = {t for t in listed(CUBE) if {tuple(7 - p for p in s[::-1]) for s in t} == set(t)}
    assert {own.simplices for own in family.with_automorphisms(inversion)} == expected != set()
    with pytest.raises(InputError, match="not in the group"):
        family.with_automorphisms("(0 1)")


def test_a_subspace_has_the_triangulations_and_volumes_of_its_own_lattice():
    change = np.array([[1, 0, 0, 2, 5], [3, 1, 0, -1, 0], [0, 4, 1, 7, 1]])
    moved = list(Triangulations(np.array(CUBE) @ change + 9, unimodular=True))
    expected = list(Triangulations(CUBE, unimodular=True))
    assert [(s.simplices, s.gkz) for s in moved] == [(s.simplices, s.gkz) for s in expected]
    assert len(expected) == 72
    assert Triangulations(np.array(CUBE) * 2, unimodular=True).count() == 0
    halves = Triangulations(np.array(CUBE) / 2, unimodular=True)
    assert (halves.count(), halves.find().gkz[0]) == (72, Fraction(expected[0].gkz[0], 8))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "\n".join(" ".join(map(str, p)) for p in CUBE)),
        (
            "a.csv",
            "id,X,Y,Z\n" + "\n".join(",".join(map(str, (i, *p))) for i, p in enumerate(CUBE)),
        ),
        ("a.txt", "3 rbox c\n8\n" + "\n".join(" ".join(map(str, p)) for p in CUBE)),
        ("a.json", json.dumps({"points": CUBE})),
        ("a.json", json.dumps([dict(zip("xyz", p, strict=True)) for p in CUBE])),
        ("a.txt", str(list(CUBE))),
        ("a.txt", str([list(p) for p in CUBE])),
        ("a.dat", str([[*p, 1] for p in CUBE]) + "\n[]"),
        ("a.dat", str([[1, *p] for p in CUBE])),
        ("a.dat", str([[c * (i + 1) for c in (*p, 1)] for i, p in enumerate(CUBE)]) + " []"),
    ],
)
def test_files(name, text, tmp_path):
    (tmp_path / name).write_text(text)
    assert listed(read_points(tmp_path / name)) == listed(CUBE)


def test_the_command_writes_the_notation_of_topcom(capsys):
    for flags in [], ["--no-fine"]:
        main(["list", "triangulations", "--points", "cube:2", "--format", "topcom", *flags])
        assert sorted(capsys.readouterr().out.split()) == ["{{0,1,2},{1,2,3}}", "{{0,1,3},{0,2,3}}"]


def test_drawings():
    pytest.importorskip("matplotlib")
    for name in "cube", "prism":
        own = Triangulations(SMALL[name]).find()
        assert len(own.draw().axes[0].patches) >= len(own.simplices)
    assert len(Triangulations(MOAE, fine=False).unrank(0).draw().axes[0].patches) == 1
    with pytest.raises(InputError, match="4 dimensions cannot be drawn"):
        Triangulations(standard_points("cube:4")).find().draw()


PRISM_OF_FLOATS = [
    (math.cos(a), math.sin(a), z) for a in np.arange(5) * math.tau / 5 for z in (0, 1)
]


@pytest.mark.parametrize(
    ("points", "keywords", "cause"),
    [
        (standard_points("cube:5"), {}, "limit of 65,536"),
        (standard_points("cyclic:60,30"), {}, "limit of 65,536"),
        (standard_points("grid:9x9"), {"fine": False}, "limit of 64"),
        ([*PRISM_OF_FLOATS, (0.0, 0.0, 0.5)], {}, "but for the rounding"),
        ([(0, 0, 0), (1, 1)], {}, "point 1: expected 3 coordinates"),
        (CUBE, {"star": 8}, "run from 0 to 7"),
        (CUBE, {"segments": [(0, 7)]}, "for fine triangulations in the plane"),
        (MOAE, {"regular": True, "holes": [(3, 4, 5)]}, "for the convex hull"),
    ],
)
def test_refusals(points, keywords, cause):
    with pytest.raises(InputError, match=cause):
        Triangulations(points, **keywords)
