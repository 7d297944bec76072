"""Graphs, designs, tables and regions, as people save them."""

import bz2
import gzip
import json
import lzma
import os
import random
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from satenum import (
    BlockDesigns,
    CrossingFreeTrees,
    Design,
    InputError,
    Posets,
    Relation,
    Semilattice,
    Semilattices,
    SpanningTrees,
    Triangulations,
    read_design,
    read_graph,
    read_points,
    read_relation,
    read_table,
)
from satenum.formats import formats_holding
from satenum.support.errors import for_the_command_line

ROUNDS = int(os.environ.get("SATENUM_FUZZ_ROUNDS", 400))
CASES = Path(__file__).with_name("cases")
KINDS = {
    read_graph: "graph",
    read_relation: "graph",
    read_design: "design",
    read_table: "table",
    read_points: "points",
}
KITE = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)])
EDGES = "0 1\n0 2\n1 2\n1 3\n2 3\n3 4\n"
FANO = [[1, 2, 4], [2, 3, 5], [3, 4, 6], [4, 5, 7], [5, 6, 1], [6, 7, 2], [7, 1, 3]]
SQUARE = [[0, 0, 0, 0], [0, 1, 0, 1], [0, 0, 2, 2], [0, 1, 2, 3]]
POLY = """8 2 0 0\n1 0 0\n2 3 0\n3 3 3\n4 0 3\n5 1 1\n6 2 1\n7 2 2\n8 1 2
9 0\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n5 5 6\n6 6 7\n7 7 8\n8 8 5\n9 1 5\n1\n1 1.5 1.5\n"""


def rows(table, separator=" ", prefix=lambda i: []):
    return "".join(
        separator.join(map(str, [*prefix(i), *row])) + "\n" for i, row in enumerate(table)
    )


