"""The engine `cpsat`: OR-Tools CP-SAT, asked for a row at a time.

CP-SAT takes no clause during a search, so left alone it would list every isomorphic copy that the
static constraints allow. So it is given the values of the leading cells, and asked for all ways to
fill the next row. Those that are canonical so far are the children of that node. At a depth
where that has proved to be faster, it is instead asked for all the rest at once. Each copy that it
then lists gives a clause for the later questions.
"""

import time
from bisect import bisect
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from satenum.engines.checking import Checker, useful_clauses
from satenum.engines.cubes import Cube
from satenum.engines.pieces import Goal, Quota, batch_rows, reduced_to
from satenum.engines.problem import Problem
from satenum.engines.solver_cubes import SolverCubeWalker
from satenum.engines.solvers.cp_rows import UNSET, Remainder, clause_rows, levels
from satenum.engines.solvers.cp_thread import all_solutions
from satenum.engines.strategy import Splittable
from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.equal_cells import representatives, without_repeats
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Batch, Ints, as_batch, ints
from satenum.support.deadline import Deadline, OutOfTime

MOST_CHILDREN = 2000  # With more ways to fill a row, it is filled in several steps.
MOST_OBJECTS = 4000  # in one answer. CP-SAT slows down with each solution that it has found.
MOST_COPIES = 250  # the same where most may be copies, since the next question gains from these
MOST_CONFLICTS = 2000  # before a step is given up for a shorter one
STEP_CELLS = 8  # in a step, where the group has no rows
MOST_LEARNT = 8000  # clauses, from rejected objects; the oldest are forgotten
PATH_BYTES = 1 << 27  # for the models of the nodes on the path


class CpSat(Splittable):
    engine = name = "cpsat"
    slice_seconds = 0.25

    def walker(self, goal: Goal) -> "CpSatWalker":
        return CpSatWalker(self.problem, goal)


class _Timing:
    """The mean seconds that one way of asking took for a node and all that is below it."""

    def __init__(self) -> None:
        self.nodes = 0
        self.seconds = 0.0

    def note(self, seconds: float) -> None:
        """It is a moving average, in which the last sixteen nodes or so count most."""
        self.nodes += 1
        self.seconds += (seconds - self.seconds) / min(self.nodes, 16)


class _DepthStatistics:
    """How long the nodes at one depth have taken, row by row and with one question for the rest."""

    def __init__(self) -> None:
        self.span = 1 << 30  # the most cells that one step may fill
        self._by_steps = _Timing()
        self._at_once = _Timing()

    def note(self, at_once: bool, seconds: float) -> None:
        (self._at_once if at_once else self._by_steps).note(seconds)

    def allowance(self) -> float:
        """The seconds for which to ask for all the rest at once, or 0 to go row by row.

        The choice that has been faster is taken. But subtrees differ, so the slower one is tried
        again now and then: after it has been used n times, once the faster has been used over 4 n^2
        times. Of 400 nodes it so gets about 10, and of 40,000 about 100.
        """
        faster, slower = self._at_once, self._by_steps
        if faster.seconds > slower.seconds:
            faster, slower = slower, faster
        chosen = slower if faster.nodes > 4 * slower.nodes**2 else faster
        return 2 * self._by_steps.seconds if chosen is self._at_once else 0.0


class _Node(NamedTuple):
    start: bytes
    left: Remainder
    began: float = 0.0  # on the walker's own clock
    allowance: float = 0.0


