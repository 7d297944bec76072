"""Does the group preserve a model's constraints? If not, lex-leader constraints lose classes.

A constraint whose image under each generator is itself stated needs no more. For any other, a
solver looks for an object whose image breaks it. That cannot be asked of free variables or Python
checks, which are tested on random objects and images instead.
"""

import random
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from satenum.arrays import Batch, Ints, ints
from satenum.constraints import blocking
from satenum.deadline import Deadline
from satenum.digest import Hashes, mix
from satenum.engines.cadical import Cadical
from satenum.engines.cnf import sum_holds, to_clauses
from satenum.engines.cubes import apply_checks
from satenum.engines.shape import spell_out_shape
from satenum.formats.columns import Report
from satenum.model import Model
from satenum.solution import Solution

OBJECTS = 20
WISHES = 50  # random values of cells, which each object has as far as it can
STEPS = 20  # of a random walk through the images of each


@dataclass(frozen=True)
class SelfCheck(Report):
    """True unless there is a counterexample: an object, and an image of it that is none."""

    counterexample: tuple[Solution, Solution] | None
    proved: bool  # whether the absence of one is certain, and not just tested

    @property
    def ok(self) -> bool:
        return self.counterexample is None

    def __bool__(self) -> bool:
        return self.ok

    def as_dict(self) -> dict[str, Any]:
        pair = self.counterexample
        return {"ok": self.ok, "proved": self.proved, "counterexample": pair and [*map(str, pair)]}

    def __str__(self) -> str:
        if self.counterexample:
            return (
                "counterexample: this object obeys the constraints\n  {}\n"
                "but its image under the group does not\n  {}"
            ).format(*self.counterexample)
        if self.proved:
            return "proved: the group preserves the constraints"
        return "tested on random objects, not proved: the group preserves the constraints"


def check_invariance(
    trusted: Callable[[Model], None] | None,
    encode: Callable[[Model], None],
    read: Callable[[bytes], Solution],
    deadline: Deadline,
) -> SelfCheck:
    """Of what `encode` states, on top of what `trusted` does."""
    model = Model(deadline)
    if trusted:
        trusted(model)
    lists: Any = model._clauses, model._sums, model._gates, model._free, model._checks
    before, shape = list(map(len, lists)), model._graph
    encode(model)
    assert model._layout
    clauses, sums, gates, free, checks = (new[n:] for new, n in zip(lists, before, strict=True))
    moves = list(model._layout.symmetry.generators())
    untold = bool(checks) or not (
        model._graph is shape or all(_keeps_edges(model, m) for m in moves)
    )
    stated = np.concatenate(_hashes(model, ints(model.cells - 1), model._clauses, model._sums))
    suspects = []
    for move in moves:
        new = [~np.isin(hashes, stated) for hashes in _hashes(model, move, clauses, sums)]
        if any(map(np.any, new)):
            blocks = [block[rows] for block, rows in zip(clauses, new, strict=False)]
            suspects.append(
                (move, blocks, [s for s, odd in zip(sums, new[-1], strict=True) if odd])
            )
    if not moves or not (suspects or untold):
        return SelfCheck(None, proved=True)

    broken = (
        [] if free else [(move, _broken(model, move, gates, *rest)) for move, *rest in suspects]
    )
    with closing(_Oracle(model, deadline)) as oracle:
        for move, literal in broken:
            if (cells := oracle.find([literal])) is not None:
                return SelfCheck((read(cells.tobytes()), read(cells[move].tobytes())), True)
        tested = untold or bool(free)
        pair = oracle.random_counterexample(moves) if tested else None
    return SelfCheck(pair and (read(pair[0]), read(pair[1])), proved=bool(pair) or not tested)