ADJACENCY = nx.to_numpy_array(KITE, dtype=int)
GRAPHS = [
    EDGES,
    "source,target,weight\n" + rows([(a, b, 0.5) for a, b in KITE.edges], ","),
    ",from,to\n" + rows(KITE.edges, ",", lambda i: [i]),
    "A small kite\n\nvon;nach\n" + EDGES.replace(" ", ";"),
    "from\tto\n" + rows([(f"Zürich {a}", f"Zürich {b}") for a, b in KITE.edges], "\t"),
    "% both ways\n" + rows(KITE.to_directed().edges),
    "\n".join(nx.generate_edgelist(KITE)),
    rows([(a, b, {"weight": 2, "w": 1}) for a, b in KITE.edges]),
    rows(ADJACENCY),
    rows(ADJACENCY, ""),
    rows(ADJACENCY.astype(float), ","),
    ",a,b,c,d,e\n" + rows(ADJACENCY, ",", lambda i: "abcde"[i]),
    rows([[int(v in edge) for edge in KITE.edges] for v in KITE]),
    nx.to_graph6_bytes(KITE).decode(),
    nx.to_sparse6_bytes(KITE, header=False).decode(),
    "c kite\np edge 5 6\ns 3\n" + rows([("e", a + 1, b + 1) for a, b in KITE.edges]),
    "\n".join(nx.generate_gml(KITE)),
    "\n".join(nx.generate_graphml(KITE)),
    "\n".join(nx.generate_pajek(KITE)),
    "*Vertices 5\n*Edgeslist\n1 2 3\n2 3 4\n4 3 5\n",
    json.dumps(list(KITE.edges)),
    json.dumps(nx.node_link_data(KITE, edges="links")),
    json.dumps(
        {
            "nodes": [{"name": n} for n in "abcde"],
            "links": [{"source": a, "target": b} for a, b in KITE.edges],
        }
    ),
    "5 6\n" + EDGES,
    EDGES.replace(" ", " -- "),
    EDGES.replace(" ", "-"),
    rows([(f"San José {a}", f"San José {b}") for a, b in KITE.edges], " - "),
    rows([((a, 0), (b, 0)) for a, b in KITE.edges]),
    rows([[edge] for edge in KITE.edges]),
    "".join(f"{a + 1}: " + rows([[b + 1 for b in KITE[a]]]) for a in KITE),
    "#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n" + "\n".join(nx.generate_adjlist(KITE)),
    "c kite\np tw 5 6\n" + rows([(a + 1, b + 1) for a, b in KITE.edges]),
    "%%MatrixMarket matrix coordinate real symmetric\n5 5 6\n"
    + rows([(b + 1, a + 1, 0.5) for a, b in KITE.edges]),
    "%%MatrixMarket matrix array integer general\n5 5\n" + rows(ADJACENCY.reshape(-1, 1)),
    '/* kite */ strict graph "é" { node [shape=box]; rankdir=LR\n'
    'a -- {b c}; b:n -- c -- "d e" [w=2]\n "d e" -- {b f} }',
    "0-1 0-2 1-2 1-3 2-3 3-4",
    str(KITE.edges),
    repr(KITE.edges),
    str(KITE.edges(data=True)),
    str([(a, b, None) for a, b in KITE.edges]),
    str({frozenset(edge) for edge in KITE.edges}),
    str([(np.int64(a), f"{b}") for a, b in KITE.edges]).replace("'", ""),
    str(nx.to_dict_of_lists(KITE)),
    str(nx.to_dict_of_dicts(KITE)),
    json.dumps(nx.to_dict_of_lists(KITE)),
    str(ADJACENCY),
    repr(ADJACENCY.astype(float)),
    "\n".join(map(str, ADJACENCY)),
    "{" + ", ".join(f"{a} <-> {b}" for a, b in KITE.edges) + "}",
    "Graph[{0, 1, 2, 3, 4}, {"
    + ",\n".join(f"UndirectedEdge[{a}, {b}]" for a, b in KITE.edges)
    + "}]",
    "5 bc,acd,abd,bce,d",
    "objects := [\n" + str([[a + 1, b + 1] for a, b in KITE.edges]) + ",\n];",
    "n=5 g 0:1 2; 1:2 3; 2:3; 3:4.",
    "Graph 1, order 5.\n5 6\n0 1  0 2  1 2  1 3  2 3  3 4\n",
    "a|b\na|c\nb|c\nb|d\nc|d\nd|e\n",
]
INCIDENCE = Design.from_blocks(FANO).matrix
DESIGNS = [
    rows(FANO),
    "The Fano plane, once more\n" + rows(FANO, ";"),
    "block,p1,p2,p3\n" + rows(FANO, ",", lambda i: [i + 1]),
    "7 7\n" + rows(FANO),
    " ".join(",".join(map(str, block)) for block in FANO),
    json.dumps({"v": 7, "blocks": FANO}),
    (CASES / "fano-dtrs.xml").read_text(),
    (CASES / "own-fano.csv").read_text(),
    rows(FANO, " ", lambda i: [f"B{i}:"]),
    rows([[set(block)] for block in FANO]),
    rows([["abcdefgé"[point] for point in block] for block in FANO]),
    rows(INCIDENCE),
    "7 7\n" + rows(INCIDENCE, ""),
    ",B1,B2,B3,B4,B5,B6,B7\n" + rows(INCIDENCE, ",", lambda i: [f"P{i}"]),
    f"d := {FANO};",
    str(FANO).replace("[", "{").replace("]", "}"),
    str(list(map(frozenset, FANO))),
    str(list(map(tuple, FANO))),
    "\n".join(f"B{i} = {set(block)}" for i, block in enumerate(FANO)),
    f"BlockDesign(7, {FANO})",
    f"rec( autGroup := Group([ (1,2)(3,4), (5,6) ]), blocks := {FANO}, v := 7, s := [ 1 .. 7 ] )",
    f"rec( blocks := {FANO}, isBlockDesign := true, v := 7 )".replace("4]", "4, ]"),
    "yield;block;trt\n"
    + rows([("2,5", i, point) for i, block in enumerate(FANO) for point in block], ";"),
    "block treatment\n"
    + rows([(f"B{i}", f"T{point}") for i, block in enumerate(FANO) for point in block]),
]
TABLES = [
    rows(SQUARE),
    rows(np.array(SQUARE) + 1, ","),
    "Meet table\n" + rows(SQUARE, "\t"),
    "* | 0 1 2 3\n--+--------\n" + rows(SQUARE, " ", lambda i: [i, "|"]),
    "  0 1 2 3\n" + rows(SQUARE, " ", lambda i: [i]),
    ";0;1;2;3\n" + rows(SQUARE, ";", lambda i: [i]),
    "0 1 2 3\n" + rows(SQUARE),
    rows(SQUARE, " ", lambda i: [i]),
    "1 é b 0\né é 0 0\nb 0 b 0\n0 0 0 0\n",
    str(SQUARE),
    " ".join(",".join(map(str, row)) for row in SQUARE),
    f"interpretation(4, [], [function(^(_,_), {np.ravel(SQUARE).tolist()})]).",
]
SAVINGS = [
    lambda text: text.encode(),
    lambda text: ("\n" + text.replace("\n", "\r\n\r\n")).encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r").rstrip().encode(),
]


