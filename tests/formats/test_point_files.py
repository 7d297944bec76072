import warnings
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satenum import InputError
from satenum.formats.readers.points import points_from

POINTS = ((0, 0), (Fraction(5, 2), -1), (1000, Fraction(1, 4)))
TSPLIB = "NAME : three\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\n"
TSPLIB += "NODE_COORD_SECTION\n1 0 0\n2 2.5 -1\n3 1e3 .25\n"


def read(folder, data):
    (folder / "p.csv").write_bytes(data.encode() if isinstance(data, str) else data)
    return points_from(str(folder / "p.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "0 0\n2.5 -1\n1000 0.25\n",
        "  0\t0\n\n5/2\t\t-1   \n1e3 \t 1/4",
        "x,y\r\n0,0\r\n2.5, -1\r\n1E+03,.25\r\n",
        '"x","y"\r"0","0"\r"2.5","-1"\r"1000","0.25"\r',
        "Städte\n;\nx;y\n0;0\n2,5;-1\n1000;0,25\n;\n",
        "0 0\n2,5 -1,0\n1000 0,25\n",
        "# three points, 2 columns\n0,0,\n2.5,\N{MINUS SIGN}1, # south\n+1000.,0.25,\n",
        'Y,name,X\n0,origin,0\n-1,"south, east",2.5\n.25,far,1000\n',
        "x1,x2\n0,0\n2.5,-1\n1000,0.25\n",
        "name;lon;lat\nA;0;0\nB b;2,5;-1\nC;1 000;0,25",
        ",0,1\n0,0,0\n1,2.5,-1\n2,1000,0.25",
        "(0, 0)\n(2.5, -1)\n(1e3, 0.25)",
        "My 3 nice points\nA 0 0\nB 2.5 -1\nC 1000 .25",
        "[[0, 0], [2.5, -1], [1e3, 0.25]]",
        '{"points": [{"x": 0, "y": 0}, {"X": 2.5, "Y": -1}, {"x": 1000, "y": "1/4"}]}',
        "[\n[0,0,1],\n[5/2,-1,1],\n[1000,1/4,1],\n]\n[[1,0,2]]",
        "# nodes\n3 2 0 1\n1 0 0 5\n2 2.5 -1 0 # south\n3 1000 .25 0",
        TSPLIB,
        TSPLIB + "EOF\n",
        TSPLIB + "DEMAND_SECTION\n1 5\n2 5\n3 5\nEOF\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_the_same_points_however_they_are_saved(tmp_path, text, encoding):
    assert read(tmp_path, text.encode(encoding)) == POINTS


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-16-be", "utf-32"])
def test_any_other_encoding_must_be_named(tmp_path, encoding):
    with pytest.raises(InputError, match="`encoding`"):
        read(tmp_path, "Länge;Höhe\n0;0\n2,5;-1\n1000;0,25".encode(encoding))
    assert points_from(str(tmp_path / "p.csv"), encoding=encoding) == POINTS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\n3,4\n1,1\n\n3.0,4\n", r"p.csv line 5: \(3.0, 4\) repeats line 2; points must be"),
        ("0 0\n1\n2 2\n", "line 2: expected two coordinates"),
        ("id,x,y\n1,0,0\n2,1\n", "line 3: expected 3 fields, not 2"),
        ("0,0\n,1\n2,2\n", "line 2: '' is not a number"),
        ("0,0\n1,\n2,2\n", "line 2: expected two coordinates"),
        ("nan,nan\n1,1\n", "line 1: 'nan' is not a finite"),
        ("NA,NA\n1,1\n", "line 1: 'NA' is not a number"),
        ("x,y\nfoo,bar\n1,1\n2,2\n", "line 2: this looks like a second header"),
        ("1x,2y\n1,1\n", "line 1: '1x' is not a number"),
        ("0,0\n#N/A,1\n2,2\n", "line 2: '#N/A' is not a number"),
        ("0,0\nx,y\n2,2\n", "line 2: this header stands among the rows"),
        ("1,500;2\n3;4\n", "may be decimal, or group thousands"),
        ("1,5;2.5\n3;4\n", "is not a number with"),
        ("name,x,y\na,0,0\nb,1,2\nTotal,1,2\n", "line 4: this looks like a summary"),
        ("", "it is empty"),
        ("x,y\n", "has no points"),
        (b"\x89PNG\0\0\0", "is not text"),
        (b"\xff\xfe1\x002", "is not text"),
        ("".join(f"{i} 0\n" for i in range(129)), "the limit is 128"),
        (TSPLIB.replace(": 3", ": 4"), "has 3 nodes, but its DIMENSION is 4"),
        (TSPLIB.replace("2.5", "2.5 7"), "line 6: expected a node's number"),
        (TSPLIB.replace("NODE_COORD", "EDGE_WEIGHT"), "no NODE_COORD_SECTION"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_bad_file_names_its_fault(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("grid:3", "expected the form grid:3x4"),
        ("convex:-1", "expected the form"),
        ("grid:0x3", "no points"),
        ("grid:99999999x99999999", "the limit is 128"),
        ("convex:129", "the limit is 128"),
        ("no-such-file.csv", "cannot read no-such-file.csv: No such file"),
        (".", "cannot read"),
        ("/dev/zero", "past the limit|not text"),
    ],
)
def test_a_bad_source(source, cause):
    with pytest.raises(InputError, match=cause):
        points_from(source)


def test_a_grid_runs_row_by_row():
    assert points_from("grid:2x3") == ((0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1))


pieces = [*'0123456789.,;-e/ \t\n\r"#x|\0²', "NODE_COORD_SECTION\n", "EOF\n", "DIMENSION:", "1 2\n"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(pieces), max_size=30).map("".join) | st.binary(max_size=30))
def test_any_file_gives_points_or_an_input_error(tmp_path_factory, data):
    warnings.simplefilter("ignore")
    try:
        points = read(tmp_path_factory.getbasetemp(), data)
    except InputError:
        return
    assert len(set(points)) == len(points) > 0
