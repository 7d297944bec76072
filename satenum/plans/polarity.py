"""Searching the complemented cells, which is the same as trying zeros first.

The classes are as many either way, but the search trees can differ greatly in size.
"""

import math
from contextlib import suppress

from satenum.constraints.sums import Sum
from satenum.engines.base import Request, Way
from satenum.methods import DirectModel
from satenum.problems.problem import Problem
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, TooLarge


def zeros_first(problem: Problem, deadline: Deadline) -> Problem:
    """The complement of a checked problem. It is refused if its classes might be fewer or more."""
    complement = problem.but(complemented=True, methods=())
    check_complement(complement, deadline)
    return complement


def check_complement(complement: Problem, deadline: Deadline) -> None:
    if not complement.layout.symmetry._takes_complements:
        raise InputError("this family's group knows its cells only with polarity 'ones'")
    problem = complement.but(complemented=False)
    if problem.labelled and not problem.layout.symmetry._columns_are_unordered:
        return
    if not problem.is_proved_invariant(deadline):
        raise InputError("polarity 'zeros' needs a proof that the group preserves all constraints")


def with_other_polarity(ways: list[Way], request: Request, has_checkpoint: bool) -> list[Way]:
    """For graphs and digraphs, the same ways and some of them with zeros first.

    A checkpoint has the pieces of one tree, so it keeps to ones.
    """
    problem, goal, deadline = request.problem, request.goal, request.deadline
    is_on_vertices = not problem.labelled and problem.layout.symmetry._relabels_vertices
    if not is_on_vertices or has_checkpoint or (goal == "count" and problem.method(DirectModel)):
        return ways
    with suppress(TooLarge):  # Nothing can be proved about a Python check.
        if problem.constraints(deadline).checks:
            return ways
    places = [place for place, way in enumerate(ways) if goal in way.either_polarity]
    opposite = problem.but(complemented=True, methods=())
    leads = goal == "count" and _degrees_only_bounded_below(problem, deadline)
    with suppress(InputError):
        if leads or goal == "find":  # A rival in a count is checked if its turn ever comes.
            check_complement(opposite, deadline)
        others = [ways[place].on(opposite) for place in places]
        after = 0 if leads or not places else places[-1] + 1
        return [*ways[:after], *others, *ways[after:]]
    return ways


def _degrees_only_bounded_below(problem: Problem, deadline: Deadline) -> bool:
    """With zeros first, a search starts at a vertex of least degree, and otherwise of greatest.

    The end at which the degrees are bounded leaves it the fewer cases.
    """
    n = math.isqrt(problem.layout.size)
    rows = [s for s in problem.constraints(deadline).of_kind(Sum) if n - 1 <= len(s.literals) <= n]
    rows = [row for row in rows if ((row.literals > 0) & (row.literals <= n * n)).all()]
    return len(rows) >= n > 0 and all(row.high == row.weights.sum() for row in rows)
