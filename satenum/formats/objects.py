"""One design, relation or Cayley table from a file."""

from collections.abc import Iterator
from contextlib import contextmanager

from satenum.errors import InputError
from satenum.formats.matrices import zero_one_rows
from satenum.formats.table import label_rows
from satenum.formats.text import read_lines, source_name
from satenum.structures.design import Design
from satenum.structures.relation import Relation
from satenum.structures.semilattice import Semilattice


def read_design(path: str) -> Design:
    name = source_name(path)
    rows = label_rows(read_lines(path), name)
    matrix = zero_one_rows(rows, name)
    with _named(name):
        return Design(matrix) if matrix else Design.from_blocks(row.fields for row in rows)


def read_relation(path: str) -> Relation:
    name = source_name(path)
    matrix = zero_one_rows(label_rows(read_lines(path), name), name)
    if not matrix:
        raise InputError(f"{name} is not a 0/1 matrix")
    with _named(name):
        return Relation(matrix)


def read_table(path: str) -> Semilattice:
    name = source_name(path)
    rows = label_rows(read_lines(path), name)
    with _named(name):
        return Semilattice([row.fields for row in rows])


@contextmanager
def _named(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
