"""Two engines on the same random pieces, compared object by object."""

import random
from collections import Counter
from contextlib import closing

from satenum.checks.spots import Contradiction
from satenum.checks.spots.draws import Cutter, Draw, draws
from satenum.checks.spots.sides import Side, as_cells, in_order
from satenum.engines.cubes import Cube
from satenum.support.deadline import Deadline

MOST_REPEATS = 300  # With so many draws in a row that bring nothing new, all has been seen.
PIECE_SHARE = 1 / 8  # of the time that is left, after which an engine gives up on a piece
LEAST_SECONDS = 0.25  # that it has for one in any case


class Pair:
    """What has been compared stays known when the time runs out."""

    def __init__(self) -> None:
        self.pieces = self.dropped = 0
        self.methods: set[str] = set()  # the titles of those that have listed a whole piece
        self.objects: set[bytes] = set()
        self.is_one_sided = False  # whether an engine could not tell that it lacks an object

    def compare(self, first: Side, second: Side, seed: int, deadline: Deadline) -> None:
        """It goes on until the deadline or a `Contradiction`, or until it has seen everything."""
        self.sides, self._problem = (first, second), first.problem
        problem, rng, repeats, done = self._problem, random.Random(seed), 0, set[Cube]()
        cutter = Cutter(problem, rng)
        with closing(draws(problem, rng, deadline)) as drawn:
            for general in drawn:
                if (repeats := repeats + 1) > MOST_REPEATS:
                    return
                draw = general
                for side in self.sides:
                    if (own := side.own_draw(rng)) is not None:
                        draw = Draw(own[0], own) if len(own) else Draw(None)
                if draw.cells is None:
                    values = cutter.dead_end(deadline)
                elif draw.among is not None:
                    (values,) = in_order(problem, draw.cells[None])
                else:
                    form = problem.selection.canonical(draw.cells[None], deadline)
                    (values,) = in_order(problem, form)
                if (cube := cutter.around(values, deadline)) not in done:
                    done.add(cube)
                    repeats = 0
                    if not self._compare(cube, draw, deadline):
                        deadline.check()
                        self.dropped += 1
                        # The object that was drawn can still be looked for.
                        if cube.depth < len(values):
                            self._compare(Cube(len(values), values), draw, deadline)

    def _compare(self, cube: Cube, draw: Draw, deadline: Deadline) -> bool:
        """Return False if an engine could not finish the piece.

        The pieces are sized by one search. Where an engine has lost many objects, its piece is
        small and the other's is huge. So even a part of a list is held against a whole one.
        """
        seconds = max(deadline.left * PIECE_SHARE, LEAST_SECONDS)
        lists = [side.within(cube, deadline.sooner(seconds)) for side in self.sides]
        known = [Counter(found.objects) for found in lists if found is not None]
        is_whole = [found is None or found.is_whole for found in lists]
        if len(known) < 2:
            self.is_one_sided = True
            if not known or draw.among is None:
                return True
            # Of an engine in Python only the objects of this stretch are known.
            seen = in_order(self._problem, draw.among)
            own = Counter(values for values in seen if values.startswith(cube.values))
            known = [own if f is None else Counter(v for v in f.objects if v in own) for f in lists]
        first, second = known
        lacking = [
            *(second - first if is_whole[0] else ()),
            *(first - second if is_whole[1] else ()),
        ]
        for values in lacking:
            names = [side.engine for side in self.sides]
            times = dict(zip(names, (first[values], second[values]), strict=True))
            fault = f"{' and '.join(names)} list different objects in a random piece"
            raise Contradiction(fault, as_cells(self._problem, values), times)
        if all(is_whole):
            self.pieces += 1
            self.objects.update(first)
            self.methods.update(*(side.job.methods() for side in self.sides))
        return all(is_whole)
