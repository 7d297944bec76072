"""Clauses in the DIMACS format.

No clause that is written has a variable twice, since the formats of proof checkers forbid that.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from satenum.support.arrays import Ints

ROWS_AT_ONCE = 50_000


def without_repeats(literals: Iterable[int]) -> list[int]:
    return list(dict.fromkeys(literals))


def is_tautology(clause: list[int]) -> bool:
    return not set(clause).isdisjoint(-literal for literal in clause)


def tidied(blocks: Iterable[Ints]) -> list[Ints]:
    """The same formula with each literal once in a clause, and with no tautology."""
    found = []
    for block in blocks:
        variables = np.sort(abs(block), axis=1)
        is_untidy = (variables[:, 1:] == variables[:, :-1]).any(axis=1)
        found.append(block[~is_untidy])
        clauses = (without_repeats(clause) for clause in block[is_untidy].tolist())
        found += (np.array([c], dtype=block.dtype) for c in clauses if not is_tautology(c))
    return found


def dimacs_lines(variables: int, blocks: list[Ints], comments: Iterable[str] = ()) -> Iterator[str]:
    yield f"p cnf {variables} {sum(map(len, blocks))}\n"
    yield from (f"c {comment}\n" for comment in comments)
    for block in blocks:
        template = "%d " * block.shape[1] + "0\n"
        for first in range(0, len(block), ROWS_AT_ONCE):
            clauses = block[first : first + ROWS_AT_ONCE].tolist()
            yield "".join(template % tuple(clause) for clause in clauses)
