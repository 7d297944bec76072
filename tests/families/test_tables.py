"""Tables of counts, held against lists, nauty's published values and the tools that read them."""

import csv
import dataclasses
import html.parser
import io
import json
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pytest
from optional import needs

from satenum import (
    BlockDesigns,
    Dags,
    Family,
    Graphs,
    IncidenceSystems,
    InputError,
    Posets,
    Preorders,
    Relations,
    Semilattices,
    tabulate,
)
from satenum.families.tables.entries import Entry

tabulation = import_module("satenum.families.tables.tabulate")

AWKWARD = ["=1+1", "a|b", "<b>&", r"\input{x}_^%#$~", "[1]", "*", "two\nlines", 'say "a,b"']


@dataclass(frozen=True)
class Subsets(Family):
    n: int

    def encode(self, model):
        model.matrix(1, self.n)


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_keys_are_the_ranging_parameters():
    assert tabulate(Posets, n=range(1, 6)).counts == {(1,): 1, (2,): 2, (3,): 5, (4,): 16, (5,): 63}
    assert tabulate(Posets, n=4).counts == {(): 16}
    designs = tabulate(BlockDesigns, v=[9, 7, 8], k=3, lam=(1, 2))
    assert designs.counts == {(7, 1): 1, (7, 2): 4, (8, 1): 0, (8, 2): 0, (9, 1): 1, (9, 2): 36}


