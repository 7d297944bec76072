"""Formulas in the CNF format of DIMACS, with the additions that solvers and model counters make."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError

MAX_VARIABLE = (1 << 31) - 1
HEADER = re.compile(r"p\s+cnf(?:\s+([0-9]{1,18}))?(?:\s+([0-9]{1,18}))?(?:\s+[0-9]+)?")
PROJECTION = re.compile(r"(?:c\s+ind|c\s+p\s+show|vp)(?:\s+|$)(?=[-0-9]|$)(.*)")
MULTIPLIER = re.compile(r"c\s+MUST\s+MULTIPLY\s+BY\b\s*(.*?)(?:\s+0)?", re.I)
WEIGHTS = re.compile(
    r"(?:c\s+p\s+weight|w|c\s+weights?(?=(?:\s+[-+.0-9e]+){2,}$))\s+[-+.0-9]|c\s+t\s+p?wmc\b"
)
NUMBERS = re.compile(r"[-+0-9\s]*", re.ASCII)
COMMENT = re.compile(r"(?:^|\s)c(?:\s.*)?$")


class Dimacs(NamedTuple):
    """A 0 ends each clause among the `literals`. `shown` are the variables of the projection.

    Of the literals in each of the `parities`, an odd number are true.
    """

    literals: Ints
    variables: int
    shown: tuple[int, ...] | None
    parities: tuple[tuple[int, ...], ...]

    def text(self) -> str:
        lines = [
            f"p cnf {self.variables} {np.count_nonzero(self.literals == 0) + len(self.parities)}"
        ]
        if self.shown is not None:
            lines.append(" ".join(map(str, ["c p show", *self.shown, 0])))
        lines += (" ".join(map(str, ["x", *parity, 0])) for parity in self.parities)
        return "\n".join([*lines, " ".join(map(str, self.literals.tolist())), ""])


def _numbers(text: str, place: str) -> list[int]:
    if not NUMBERS.fullmatch(text) or re.search(r"[-+](?![0-9])|[0-9][-+]", text):
        raise InputError(f"{place}: expected literals, which are whole numbers, not {text[:40]!r}")
    numbers = [] if re.search("[0-9]{99}", text) else list(map(int, text.split()))
    if max(map(abs, numbers), default=0) > MAX_VARIABLE or (text.strip() and not numbers):
        raise InputError(f"{place}: a variable is past the limit of {MAX_VARIABLE:,}")
    return numbers


def _refuse_other_questions(line: str, place: str) -> None:
    """These lines look like comments, but say that the answer is not the number of models."""
    if WEIGHTS.match(line):
        raise InputError(
            f"{place}: the formula has weights, and satenum counts models without them; "
            "delete the weights if that is the number you want"
        )
    factor = MULTIPLIER.fullmatch(line)
    if factor and factor[1] not in ("1", "2**0", "1/1"):
        raise InputError(
            f"{place}: a preprocessor has removed variables, and says to multiply the count by "
            f"{factor[1][:40]}. Give the formula that it began with, or delete this line and "
            "multiply by yourself"
        )


def read_dimacs(lines: Iterable[str], name: str) -> Dimacs:
    """The header may be missing, or name too few variables."""
    literals, parities = list[int](), list[tuple[int, ...]]()
    shown: list[int] | None = None
    header, rest, open_lines = None, enumerate(map(str.strip, lines), 1), 0
    for number, line in rest:
        place = f"{name}, line {number}"
        if line.startswith("%"):  # SATLIB's files end with this line and a 0.
            if any(text not in ("", "0") and text[0] not in "c%" for _, text in rest):
                raise InputError(
                    f"{place}: % ends a formula, but more follows; comments start with c"
                )
        elif listed := PROJECTION.match(line):
            shown = [*(shown or ()), *filter(None, _numbers(listed[1], place))]
            if shown and min(shown) < 0:
                raise InputError(f"{place}: a projection lists variables, without signs")
        elif line.startswith(("c", "w")):
            _refuse_other_questions(line, place)
            literals += _numbers(line, place) if line[0] == "w" else ()
        elif line.startswith("p"):
            if header or not (header := HEADER.fullmatch(COMMENT.sub("", line).rstrip())):
                raise InputError(f"{place}: expected one header, `p cnf VARIABLES CLAUSES`")
        elif line.startswith("x"):
            *parity, end = _numbers(COMMENT.sub("", line[1:]), place) or [1]
            if end or 0 in parity or (literals and literals[-1]):
                raise InputError(f"{place}: an XOR has a line to itself, which ends with 0")
            parities.append(tuple(parity))
        elif own := _numbers(COMMENT.sub("", line) if "c" in line else line, place):
            literals += own
            open_lines = open_lines + 1 if own[-1] else 0
    if not header and not literals and not parities:
        raise InputError(f"{name}: there is neither a header `p cnf ...` nor a clause")
    promised = int(header[2]) if header and header[2] else None
    if open_lines:  # The last 0 may be missing if the header shows that no clause is.
        if open_lines > 1 or promised is None:
            raise InputError(f"{name}: its last clause does not end with 0, as each clause must")
        literals.append(0)
    clauses = literals.count(0)
    # Some tools do not count an XOR as a clause.
    if promised not in (None, clauses + len(parities), clauses):
        raise InputError(
            f"{name}: the header promises {promised} clauses, but there are "
            f"{clauses + len(parities)}. If the file is whole, correct the header"
        )
    used = [*literals, *(shown or ()), *(literal for parity in parities for literal in parity)]
    variables = max(int(header[1] or 0) if header else 0, max(map(abs, used), default=0))
    projection = None if shown is None else tuple(sorted(set(shown)))
    return Dimacs(ints(literals), variables, projection, tuple(parities))
