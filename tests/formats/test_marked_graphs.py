"""Colours, labels, repeated edges and several graphs in one file are never dropped in silence."""

import json
import random
import shutil
import subprocess

import networkx as nx
import pytest

from satenum import InputError, dedupe, read_graph

needs_nauty = pytest.mark.skipif(not shutil.which("nauty-showg"), reason="nauty is not installed")


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    """Runs a command line in which each {} is a file with one of the texts."""
    monkeypatch.chdir(tmp_path)

    def with_files(line, *texts):
        for number, text in enumerate(texts):
            (tmp_path / f"file{number}").write_text(text, encoding="utf-8")
        return command(line.format(*(f"file{number}" for number in range(len(texts)))))

    return with_files


def facts(result):
    assert result[0] == 0, result
    return json.loads(result[1])


def as_dot(graph):
    def options(data):
        return "[" + ", ".join(f'{name}="{value}"' for name, value in data.items()) + "]"

    vertices = [f"{v} {options(data)}" for v, data in graph.nodes(data=True)]
    edges = [f"{a} -- {b} {options(data)}" for a, b, data in graph.edges(data=True)]
    return "\n".join(["graph {", *vertices, *edges, "}\n"])


def as_dimacs(graph):
    colours = [f"n {v + 1} {colour}" for v, colour in graph.nodes(data="color") if colour]
    edges = [f"e {a + 1} {b + 1}" for a, b in graph.edges()]
    return "\n".join([f"p edge {len(graph)} {len(edges)}", *colours, *edges, ""])


WRITERS = {
    "dot": as_dot,
    "dimacs": as_dimacs,
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)) + "\n",
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)) + "\n",
    "json": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")) + "\n",
    "pajek": lambda graph: "\n".join(nx.generate_pajek(graph)) + "\n",
}


def random_graph(rng, format):
    """Few enough are possible that some are isomorphic."""
    graph = nx.Graph() if format == "dimacs" else nx.MultiGraph()
    names = rng.sample(range(3), 3)
    graph.add_nodes_from((v, {"color": str(rng.choice([1, 1, 2]))}) for v in names)
    for ends in [names[:2], names[1:], *[names[:2]] * rng.randrange(2)]:
        graph.add_edge(*ends, **{} if format == "dimacs" else {"label": rng.choice("aab")})
    return graph


def are_isomorphic(one, other):
    if one.is_multigraph():

        def labels(bundle):
            return sorted(data["label"] for data in bundle.values())

        return nx.is_isomorphic(one, other, dict.__eq__, lambda a, b: labels(a) == labels(b))
    return nx.is_isomorphic(one, other, dict.__eq__)


@pytest.mark.parametrize("format", WRITERS)
def test_iso_and_dedupe_agree_with_networkx(run, format):
    rng, classes, texts = random.Random(0), [], []
    graphs = [random_graph(rng, format) for _ in range(25)]
    for graph in graphs:
        texts.append(WRITERS[format](graph))
        status = run("iso graph {} {}", texts[0], texts[-1])[0]
        assert status == (0 if are_isomorphic(graphs[0], graph) else 1), texts[-1]
        if not any(are_isomorphic(graph, known) for known in classes):
            classes.append(graph)
    if format == "graphml":  # One document holds them all, and they share its keys.
        bodies = (text[text.index("<graph ") : text.index("</graphml>")] for text in texts)
        texts = [texts[0][: texts[0].index("<graph ")], *bodies, "</graphml>"]
    status, kept, _ = run("dedupe graph {}", "".join(texts))
    assert 3 < len(classes) < len(graphs)
    assert (status, len(kept.splitlines())) == (0, len(classes))
    assert run("dedupe graph {}", kept * 2)[1] == kept


def test_the_colours_of_bliss(run):
    end, middle = (f"p edge 3 2\nn {v} 1\nn 3 0\ne 1 2\ne 2 3\n" for v in (1, 2))
    assert run("iso graph {} {}", end, middle)[0] == 1
    assert run("iso graph {} {} --attributes none", end, middle)[0] == 0
    assert [facts(run("inspect graph {} --json", t))["aut_order"] for t in (end, middle)] == [1, 2]


def test_a_repeated_arc(run):
    files = "0 1\n1 2\n", "0 1\n0 1\n1 2\n"
    assert run("iso relation {} {}", *files)[0] == 1
    assert run("iso relation {} {} --repeats merge", *files)[0] == 0


def test_an_attribute_in_doubt_is_named_with_what_takes_it(run, tmp_path):
    files = [f"from,to,weight\na,b,1\nb,c,{weight}\n" for weight in (1, 2)]
    status, _, err = run("iso graph {} {}", *files)
    assert (status, "say --attributes weight or --attributes none" in err) == (2, True)
    assert run("iso graph {} {} --attributes weight", *files)[0] == 1
    assert run("iso graph {} {} --attributes none", *files)[0] == 0
    assert "did you mean weight" in run("iso graph {} {} --attributes wieght", *files)[2]
    assert run("inspect graph {}", files[1])[0] == 2
    assert read_graph(tmp_path / "file0")["b"]["c"]["weight"] == 2
    assert read_graph(tmp_path / "file0", attributes="weight")["b"]["c"]["weight"] == "2"