@pytest.fixture
def read(tmp_path):
    def run(reader, data, **options):
        (tmp_path / "file").write_bytes(data.encode() if isinstance(data, str) else data)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = reader(tmp_path / "file", **options)
        run.notes = " ".join(str(note.message) for note in caught)
        return result

    return run


@pytest.mark.parametrize("text", GRAPHS, ids=range(len(GRAPHS)))
def test_graphs(read, text):
    for save in SAVINGS:
        graph = read(read_graph, save(text))
        assert type(graph) is nx.Graph
        assert nx.is_isomorphic(graph, KITE)


@pytest.mark.parametrize("text", DESIGNS, ids=range(len(DESIGNS)))
def test_designs(read, text):
    for save in SAVINGS:
        assert read(read_design, save(text)).parameters == (7, 7, 3, 3, 1)


@pytest.mark.parametrize("text", TABLES, ids=range(len(TABLES)))
def test_tables(read, text):
    for save in SAVINGS:
        assert read(read_table, save(text)).isomorphism(Semilattice(SQUARE))


@pytest.mark.parametrize(("suffix", "packer"), [("gz", gzip), ("BZ2", bz2), ("xz", lzma)])
def test_packed_files(tmp_path, suffix, packer):
    (path := tmp_path / f"kite.g6.{suffix}").write_bytes(
        packed := packer.compress(nx.to_graph6_bytes(KITE))
    )
    assert nx.is_isomorphic(read_graph(path), KITE)
    path.write_bytes(packed[:-9])
    with pytest.raises(InputError, match="cannot read"):
        read_graph(path)
    (path := tmp_path / "kite").write_bytes(packed)
    with pytest.raises(InputError, match="known by its suffix"):
        read_graph(path)


def test_a_file_past_the_limit(tmp_path):
    (tmp_path / "large.gz").write_bytes(gzip.compress(b"0 " * 34_000_000, compresslevel=1))
    with pytest.raises(InputError, match="past the limit of 64 MiB"):
        read_table(tmp_path / "large.gz")


def test_repeated_edges_are_never_passed_over_in_silence(read):
    assert read(read_graph, "p edge 2 2\ne 1 2\ne 2 1").size() == 1
    assert "1 repeated edges were merged" in read.notes
    assert read(read_graph, EDGES + "3 4").size() == 7
    assert 'repeats="merge"' in read.notes
    assert read(read_graph, EDGES + "3 4", repeats="merge").size() == 6
    assert SpanningTrees(read(read_graph, "0 2 0\n2 0 3\n0 3 0")).count() == 6


def test_the_direction_of_arcs(read):
    arcs = {(0, 2), (0, 4), (3, 1), (3, 4)}  # the example in nauty's description of digraph6
    assert set(read(read_graph, "&DI?AO?").edges) == arcs
    for text in (
        ">>digraph6<<&DI?AO?",
        rows(arcs),
        rows(nx.to_numpy_array(nx.DiGraph(arcs), range(5), int)),
    ):
        assert set(read(read_relation, text).to_networkx().edges) == arcs


