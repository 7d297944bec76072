"""The attributes of vertices and edges: those that count, and those that may."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from satenum.formats.readers.document import Document
from satenum.formats.readers.listed import Listed

OF_VERTICES = {"color", "fillcolor"}
OF_EDGES = {"color", "label"}
"""The standard ways to give a colour or a label, which count unless the user names others."""

DRAWING = re.compile(
    r"pos|lp|bb|xlp|font\w*|margin|tooltip|url|href|minlen|constraint|(head|tail)port"
)
PLACE_OF_A_VERTEX = re.compile(r"[xyz]|width|height|fixedsize|coordinates?|l(at|on)\w*tude")
"""Attributes that only lay out a drawing, and are left out unless the user names them."""

_DECIMAL = re.compile(r"-?[0-9]{0,15}\.[0-9]*(?<=[0-9])(?:e[-+]?[0-9]{1,2})?|-?[0-9]{1,15}\.", re.I)


class Attributed(NamedTuple):
    """A graph whose attributes are text. The user has not said whether the `undecided` count."""

    graph: Listed
    counted: frozenset[str]
    undecided: frozenset[str]


def sorted_out(document: Document, found: Listed) -> Attributed:
    vertices, edges = _as_text(found.vertex_values), _as_text(found.edge_values)
    said = document.options.get("attributes")
    if said is not None:
        names = said.split(",") if isinstance(said, str) else said
        counted = {_usual_name(str(name)) for name in names} - {"none"}
        for name in sorted(counted - {*vertices, *edges}):
            from difflib import get_close_matches

            if near := get_close_matches(name, {*vertices, *edges} - counted):
                raise document.error(f"it has no attribute {name:.40}; did you mean {near[0]:.40}?")
            document.note(f"no vertex or edge has the attribute {name:.40}")
        found = found._replace(
            vertex_values=_only(vertices, counted), edge_values=_only(edges, counted)
        )
        return Attributed(found, frozenset(counted & {*vertices, *edges}), frozenset())
    vertices = {name: own for name, own in vertices.items() if not _is_incidental(name, own)}
    edges = {name: own for name, own in edges.items() if not DRAWING.fullmatch(name)}
    undecided = frozenset(vertices.keys() - OF_VERTICES | edges.keys() - OF_EDGES)
    counted = vertices.keys() & OF_VERTICES | edges.keys() & OF_EDGES
    return Attributed(
        found._replace(vertex_values=vertices, edge_values=edges), frozenset(counted), undecided
    )


def without_undecided(attributed: Attributed) -> Listed:
    graph = attributed.graph
    if not attributed.undecided:
        return graph
    return graph._replace(
        vertex_values=_only(graph.vertex_values, OF_VERTICES),
        edge_values=_only(graph.edge_values, OF_EDGES),
    )


def _only(values: Mapping[str, Sequence[Any]], names: Collection[str]) -> dict[str, Sequence[Any]]:
    return {name: own for name, own in values.items() if name in names}


def _usual_name(name: str) -> str:
    return "_".join(name.lower().replace("colour", "color").replace(",", " ").split())


def _is_incidental(name: str, values: Sequence[Any]) -> bool:
    """Whether it only places the vertices in a drawing, or gives each a name."""
    is_a_name = name in ("label", "name", "id") and len(set(values)) == len(values)
    return is_a_name or bool(DRAWING.fullmatch(name) or PLACE_OF_A_VERTEX.fullmatch(name))


def _as_text(given: Mapping[str, Sequence[Any]]) -> dict[str, list[str | None]]:
    """So that the number 1, the number 1.0 and the text 1 are one value in every format."""

    def text(value: Any) -> str | None:
        if value in (None, ""):
            return None
        written = unicodedata.normalize("NFC", str(value))
        is_float = _DECIMAL.fullmatch(written) and len(written.strip("0")) < 26
        return repr(float(written)).removesuffix(".0") if is_float else written

    found = {_usual_name(name): list(map(text, own)) for name, own in given.items()}
    if "weight" in found and set(found["weight"]) <= {None, "1"}:  # It is the same as none.
        del found["weight"]
    return {name: own for name, own in found.items() if any(own)}


def marks(values: Mapping[str, Sequence[Any]], count: int) -> list[str]:
    """For each vertex or edge, one text with all its values. It is empty if there are none."""
    if not values:  # Most graphs have no attributes, and need no dictionary for each edge.
        return [""] * count
    return [repr(sorted(own.items())) if own else "" for own in records(values, count)]


def records(values: Mapping[str, Sequence[Any]], count: int) -> list[dict[str, Any]]:
    """For each vertex or edge, a dictionary of its values."""
    return [
        {name: own[i] for name, own in values.items() if own[i] is not None} for i in range(count)
    ]
