"""How many objects a run will find and how long it will take, from random probes (Knuth, 1975).

A probe goes down a level at a time with a stratified sample of its nodes, and counts outright the
subtrees that are small. What earlier probes have seen is taken as known, and is not sampled again.
Each probe is unbiased, but one that misses a rare, huge subtree is far too low.
"""

import math
import random
import time
from dataclasses import asdict, dataclass
from itertools import accumulate, repeat
from typing import Any, NamedTuple

from satenum.engines.pieces import Part, Piece, Quota
from satenum.runs.job import Job
from satenum.runs.strata import Strata, Stratum, strata_below
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.reports import Report, columns

PROBES = 16  # They are made as wide as lets so many fit into the time.
FIRST_WIDTH, MOST_WIDTH = 4, 4096
MOST_NODES = 500_000  # that are remembered


@dataclass(frozen=True)
class Estimate(Report):
    """The likely `count` of a search, and its `seconds` on one core, from so many random `probes`.

    Nine times in ten, the true count is within twice the `count_error`. `seconds_error` is found in
    the same way. An error is infinite where the probes give no bound, as when they met no object.
    """

    count: float
    count_error: float
    seconds: float
    seconds_error: float
    probes: int

    @property
    def reliable(self) -> bool:
        """False if the probes were so few or so uneven that even the errors may be far off."""
        return self._is_exact or (self.probes >= 10 and 4 * self.count_error < self.count)

    @property
    def _is_exact(self) -> bool:
        """Whether the probes have seen the whole tree, which leaves no doubt about the time."""
        return self.count_error == self.seconds_error == 0

    def as_dict(self) -> dict[str, Any]:
        """The estimate as a dictionary, as `--json` prints it."""
        figures = {name: None if x == math.inf else x for name, x in asdict(self).items()}
        return figures | {"reliable": self.reliable}

    def __str__(self) -> str:
        rows = [
            ("objects", f"{self.count:.3g}", "+-", f"{self.count_error:.2g}"),
            ("seconds on one core", f"{self.seconds:.3g}", "+-", f"{self.seconds_error:.2g}"),
        ]
        rows = [
            (name, f"over {x}", "", "") if error == "inf" else (name, x, sign, error)
            for name, x, sign, error in rows
        ]
        if not self.count:
            rows[0] = ("objects", "none" if self._is_exact else "unknown", "", "")
        if self._is_exact:
            verdict = "which went through the whole search"
        elif not self.count:
            verdict = "which met no object; that does not show that there is none"
        elif self.reliable:
            verdict = "which can still miss a rare, huge subtree"
        else:
            verdict = "too few or too uneven to trust; both figures may be far too low"
        lines = map(str.rstrip, columns(rows).splitlines())
        return "\n".join([*lines, f"from {self.probes} probes, {verdict}"])


class _Node:
    """A node of the search tree, as far as the probes know it.

    `branches` is None until it is visited. Afterwards it has the children whose subtrees are not
    yet known in full.
    """

    __slots__ = "branches", "parent", "piece", "stratum"

    def __init__(self, piece: Any, parent: "_Node | None", stratum: Stratum) -> None:
        self.piece = piece
        self.parent = parent
        self.stratum = stratum
        self.branches: dict[_Node, None] | None = None

    def adopt(self, pieces: list[Piece]) -> "dict[_Node, None]":
        strata = strata_below(self.stratum.level, len(pieces))
        return dict.fromkeys(map(_Node, pieces, repeat(self), strata))

    def close(self) -> None:
        """Once nothing below it is unknown, it leaves the tree, and so may its parent."""
        node = self
        while not node.branches and node.parent and node.parent.branches:
            del node.parent.branches[node]
            node = node.parent


class _Probe(NamedTuple):
    width: int
    objects: float
    seconds: float


class Leaf(NamedTuple):
    """A node with so many objects of its own, which are all in its piece if it `is_whole`."""

    piece: Any
    found: int
    is_whole: bool