def test_our_own_lines(read, command):
    for family, line, reader, build in (
        (
            BlockDesigns(7, 3, 2),
            "block-designs --v 7 --k 3 --lam 2",
            read_design,
            lambda s: Design(s.matrix),
        ),
        (Posets(3), "posets --n 3", read_relation, lambda s: Relation(s.matrix)),
        (Semilattices(5), "semilattices --n 5", read_table, lambda s: Semilattice(s.table)),
    ):
        text = command(f"list {line} --format jsonl")[1]
        assert read(reader, text, index=2) == build(family.unrank(2))
        with pytest.raises(InputError, match=r"more than one object.*`index`"):
            read(reader, text)
    text = command("find spanning-trees --graph complete:3 --format jsonl")[1]
    assert list(read(read_graph, text).edges) == [(0, 1), (0, 2)]


def test_a_poly_file_brings_its_region(read):
    points = read(read_points, POLY)
    assert (points.boundary, points.holes, points.segments) == (
        (0, 1, 2, 3),
        ((4, 5, 6, 7),),
        ((0, 4),),
    )
    region = {"boundary": range(4), "holes": [range(4, 8)], "segments": [(0, 4)]}
    assert Triangulations(points) == Triangulations(list(points), **region)
    notched = (
        "5 2 0 0\n0 0 0\n1 2 0\n2 2 2\n3 1 1\n4 0 2\n5 0\n0 0 1\n1 1 2\n2 2 3\n3 3 4\n4 4 0\n0"
    )
    assert read(read_points, notched).boundary == (0, 1, 2, 3, 4)
    assert read(read_points, POLY.replace("9 0\n1 1 2\n", "8 0\n")).boundary is None
    assert "convex hull" in read.notes


@pytest.mark.parametrize("seed", range(5))
def test_any_homogeneous_coordinates(read, seed):
    rng = np.random.default_rng(seed)
    points = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)]
    change = np.triu(rng.integers(1, 9, (3, 3))) @ np.tril(rng.integers(-9, 0, (3, 3)))
    vectors = np.array([(x - 1, y - 1, 1) for x, y in points]) @ change * rng.integers(1, 9, (5, 1))
    assert (
        CrossingFreeTrees(read(read_points, str(vectors.tolist()), format="topcom")).count() == 45
    )


@pytest.mark.parametrize(
    ("reader", "text", "cause", "settled"),
    [
        (read_points, "7 0 0\n8 1 5", "--columns", {"columns": [2, 3]}),
        (read_points, "1,500;2\n3;4", "--decimal", {"decimal": ","}),
        (read_graph, "left right\na b\nb c\nc a", "--header or --no-header", {"header": True}),
        (read_graph, "1 1 0\n0 1 1\n1 0 1", "--input-format", {"format": "incidence"}),
        (read_graph, "1 5 6\n2 6 7\n3 7 5", "--columns", {"columns": [2, 3]}),
        (read_graph, "3 2\n1 2\n2 3", "--header or --no-header", {"header": True}),
        (read_graph, "a b c\nb c\nc d e f\nd e f", "adjlist", {"format": "adjlist"}),
        (read_graph, f"{EDGES}\n{EDGES}", "--no-split or --split", {"split": True, "index": 1}),
        (
            read_graph,
            '{"nodes": [1, 0, 2], "links": [[0, 2], [0, 1]]}',
            "json-positions",
            {"format": "json-positions"},
        ),
        (read_points, "3 2\n0 0\n1 0\n0 1", "--header or --no-header", {"header": True}),
        (read_design, "7 3 1\n" + rows(FANO), "--header or --no-header", {"header": True}),
        (read_design, "124\n235\n346", "--input-format words", {"format": "words"}),
    ],
)
def test_doubt_names_the_flag_that_settles_it(read, reader, text, cause, settled):
    with for_the_command_line(), pytest.raises(InputError, match=cause):
        read(reader, text)
    with pytest.raises(InputError, match=next(iter(settled))) as in_python:
        read(reader, text)
    assert " --" not in str(in_python.value)
    assert read(reader, text, **settled)


