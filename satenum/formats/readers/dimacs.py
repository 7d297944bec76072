"""Formulas in the CNF format of DIMACS, as tools really write it."""

import re
import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError

MAX_VARIABLE = (1 << 31) - 1

HEADER = re.compile(r"p\s+cnf(?:\s+([0-9]{1,18}))?(?:\s+([0-9]{1,18}))?(?:\s+[0-9]+)?")
PROJECTION = re.compile(r"c\s+(?:ind|p\s+show)(?:\s+|$)(?=[-0-9]|$)(.*)")
NUMBERS = re.compile(r"[-+0-9\s]*", re.ASCII)
COMMENT = re.compile(r"(?:^|\s)c(?:\s.*)?$")


class Dimacs(NamedTuple):
    """A 0 ends each clause among the `literals`. `shown` are the variables of the projection."""

    literals: Ints
    variables: int
    shown: tuple[int, ...] | None

    def text(self) -> str:
        lines = [f"p cnf {self.variables} {np.count_nonzero(self.literals == 0)}"]
        if self.shown is not None:
            lines.append(" ".join(map(str, ["c p show", *self.shown, 0])))
        return "\n".join([*lines, " ".join(map(str, self.literals.tolist())), ""])


def _numbers(text: str, place: str) -> list[int]:
    try:
        if NUMBERS.fullmatch(text):
            numbers = list(map(int, text.split()))
            if max(map(abs, numbers), default=0) > MAX_VARIABLE:
                raise InputError(f"{place}: a variable is past the limit of {MAX_VARIABLE:,}")
            return numbers
    except InputError:
        raise
    except ValueError:
        pass
    raise InputError(f"{place}: expected literals, which are whole numbers, not {text[:40]!r}")


def read_dimacs(lines: Iterable[str], name: str) -> Dimacs:
    """A header that is too small or missing does no harm. The last 0 may be missing too."""
    literals: list[int] = []
    shown: list[int] | None = None
    header = None
    for number, line in enumerate(map(str.strip, lines), 1):
        place = f"{name}, line {number}"
        if line.startswith("%"):
            break
        if listed := PROJECTION.match(line):
            shown = shown or []
            shown += filter(None, _numbers(listed[1], place))
            if shown and min(shown) < 0:
                raise InputError(f"{place}: a projection lists variables, without signs")
        elif line.startswith("p"):
            if header or not (header := HEADER.fullmatch(COMMENT.sub("", line).rstrip())):
                raise InputError(f"{place}: expected one header, `p cnf VARIABLES CLAUSES`")
        elif not line.startswith("c"):
            literals += _numbers(COMMENT.sub("", line) if "c" in line else line, place)
    if not header and not literals:
        raise InputError(f"{name}: there is neither a header `p cnf ...` nor a clause")
    if literals and literals[-1]:
        literals.append(0)
    if header and header[2] and int(header[2]) != (clauses := literals.count(0)):
        message = f"{name}: the header promises {header[2]} clauses, but there are {clauses}"
        warnings.warn(message, stacklevel=1)
    declared = int(header[1] or 0) if header else 0
    variables = max(declared, max(map(abs, literals), default=0), *shown or [0])
    return Dimacs(ints(literals), variables, None if shown is None else tuple(sorted(set(shown))))