def test_graphs_by_their_edges_are_a008406():
    row = [1, 1, 2, 5, 9, 15, 21, 24, 24, 21, 15, 9, 5, 2, 1, 1]
    assert tabulate(Graphs, n=[6], by="size").counts == {(6, k): n for k, n in enumerate(row)}


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize("engine", ["auto", "sat"])
@pytest.mark.parametrize(
    ("family", "by", "of_one"),
    [
        (Graphs, "size", lambda graph: graph.matrix.sum() // 2),
        (Posets, "size", lambda poset: poset.matrix.sum()),
        (Relations, "size", lambda relation: relation.matrix.sum()),
        (Graphs, "aut_order", lambda graph: graph.aut_order),
        (Posets, "rigid", lambda poset: poset.aut_order == 1),
        (Semilattices, "aut_order", lambda table: table.aut_order),
    ],
    ids=lambda value: getattr(value, "__name__", value),
)
def test_a_tally_is_that_of_the_list(family, by, of_one, engine, labelled):
    n = 3 if family is Relations else 4
    expected = Counter((of_one(each),) for each in family(n, labelled=labelled).solutions())
    for statistic in by, of_one:
        assert tabulate(family, statistic, n=n, labelled=labelled, engine=engine).counts == expected


@pytest.mark.parametrize(
    "family",
    [Dags(6), Dags(6, connected=True), Dags(6, height=2), Dags(5, rigid=True), Preorders(6)],
    ids=repr,
)
def test_the_orders_alone_are_those_of_the_list(family):
    expected = Counter((each.aut_order,) for each in family.solutions())
    given = {name: value for name, value in vars(family).items() if name[0] != "_"}
    assert tabulate(type(family), "aut_order", **given).counts == expected


def test_a_prescribed_automorphism_does_not_change_what_size_means(command):
    _, out, _ = command("table relations --n 2 --by size --format csv --automorphisms", "(0 1)")
    assert out.split()[1:] == ["0,1", "2,2", "4,1"]
    cycle = f"({' '.join(map(str, range(67)))})"
    line = "table graphs --n 67 --max-degree 2 --by size --format csv --automorphisms"
    assert command(line, cycle)[1].split()[1:] == ["0,1", "67,1"]


def test_the_numbers_of_numpy_become_plain():
    table = tabulate(Graphs, n=2, by=lambda graph: tuple(graph.matrix.sum(axis=0)))
    assert repr(table.counts) == "{((0, 0),): 1, ((1, 1),): 1}"


def test_a_statistic_of_stats():
    by_height = tabulate(Posets, n=5, by="height").counts
    assert by_height == {(0,): 1, (1,): 20, (2,): 31, (3,): 10, (4,): 1}


def test_invalid_parameters_are_left_out_with_a_note():
    with pytest.warns(UserWarning, match="n = -1 is left out"):
        table = tabulate(Posets, n=range(-1, 3))
    assert (list(table.counts), len(table.notes)) == ([(0,), (1,), (2,)], 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": range(0)}, "empty"),
        ({"n": range(10**18)}, "past the limit"),
        ({"n": [1, 2.5]}, "each value of n"),
        ({"n": [-2, -1]}, "n must"),
        ({"n": 3, "m": 3}, "no parameter m"),
        ({"n": 3, "by": "colour"}, "unknown statistic"),
        ({"n": 3, "by": 3}, "by must"),
        ({"n": 3, "by": lambda poset: []}, "hashable"),
        ({"n": 3, "check": "yes"}, "seconds"),
        ({"n": 3, "part": (0, 2)}, "part"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(InputError, match=cause):
        tabulate(Posets, **arguments)


def test_an_unfinished_entry_is_never_a_number(ticking_clock):
    table = tabulate(Posets, n=[3, 15], time_limit=1, jobs=1)
    assert table.counts == {(3,): 5}
    assert [entry.status for entry in table.entries] == ["counted", "unfinished"]
    for format in "text", "csv", "json", "markdown", "latex", "html":
        assert "unfinished" in table.text(format)
    cut = dataclasses.replace(table, entries=(table.entries[0], Entry((4,), None), Entry((5,), 63)))
    assert terms(cut.text("bfile")) == {3: 5}


def test_the_check_marks_each_entry():
    table = tabulate(Graphs, n=range(3, 6), by="size", check=600)
    assert [entry.verdict for entry in table.entries] == ["agree"] * 3


@pytest.mark.parametrize("by", [None, "size"])
def test_the_check_catches_a_wrong_entry(monkeypatch, command, by):
    monkeypatch.setattr(tabulation, "start", lambda *_: SimpleNamespace(total=lambda: 4))
    monkeypatch.setattr(tabulation, "split", lambda *_: {0: 2, 1: 2})
    table = tabulate(Graphs, n=[3, 4], by=by, check=600)
    assert [entry.verdict for entry in table.entries] == ["disagree" if by else "agree", "disagree"]
    assert table.counts == ({} if by else {(3,): 4})
    assert command("table graphs --n 3..4 --check 600")[0] == 1


@pytest.mark.parametrize("by", [None, "size", lambda graph: str(graph.aut_order)])
def test_a_longer_range_resumes_from_the_checkpoint(monkeypatch, by):
    expected, counted = tabulate(Graphs, by, n=range(1, 6)).counts, []
    tabulate(Graphs, by, n=range(1, 4), checkpoint="saved")
    real = tabulation._counted
    monkeypatch.setattr(
        tabulation, "_counted", lambda *given: counted.append(given[1]) or real(*given)
    )
    assert tabulate(Graphs, by, n=range(1, 6), checkpoint="saved").counts == expected
    assert counted == [(4,), (5,)]


def test_a_checkpoint_is_not_taken_for_another_table():
    tabulate(Graphs, n=[4], checkpoint="saved")
    assert tabulate(Graphs, n=[4], connected=True, checkpoint="saved").counts == {(4,): 6}
    for other in {"family_class": Posets}, {"family_class": Graphs, "by": "size"}:
        with pytest.raises(InputError, match="checkpoint"):
            tabulate(n=[4], checkpoint="saved", **other)


@pytest.fixture(scope="module")
def large():
    return tabulate(Graphs, n=[2, 13], labelled=True)


@pytest.fixture(scope="module")
def named():
    return tabulate(Subsets, n=[3], by=lambda subset: AWKWARD[subset.matrix.ravel() @ [1, 2, 4]])


@pytest.mark.parametrize("format", ["text", "csv", "json", "markdown", "latex", "html"])
def test_counts_keep_all_their_digits(large, format):
    assert re.search(rf"\b{2**78}\b", large.text(format))


def test_names_stay_text(named):
    split = json.loads(named.text("json"))["entries"][0]["split"]
    assert split == [[name, 1] for name in sorted(AWKWARD)]
    names = {row[1] for row in csv.reader(io.StringIO(named.text("csv")))}
    assert names == {"statistic", "'=1+1", *AWKWARD[1:]}
    assert {len(re.findall(r"(?<!\\)\|", row)) for row in named.text("markdown").splitlines()} == {
        3
    }
    parser, tags, texts = html.parser.HTMLParser(), set(), set()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.add
    parser.feed(named._repr_html_())
    assert (tags, "<b>&" in texts) == (
        {"table", "caption", "thead", "tbody", "tr", "th", "td"},
        True,
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_takes_the_table(named, large, tmp_path):
    two_ranges = tabulate(BlockDesigns, "aut_order", v=[7, 8], k=3, lam=[1, 2])
    body = "\n".join(table.text("latex") for table in (named, large, two_ranges))
    page = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "page.tex").write_text(page)
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "page.tex"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode()


def terms(bfile):
    """The rules of the OEIS: ASCII, comments after #, and "n a(n)" with one space and no gap."""
    assert re.fullmatch(r"(#[ -~]*\n|(0|-?[1-9][0-9]*) (0|[1-9][0-9]{0,999})\n)*", bfile)
    found = dict(map(int, line.split()) for line in bfile.splitlines() if line[0] != "#")
    assert list(found) == list(range(min(found), max(found) + 1))
    return found


def test_a_bfile_obeys_the_rules(command, tmp_path):
    status, out, _ = command("table posets --n 0..4 --format bfile")
    assert (status, terms(out)) == (0, {0: 1, 1: 1, 2: 2, 3: 5, 4: 16})
    assert terms(tabulate(Posets, n=[2, 3, 5]).text("bfile")) == {2: 2, 3: 5}
    assert command("table posets --n 0..4 -o b000112.txt")[0] == 0
    assert (tmp_path / "b000112.txt").read_text() == out
    assert command("table posets --n 2,3,5 --format bfile")[0] == 2
    assert command("table posets --n 2..3 --by size --format bfile")[0] == 2


@needs("pandas")
def test_a_frame_is_exact(large):
    assert large.to_pandas()["count"].tolist() == [2, 2**78]
    frame = tabulate(Graphs, n=[2, 3], by="size").to_pandas()
    assert frame.groupby("n")["count"].sum().to_dict() == {2: 2, 3: 4}


def test_a_plot(large, command, tmp_path):
    assert large.plot().axes[0].lines[0].get_ydata()[-1] == pytest.approx(23.48, abs=0.01)
    assert command("table posets --n 1..4 --plot growth.png")[0] == 0
    assert (tmp_path / "growth.png").read_bytes().startswith(b"\x89PNG")


def test_the_command(command, tmp_path):
    status, out, _ = command("table posets --n 1,3..7:2 --format csv")
    assert (status, out) == (0, "n,count\n1,1\n3,5\n5,63\n7,2045\n")
    assert command("table posets --n 1..3 -o posets.tex")[0] == 0
    assert "tabular" in (tmp_path / "posets.tex").read_text()
    status, out, _ = command("table posets --n 15 --time-limit 0.01")
    assert (status, out.split()) == (3, ["count", "unfinished"])
    for wrong in "3..1", "1,5..2", "1..", "1..9:0", "a":
        assert command("table posets --n", wrong)[:2] == (2, "")


def test_a_family_in_a_file(command, tmp_path):
    (tmp_path / "cycles.py").write_text(
        "from dataclasses import dataclass\nfrom satenum import Family\n\n"
        "@dataclass(frozen=True)\nclass Regular(Family):\n    n: int\n    degree: int = 2\n\n"
        "    def encode(self, model):\n"
        "        model.require(model.graph(self.n).sum(axis=1) == self.degree)\n"
    )
    status, out, _ = command("table cycles.py --n 7..8 --degree 2,3 --format csv")
    assert (status, sorted(out.split()[1:])) == (0, ["7,2,2", "7,3,0", "8,2,3", "8,3,6"])


def test_a_plot_has_a_gap_where_a_count_is_0():
    table = tabulate(Graphs, n=range(4, 9), min_degree=3, max_degree=3)
    (line,) = table.plot().axes[0].lines
    assert np.isnan(line.get_ydata()).tolist() == [False, True, False, True, False]


def test_entries_that_wait_to_be_saved_are_saved_at_the_end(monkeypatch):
    sizes = {"rows": range(1, 4), "cols": range(1, 4), "checkpoint": "saved"}
    expected = tabulate(IncidenceSystems, **sizes).counts
    monkeypatch.setattr("satenum.families.tables.tabulate._counted", None)
    assert tabulate(IncidenceSystems, **sizes).counts == expected
