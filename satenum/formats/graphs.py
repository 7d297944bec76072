"""Graphs by name or from a file."""

import re
from itertools import combinations

from satenum.errors import InputError
from satenum.formats.table import label_rows
from satenum.formats.text import read_lines, source_name
from satenum.structures.graph import Graph, check_size

_HEADERS = r"source target|from to|src dst|u v|head tail|tail head|(node|vertex|id)_?1 \1_?2"


def graph_from(source: str) -> Graph:
    """`grid:RxC`, `complete:N`, a file, or `-` for standard input."""
    if match := re.fullmatch(r"grid:([0-9]{1,99})[xX]([0-9]{1,99})", source):
        height, width = map(int, match.groups())
        n = height * width
        check_size(n, 2 * n - height - width)
        across = [(v, v + 1) for v in range(n) if (v + 1) % width]
        return Graph(range(n), across + [(v, v + width) for v in range(n - width)])
    if match := re.fullmatch(r"complete:([0-9]{1,99})", source):
        n = int(match[1])
        check_size(n, n * (n - 1) // 2)
        return Graph(range(n), combinations(range(n), 2))
    if source.startswith(("grid:", "complete:")):
        raise InputError(f"cannot read {source!r}: expected the form grid:3x4 or complete:8")
    return _edge_list(source)


def _edge_list(path: str) -> Graph:
    """An edge a line. A repeated one is a parallel edge."""
    name = source_name(path)
    rows = label_rows(read_lines(path), name, header=_HEADERS)
    for line, fields in rows:
        if len(fields) != 2:
            raise InputError(f"{name} line {line}: expected two vertices, not {len(fields)} fields")
    if not rows:
        raise InputError(f"{name} has no edges: expected lines with two vertices")
    check_size(0, len(rows))
    return Graph((v for _, edge in rows for v in edge), (tuple(edge) for _, edge in rows))