@pytest.mark.parametrize(
    ("reader", "data", "cause"),
    [
        (read_graph, "p edge 1000000000 1\ne 1 2", "past the limit"),
        (read_graph, "*vertices 1000000000", "past the limit"),
        (read_graph, ":~~~~~~~~", "past the limit"),
        (read_graph, "~~???~??", "characters"),
        (read_graph, "p edge 3 3\ne 1 2", "3 edges are announced"),
        (read_graph, EDGES + "5", "line 7: expected two vertices"),
        (read_graph, '<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', "entities"),
        (read_points, "1000000000 2 0 0\n1 0 0", "the limit is 128"),
        (read_points, "[[1,0,0],[-1,0,0],[0,1,0]] [[1,0,2]]", "not those of points"),
        (read_points, "[" * 100_000, "nest too deeply"),
        (read_design, "BlockDesign(1000000000, [[1,2]])", "up to 4,096"),
        (read_design, "1 0 1\n1 1", "line 2: 2 entries"),
        (read_table, "0 0 0\n0 1\n0 0 2", "line 2: 2 entries"),
        (read_design, '<?xml version="1.0"?>\n<svg><g/></svg>', "XML of another kind"),
        (read_design, '<!DOCTYPE x [<!ENTITY a "b">]><block_design v="&a;"/>', "entity"),
        (read_design, "graph { a -- b }", "it is DOT"),
        (read_design, '{"v": 2, "blocks": [[0, 1, 2]]}', "key 'points' or 'v'"),
        (read_graph, "p cnf 2 1\n1 2 0", "a formula"),
        (read_graph, "%%MatrixMarket matrix coordinate complex general\n1 1 0", "real numbers"),
        (read_points, '{"points": [[0, 0], [1, 1]], "edges": [[0, 1]]}', "key 'edges'"),
        (read_points, "4 rbox\n2\n0 0 0\n1 1 1", "3 coordinates, not 4"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_refusals(read, reader, data, cause):
    with pytest.raises(InputError, match=cause):
        read(reader, data)


@pytest.mark.parametrize(
    ("reader", "samples"),
    [
        (read_graph, GRAPHS),
        (read_relation, GRAPHS),
        (read_design, DESIGNS),
        (read_table, TABLES),
        (
            read_points,
            [
                POLY,
                "[[4,0,0],[0,4,0],[1,1,2],]",
                "NAME: a\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF",
                "A = (0, Fraction(1, 3))\nB = (1, 2.5)",
                '{"x": [1, 2], "y": [3, 4]}',
                "id;x;y\n1;0,5;2\n2;3;4",
                *(path.read_text() for path in sorted(CASES.glob("ell*"))),
            ],
        ),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_damaged_files_give_a_result_or_an_input_error(read, reader, samples):
    rng, outcomes = random.Random(0), set()
    for _ in range(ROUNDS):
        text = list(rng.choice(samples))
        for _ in range(rng.randint(1, 4)):
            start = rng.randrange(len(text) + 1)
            stop = start + rng.choice([0, 1, 1, 5, 40, 999])
            text[start:stop] = rng.choice(
                [
                    *"019-.,; \t\n\"[]{}()'=<>|%ax*#~&:²",
                    "rec(",
                    "..",
                    "---\n",
                    "9" * 30,
                    "",
                    "",
                    "null",
                    "\n\n1\n",
                ]
            )
        options = rng.choice([{}, {}, {}, {"index": 1}, {"header": True}, {"split": True}])
        if rng.random() < 0.2:
            options = {"format": rng.choice(formats_holding(KINDS[reader]))}
        try:
            outcomes.add(read(reader, "".join(text), **options) is not None)
        except InputError:
            outcomes.add(False)
    assert outcomes == {False, True}
