"""What satenum writes it reads, and files of the field give the right values."""

import io
import json
import os
import random
import shutil
import subprocess
import sys
import warnings
from collections import Counter
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest
from definitions import grid

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Dags,
    Design,
    Graphs,
    IncidenceSystems,
    Incomplete,
    InputError,
    Lattices,
    Posets,
    Preorders,
    Relations,
    Semilattice,
    Semilattices,
    SpanningTrees,
    Triangulations,
    dedupe,
    read_design,
    read_graph,
    read_points,
    read_relation,
    read_table,
)
from satenum.formats import WRITTEN

CASES = Path(__file__).with_name("cases")
NAMES = ["New York", 'a "b"', "c\\d", "é-1"]


def edges_of(graph, names=None):
    return Counter(
        frozenset(str(names[v] if names else v) for v in edge[:2]) for edge in graph.edges
    )


def same_edges(path, index, solution, format):
    own = solution.to_networkx()
    numbered = format.endswith("6") or (format == "gap" and 0 in own)
    names = dict(enumerate(own, format == "gap")) if numbered else None
    return edges_of(read_graph(path, index=index).to_undirected(), names) == edges_of(own)


def same_matrix(reader):
    return lambda path, index, solution, _: np.array_equal(
        reader(path, index=index).matrix, solution.matrix
    )


def same_blocks(path, index, solution, format):
    design = read_design(path, index=index)
    blocks = [tuple(point - (format == "gap") for point in block) for block in design.blocks]
    return sorted(blocks) == sorted(solution.blocks)


def same_table(path, index, solution, format):
    if format in ("digraph6", "dot"):  # which hold the order, as a relation
        return read_relation(path, index=index).matrix.ravel().tolist() == list(solution.cells)
    return np.array_equal(read_table(path, index=index).table, solution.table)


FAMILIES = [
    *((BlockDesigns(*given), same_blocks) for given in [(7, 3, 2), (4, 2, 1), (11, 5, 2)]),
    (IncidenceSystems(3, 4, col_sum=2), same_blocks),
    *(
        (kind(n), same_matrix(read_relation))
        for kind in (Graphs, Posets, Relations)
        for n in (1, 2, 3)
    ),
    *((kind(4), same_matrix(read_relation)) for kind in (Dags, Preorders)),
    *((Semilattices(n), same_table) for n in (1, 2, 5)),
    (Lattices(6), same_table),
    *(
        (SpanningTrees(graph), same_edges)
        for graph in [nx.cycle_graph(3), nx.complete_graph(NAMES)]
    ),
    (SpanningTrees([(0, 1), (0, 1), (1, 2), (2, 3)]), same_edges),
    (CrossingFreeTrees(grid(2, 3)), same_edges),
    (CrossingFreeGraphs(grid(2, 2), "forest"), same_edges),
    (Triangulations(grid(2, 3)), same_edges),
]


@pytest.mark.parametrize(
    ("family", "is_same"), FAMILIES, ids=lambda value: "" if callable(value) else repr(value)[:45]
)
def test_every_format_reads_back(family, is_same, tmp_path):
    solutions, written = list(family), 0
    for format in set(WRITTEN) - {"tikz", "topcom"}:
        try:
            family.write(tmp_path / format, format)
        except InputError:
            continue
        written += 1
        for index in {0, len(solutions) // 2, len(solutions) - 1}:
            assert is_same(tmp_path / format, index, solutions[index], format), (format, index)
    assert written >= 5


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        *(
            (f"inspect design {name}", "aut order          168")
            for name in ("own-fano.text", "own-fano.csv", "fano-dtrs.xml")
        ),
        ("inspect relation own-chain.text --json", '"vertices": 3, "arcs": 3'),
        ("inspect design two-dashes.txt --index 1 --json", '"b": 7, "r": 3, "k": 3, "lam": 1'),
        ("inspect design unused-points.json --json", '"v": 6, "b": 3, "r": null'),
        ("inspect semilattice vee-mace4.txt --json", '"aut_order": 2'),
        ("iso design sts63-a.txt sts63-b.txt", "isomorphic\n0 "),
        *(
            (f"count triangulations --points {name}", "4\n")
            for name in ("ell-pytriangle.json", "ell-cgshop25.json", "ell.geojson")
        ),
        ("count triangulations --points ell-qhull.txt", "10\n"),
        ("count spanning-trees --unlabelled --graph k4.mtx", "2\n"),
        *(
            (f"count spanning-trees --graph {path.name}", "75\n")
            for path in sorted(CASES.glob("prism*"))
        ),
        ("count spanning-trees --graph grid-tuples.edgelist", "15\n"),
        ("count spanning-trees --graph inc.s6 --index 5", "16\n"),
    ],
)
def test_files_from_the_field(line, shown, command, monkeypatch):
    monkeypatch.chdir(CASES)
    status, out, _ = command(line)
    assert status == 0
    assert out == shown if line.startswith("count") else shown in out


