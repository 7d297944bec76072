"""The one table of file formats. Each writer has a file here, and the readers are in readers/."""

from importlib import import_module
from typing import Any, NamedTuple


class Format(NamedTuple):
    """What satenum knows of a format. Writers and readers are named, and imported only if used."""

    name: str  # as in --format and --input-format
    holds: str = ""  # the kinds of object that are read from it: graph, design, table, points
    reader: str = ""
    suffixes: str = ""
    writer: str = ""
    signature: str = ""  # A text that begins so is in this format, whatever the file is called.
    title: str = ""  # what such a file is said to be


_ALL = "graph design table points"
_COMMENTS = r"(?:\s|//.*|/\*(?s:.*?)\*/|#.*)*+"
_XML = r"\s*(?:<[?!](?:--(?s:.*?)--|[^>\[]*\[(?s:.*?)\]|[^>]*)>\s*)*+<(?:\w+:)?"
_PROBLEM_LINE = r"(?:\s*c\b.*)*+\s*p\s+"
_ANY_LINE = r"(?:.*\n)*?[ \t]*"

# The first signature that fits a file decides. Those that hold nothing are there so that such a
# file is refused, and is not taken for a plain table.
# fmt: off
FORMATS = (
    Format("table", "table points", "plain.tables"),
    Format("edges", "graph", "plain.tables"),
    Format("adjacency", "graph", "plain.tables"),
    Format("incidence", "graph", "plain.tables"),
    Format("matrix", "design", "plain.tables"),
    Format("blocks", "design", "plain.tables"),
    Format("words", "design", "plain.tables"),
    Format("plots", "design", "plain.tables"),
    Format("arrows", "graph", "plain.tables"),
    Format("adjlist", "graph", "plain.tables", ".adjlist", signature=r"\s*#.*\s+# GMT "),
    Format("xlsx", _ALL, "binary.workbook", ".xlsx .xlsm"),
    Format("text", "graph design table", "own_lines.text", writer="text.Text"),
    Format("portable", "graph table", "mace4_models.portable", title="Mace4's models",
           signature=r'\s*\[\s*\[\s*[0-9]+\s*,\s*\[(?:"[^"]*"|[\s,])*+\]\s*,\s*\[\s*\[\s*"'),
    Format("jsonl", _ALL, "nested.json_lines", ".jsonl .ndjson", "jsonl.JsonLines",
           signature=r'\s*\{\s*".*\}\s*\n\s*\{\s*"'),
    Format("json", _ALL, "nested.json_text", ".json .geojson",
           signature=r'\s*\[?\s*\{\s*"[^"]*"\s*:(?!\s*\()'),
    Format("json-positions", "graph", "nested.json_text"),
    Format("csv", "graph design table", "own_lines.cells", writer="csv.Csv",
           title="a list of cells", signature=r'\s*"?x\[.*?\]"?[,;\t\n]'),
    Format("graph6", "graph", "nauty.codes", ".graph6 .g6", "nauty.Graph6",
           title="graph6", signature=r"\s*>>(?:graph6|sparse6|digraph6)<<"),
    Format("sparse6", "graph", "nauty.codes", ".sparse6 .s6", "nauty.Sparse6"),
    Format("digraph6", "graph", "nauty.codes", ".digraph6 .d6", "nauty.Digraph6"),
    Format("dig6", "graph", "nauty.codes", ".dig6"),
    Format("directg", "graph", "nauty.directg"),
    Format("plantri", "graph", "nauty.plantri", title="plantri's ASCII",
           signature=r"\s*[0-9]+ [a-z]+(?:,[a-z]+){2,}\s*(?:\n[0-9]+ [a-z]+,|$)"),
    Format("showg", "graph", "showg.shown_graphs", title="a graph from showg",
           signature=r"\s*Graph [0-9]+, order [0-9]"),
    Format("dreadnaut", "graph", "showg.dreadnaut", ".dre", title="a graph for dreadnaut",
           signature=r"(?:\s*!.*)*+[\s;]*n ?=? ?[0-9]+\s*(?:\$ ?=? ?[0-9]+\s*)?d?\s*g"),
    Format("metis", "graph", "graph_lists.metis", ".metis"),
    Format("mtx", "graph design points", "matrix_market.matrices", ".mtx",
           title="in Matrix Market format", signature=r"\s*%%?(?i:MatrixMarket)"),
    Format("graphml", "graph", "graph_libraries.graphml", ".graphml",
           title="GraphML", signature=_XML + r"graphml\b"),
    Format("xml", "design", "design_records.external_representation",
           title="DesignTheory.org's XML", signature=_XML + r"(?:list_of_designs|block_design)\b"),
    Format("", title="XML of another kind",
           signature=_XML + r"[A-Za-z][-\w.]*(?:\s+[\w:]+\s*=|\s*/?>\s*[<\n])"),
    Format("dot", "graph", "dot.dot", ".dot .gv", "diagrams.Dot", title="DOT",
           signature=_COMMENTS + r'(?i:(?:strict\s+)?(?:di)?graph)\b\s*(?:"[^"]*"|[^\s{\[]*)\s*\{'),
    Format("tikz", suffixes=".tikz .tex", writer="diagrams.Tikz",
           title="a picture in TikZ", signature=r"\s*\\begin\{tikzpicture"),
    Format("gap", _ALL, "nested.printed", ".gap .g", "gap.Gap"),
    Format("nested", _ALL, "nested.printed"),
    Format("topcom", "points", "nested.printed", writer="topcom.Topcom"),
    Format("tsplib", "points", "tsplib.tsplib", ".tsp .vrp", title="a TSPLIB file",
           signature=_ANY_LINE + r"(?i:[A-Z_]+_SECTION)\s*:?\s*\n"),
    Format("triangle", "points", "triangle.triangle", ".node .poly"),
    Format("", title="a formula or a hypergraph in the style of DIMACS",
           signature=_PROBLEM_LINE + r"(?:w?cnf|hs|sat)\s+[0-9]"),
    Format("dimacs", "graph", "graph_formats.dimacs", title="a DIMACS or PACE graph",
           signature=_ANY_LINE + r"p[ \t]+[A-Za-z]{2,}[ \t]+[0-9]+[ \t]+[0-9]"),
    Format("pace", "graph", "graph_formats.dimacs"),
    Format("pajek", "graph", "graph_formats.pajek", title="a Pajek network",
           signature=_ANY_LINE + r"\*(?i:vertices)\b"),
    Format("gml", "graph", "graph_libraries.gml", ".gml", title="GML",
           signature=_ANY_LINE + r"graph\s*\[\s*[A-Za-z\]#]"),
    Format("mace4", "graph table", "mace4_models.interpretations", ".mace4", "mace4.Mace4",
           title="Mace4's models", signature=_ANY_LINE + r"interpretation\s*\("),
    Format("", title="a mesh or a matrix of another program",
           signature=r"\s*(?:%%\w+ \w+ \w|(?:C?N?OFF|ply|LEDA\.GRAPH|\$MeshFormat)\s*\n\s*\S+\s)"),
    Format("npy", _ALL, "binary.array", ".npy", "npy.Npy"),
    Format("codes", "graph table", "binary.level_file", ".codes", "codes.Codes"),
)
# fmt: on
WRITTEN = [format.name for format in FORMATS if format.writer]


def format_named(name: str) -> Format:
    return next(format for format in FORMATS if format.name == name)


def formats_holding(kind: str) -> list[str]:
    return [format.name for format in FORMATS if kind in format.holds.split()]


def imported(path: str) -> Any:
    """A writer or a reader, from its module and name below this package."""
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"{__name__}.{module}"), name)
