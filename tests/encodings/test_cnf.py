"""Formulas from DIMACS files, PySAT and lists of clauses."""

import gzip
from itertools import combinations, permutations, product
from random import Random

import pytest
from pysat.card import CardEnc, EncType
from pysat.formula import CNF

from satenum import Axes, Cnf, Graphs, InputError, RowsAndColumns

ENGINES = "dfs", "sat", "cpsat"


def regular(n, degree, encoding, vertices=None):
    edges, formula = list(combinations(range(n), 2)), CNF()
    for vertex in vertices or range(n):
        star = [number for number, edge in enumerate(edges, 1) if vertex in edge]
        top = max(formula.nv, len(edges))
        formula.extend(CardEnc.equals(star, degree, top_id=top, encoding=encoding).clauses)
    return formula


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("encoding", [EncType.seqcounter, EncType.totalizer])
def test_auxiliaries_are_projected_away_and_cause_no_refusal(engine, encoding):
    assert Cnf(regular(8, 3, encoding), "graph:8").count(engine=engine) == 6  # OEIS A005638


def test_labelled_graphs():
    assert Cnf(regular(6, 3, EncType.seqcounter), "graph:6", labelled=True).count() == 70


# Any graph with an edge has the edge (0,1). That keeps each class, but not each labelled graph.
FIRST_EDGE_FIRST = [[1, -other] for other in range(2, 16)]


@pytest.mark.parametrize("invariant", [False, True])
@pytest.mark.parametrize("engine", ["auto", "dfs", "dp"])
def test_a_labelled_count_does_not_rely_on_the_group(engine, invariant):
    family = Cnf(FIRST_EDGE_FIRST, "graph:6", invariant=invariant, labelled=True)
    assert family.count(engine) == 2**14 + 1


def test_labelled_statistics_need_a_proof():
    with pytest.raises(InputError, match="needs a proof"):
        Cnf(FIRST_EDGE_FIRST, "graph:6", invariant=True, labelled=True).stats()
    assert Cnf([range(1, 16)], "graph:6", invariant=True, labelled=True).stats().labelled == 32767


def test_a_formula_that_breaks_its_own_symmetry_gets_no_short_cut():
    family = Cnf(FIRST_EDGE_FIRST, "graph:6", invariant=True)
    assert family.count() == 156  # OEIS A000088
    with pytest.raises(InputError, match="needs a proof"):
        family.count("dp")
    assert family.compare().agree


def test_a_formula_that_is_not_invariant_is_refused():
    for formula in regular(6, 2, EncType.seqcounter, vertices=[5]), [[15], [1, -1]]:
        with pytest.raises(InputError, match="does not preserve"):
            Cnf(formula, "graph:6").count()


@pytest.mark.parametrize("symmetry", ["rc", RowsAndColumns, Axes("rc")])
def test_matrices(symmetry):
    assert Cnf("p cnf 9 0\n", "matrix:3x3", symmetry).count() == 36  # OEIS A002724


@pytest.mark.parametrize("seed", range(12))
def test_projected_models_agree_with_brute_force(seed):
    random = Random(seed)
    clauses = [
        [random.choice([-1, 1]) * random.randint(1, 7) for _ in range(random.randint(2, 4))]
        for _ in range(9)
    ]
    shown = sorted(random.sample(range(1, 8), 4))
    models = (
        x
        for x in product((0, 1), repeat=7)
        if all(any(x[abs(a) - 1] == (a > 0) for a in c) for c in clauses)
    )
    expected = {tuple(x[v - 1] for v in shown) for x in models}
    lines = [f"c ind {shown[2]} {shown[0]} 0", *(" ".join(map(str, [*c, 0])) for c in clauses)]
    family = Cnf("\n".join([*lines, f"c p show {shown[1]} {shown[3]} 0"]))
    for engine in ENGINES:
        assert {tuple(s.matrix.tolist()) for s in family.solutions(engine=engine)} == expected


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 2\n1 -2 0\n2 3 0\n",
        "c first\n\n1\nc inside a clause\n-2 0 2\r\n\t3 0 c trailing\n",
        "p  cnf  1  2\n1 -2 0\n2 3",
        "c index of nothing\np cnf 3 2\n 1 -2 0\n +2 3 0\n%\n0\n",
    ],
)
def test_files_as_they_are_written(text, tmp_path):
    (path := tmp_path / "f.cnf.gz").write_bytes(gzip.compress(text.encode()))
    assert Cnf(path) == Cnf([[1, -2], [2, 3]])
    assert Cnf(path).count() == 4


def test_the_header_counts_unused_variables():
    assert Cnf("p cnf 5 1\n1 0\n").count() == 16
    assert Cnf("p cnf 2 2\n1 0\n0\n").count() == 0