def test_metis_keeps_a_vertex_without_edges(tmp_path):
    (tmp_path / "g.metis").write_text("% a triangle\n4 3\n3 4\n\n1 4\n1 3\n")
    assert dict(read_graph(tmp_path / "g.metis").degree) == {1: 2, 2: 0, 3: 2, 4: 2}


def test_arrays_and_workbooks(tmp_path):
    np.save(tmp_path / "points.npy", np.array([[0, 0], [0.1, 2], [3, 1]], order="F"))
    assert [tuple(map(float, p)) for p in read_points(tmp_path / "points.npy")] == [
        (0, 0),
        (0.1, 2),
        (3, 1),
    ]
    np.save(tmp_path / "graph.npy", nx.to_numpy_array(nx.petersen_graph(), dtype=bool))
    assert SpanningTrees(read_graph(tmp_path / "graph.npy")).count() == 2000
    np.save(tmp_path / "pickled.npy", np.array([[{}, {}]]))
    with pytest.raises(InputError, match="numbers or text"):
        read_graph(tmp_path / "pickled.npy")
    book = openpyxl.Workbook()
    for row in ["from", "to"], ["Ash, East", "Elm"], [], ["Elm", "Oak"], ["Oak", "Ash, East"]:
        book.active.append(row)
    second = book.create_sheet()
    for row in [1, 2], [2, 3]:
        second.append(row)
    book.save(tmp_path / "book.xlsx")
    assert set(read_graph(tmp_path / "book.xlsx", index=0)) == {"Ash, East", "Elm", "Oak"}
    assert list(read_graph(tmp_path / "book.xlsx", index=1).edges) == [(1, 2), (2, 3)]


def test_damaged_binary_files_give_a_result_or_an_input_error(tmp_path):
    book, saved, array = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append([1, 2])
    book.save(saved)
    np.save(array, np.eye(3, dtype=int))
    Posets(3).write(tmp_path / "file", "codes")
    rng, outcomes = random.Random(0), set()
    for sample in [saved.getvalue(), array.getvalue(), (tmp_path / "file").read_bytes()] * 60:
        data, at = bytearray(sample), rng.randrange(len(sample))
        data[at : at + rng.choice([1, 1, 9, 999])] = rng.randbytes(rng.randrange(2))
        (tmp_path / "file").write_bytes(data)
        try:
            with warnings.catch_warnings(action="ignore"):
                outcomes.add(bool(read_relation(tmp_path / "file")))
        except InputError:
            outcomes.add(False)
    assert False in outcomes


def test_labels_stay_text_in_tikz(tmp_path):
    SpanningTrees([("50%", r"\input{x}"), ("a_b", "50%")]).write(tmp_path / "tree", "tikz")
    text = (tmp_path / "tree").read_text()
    assert all(label in text for label in (r"{50\%}", r"{\textbackslash{}input\{x\}}", r"{a\_b}"))
    assert text.count(r"\draw") == 2


def shuffled(graph, rng):
    return nx.from_numpy_array(nx.to_numpy_array(graph, rng.sample(list(graph), len(graph))))


def test_dedupe_keeps_the_first_of_each_class(tmp_path):
    rng = random.Random(0)
    graphs = [
        *nx.graph_atlas_g()[1:],
        nx.petersen_graph(),
        nx.empty_graph(70),
        nx.hypercube_graph(6),
    ]
    graphs += [
        nx.disjoint_union_all(map(nx.cycle_graph, c))
        for c in ([3] * 4 + [6], [3, 3, 6, 6], [4, 4, 5, 5])
    ]
    firsts = [nx.to_graph6_bytes(shuffled(graph, rng), header=False).decode() for graph in graphs]
    write = nx.to_graph6_bytes, nx.to_sparse6_bytes
    again = [rng.choice(write)(shuffled(g, rng), header=False).decode() for g in graphs * 2]
    (tmp_path / "all.g6").write_text("".join(firsts + again))
    assert list(dedupe("graph", tmp_path / "all.g6")) == [line.strip() for line in firsts]
    with pytest.raises(Incomplete):
        list(dedupe("graph", tmp_path / "all.g6", time_limit=0))


@pytest.mark.parametrize("format", ["text", "jsonl", "csv", "gap", "npy"])
@pytest.mark.parametrize(
    ("kind", "family", "classes"),
    [
        ("design", BlockDesigns(7, 3, 2, labelled=True), 4),
        ("relation", Relations(3, labelled=True), 104),
        ("semilattice", Semilattices(4, labelled=True), 5),
    ],
)
def test_dedupe_of_labelled_lists(kind, family, classes, format, tmp_path, command):
    family.write(tmp_path / "all", format)
    assert command(f"dedupe {kind}", tmp_path / "all", "-o", tmp_path / "some")[0] == 0
    assert (tmp_path / "some").read_text().count("\n") == classes
    assert len(list(dedupe(kind, tmp_path / "some"))) == classes


