"""Random objects from the direct search and from a solver, and the pieces around them.

Nothing here reads the clock, except to stop. So a seed gives the same draws on every machine.
"""

import random
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from satenum.checks.spots import objects_of
from satenum.engines.cubes import Cube
from satenum.engines.model_search import ModelWalker
from satenum.engines.pieces import Part, Quota
from satenum.engines.problem import Problem
from satenum.engines.solvers.cadical import Cadical
from satenum.engines.strategy import Splittable
from satenum.model.constraints.base import Enforcement
from satenum.model.constraints.translation import spelled_out, to_cnf
from satenum.runs.estimate import Leaf, Prober
from satenum.runs.job import Job
from satenum.runs.survey import direct_search
from satenum.support.arrays import Batch, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

WIDTH = 32  # of a probe
LEAVES_BY_SIZE, LEAVES_ALIKE = 20, 4  # drawn after each probe: for the common, and for the rare
VISITS_TO_AN_END = 300
CONFLICTS = 1000  # for one object from the solver
TRIES = 8  # to find one that the lazy constraints and the checks accept
PIECE_OBJECTS = 150
# The most that the search for any model may need for one piece.
PIECE_WORK = Quota(0.001, PIECE_OBJECTS, by_work=True)


class Stretch(NamedTuple):
    """A small piece of the direct search, with the number that it counts and what it lists."""

    leaf: Leaf
    objects: Batch


def stretches(
    search: Splittable, rng: random.Random, deadline: Deadline
) -> Iterator[Stretch | None]:
    """The two ends of the list, and then random ones. None stands for a probe that found nothing.

    Most are drawn by their weight in a probe, which gives each object about the same chance.
    """
    prober, lister = Prober(Job((search,), "count"), rng, repeatable=True), search.walker("list")

    def listed(leaf: Leaf) -> Stretch:
        if leaf.is_whole:
            return Stretch(leaf, objects_of(lister, leaf.piece, deadline))
        return Stretch(leaf, lister.run(leaf.piece, PIECE_WORK, deadline)[0])

    for step in 1, -1:
        yield from map(listed, islice(_from_one_end(prober, step, deadline), 1))
    known = 0
    while True:
        leaves, weights = [], []
        for leaf, weight in prober.leaves(WIDTH, deadline):
            leaves.append(leaf)
            weights.append(leaf.found * min(weight, 1e200))
        if not leaves:
            yield None
            continue
        drawn = rng.choices(leaves, weights, k=LEAVES_BY_SIZE)
        drawn += rng.choices(leaves[known:] or leaves, k=LEAVES_ALIKE)
        known = len(leaves)
        yield from map(listed, rng.sample(drawn, min(len(drawn), len(leaves))))


def _from_one_end(prober: Prober, step: int, deadline: Deadline) -> Iterator[Leaf]:
    walker = prober.walker
    waiting: list[Any] = walker.pieces(Part(), deadline)[::-step]
    for _ in range(VISITS_TO_AN_END):
        if waiting:
            found, branches = prober.opened(piece := waiting.pop(), deadline)[:2]
            waiting += branches[::-step]
            if found:
                yield Leaf(piece, found, not branches)


