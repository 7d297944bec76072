"""One semilattice of the user's, from its Cayley table."""

from collections.abc import Hashable, Iterable
from itertools import product
from typing import Any

import numpy as np

from satenum.objects.rooted_dag import MAX_ELEMENTS, RootedDag, check_size
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError
from satenum.support.labels import given_labels, label_text, leading, plain
from satenum.support.parameters import shown


class Semilattice(RootedDag):
    """A commutative, idempotent and associative table, in which a <= b when ab = a.

    The entries are any symbols. `labels` names the rows and columns, as the diagonal does by
    default. As a graph it is the Hasse diagram, rooted at the least element.
    """

    def __init__(self, table: Any, labels: Iterable[Hashable] | None = None) -> None:
        rows = _square(table)
        try:
            self._labels = _diagonal(rows) if labels is None else given_labels(labels, len(rows))
            number = {label: i for i, label in enumerate(self._labels)}
            self._table = np.array([[number.get(entry, -1) for entry in row] for row in rows])
        except TypeError:
            raise InputError("the entries of a table must be hashable") from None
        for a, b in np.argwhere(self._table < 0):
            raise InputError(
                f"the table is not closed, or not idempotent: {self._name(a)}*{self._name(b)} = "
                f"{label_text(rows[a][b])}, which names no row"
            )
        below = self._checked_order() & ~np.eye(len(rows), dtype=bool)
        steps = below.astype(np.float32)
        self._set(self._labels, np.argwhere((below & (steps @ steps == 0)).T).tolist())

    @property
    def table(self) -> NDArray[np.int64]:
        """A new array, with each element as its place in `labels`."""
        return self._table.astype(np.int64)

    def _name(self, element: int) -> str:
        return label_text(self._labels[element])

    def _checked_order(self) -> NDArray[np.bool_]:
        """Entry [a, b] says that b <= a."""
        table, name = self._table, self._name
        for a in np.flatnonzero(table.diagonal() != np.arange(len(table))).tolist():
            raise InputError(
                f"the table is not idempotent: {name(a)}*{name(a)} = {name(table[a, a])}"
            )
        for a, b in np.argwhere(table != table.T):
            raise InputError(
                f"the table is not commutative: {name(a)}*{name(b)} = {name(table[a, b])}, "
                f"but {name(b)}*{name(a)} = {name(table[b, a])}"
            )
        # It is associative exactly if what lies below a product is what lies below both factors.
        at_least = table == np.arange(len(table))
        packed = np.packbits(at_least, axis=1)
        for a, row in enumerate(table):
            for b in np.flatnonzero((packed[row[:a]] != packed[a] & packed[:a]).any(axis=1)):
                c = (at_least[row[b]] != at_least[a] & at_least[b]).argmax()
                self._check_triples([a, b, c, row[b]])
        return np.asarray(at_least)

    def _check_triples(self, elements: list[Any]) -> None:
        table, name = self._table, self._name
        for a, b, c in product(elements, repeat=3):
            left, right = table[table[a, b], c], table[a, table[b, c]]
            if left != right:
                raise InputError(
                    f"the table is not associative: ({name(a)}*{name(b)})*{name(c)} = "
                    f"{name(left)}, but {name(a)}*({name(b)}*{name(c)}) = {name(right)}"
                )


def meets(at_least: NDArray[Any]) -> NDArray[np.int64]:
    """Of one order or of many. Of all common lower bounds, the meet has the most below it."""
    n = at_least.shape[-1]
    # Each element gets a key by which the one with more below it, or else the earlier one, wins.
    keys = (n * at_least.sum(axis=-1) + np.arange(n)[::-1]).astype(np.min_scalar_type(n * n + n))
    below = np.ascontiguousarray((at_least.astype(keys.dtype) * keys[..., None, :]).T)
    best = np.zeros(below.shape, keys.dtype)
    for lower in below:
        np.maximum(best, np.minimum(lower[:, None], lower), out=best)
    return np.asarray((n - 1 - best.T % n) * (best.T > 0), dtype=np.int64, order="C")


def _square(table: Any) -> list[list[Any]]:
    rows = leading(table, MAX_ELEMENTS + 1)
    if not rows:
        raise InputError(f"a Cayley table is a list of one or more rows, not {shown(table)}")
    check_size(len(rows))
    for index, row in enumerate(rows):
        rows[index] = leading(row.tolist() if isinstance(row, np.ndarray) else row, len(rows) + 1)
        if len(rows[index] or ()) != len(rows):
            raise InputError(
                f"the table has {len(rows)} rows, so row {index} needs as many entries"
            )
    return rows


def _diagonal(rows: list[list[Any]]) -> tuple[Hashable, ...]:
    first: dict[Hashable, int] = {}
    for index, row in enumerate(rows):
        if first.setdefault(symbol := plain(row[index]), index) != index:
            raise InputError(
                f"the table is not idempotent: rows {first[symbol]} and {index}, counted from 0, "
                f"both have {label_text(symbol)} on the diagonal"
            )
    return tuple(first)