def test_dedupe_streams_a_file_past_the_limit_of_one_object(tmp_path):
    fano = (CASES / "two-dashes.txt").read_text()
    (tmp_path / "many").write_text(fano * 3 + ("# " * 999_999 + "\n" + fano) * 36)
    (line,) = dedupe("design", tmp_path / "many")
    assert Design.from_blocks(json.loads(line)["blocks"]).aut_order == 168
    tables = "0 0\n0 1\n\n0 0 0\n0 1 0\n0 0 2\n\nb b\nb a\n"
    (tmp_path / "tables").write_text(tables)
    found = [
        Semilattice(json.loads(line)["table"])
        for line in dedupe("semilattice", tmp_path / "tables")
    ]
    assert [len(each.labels) for each in found] == [2, 3]


@pytest.mark.skipif(not shutil.which("nauty-shortg"), reason="nauty is not installed")
def test_dedupe_agrees_with_shortg(tmp_path):
    for number, line in enumerate(["genrang -g -r3 -S1 12 3000", "genrang -z -P3 -S1 5 5000"]):
        path = tmp_path / str(number)
        subprocess.run(f"nauty-{line} > {path}", shell=True, check=True, capture_output=True)
        kept = subprocess.run(["nauty-shortg", "-q", path, "-"], check=True, capture_output=True)
        assert len(list(dedupe("relation", path))) == kept.stdout.count(b"\n")


@pytest.mark.slow
def test_too_many_rows_are_refused(tmp_path):
    (tmp_path / "file").write_text("".join(f"{i} {i + 7}\n" for i in range(1_020_000)))
    for reader in read_points, read_graph, read_design, read_relation, read_table:
        with pytest.raises(InputError, match="too many rows"):
            reader(tmp_path / "file")


@pytest.mark.parametrize(
    ("kind", "family", "formats"),
    [
        ("graph", Graphs(4, labelled=True), "text jsonl graph6 sparse6 digraph6 dot gap mace4"),
        ("relation", Relations(2, labelled=True), "text jsonl digraph6 dot gap mace4"),
        ("design", BlockDesigns(7, 3, 2, labelled=True), "text jsonl gap"),
        ("semilattice", Semilattices(4, labelled=True), "text jsonl gap mace4"),
    ],
)
def test_dedupe_writes_each_format(kind, family, formats, tmp_path, command):
    family.write(tmp_path / "all", "graph6" if kind == "graph" else "jsonl")
    kept = list(dedupe(kind, tmp_path / "all", output_format="text"))
    for format in formats.split():
        line = f"dedupe {kind} --format {format}"
        assert command(line, tmp_path / "all", "-o", tmp_path / "some")[::2] == (0, "")
        assert list(dedupe(kind, tmp_path / "some", output_format="text")) == kept
    assert "is written as" in command(f"dedupe {kind} --format npy", tmp_path / "all")[2]


def test_dedupe_writes_no_format_that_loses_a_class(tmp_path):
    for text, cause in [("a b\nb c\nb a\n", "parallel"), ("graph {a [color=red]}", "attributes")]:
        (tmp_path / "all").write_text(text)
        with pytest.raises(InputError, match=cause), warnings.catch_warnings(action="ignore"):
            list(dedupe("graph", tmp_path / "all", output_format="graph6"))


def test_an_input_is_never_overwritten(command, tmp_path):
    edges = tmp_path / "e.csv"
    edges.write_text(text := "".join(f"{a},{b}\n" for a, b in combinations(range(4), 2)))
    os.symlink(edges, tmp_path / "soft")
    os.link(edges, tmp_path / "hard")
    for name in "e.csv", "soft", "hard":
        status, _, err = command("list spanning-trees --graph", edges, "-o", tmp_path / name)
        assert (status, "also an input" in err, edges.read_text()) == (2, True, text)
    assert command("dedupe graph", edges, "-o", edges)[0] == 2


def test_a_suffix_that_suggests_another_format_gets_a_note(command, tmp_path):
    assert "--format graph6" in command("list graphs --n 3 -o", tmp_path / "x.g6")[2]
    assert (tmp_path / "x.g6").read_text().startswith("011 101 110")
    assert "not packed" in command("list graphs --n 3 -o", tmp_path / "x.gz")[2]
    assert not command("list graphs --n 3 --format graph6 -o", tmp_path / "x.g6")[2]


def test_a_closed_pipe_changes_no_verdict():
    reader, writer = os.pipe()
    os.close(reader)
    files = [CASES / "own-fano.text", CASES / "unused-points.json"]
    done = subprocess.run([sys.executable, "-m", "satenum", "iso", "design", *files], stdout=writer)
    os.close(writer)
    assert done.returncode == 1


@pytest.mark.parametrize(
    "line", ["inspect design -", "count spanning-trees --graph -", "dedupe graph -"]
)
def test_the_time_limit_covers_reading(line):
    arguments = [sys.executable, "-m", "satenum", *line.split(), "--time-limit", "0.1"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.wait(600) == 3
        assert b"time limit" in process.stderr.read()
