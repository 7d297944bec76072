"""The models of a formula in conjunctive normal form."""

import math
import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np

from satenum.families.family import Family
from satenum.formats.readers.dimacs import Dimacs, read_dimacs
from satenum.formats.readers.file import text_of
from satenum.groups.axes import Axes
from satenum.groups.base import Symmetry
from satenum.groups.generators import Generators
from satenum.groups.matrix import RowsAndColumns
from satenum.groups.relabelling import Relabelling
from satenum.model.expressions.expression import literal_array
from satenum.model.model import Model, number_cells
from satenum.support.arrays import ints
from satenum.support.errors import InputError
from satenum.support.parameters import ParameterType, shown, whole_number

CELLS = re.compile(r"(di)?graph:[0-9]{1,9}|matrix:[0-9]{1,9}(x[0-9]{1,9})*")


@dataclass(frozen=True)
class Source:
    """A formula. Two are compared by their `text`, which has no comments and a fixed layout."""

    text: str = field(repr=False)
    formula: Dimacs = field(compare=False, repr=False)


def _parsed(text: str, name: str = "the formula") -> Source:
    formula = read_dimacs(text.split("\n"), name)
    return Source(formula.text(), formula)


def _read(path: Any, encoding: str | None = None) -> Source:
    return _parsed(*text_of(path, encoding))


def _clause_text(clause: Any) -> str:
    if not isinstance(clause, Iterable) or isinstance(clause, str):
        raise InputError(f"a clause is a list of literals, not {shown(clause)}")
    literals = [whole_number("a literal", literal) for literal in clause]
    if 0 in literals:
        raise InputError(f"0 is no literal, and is not needed to end the clause {shown(literals)}")
    return " ".join(map(str, [*literals, 0]))


def _source(name: str, given: Any) -> Source:
    if isinstance(given, Source):
        return given
    if isinstance(given, str | os.PathLike):
        return _parsed(given) if isinstance(given, str) and "\n" in given else _read(given)
    if getattr(given, "atmosts", None) or not isinstance(
        getattr(given, "clauses", given), Iterable
    ):
        raise InputError(
            f"{name} must be a file, a PySAT CNF or a list of clauses, not {shown(given)}"
        )
    comments = [line for line in getattr(given, "comments", ()) if line.startswith("c")]
    clauses = map(_clause_text, getattr(given, "clauses", given))
    return _parsed("\n".join([f"p cnf {getattr(given, 'nv', 0)}", *comments, *clauses]))


def _cells(name: str, given: Any) -> str | None:
    if given is not None and not (isinstance(given, str) and CELLS.fullmatch(given)):
        raise InputError(
            f"{name} must be like graph:9, digraph:9 or matrix:4x6, not {shown(given)}"
        )
    return given


def _symmetry(_: str, given: Any) -> Any:
    if isinstance(given, list):
        return tuple(map(tuple, given))
    return "vv" if given is Relabelling else "rc" if given is RowsAndColumns else given


SOURCE = ParameterType(
    _source, _read, "FILE", lambda source: source.text, _parsed, _reads_text=True, _flag="file"
)