def test_an_attribute_that_changes_no_answer_is_not_asked_about(run):
    path, mirrored, star = "a b 1\nb c 2\nc d 3\n", "p q 3\nq r 2\nr s 1\n", "a b 1\na c 2\na d 3\n"
    status, out, err = run("iso graph {} {}", path, mirrored)
    assert (status, out.split()[1:4], err) == (0, ["a", "->", "s"], "")
    assert run("iso graph {} {}", path, star)[::2] == (1, "")
    status, out, err = run("dedupe graph {}", "---\n".join([path, star, mirrored]))
    assert (status, len(out.splitlines()), err) == (0, 2, "")
    status, _, err = run("dedupe graph {}", "---\n".join([path, path.replace("3", "4")]))
    assert (status, "--attributes weight" in err) == (2, True)


def test_symmetries_of_a_family_never_pass_over_an_attribute(run):
    text = "a b 1\nb c 1\nc a 2\n"
    assert run("count spanning-trees --graph {}", text)[:2] == (0, "3\n")
    assert "--attributes none" in run("count spanning-trees --unlabelled --graph {}", text)[2]
    assert run("count spanning-trees --unlabelled --graph {} --attributes none", text)[1] == "1\n"


def test_two_graphs_in_dot(run):
    text = "graph a {\n 0 -- 1\n 1 -- 2\n}\ngraph b {\n 0 -- 1\n 1 -- 2\n 0 -- 2\n}\n"
    status, out, err = run("dedupe graph {}", text)
    assert (status, len(out.splitlines()), "first" in err) == (0, 2, False)


def test_a_digraph_from_sage(run):
    assert facts(run("inspect relation {} --json --input-format dig6", "AW\n"))["arcs"] == 2
    assert "say --input-format dig6" in run("inspect relation {}", "AW\n")[2]


def test_the_edges_that_showg_prints(run):
    text = "\nGraph 1, order 5.\n5 8\n0 2  0 3  0 4  1 3  1 4  2 3  2 4  3 4\n"
    found = facts(run("inspect graph {} --json", text))
    assert (found["vertices"], found["edges"]) == (5, 8)


@needs_nauty
@pytest.mark.parametrize(
    "flags", ["", "-e", "-a", "-A", "-d", "-et", "-eq", "-aq", "-q", "-o1 -l9"]
)
def test_every_output_of_showg(tmp_path, flags):
    line = f"nauty-geng -q 5 | tac | nauty-showg {flags} > {tmp_path / 'shown'}"
    subprocess.run(line, shell=True, check=True)
    format = "showg" if "q" in flags else None  # which leaves out the signature
    assert len(list(dedupe("graph", tmp_path / "shown", format=format))) == 34
    assert nx.is_isomorphic(
        read_graph(tmp_path / "shown", index=0, format=format), nx.complete_graph(5)
    )


def test_a_size_line_over_one_edge(run):
    found = facts(result := run("inspect graph {} --json", "5 1\n0 4\n"))
    assert (found["vertices"], found["edges"]) == (5, 1)
    assert "--no-header" in result[2]
    found = facts(run("inspect graph {} --json --no-header", "5 1\n0 4\n"))
    assert (found["vertices"], found["edges"]) == (4, 2)


def test_arrows_where_a_graph_is_needed(run, tmp_path):
    text = "a -> b\nb -> c\nc -> d\nd -> a\na -> c\n"
    status, out, err = run("count spanning-trees --graph {}", text)
    assert (status, out, "directions of its arrows are ignored" in err) == (0, "8\n", True)
    assert run("count spanning-trees --graph {} --undirected", text) == (0, "8\n", "")
    assert not read_graph(tmp_path / "file0", undirected=True).is_directed()


def test_a_portable_interpretation(run):
    text = '[[2, ["=(number,1)"],\n  [["function", "*", 2,\n    [[0, 0],\n     [0, 1]]]]]]\n'
    found = facts(run("inspect semilattice {} --json", text))
    assert (found["elements"], found["aut_order"]) == (2, 1)


def test_attributes_must_be_names(tmp_path):
    (tmp_path / "file").write_text("a b\n")
    with pytest.raises(InputError, match="attributes"):
        read_graph(tmp_path / "file", attributes=3)


def test_one_label_may_be_spelled_in_two_ways(run):
    files = [f"from,to,label\na,b,{x}\nb,c,{y}\n" for x, y in [("\xe9", "1"), ("1.0", "e\u0301")]]
    assert run("iso graph {} {}", *files)[0] == 0


def test_the_other_tables_of_an_interpretation_are_named(run):
    tables = "relation(R(_,_), [0,1,0,0]), relation(P(_), [1,0]), function(c, [0])"
    text = f"interpretation(2, [], [{tables}])."
    assert "say --columns R" in run("inspect relation {}", text)[2]
    assert run("inspect relation {} --columns R", text)[2] == ""