class Prober:
    def __init__(self, job: Job, rng: random.Random, repeatable: bool = False) -> None:
        """If it is `repeatable`, nothing that it does depends on the clock."""
        self.walker = job.walker("count")
        self._quota = Quota(job.slice_seconds / 5, by_work=repeatable)
        self._leaves: list[tuple[Leaf, float]] = []  # with their weights in the latest probe
        self._rng = rng
        self._probes: list[_Probe] = []
        self._width = FIRST_WIDTH
        self._root, self._nodes = _Node(None, None, Stratum(0, 0, 0)), 0
        self._strata = Strata()
        self.seen, self._seconds = 0, 0.0  # of all the nodes that have been visited

    def run(self, seconds: float, deadline: Deadline) -> None:
        """Probe for about so long. The deadline drops a probe that is under way."""
        try:
            with deadline.enforced():
                self._run(seconds, deadline)
        except OutOfTime:
            self.walker.close()

    def _run(self, seconds: float, deadline: Deadline) -> None:
        end = time.monotonic() + seconds
        last = max(end, end + (deadline.left - seconds) / 2)  # which leaves time for a last probe
        while len(self._probes) < 2 or (time.monotonic() < end and self._root.branches):
            began = time.monotonic()
            self._probes.append(self._probe(min(end + seconds, last), deadline))
            self._strata.learn()
            if self._is_nearly_done(seconds, end):
                if self._finish(min(end + seconds / 4, last), deadline):
                    return
                if (end := min(time.monotonic() + seconds / 3, last)) > time.monotonic():
                    self._probes.clear()  # New ones will have far less to guess.
                continue
            growth = seconds / PROBES / max(time.monotonic() - began, 1e-6)
            self._width = min(max(round(self._width * min(growth, 2)), 2), MOST_WIDTH)

    def leaves(self, width: int, deadline: Deadline) -> list[tuple[Leaf, float]]:
        """After one more probe, the leaves that are known, and how many each stands for."""
        self._leaves, self._width = [(leaf, 1.0) for leaf, _ in self._leaves[-MOST_NODES:]], width
        self._probes.append(self._probe(math.inf, deadline))
        self._strata.learn()
        return self._leaves

    def estimate(self) -> Estimate | None:
        if len(self._probes) < 2:
            return None
        if not self._root.branches:
            return Estimate(float(self.seen), 0.0, self._seconds, 0.0, len(self._probes))
        widths, counts, seconds = zip(*self._probes, strict=True)
        count, error = _mean(counts, widths) if any(counts) else (0.0, math.inf)
        return Estimate(count, error, *_mean(seconds, widths), len(self._probes))

    def least(self) -> Estimate:
        """What the nodes that were visited hold, for when the probes are too few for more."""
        return Estimate(float(self.seen), math.inf, self._seconds, math.inf, len(self._probes))

    def _probe(self, hurry: float, deadline: Deadline) -> _Probe:
        """One estimate: the exact total of the known nodes, plus a sample of the unknown ones.

        From the time `hurry` on it keeps only one node of each level, so as to finish soon.
        """
        if self._root.branches is None:
            self._root.branches = self._root.adopt(self.walker.pieces(Part(), deadline))
        count, seconds = float(self.seen), self._seconds
        level = [(node, 1.0) for node in self._root.branches]
        while level:
            below: list[tuple[_Node, float]] = []
            width = self._width if time.monotonic() < hurry else 1
            for node, weight in self._thinned(level, width):
                if (branches := node.branches) is None:
                    found, spent, branches = self._visit(node, deadline)
                    count, seconds = count + (found and weight * found), seconds + weight * spent
                    if found and self._quota.by_work:
                        self._leaves.append((Leaf(node.piece, found, not branches), weight))
                below += [(branch, weight) for branch in branches]
            level = below
        return _Probe(self._width, count, seconds)

    def _is_nearly_done(self, seconds: float, end: float) -> bool:
        """Whether all unknown nodes could be counted in about the time that is left."""
        left = end - time.monotonic()
        if not (estimate := self.estimate()) or estimate.probes < 4 or left < seconds / 2:
            return False
        return estimate.seconds - self._seconds < left + seconds / 4

    def _finish(self, end: float, deadline: Deadline) -> bool:
        """Count the unknown nodes outright, and say whether the time was enough."""
        while (node := self._root).branches and (left := end - time.monotonic()) > 0:
            while node.branches:
                node = next(iter(node.branches))
            began = time.perf_counter()
            found, rest = self.walker.run(node.piece, Quota(left), deadline)
            if rest:
                break
            self.seen += found
            self._seconds += time.perf_counter() - began
            node.close()
        return not self._root.branches

    def _thinned(self, level: list[tuple[_Node, float]], width: int) -> list[tuple[_Node, float]]:
        """A sample of `width` nodes of a level, each weighted by the inverse of its chance.

        A node's chance is in proportion to the size that its subtree is expected to have, up to
        certainty. The sample is systematic: the chances are laid end to end, and a node is taken at
        each whole step. So it spreads evenly over the level.
        """
        if len(level) <= width:
            return level
        largest, promise = max(weight for _, weight in level), self._strata.promise
        sizes = [
            max((weight / largest if weight < largest else 1) * promise(node.stratum), 1e-100)
            for node, weight in level
        ]
        ascending = sorted(sizes)
        sums = list(accumulate(ascending))
        while width > 1 and ascending[-1] * width > sums[-1]:
            ascending.pop(), sums.pop()
            width -= 1
        kept, position = [], self._rng.random()
        for (node, weight), size in zip(level, sizes, strict=True):
            position += (chance := min(size * width / sums[-1], 1.0))
            if position >= 1:
                kept.append((node, weight / chance))
                position -= 1
        return kept

    def opened(self, piece: Piece, deadline: Deadline) -> tuple[int, list[Piece], float]:
        """Visit a piece, and return some objects, its branches, and the seconds that this took.

        A small piece is counted outright, and then has no branches. For a larger one the objects
        are only those directly below it. The seconds leave out the work of getting to the piece,
        which a real run does not have.
        """
        self.walker.prepare(piece, deadline)
        began = time.perf_counter()
        found, rest = self.walker.run(piece, self._quota, deadline)
        pieces: list[Piece] = []
        if rest:
            self.walker.prepare(piece, deadline)
            began = time.perf_counter()
            found, pieces = self.walker.branches(piece, deadline)
        spent = self._quota.seconds if self._quota.by_work else time.perf_counter() - began
        return found, pieces, spent

    def _visit(self, node: _Node, deadline: Deadline) -> tuple[int, float, dict[_Node, None]]:
        found, pieces, spent = self.opened(node.piece, deadline)
        branches = node.adopt(pieces)
        self._strata.note(node.stratum, found, spent, [branch.stratum for branch in branches])
        if self._nodes < MOST_NODES:
            self._nodes += len(branches)
            self.seen, self._seconds = self.seen + found, self._seconds + spent
            node.branches = branches
            node.close()
        return found, spent, branches


def _mean(values: tuple[float, ...], weights: tuple[int, ...]) -> tuple[float, float]:
    """The weighted mean, and an error that allows for what the probes have not met.

    Uneven probes are a sign of a heavy tail, of which their standard error knows nothing. The
    factors were fitted so that the truth lies within two errors 19 times in 20 on the problems in
    benchmarks/estimates.py, with other seeds than it uses.
    """
    if math.inf in values:
        return math.inf, math.inf
    shares = [weight / sum(weights) for weight in weights]
    mean = sum(share * value for share, value in zip(shares, values, strict=True))
    spread = math.hypot(*(s * (value - mean) for s, value in zip(shares, values, strict=True)))
    error = spread / math.sqrt(1 - sum(share**2 for share in shares))
    return mean, error and error * (1.4 + 60 * (error / mean) ** 2)
