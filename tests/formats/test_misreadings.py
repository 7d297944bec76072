"""A file gives the right answer or is refused, and each flag in a refusal does what it says."""

import csv
import io
import random
import re
import shlex
import warnings
from fractions import Fraction
from itertools import combinations

import openpyxl
import pandas as pd
import pytest

from satenum import InputError, read_design, read_graph, read_points

CYCLIC = [[(i + step) % 7 for step in (0, 1, 3)] for i in range(7)]
HEXAGON = "[(0, 0), (4, 0), (5, 3), (2, 5), (-1, 3), (2, 2)]"
GROUPED = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">
<node id="p"><graph edgedefault="undirected"><node id="q"/></graph></node></graph></graphml>"""
RESOLVED = """rec( blocks := [ [ 1, 2 ], [ 3, 4 ] ], resolutions := rec( list := [
  rec( partition := [ rec( blocks := [ [ 1, 2 ] ], v := 4 ) ] ) ] ), v := 4 )"""
TAXICAB = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: MAN_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 1\nEOF\n"
TREES, TRIANGULATIONS = "count spanning-trees --graph", "count triangulations --points"


def matrix(base):
    return "".join(
        "".join(str(int((i - j) % 7 in base)) for j in range(7)) + "\n" for i in range(7)
    )


@pytest.fixture
def run(command, tmp_path):
    def on(line, text, *flags):
        (tmp_path / "file").write_text(text, encoding="utf-8")
        status, out, err = command(line, tmp_path / "file", *flags)
        return status, str(out.count("\n")) if "dedupe" in line else out.strip(), err

    return on


@pytest.mark.parametrize(
    ("line", "text", "answer"),
    [
        (TREES, "from,to\nDesk,Bay #1\nDoor,Bay #2\nDesk,Door\n", "1"),
        (TREES, "from,to\n#1,#2\n#2,#3\n#3,#1\n", "3"),
        (TREES, "[(0, 1), (1, 2), (2, 3), (3, 0), (1, 3)]", "8"),
        (TREES, "4 bcd,adc,abd,acb\n", "16"),
        (TREES, ",c,a,b\na,2,0,1\nb,1,1,0\nc,0,2,1\n", "5"),
        (TREES, "weight,b,a\n5,1,2\n6,2,3\n7,3,1\n", "3"),
        (TRIANGULATIONS, HEXAGON, "11"),
        (TRIANGULATIONS, HEXAGON.translate(str.maketrans("[]()", "{}{}")), "11"),
        (TRIANGULATIONS, TAXICAB, "1"),
        ("dedupe design", f"1\n{matrix({0, 1, 3})}2\n{matrix({0, 1, 2})}", "2"),
        ("dedupe design", f"Design 1:\n{matrix({0, 1, 3})}Design 2:\n{matrix({0, 2, 3})}", "1"),
        ("dedupe design", RESOLVED, "1"),
        ("dedupe relation", "3 2 0 1 1 2\n3 2 1 0 1 2\n3 2 2 1 1 0\n", "2"),
        ("dedupe graph", "[(0, 1), (1, 2)]\n[(0, 1), (0, 2)]\n[(0, 1), (1, 2), (0, 2)]\n", "2"),
        ("count cnf --file", "p cnf 3 2\nx1 2 3 0\n-1 -2 0\n", "3"),
    ],
)
def test_one_reading(run, line, text, answer):
    assert run(line, text)[:2] == (0, answer)


@pytest.mark.parametrize(
    ("line", "text", "answers"),
    [
        (TRIANGULATIONS, "0,1\n0,0\n4,0\n5,3\n2,5\n-1,3\n2,2\n", ["11", "25"]),
        (TREES, "a,Bay # 1\nb,Bay # 2\na,b\n", ["3", "1"]),
        (TREES, "Ash,Elm\nElm,Oak\nOak,ASH\n", ["1", "3"]),
        (TREES, "4 4\n2 4\n1 3\n2 4\n1 3\n", ["4", "0", "0"]),
        (TREES, "1 2\n2 3\n3 1\nx 1\n", ["3"]),
        (TREES, "%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 3\n", ["1", "3"]),
        ("dedupe graph", "0 1\n1 2\n\n3 4\n4 5\n3 5\n", ["2", "1"]),
        ("dedupe graph", "011\n101\n110\n010\n101\n010\n", ["2"]),
        ("dedupe design", "p1,p2,remark\na,b,new\nb,c,new\na,c,old\n", ["1", "1", "1"]),
        ("dedupe design", "124, 235, 346, 457, 561, 672, 713\n", ["1", "1"]),
    ],
)
def test_each_advised_flag_gives_its_reading(run, line, text, answers):
    status, _, err = run(line, text)
    assert status == 2
    advice = re.search("say (.*?)(, which give|$)", err.strip())[1].split(" or ")
    assert [run(line, text, *shlex.split(flags))[1] for flags in advice] == answers


@pytest.mark.parametrize(
    ("line", "text", "cause"),
    [
        (TRIANGULATIONS, "name,x,y\nA,0,0\nB,(1),3\nC,2,2\n", r"'\(1\)' is not a number"),
        (TRIANGULATIONS, "[[1, 1, 2], [2, 1, 5], [1, 3, 1], [4, 4, 9]]", "nested or .* topcom"),
        (TRIANGULATIONS, "1 1 1\n2 4 8\n3 9 27\n4 16 64\n5 25 125\n", "2,3 or --columns 1,2,3"),
        (TRIANGULATIONS, "1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n", "may number the points"),
        (TRIANGULATIONS, "x,y,z,mass\n0,0,0,5\n1,0,0,7\n0,1,1,2\n", "more numbers than x, y and z"),
        (TRIANGULATIONS, "[[0, 4, 4, 0, 2], [0, 0, 4, 4, 1]]", "nested|a row for each point"),
        ("count crossing-free-trees --points", "x,y,z\n0,0,0\n1,1,1\n", "x and y with --columns"),
        (TRIANGULATIONS, "id,x\n1,0\n2,5\n3,1\n", "expected two coordinates"),
        ("find crossing-free-trees --minimize length --points", TAXICAB, "MAN_2D"),
        ("inspect graph", GROUPED, "nested"),
        ("inspect graph", "Bw\nBo\n", "more than one object"),
        ("inspect design", "[[1, 2, 3], [4, 5, 6], ...]", "between two commas"),
        ("inspect design", "{New York, Rome}, {Rome, Oslo}", "between two commas"),
        ("inspect design", "Blocks of mine\n{1, 2, 3}\n{1, 4, 5}\n", "bracket without"),
        ("inspect design", "P1,1,x,0\nP2,0,1,1\nP3,1,0,1\nP4,1,1,0\n", "repeats a point"),
        (TREES, "from,to\na,b\nfrom,to\nb,c\n", "stands among the rows"),
        (TREES, "from,km\na,1\nb,2\n", "only one end"),
        (TREES, "from,to,length\ntown,city,km\na,b,1\nb,c,2\n", "second header"),
        (TREES, "1,2\n2,3\n3,#N/A\n#N/A,1\n", "missing value"),
        (TREES, 'a,b\nb,"c\nc,a\n', "quotes"),
    ],
)
def test_no_reading(run, line, text, cause):
    status, _, err = run(line, text)
    assert status == 2
    assert re.search(cause, err)


def test_a_formula_without_a_value_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in [0, 0], [4, 0], ["=A2+1", "=B2+3"], [2, 5]:
        book.active.append(row)
    book.save(tmp_path / "points.xlsx")
    with pytest.raises(InputError, match=r"A3 .* no stored value"):
        read_points(tmp_path / "points.xlsx")


def some_table(kind, rng):
    """Its names of columns, its rows, and a function that tells whether a file gives just those."""
    names = rng.choice(
        [
            range(7),
            range(1, 8),
            "abcdefg",
            ["Ash", "Bay #2", "New York", "Öl", "O'Neil", "Elm, East", "x"],
        ]
    )
    if kind == "points":
        grid = [(x, Fraction(y, rng.choice([1, 1, 4]))) for x in range(-1, 5) for y in (0, 1, 7)]
        points = rng.sample(grid, rng.randint(3, 8))
        rows = [[x, float(y) if y % 1 else int(y)] for x, y in points]
        return ["x", "y"], rows, lambda path: list(read_points(path)) == points
    if kind == "edges":
        rows = [[names[a], names[b]] for a, b in rng.sample(list(combinations(range(7), 2)), 9)]
        edges = sorted(map(sorted, rows))
        header = rng.choice([["from", "to"], ["source", "target"], ["von", "nach"], ["u", "v"]])
        return header, rows, lambda path: sorted(map(sorted, read_graph(path).edges())) == edges
    rows = [[names[point] for point in block] for block in rng.sample(CYCLIC, 7)]
    blocks = sorted(map(sorted, rows))
    return (
        ["p1", "p2", "p3"],
        rows,
        lambda path: sorted(map(sorted, read_design(path).blocks)) == blocks,
    )


def saved(header, rows, rng, folder):
    """As a spreadsheet, pandas or a person would. Returns the file, and whether it must be read."""
    has_header, way = rng.random() < 0.6, rng.choice(["csv", "csv", "csv", "pandas", "xlsx"])
    header = [rng.choice([str.upper, str.title, str])(name) for name in header]
    is_clear = has_header and (
        header[0].lower() in ("x", "from", "source") or isinstance(rows[0][0], int)
    )
    delimiter = rng.choice(",,;\t |")
    if way == "pandas":
        frame, index = (
            pd.DataFrame(rows, columns=header if has_header else None),
            rng.random() < 0.5,
        )
        if not has_header and not index and len(header) == 2 and header[0].lower() != "x":
            index = True  # The header 0,1 alone cannot be told from the commonest first edge.
        frame.to_csv(folder / "table.csv", index=index, sep=rng.choice(",;\t"))
        return folder / "table.csv", index and (is_clear or not has_header)
    lines = [header] * has_header + [list(row) for row in rows]
    if rng.random() < 0.3:
        lines.insert(rng.randrange(len(lines) + 1), [])
    if rng.random() < 0.3:
        lines[:0] = [["Results of the trial"], *[[]] * rng.randrange(2)]
    if way == "xlsx":
        book, margin = openpyxl.Workbook(), [None] * rng.randrange(2)
        for line in lines:
            book.active.append(margin + line)
        book.save(folder / "table.xlsx")
        return folder / "table.xlsx", is_clear
    if delimiter in ";\t" and rng.random() < 0.5:
        lines = [[str(x).replace(".", ",") for x in line] for line in lines]
    if delimiter != " " and rng.random() < 0.3:  # A spreadsheet fills up each row.
        lines = [line + [""] * (len(header) + 1 - len(line)) for line in lines]
    text = io.StringIO()
    quoting, end = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), rng.choice(["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=end).writerows(lines)
    (folder / "table.csv").write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig"])))
    return folder / "table.csv", is_clear


@pytest.mark.parametrize("kind", ["points", "edges", "blocks"])
@pytest.mark.parametrize(
    "seeds", [range(250), pytest.param(range(250, 9000), marks=pytest.mark.slow)]
)
def test_a_table_is_never_misread(kind, seeds, tmp_path):
    warnings.simplefilter("ignore")
    refusals = []
    for seed in seeds:
        rng = random.Random(seed)
        header, rows, is_right = some_table(kind, rng)
        path, is_clear = saved(header, rows, rng, tmp_path)
        try:
            assert is_right(path), (seed, path.read_bytes()[:300])
        except InputError as error:
            refusals.append((seed, is_clear, str(error)))
    assert [each for each in refusals if each[1] or " say " not in each[2]] == []
    assert len(refusals) < len(seeds) / 3
