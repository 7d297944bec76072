"""Mace4's interpretations, in its standard format and its portable one."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from satenum.formats.readers.document import Document, Excerpt, from_each
from satenum.support.errors import InputError

Tables = dict[str, tuple[str, int, list[Any]]]
"""By its symbol: whether a table is a function or a relation, its arity, and its entries."""


@from_each(r"^\s*interpretation\s*\(", keeps_head=False)
def interpretations(document: Document) -> dict[str, Any]:
    text = re.sub("%.*", "", document.text)
    size = re.match(r"\s*interpretation\s*\(\s*([0-9]{1,4})\s*,", text)
    if not size or not re.search(r"\]\s*\)\s*\.", text):
        raise document.error("expected a whole interpretation", document.lines[0].number)
    stated = re.findall(
        r"(function|relation)\s*\(\s*([^\s(,]+)(\([_,\s]*\))?\s*,\s*\[([^\]]*)\]", text
    )
    tables = {
        name: (kind, places.count("_"), own.replace(",", " ").split())
        for kind, name, places, own in stated
    }
    return _binary_table(document, int(size[1]), tables)


def portable(document: Document) -> Iterator[Excerpt]:
    """As `interpformat portable` writes them."""
    try:
        models = [
            (
                int(size),
                {
                    str(name): (kind, arity, np.ravel(own).tolist())
                    for kind, name, arity, own in tables
                },
            )
            for size, _, tables in json.loads(document.text)
        ]
    except (ValueError, TypeError, RecursionError, OverflowError):
        raise InputError("it is not in Mace4's portable format") from None
    return (Excerpt((), lambda own, model=model: _binary_table(own, *model)) for model in models)  # type: ignore[misc]


def _binary_table(document: Document, n: int, tables: Tables) -> dict[str, Any]:
    """The only table, or the one that the option `columns` names."""
    kind = "function" if document.kind.name == "table" else "relation"
    binary = [name for name, own in tables.items() if own[:2] == (kind, 2)]
    wanted = list(map(str, document.options.get("columns") or ()))
    if not wanted and len(tables) > 1 and binary:
        meets = {"meet", "^"} & {*binary}
        if not meets or tables.keys() - meets - {"join", "v"}:  # A lattice's meet says it all.
            cause = f"it has the tables {', '.join(tables):.100}, and only one can be read"
            document.doubt(cause, None, [], [{"columns": [name]} for name in binary[:9]])
        wanted = sorted(meets)
    if len(names := [name for name in binary if name in (wanted or binary)]) != 1:
        raise InputError(f"expected one binary {kind}, of {', '.join(binary) or 'none':.100}")
    entries = list(map(str, tables[names[0]][2]))
    if len(entries) != n * n or not all(re.fullmatch("[0-9]{1,9}", entry) for entry in entries):
        raise InputError(f"{names[0]} needs {n * n} numbers")
    rows = [list(map(int, entries[row * n : row * n + n])) for row in range(n)]
    return {"table" if kind == "function" else "matrix": rows}