def _keeps_edges(model: Model, move: Ints) -> bool:
    """Whether the cells, as edges, are moved by some permutation of the vertices."""
    assert model._graph
    stars: dict[int, set[int]] = {}
    for cell, ends in enumerate(model._graph.ends.tolist()):
        for vertex in ends:
            stars.setdefault(vertex, set()).add(cell)
    listed = [sorted(star) for star in stars.values()]
    return sorted(sorted(move[star].tolist()) for star in listed) == sorted(listed)


def _hashes(model: Model, move: Ints, clauses: list[Ints], sums: list[Any]) -> list[Hashes]:
    """Of each block's clauses and last of the sums, once the cells are permuted."""
    own = mix(np.arange(1, model._variables + 2, dtype=np.uint64))
    own[1 : len(move) + 1] = own[move + 1]

    def of(literals: Ints) -> Hashes:
        return mix(np.where(literals > 0, own[abs(literals)], ~own[abs(literals)]))

    for results, inputs, running in model._gates:
        rows = mix(of(inputs).sum(axis=1))
        own[results] = mix(rows.cumsum() + np.uint64(1)) if running else rows
    totals = [
        np.append(
            mix(of(literals) + weights.astype(np.uint64)),
            mix(np.array([2 * low, 2 * high + 1], np.uint64)),
        ).sum()
        for literals, weights, low, high in sums
    ]
    return [*(of(block).sum(axis=1) for block in clauses), np.array(totals, dtype=np.uint64)]


def _broken(model: Model, move: Ints, gates: list[Any], blocks: list[Ints], sums: list[Any]) -> int:
    """A literal that says that the image breaks one of these constraints."""
    renamed = ints(np.arange(model._variables + 1))
    renamed[1 : len(move) + 1] = move + 1

    def image(literals: Ints) -> Ints:
        return ints(np.sign(literals) * renamed[abs(literals)])

    for results, inputs, running in gates:
        renamed[results] = model._define(image(inputs), running)
    ways = [model.all_of(-image(block)) for block in blocks]
    ways += [-sum_holds(model, total._replace(literals=image(total.literals))) for total in sums]
    return int(model.any_of([np.concatenate(ways)])[0])


class _Oracle(Cadical):
    """All labelled objects of a model."""

    def __init__(self, model: Model, deadline: Deadline) -> None:
        super().__init__()
        self._model = model
        self._deadline = deadline
        spell_out_shape(model)
        self.load(to_clauses(model), deadline)

    def find(self, assumed: list[int]) -> Batch | None:
        while (true := self.solve(self._deadline, assumed)) is not None:
            cells = np.isin(self._model.cells, list(true)).astype(np.uint8)
            _, clauses = apply_checks(self._model, cells[None], self._deadline)
            if not clauses:
                return cells
            self.load([clauses[0][None]], self._deadline)
        return None

    def _near(self, wishes: list[int], cells: Batch) -> Batch:
        """An object that grants each wish in turn, where that is quickly found possible."""
        granted: list[int] = []
        for wish in wishes:
            if cells[abs(wish) - 1] != (wish > 0):
                if (
                    self.slice([*granted, wish]) <= 0
                    or (other := self.find([*granted, wish])) is None
                ):
                    continue
                cells = other
            granted.append(wish)
        return cells

    def random_counterexample(self, moves: list[Ints]) -> tuple[bytes, bytes] | None:
        rng, literals = random.Random(0), self._model.cells.tolist()
        if (cells := self.find([])) is None:
            return None
        for step in range(OBJECTS):
            density = step / (OBJECTS - 1)  # the sparsest and densest lie nearest to a bound
            wishes = rng.sample(literals, min(len(literals), WISHES))
            cells = self._near([c if rng.random() < density else -c for c in wishes], cells)
            walk = [cells]
            for move in [*moves[:STEPS], *rng.choices(moves, k=STEPS)]:
                walk.append(walk[-1][move])
            for last, image in pairwise(walk):
                if self.find((-blocking(image)).tolist()) is None:
                    return last.tobytes(), image.tobytes()
        return None
