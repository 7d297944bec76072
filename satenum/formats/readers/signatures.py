"""Formats that a file announces by itself. Such a file is never taken for a plain table."""

import re
from collections.abc import Sequence

from satenum.formats.readers.document import Document

_COMMENTS = r"(?:\s|//.*|/\*(?s:.*?)\*/|#.*)*+"
_XML = r"\s*(?:<[?!](?:--(?s:.*?)--|[^>]*)>\s*)*+<(?:\w+:)?"

# The name of each format, its description, and how a file in it begins.
SIGNATURES = [
    ("mtx", "in Matrix Market format", r"\s*%%?(?i:MatrixMarket)"),
    ("graphml", "GraphML", _XML + r"graphml\b"),
    ("xml", "DesignTheory.org's XML", _XML + r"(list_of_designs|block_design)\b"),
    ("", "XML with the root <{}>", _XML + r"([A-Za-z][-\w.]*)(?:\s+[\w:]+\s*=|\s*/?>\s*[<\n])"),
    ("dot", "DOT", _COMMENTS + r'(?i:(?:strict\s+)?(?:di)?graph)\b\s*(?:"[^"]*"|[^\s{]*)\s*\{'),
    (
        "pace",
        "a PACE graph",
        r"(?:\s*c\b.*)*+\s*p\s+(?:tw|td|tdp|cep|ds|ocr|tww|vc|fvs)\s+[0-9]+\s+[0-9]",
    ),
    (
        "",
        "a DIMACS or PACE file of the kind 'p {}'",
        r"(?:\s*c\b.*)*+\s*p\s+(w?cnf|hs|sat)\s+[0-9]",
    ),
    ("dimacs", "a DIMACS graph", r"(?:.*\n)*?[ \t]*p[ \t]+\w+[ \t]+[0-9]+[ \t]+[0-9]"),
    ("pajek", "a Pajek network", r"(?:.*\n)*?[ \t]*\*(?i:vertices)\b"),
    ("gml", "GML", r"(?:.*\n)*?[ \t]*graph\s*\["),
    ("mace4", "Mace4's models", r"(?:.*\n)*?[ \t]*interpretation\s*\("),
    ("", "a {} file", r"\s*(?:%%(\w+) \w+ \w|(C?N?OFF|ply|LEDA\.GRAPH|\$MeshFormat)\s*\n\s*\S+\s)"),
    ("", "a picture in TikZ", r"\s*\\begin\{tikzpicture"),
]


def announced(document: Document, formats: Sequence[str], wanted: str) -> str | None:
    """The format that the user has named, or else the file. It must be one of these."""
    if document.format:
        return document.format
    start = document.text[: 1 << 16]
    if "<!ENTITY" in document.text and start.lstrip().startswith("<"):
        raise document.error("XML entities are not read")
    for name, what, pattern in SIGNATURES:
        if match := re.match(pattern, start):
            if name in formats:
                return name
            what = what.format(*filter(None, match.groups()))
            raise document.error(f"it is {what}, from which no {wanted} can be read")
    return None