class RandomWalk(Cadical):
    """Labelled objects from a solver that knows nothing of the symmetry.

    Each step keeps some cells of the last object, and lets the solver choose the others. From a
    typical object that leads to other typical ones, whether or not the direct search has them.
    """

    def __init__(self, problem: Problem, rng: random.Random, deadline: Deadline) -> None:
        self._model = model = problem.constraints(deadline, for_worker=True)
        cnf = to_cnf(spelled_out(model, Enforcement.LAZY_OR_EAGER, deadline), deadline)
        super().__init__()
        self._tested = model.enforced(Enforcement.LAZY)
        self._rng = np.random.default_rng(rng.getrandbits(64))
        self._freed = 0.5  # the share of the cells that a step does not keep
        # The solver decides the highest variables first. Were those not the cells, in a random
        # order, the auxiliaries would decide the object, and always in much the same way.
        cells, variables = len(model.cells), cnf.variables
        number = np.r_[0, variables - self._rng.permutation(cells), 1 : variables - cells + 1]
        self._renamed = ints(np.r_[number, -number[:0:-1]])  # by literal
        self.solver.configure({"bump": 0, "inprocessing": 0})
        self.load((self._renamed[block] for block in cnf.blocks()), deadline)

    def step(self, start: Batch | None, deadline: Deadline) -> Batch | None:
        """With no start it begins afresh, at any density. None means that it found no object."""
        cells, rng = self._renamed[self._model.cells], self._rng
        kept, density = [], rng.random()
        if start is not None:
            kept = np.where(start, cells, -cells)[rng.random(len(cells)) > self._freed].tolist()
            density = 0.8 * start.sum() / max(len(cells), 1) + 0.2 * density
        self.solver.set_phases(np.where(rng.random(len(cells)) < density, cells, -cells).tolist())
        for _ in range(TRIES):
            deadline.check()
            self.conflicts = CONFLICTS
            # Without any assumption, the solver would first try to set all cells alike.
            # Variable 1 is now the one that is always false.
            if (answer := self.slice([-1, *kept])) <= 0:
                self._freed *= 0.7 if kept and not answer else 1
                return None
            true = self.true_variables()
            found = np.array([cell in true for cell in cells.tolist()], dtype=np.uint8)
            if (clause := self._model.objection(found, self._tested, deadline)) is None:
                if start is not None:
                    self._freed = min(self._freed * (1.2 if (found == start).all() else 0.95), 1)
                return found
            self.solver.add_clause(self._renamed[clause].tolist())
        return None


class Draw(NamedTuple):
    """A labelled object. If it is from an engine's list, `among` is a stretch of that list.

    With no `cells`, neither side found an object this time.
    """

    cells: Batch | None
    among: Batch | None = None


def draws(
    problem: Problem, rng: random.Random, deadline: Deadline, steps: int = 3, every: int = 3
) -> Generator[Draw, None, None]:
    """From the two sides in turn.

    The solver takes so many `steps` from the search's object, or now and then from nothing. It
    gives its object after `every` so many.
    """
    with ExitStack() as stack:
        try:
            walk = stack.enter_context(closing(RandomWalk(problem, rng, deadline)))
        except TooLarge:
            steps = 0
        for turn, stretch in enumerate(stretches(direct_search(problem), rng, deadline)):
            cells = None
            if stretch and (size := len(stretch.objects)):
                cells = stretch.objects[(0, -1)[turn] if turn < 2 else rng.randrange(size)]
            yield Draw(cells, stretch.objects if stretch else None)
            cells = None if turn % 8 == 7 else cells
            for step in range(1, steps + 1):
                found = walk.step(cells, deadline)
                if found is None:
                    break
                cells = found
                if step % every == 0:
                    yield Draw(cells)


class Cutter:
    """Finds a piece around an object that is small, but not needlessly so."""

    def __init__(self, problem: Problem, rng: random.Random) -> None:
        self._walker = ModelWalker(problem, "list")
        self._rng = rng
        self._usual = problem.layout.size // 2  # the length of the last piece

    def around(self, values: bytes, deadline: Deadline) -> Cube:
        """The values are those of the leading cells, in the order of decisions."""
        too_short, enough, step = -1, len(values), max(len(values) // 32, 1)
        length = min(self._usual, enough - 1)
        while too_short < length < enough:
            found, rest = self._walker.run(Cube(length, values[:length]), PIECE_WORK, deadline)
            if not rest and 3 * len(found) > PIECE_OBJECTS:
                too_short = length - 1
            too_short, enough = (length, enough) if rest else (too_short, length)
            middle, step = (too_short + enough) // 2, 2 * step
            length = min(length + step, middle) if rest else max(length - step, middle)
        self._usual = enough
        return Cube(enough, values[:enough])

    def dead_end(self, deadline: Deadline) -> bytes:
        """Random values, for as far as they can go. So a family without objects has pieces too."""
        values = b""
        while len(values) < len(self._walker.order):
            bits = self._rng.sample([b"\0", b"\1"], 2)
            longer = next(
                filter(None, (self._walker.extended(values + b, deadline) for b in bits)), None
            )
            if longer is None:
                break
            values = longer
        return values