@pytest.mark.parametrize("seed", range(20))
def test_xor_lines_agree_with_brute_force(seed):
    random = Random(seed)
    rows = [
        [random.choice([-1, 1]) * random.randint(1, 6) for _ in range(random.randint(seed > 2, 6))]
        for _ in range(4)
    ]
    expected = {
        x[:4]
        for x in product((0, 1), repeat=6)
        if all(sum(x[abs(a) - 1] == (a > 0) for a in row) % 2 for row in rows[:2])
        and all(any(x[abs(a) - 1] == (a > 0) for a in row) for row in rows[2:])
    }
    lines = [
        mark + " ".join(map(str, [*row, 0]))
        for mark, row in zip(["x", "x ", "", ""], rows, strict=True)
    ]
    family = Cnf("\n".join(["p cnf 6 4", "c p show 1 2 3 4 0", *lines]))
    for engine in ENGINES:
        assert {tuple(s.matrix.tolist()) for s in family.solutions(engine=engine)} == expected


def test_the_arcs_of_a_digraph():
    arcs = {arc: number for number, arc in enumerate(permutations(range(4), 2), 1)}
    one_way = [[-arcs[a, b], -arcs[b, a]] for a, b in combinations(range(4), 2)]
    assert Cnf(one_way, "digraph:4").count() == 42  # OEIS A001174
    only = Cnf(
        [[v if arc == (2, 0) else -v] for arc, v in arcs.items()], "digraph:4", labelled=True
    )
    assert only.find().matrix[2].tolist() == [1, 0, 0, 0]


def test_a_list_names_the_variables_of_the_file(command, tmp_path):
    (path := tmp_path / "f.cnf").write_text("p cnf 5 1\nc p show 5 3 0\n3 5 0\n")
    assert command("list cnf --format csv --file", path)[1].split() == [
        "x[3],x[5]",
        "1,1",
        "1,0",
        "0,1",
    ]


def test_another_encoding_is_named(command, tmp_path):
    (path := tmp_path / "f.cnf").write_bytes("c Gödel\np cnf 2 1\n1 2 0\n".encode("cp1252"))
    assert "--encoding" in command("count cnf --file", path)[2]
    assert command("count cnf --encoding cp1252 --file", path)[1] == "3\n"


def test_damaged_formulas_give_a_family_or_an_input_error():
    random, outcomes = Random(0), set()
    for _ in range(500):
        text = list("c a\np cnf 3 3\nc ind 1 2 0\n1 -2 0\nx2 3 0\n3 0\n%\n0\n")
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(text))
            text[at : at + random.randrange(3)] = random.choice("0123 -+\nxcpw%.")
        try:
            outcomes.add(Cnf("".join(text) + "\n") is not None)
        except InputError:
            outcomes.add(False)
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["p cnf 2 1\nx1 2\n"], "line 2: an XOR"),
        (["p cnf 2 3\n1 0\n"], "promises 3 clauses, but there are 1"),
        (["p cnf 2 1\n1 0\n2 0\n"], "promises 1 clauses, but there are 2"),
        (["1 -2\n2 3\n"], "does not end with 0"),
        (["p cnf 3 2\n1 -2\n2 3\n"], "does not end with 0"),
        (["1 0\n% a comment\n2 0\n"], "more follows"),
        (["p cnf 1 1\n1 0\nc MUST MULTIPLY BY 4 0\n"], "multiply the count by 4"),
        (["p cnf 1 1\n1 0\nc MUST MULTIPLY BY 2**3\n"], "multiply the count by 2"),
        (["c t wmc\np cnf 1 1\n1 0\n"], "has weights"),
        (["p cnf 1 1\nc p weight 1 0.3 0\n1 0\n"], "has weights"),
        (["p cnf 1 1\nw 1 0.3\n1 0\n"], "has weights"),
        (["p wcnf 2 1\n1 2 0\n"], "line 1: expected one header"),
        (["1 2.5 0\n"], "expected literals"),
        (["1 99999999999 0\n"], "past the limit"),
        (["c nothing\n"], "neither a header"),
        ([[[1, 0]]], "0 is no literal"),
        ([[1, 2]], "a clause is a list"),
        ([5], "must be a file"),
        ([[[1]], "graph"], "like graph:9"),
        (["c ind 2 0\n1 2 3 0\n", "graph:3"], "name other variables"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Cnf(*arguments).count()


def test_the_command_counts_a_file(command, tmp_path):
    regular(8, 3, EncType.seqcounter).to_file(path := tmp_path / "cubic.cnf")
    assert command("count", "cnf", "--file", path, "--cells", "graph:8") == (0, "6\n", "")


def test_an_exported_family_is_read_back(tmp_path):
    Graphs(4, labelled=True, connected=True).export(path := tmp_path / "graphs.cnf")
    assert Cnf(path, "matrix:4x4", "vv").count() == 6
