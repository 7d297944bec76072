"""The engine `dp` against the direct search, on random pieces of the terms of Burnside's lemma."""

import random
from contextlib import suppress
from itertools import count, islice
from typing import Any

import numpy as np

from satenum.checks.spots import Contradiction
from satenum.checks.spots.draws import Stretch, stretches
from satenum.engines.merging.burnside import MergedCount, counts_by_search
from satenum.engines.model_search import PlainSearch
from satenum.engines.problem import Problem
from satenum.objects.layers import finished
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline, OutOfTime

PIECES_OF_A_TERM = 6
TERM_SHARE = 1 / 4  # of the time that is left, after which a term is given up
MOST_REPEATS = 20  # With so many terms in a row that bring no new piece, all has been seen.


class MergedPieces:
    """What has been compared stays known when the time runs out."""

    def __init__(self, problem: Problem) -> None:
        self.pieces = self.objects = 0  # that have passed
        self._problem = problem
        self._done: set[tuple[object, ...]] = set()

    @property
    def _is_unordered(self) -> bool:
        return self._problem.layout.symmetry._columns_are_unordered

    def check(self, seed: int, deadline: Deadline) -> None:
        """It goes on until the deadline or a `Contradiction`, or until it has seen everything."""
        whole, rng, repeats = MergedCount(self._problem), random.Random(seed), 0
        has_terms = not (self._problem.labelled or self._is_unordered)
        others = whole.conjugacy_classes(deadline)[1:] if has_terms else []
        for turn in count():
            deadline.check()
            before = self.pieces
            element = rng.choice(others).element if others and turn % 2 else None
            with suppress(OutOfTime):
                self._check_term(whole, element, rng, Run(Options(TERM_SHARE * deadline.left)))
            if (repeats := repeats + 1 if self.pieces == before else 0) > MOST_REPEATS:
                return

    def _check_term(self, whole: MergedCount, element: Any, rng: random.Random, run: Run) -> None:
        move = None if element is None else whole.term(element, run)[1]
        drawn = stretches(PlainSearch(whole.for_a_search(move)), rng, run)
        for stretch in filter(None, islice(drawn, PIECES_OF_A_TERM)):
            clauses = self._clauses(stretch)
            if (key := (str(element), *map(bytes, clauses))) in self._done:
                continue
            piece = MergedCount(self._problem, clauses)
            listed = sum(counts_by_search(piece.for_a_search(move), run))
            counting = piece.of_all(run) if element is None else piece.term(element, run)[0]
            if (merged := finished(counting.steps(run))) != listed:
                fault = (
                    f"dp counts {merged} labelled objects in a piece in which dfs finds {listed}"
                )
                raise Contradiction(fault, None, {})
            self._done.add(key)
            self.pieces, self.objects = self.pieces + 1, self.objects + listed

    def _clauses(self, stretch: Stretch) -> list[Ints]:
        if self._is_unordered:
            shape = getattr(self._problem.layout, "shape", ())
            return _only_the_columns_of(stretch.objects[:2], shape)
        cube = stretch.leaf.piece
        values = np.frombuffer(cube.values[: cube.depth], dtype=np.uint8)
        return list(ints(np.arange(1, cube.depth + 1) * np.where(values, 1, -1))[:, None])


def _only_the_columns_of(objects: Batch, shape: tuple[int, ...]) -> list[Ints]:
    """Clauses by which every column is one that these objects have. A cube would order them."""
    height, width = shape
    columns = objects.reshape(-1, height, width).transpose(0, 2, 1).reshape(-1, height)
    starts = {column[:rows] for column in set(map(bytes, columns)) for rows in range(height + 1)}
    longer = (start + bit for start in starts if len(start) < height for bit in (b"\0", b"\1"))
    return [
        ints((np.arange(len(start)) * width + column + 1) * np.where(list(start), -1, 1))
        for start in sorted(set(longer) - starts)
        for column in range(width)
    ]