@dataclass(frozen=True)
class Cnf(Family[Any]):
    """The models of a formula in DIMACS format, without its auxiliary variables.

    source: the file, or in Python also a PySAT CNF or a list of clauses
    cells: what the first variables are: graph:N for the edges (0,1), (0,2), ..., digraph:N for the
        arcs (0,1), (0,2), ..., (1,0), (1,2), ..., or matrix:RxC for the entries row by row. Without
        it, the cells are the variables on `c ind` or `c p show` lines, or else all
    symmetry: a letter for each axis, as for Axes, such as rc. A graph or digraph has vv unless
        told otherwise
    invariant: vouch that the symmetry preserves the formula, where that cannot be proved
    """

    source: Annotated[Any, SOURCE]
    cells: Annotated[Any, ParameterType(_cells, str, "SHAPE")] = None
    symmetry: Annotated[Any, ParameterType(_symmetry, str, "LETTERS")] = None
    invariant: bool = field(default=False, kw_only=True)  # type: ignore[misc]

    @property
    def _vouches(self) -> bool:
        return self.invariant

    @property
    def _takes_constraints(self) -> bool:
        return True

    def _describe(self) -> dict[str, Any]:
        """To vouch changes no object, so a stored file is the same with it and without."""
        found = super()._describe()
        del found["parameters"]["invariant"]
        return found

    def validate(self) -> None:
        given, projection = self.symmetry, self.source.formula.shown
        if callable(given) or isinstance(given, Symmetry):  # It is kept as plain numbers.
            group = given if isinstance(given, Symmetry) else given(*self._shape)
            moves = tuple(tuple(move.tolist()) for move in group.generators())
            object.__setattr__(self, "symmetry", moves)
        elif not isinstance(given, str | tuple | None):
            raise InputError(f"symmetry must be letters such as rc, or a group, not {shown(given)}")
        if self.cells and (count := self._cell_count) > (found := self.source.formula.variables):
            message = f"{self.cells} has {count} variables, but the formula only {found}"
            warnings.warn(f"{message}; the others may have any value", stacklevel=1)
        if (
            self.cells
            and projection is not None
            and (
                len(projection) != self._cell_count or max(projection, default=0) != len(projection)
            )
        ):
            raise InputError(
                f"the formula's `c ind` or `c p show` lines name other variables than the first "
                f"{self._cell_count}, which are the cells of {self.cells}; remove one or the other"
            )

    @property
    def _is_graph(self) -> bool:
        return bool(self.cells and not self.cells.startswith("matrix"))

    @property
    def _shape(self) -> tuple[int, ...]:
        if not self.cells:
            formula = self.source.formula
            return (formula.variables if formula.shown is None else len(formula.shown),)
        sizes = tuple(map(int, self.cells.partition(":")[2].split("x")))
        return 2 * sizes if self._is_graph else sizes

    @property
    def _cell_count(self) -> int:
        if not self._is_graph:
            return math.prod(self._shape)
        return math.comb(self._shape[0], 2) * (2 if self.cells.startswith("digraph") else 1)

    def encode(self, model: Model) -> None:
        formula, given, shape = self.source.formula, self.symmetry, self._shape
        group: Any = Axes(given) if isinstance(given, str) else given and Generators(given)
        group = Relabelling if self._is_graph and given in (None, "vv") else group
        kept = formula.shown or range(1, self._cell_count + 1)
        if not self.cells:
            number_cells(model, kept)
        if not self._is_graph:
            cells = model.array(*shape, symmetry=group).dimacs.ravel()
        elif self.cells.startswith("graph"):
            cells = model.graph(shape[0], symmetry=group).dimacs[np.triu_indices(shape[0], 1)]
        else:
            arcs = model.matrix(*shape, symmetry=group)
            model.require(~arcs.diagonal())
            cells = arcs.dimacs[~np.eye(shape[0], dtype=bool)]
        signed = np.concatenate([formula.literals, *map(ints, formula.parities)])
        used, places = np.unique(abs(signed), return_inverse=True)
        is_free = ~np.isin(used, kept) & (used > 0)
        names = np.zeros(len(used), dtype=np.int32)
        names[np.isin(used, kept)] = cells[np.isin(kept, used)]
        if is_free.any():
            names[is_free] = model.variables(int(is_free.sum())).dimacs
        literals, ends = (
            np.sign(signed) * names[places],
            np.flatnonzero(formula.literals == 0),
        )
        lengths = np.diff(ends, prepend=-1) - 1
        for length in np.unique(lengths).tolist():
            places = ends[lengths == length, None] + np.arange(-length, 0)
            model.clauses(literal_array(literals[places]))
        start = len(formula.literals)
        for parity in formula.parities:
            _require_odd(model, literal_array(literals[start : start + len(parity)]))
            start += len(parity)


def _require_odd(model: Model, literals: Any) -> None:
    """The XOR is taken in pairs, so that a long one makes no deep formula."""
    if not len(literals):
        model.clause([])
        return
    while len(literals) > 1:
        half = len(literals) // 2
        sums = model.any_of(
            np.stack(
                [
                    model.both(literals[:half], ~literals[half : 2 * half]),
                    model.both(~literals[:half], literals[half : 2 * half]),
                ],
                axis=1,
            )
        )
        literals = np.concatenate([sums, literals[2 * half :]])
    model.clause(literals)
