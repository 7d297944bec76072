"""Lists for other tools, and pictures."""

import csv
import io
import shutil
import subprocess
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from definitions import grid
from optional import needs

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    Dags,
    Graphs,
    InputError,
    Posets,
    Preorders,
    Relations,
    Semigroups,
    Semilattices,
    SpanningTrees,
    Triangulations,
)

AWKWARD = SpanningTrees(nx.cycle_graph(["=1+1", 'a "b"\n', "<$x$>", "é"]))
FAMILIES = [
    BlockDesigns(7, 3, 2),
    CrossingFreeGraphs(grid(2, 2)),
    Triangulations(grid(2, 3)),
    Triangulations(grid(1, 3)),
    SpanningTrees(nx.empty_graph(1)),
    AWKWARD,
    Posets(0),
    Dags(3),
    Preorders(3),
    Semilattices(5),
    Semigroups(2),
]


@pytest.fixture
def written(tmp_path):
    def write(family, format):
        assert family.write(tmp_path / "out", format) == family.count()
        return (tmp_path / "out").read_bytes()

    return write


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
def test_text_csv_and_npy_hold_the_list(family, written):
    cells = [list(solution.cells) for solution in family]
    assert written(family, "text").decode() == "".join(f"{solution}\n" for solution in family)
    names, *table = csv.reader(io.StringIO(written(family, "csv").decode()))
    assert [list(map(int, row)) for row in table] == cells
    assert all(name.startswith("x[") for name in names)
    assert [row.ravel().tolist() for row in np.load(io.BytesIO(written(family, "npy")))] == cells


@pytest.mark.parametrize(
    "family",
    [
        *map(Graphs, range(1, 6)),
        CrossingFreeGraphs(grid(2, 2)),
        SpanningTrees(nx.cycle_graph(70)),
        CrossingFreeGraphs([*grid(1, 7), (0, 1)], "path"),
    ],
    ids=str,
)
def test_graph6_and_sparse6_as_networkx_writes_them(family, written):
    graphs = [solution.to_networkx() for solution in family]
    assert written(family, "graph6") == b"".join(
        nx.to_graph6_bytes(g, header=False) for g in graphs
    )
    for line, graph in zip(written(family, "sparse6").split(), graphs, strict=True):
        assert nx.utils.graphs_equal(
            nx.from_sparse6_bytes(line),
            nx.compose(nx.empty_graph(len(graph)), nx.Graph(graph.edges)),
        )


def test_digraph6_has_the_arcs_the_right_way(written):
    arcs = {(0, 2), (0, 4), (3, 1), (3, 4)}  # the example in nauty's description of digraph6
    one = Relations(5, labelled=True).where(
        lambda m, x: m.clauses([[x[a] if a in arcs else -x[a]] for a in np.ndindex(5, 5)])
    )
    assert written(one, "digraph6") == b"&DI?AO?\n"


@pytest.mark.parametrize(
    ("family", "format", "cause"),
    [
        (Dags(3), "graph6", "arcs; use digraph6"),
        (Relations(1), "graph6", "loops"),
        (BlockDesigns(7, 3, 1), "sparse6", "no graphs"),
        (SpanningTrees([(0, 1), (0, 1)]), "graph6", "parallel edges"),
    ],
)
def test_what_a_format_cannot_hold(family, format, cause, tmp_path):
    (tmp_path / "out").write_text("before")
    with pytest.raises(InputError, match=cause):
        family.write(tmp_path / "out", format)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]


@pytest.mark.skipif(not shutil.which("nauty-shortg"), reason="needs nauty")
@pytest.mark.parametrize(
    ("family", "format"),
    [(Graphs(8), "graph6"), (Graphs(8), "sparse6"), (Dags(6), "digraph6")],
    ids=str,
)
def test_nauty_finds_no_two_isomorphic(family, format, written):
    kept = subprocess.run(
        ["nauty-shortg", "-q"], input=written(family, format), capture_output=True
    )
    assert len(kept.stdout.split()) == family.count()


@pytest.mark.skipif(not shutil.which("gap"), reason="needs GAP with DESIGN")
@pytest.mark.slow
def test_gap_reads_our_lists(tmp_path):
    BlockDesigns(7, 3, 2).write(tmp_path / "designs.g", "gap")
    AWKWARD.write(tmp_path / "trees.g", "gap")
    script = """LoadPackage("design", false);; Read("designs.g");
        Print(List(objects, d -> Size(AutGroupBlockDesign(d))), AllTDesignLambdas(objects[1]));
        Read("trees.g"); Print(Length(Union(objects[1])), "=1+1" in Union(objects[1]));"""
    out = subprocess.run(
        ["gap", "-q", "-b"], input=script, capture_output=True, text=True, cwd=tmp_path
    ).stdout
    assert "".join(out.split()) == "[168,48,24,42][14,6,2]4true"


@needs("matplotlib")
def test_every_family_is_drawn_and_labels_stay_text():
    for solution in filter(None, (family.find() for family in FAMILIES)):
        picture = ElementTree.fromstring(solution._repr_svg_())
        assert picture.tag.endswith("svg")
    texts = ElementTree.fromstring(AWKWARD.find()._repr_svg_()).findall(".//{*}text")
    assert {"=1+1", "<$x$>"} <= {text.text for text in texts}
    assert "classes (N)" in Posets(2).stats()._repr_html_()


def test_a_hasse_diagram_goes_up_by_rank():
    lines, *_ = Posets(3).find().draw().axes[0].collections
    assert [line.tolist() for line in lines.get_segments()] == [[[0, 0], [0, 1]], [[0, 1], [0, 2]]]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_galleries(command, tmp_path, suffix, start):
    assert command("draw posets --n 3 -o", tmp_path / f"a.{suffix}") == (0, "", "")
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)
    assert command("draw posets --n 3 -o", tmp_path / "a.txt")[0] == 2
