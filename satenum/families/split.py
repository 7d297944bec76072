"""Counting the objects of a family for each value of a statistic."""

import math
from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import closing, suppress
from enum import Enum, auto
from functools import partial
from typing import Any, TypeAlias, TypeGuard

import numpy as np

from satenum.engines.pieces import reduced_to
from satenum.engines.problem import Problem
from satenum.families.numbering import listing_job
from satenum.families.searches import for_orders_alone
from satenum.methods import Facts, Tally
from satenum.model.constraints.equal_cells import is_symmetric
from satenum.runs.execution import start
from satenum.runs.run import Run
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.labels import in_order, plain
from satenum.support.parameters import shown


class Size(Enum):
    """What the statistic "size" counts."""

    CELLS = auto()
    EDGES = auto()  # of an undirected graph, in which an edge is two cells and a loop is one


Statistic: TypeAlias = str | Size | Callable[[Any], Hashable]
Split = dict[Hashable, int]

OF_THE_GROUP: dict[str, Callable[[Any], Hashable]] = {
    "aut_order": lambda key: key[0],
    "rigid": lambda key: key[0] == 1,
}
"""From the key of any tally of classes."""


def meaning_of_size(problem: Problem, unprescribed: Problem, deadline: Deadline) -> Size:
    """A digraph stays a digraph, even if prescribed automorphisms make its matrix symmetric."""
    shape: tuple[int, ...] = getattr(problem.layout, "shape", ())
    size = Size.CELLS
    with suppress(InputError):  # Without the automorphisms, the model may be past a limit.
        for each in (problem, unprescribed) if len(shape) == 2 and shape[0] == shape[1] else ():
            if not is_symmetric(each.constraints(deadline), deadline):
                return Size.CELLS
            size = Size.EDGES
    return size


def split(problem: Problem, by: Statistic, run: Run) -> Split:
    """What a search can tally, it does in its workers and in any labelling."""
    if not _is_tallied(by, problem):
        return split_by_listing(problem, by, run)
    tallied, value_of = _for_a_tally(problem, by)
    if not (problem.labelled and (classes := _classes_of(problem, by, run))):
        return _gathered(start(tallied, "tally", run).total(), value_of)
    tally, whole = start(classes, "tally", run).total(), problem.layout.symmetry.order
    run.methods = {f"the mass formula, by {title}": name for title, name in run.methods.items()}
    return _gathered(Counter({key: n * (whole // key[0]) for key, n in tally.items()}), value_of)


def split_by_listing(problem: Problem, by: Statistic, run: Run) -> Split:
    """From the objects of the canonical list, with no short cut of a search."""
    tally: Tally = Counter()
    if _is_tallied(by, problem):
        tallied, value_of = _for_a_tally(problem, by)
        of_batch: Any = partial(reduced_to, tallied, "tally")
    else:
        of_batch, value_of = partial(_of_solutions, problem, by), _first
    with closing(run.results(listing_job(problem, run))) as batches:
        for batch in batches:
            tally.update(of_batch(batch, run))
    return _gathered(tally, value_of)


def is_split_unseen(problem: Problem, by: Statistic) -> bool:
    """Whether a search may tally this statistic in bulk, in a way that no spot check looks at."""
    return (
        isinstance(by, str)
        and by in _known(problem)
        and (problem.labelled or by not in OF_THE_GROUP)
    )


def _known(problem: Problem) -> dict[str, Callable[[Any], Hashable]]:
    return OF_THE_GROUP | (dict(facts.named) if (facts := problem.method(Facts)) else {})


def _is_tallied(by: Statistic, problem: Problem) -> TypeGuard[str | Size]:
    return isinstance(by, Size) or (isinstance(by, str) and by in _known(problem))


def _for_a_tally(problem: Problem, by: str | Size) -> tuple[Problem, Callable[[Any], Hashable]]:
    """The problem whose tally has no more than is needed, and the way from a key to its value."""
    if isinstance(by, Size):
        return problem.but(statistic=partial(_sizes, by)), _first
    if by in OF_THE_GROUP:
        others = (method for method in problem.methods if not isinstance(method, Facts))
        return problem.but(methods=tuple(map(for_orders_alone, others))), OF_THE_GROUP[by]
    return problem, _known(problem)[by]


def _classes_of(labelled: Problem, by: str | Size, deadline: Deadline) -> Problem | None:
    """The classes, if they give the split of the labelled objects by the mass formula."""
    with suppress(InputError):
        classes = labelled.counterpart()
        if (
            not isinstance(by, Size)
            and not classes.selection.isomorph_filter()
            and classes.is_proved_invariant(deadline, with_solver=False)
        ):
            return _for_a_tally(classes, by)[0]
    return None


def _sizes(size: Size, batch: Batch) -> Tally:
    sizes = np.zeros(len(batch), dtype=np.intp)
    for first in range(0, batch.shape[1], 255):  # Sums of bytes are the fastest by far.
        sizes += np.einsum("ij->i", batch[:, first : first + 255])
    if size is Size.EDGES:
        sizes = (sizes + np.einsum("ij->i", batch[:, :: math.isqrt(batch.shape[1]) + 1])) // 2
    times = np.bincount(sizes)
    return Counter({(size,): int(times[size]) for size in np.flatnonzero(times).tolist()})


def _of_solutions(problem: Problem, by: Any, batch: Batch, deadline: Deadline) -> Tally:
    tally: Tally = Counter()
    for solution in problem.read(batch):
        deadline.check()
        if isinstance(by, str) and (by.startswith("_") or callable(getattr(solution, by, len))):
            known = ", ".join(["size", *_known(problem)])
            raise InputError(
                f"unknown statistic {shown(by)}; use {known}, or an attribute of the solutions"
            )
        value = _plain(getattr(solution, by) if isinstance(by, str) else by(solution))
        try:
            tally[value,] += 1
        except TypeError:
            raise InputError(f"a statistic must be hashable, unlike {shown(value)}") from None
    return tally


def _plain(value: Any) -> Any:
    """With Python's own numbers in place of NumPy's, also inside a tuple."""
    return tuple(map(_plain, value)) if type(value) is tuple else plain(value)


def _first(key: Any) -> Any:
    return key[0]


def _gathered(tally: Tally, value_of: Callable[[Any], Hashable]) -> Split:
    found: Counter[Hashable] = Counter()
    for key, count in tally.items():
        found[plain(value_of(key))] += count
    return {value: found[value] for value in in_order(found)}