class CpSatWalker(SolverCubeWalker):
    def __init__(self, problem: Problem, goal: Goal) -> None:
        super().__init__(problem, goal)
        self._path: list[_Node] = []  # from the root to the latest node
        self._by_depth: dict[int, _DepthStatistics] = defaultdict(_DepthStatistics)
        self._learnt: dict[bytes, Ints] = {}  # each clause as a row, the oldest first
        word = problem.layout.symmetry.word
        self._word = self.order if word is None else ints(word)
        self._test = problem.selection.canonicity_test()
        self._row_ends = self._test.stages() if self._test else []
        self._busy = 0.0  # seconds

    def prepare(self, piece: Cube, deadline: Deadline) -> None:
        if not self._path:
            self.model = self.problem.constraints(deadline, for_worker=True)
            self._checker = Checker(self.problem, self.model, Enforcement.LAZY)
            given = Translation(self._with_lex_leaders(deadline), "to_cpsat", deadline)
            self._level = levels(given, self.order)
            self._has_free = bool((self._level[1:] > len(self.order)).any())
            self._path = [_Node(b"", Remainder.of(given))]

    def _with_lex_leaders(self, deadline: Deadline) -> Constraints:
        """The static constraints of the group, with no second comparison of equal cells."""
        builder = Builder(deadline, start=self.model)
        equal = np.append(ints(0), representatives(self.model, [], deadline))
        for pair in self.problem.layout.symmetry.lex_pairs(self.problem.labelled):
            builder.lex_greater(
                *without_repeats(*(equal[abs(x)] * np.sign(x) for x in map(ints, pair)))
            )
        return builder.freeze()

    def run(self, piece: Cube, quota: Quota, deadline: Deadline) -> tuple[Any, list[Cube]]:
        self.prepare(piece, deadline)
        waiting, found = [piece], [as_batch([], len(self.order))]
        room = min(quota.rows, 16 * batch_rows(len(self.order)))
        for _ in quota.slices(0.001):
            cube, began = waiting.pop(), time.perf_counter()
            vectors, children = self._expand(cube.values, deadline)
            found.append(self._objects(sorted(vectors - set(cube.found), reverse=True), deadline))
            waiting += (Cube(len(child), child).without(cube.found) for child in sorted(children))
            self._busy += time.perf_counter() - began
            if not waiting or (room := room - len(found[-1])) <= 0:
                break
        return reduced_to(self.problem, self.goal, np.concatenate(found), deadline), waiting[::-1]

    def _expand(self, start: bytes, deadline: Deadline) -> tuple[set[bytes], list[bytes]]:
        """Either all the vectors that start so and satisfy the model, or longer starts for them."""
        if (left := self._entered(start, deadline)) is None:
            return set(), []
        cells, known = len(self.order), left.values[self.order]
        if UNSET not in known:
            fits = not len(left.rows) or self._ask(left, cells + 1, 0, deadline) is None
            return {bytes(known.tolist())} if fits else set(), []
        if seconds := self._path[-1].allowance:
            most = MOST_COPIES if self._test else MOST_OBJECTS
            vectors = self._ask(left, cells + 1, most, deadline, seconds=seconds)
            if vectors is not None:
                return vectors, []
        # A step does not see what the free variables rule out.
        if self._has_free and self._ask(left, cells + 1, 0, deadline, MOST_CONFLICTS) is not None:
            return set(), []
        first, statistics = int(np.argmax(known == UNSET)), self._by_depth[len(start)]
        has_rows = 0 < len(self._row_ends) < cells // 2
        row_end = [*self._row_ends, cells][bisect(self._row_ends, first)]
        row_end = row_end if has_rows else min(first + STEP_CELLS, cells)
        while (end := min(row_end, first + statistics.span)) > first + 1:
            children = self._ask(left, end, MOST_CHILDREN, deadline, MOST_CONFLICTS)
            if children is None:
                statistics.span = (end - first) // 2
            elif end == cells and not self._has_free:
                return children, []
            else:
                return set(), self._canonical(list(children), deadline)
        both = [bytes([*known[:first].tolist(), value]) for value in (0, 1)]
        return set(), self._canonical(both, deadline)

    def _ask(
        self,
        left: Remainder,
        horizon: int,
        most: int,
        deadline: Deadline,
        conflicts: int | None = None,
        seconds: float | None = None,
    ) -> set[bytes] | None:
        """All values of the cells up to the horizon, or None if that is past one of the limits."""
        known = left.values[self.order[:horizon]]
        places = np.flatnonzero(known == UNSET)
        text = left.question(self.order[places], self._level, horizon, deadline)
        found, is_whole = all_solutions(text, len(places), most, conflicts, seconds, deadline)
        filled = np.tile(known.astype(np.uint8), (len(found), 1))
        filled[:, places] = as_batch(found, len(places))
        if not is_whole and horizon > len(self.order):
            self._canonical(list(map(bytes, filled)), deadline)  # for the clauses that it gives
        return set(map(bytes, filled)) if is_whole else None

    def _entered(self, start: bytes, deadline: Deadline) -> Remainder | None:
        """Move the path to a node, whose model is made from that of the nearest one above it."""
        path, order = self._path, self.order
        while not start.startswith(path[-1].start):
            done = path.pop()
            self._by_depth[len(done.start)].note(bool(done.allowance), self._busy - done.began)
        above, model = len(path[-1].start), path[-1].left
        if (left := model.after(order[above : len(start)], start[above:], order, deadline)) is None:
            return None
        has_room = sum(node.left.rows.nbytes for node in path) < PATH_BYTES
        kept = left if has_room else Remainder(left.values.copy(), model.rows)
        path.append(_Node(start, kept, self._busy, self._by_depth[len(start)].allowance()))
        if not self._learnt:
            return left
        taught = left._replace(rows=np.concatenate([left.rows, *self._learnt.values()]))
        return taught.after(ints([]), b"", order, deadline)

    def _canonical(self, starts: list[bytes], deadline: Deadline) -> list[bytes]:
        """Those that some canonical vector may have."""
        if not self._test:
            return starts
        vectors = self._as_vectors(starts)
        if len(witnesses := self._test.witnesses(vectors, deadline.expired)) < len(starts):
            raise OutOfTime
        if starts and len(starts[0]) == len(self.order):
            for cells, witness in zip(vectors, witnesses, strict=True):
                if witness:
                    self._learn(_lex_leader_clause(self._word, cells, witness))
        return [start for start, witness in zip(starts, witnesses, strict=True) if not witness]

    def _learn(self, clause: Ints) -> None:
        if (key := clause.tobytes()) not in self._learnt:
            self._learnt[key] = clause_rows([clause[None]])
            if len(self._learnt) > MOST_LEARNT:
                del self._learnt[next(iter(self._learnt))]

    def _as_vectors(self, starts: list[bytes]) -> Batch:
        """From values in the order of decisions, all equally long, to cells in their own order."""
        batch = np.full((len(starts), len(self.order)), UNSET, dtype=np.uint8)
        if starts:
            batch[:, self.order[: len(starts[0])] - 1] = as_batch(starts, len(starts[0]))
        return batch

    def _objects(self, vectors: list[bytes], deadline: Deadline) -> Batch:
        """Those that are canonical, and pass the lazy constraints and the checks."""
        batch = self._as_vectors(self._canonical(vectors, deadline))
        batch, clauses = self._checker.apply(batch, deadline)
        for clause in useful_clauses(clauses, len(self.order)):
            self._learn(clause)
        return self.problem.selection.keep_rigid(batch, deadline)


def _lex_leader_clause(word: Ints, cells: Batch, witness: bytes) -> Ints:
    """Any vector that fails it is smaller than its image under the witness, as this one is."""
    moves = np.frombuffer(witness, dtype=np.int32)
    images = (moves[abs(word) - 1] + 1) * np.sign(word)
    own, other = (cells[abs(literals) - 1] ^ (literals < 0) for literals in (word, images))
    last = int(np.argmax(own != other))
    before = np.where(own, -images, word)[:last][(images != word)[:last]]
    return ints(np.unique([*before.tolist(), word[last], -images[last]]))
