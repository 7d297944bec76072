"""What a direct search does in place of listing, held against its list on random pieces.

It counts small subtrees in bulk, it finds group orders for the mass formula in its own way, and
with canonical augmentation it counts on another tree altogether.
"""

import random
from collections import Counter

from satenum.checks.spots import Contradiction, objects_of, results_of
from satenum.checks.spots.draws import stretches
from satenum.engines.augmentation.strategy import CanonicalAugmentation
from satenum.engines.pieces import Part
from satenum.engines.tree import OwnSearch
from satenum.methods import NativeSearch
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline

MOST_REPEATS = 100
ORDERS_FOR_EACH_PIECE = 1500  # Group orders are slow to find, so only so many are compared.


def times_augmented(strategy: CanonicalAugmentation, form: Batch, deadline: Deadline) -> int:
    """How often canonical augmentation makes the class with this canonical form."""
    walker = strategy.towards(form).walker("list")
    near = objects_of(walker, walker.pieces(Part(), deadline)[0], deadline)
    return int((strategy.problem.selection.canonical(near, deadline) == form).all(axis=1).sum())


class ShortCuts:
    def __init__(self, strategy: OwnSearch) -> None:
        self.pieces = self.objects = 0  # that have passed
        self.strategy = strategy

    def check(self, seed: int, deadline: Deadline) -> None:
        """It goes on until the deadline or a `Contradiction`, or until it has seen everything."""
        strategy, rng, done, repeats, orders = self.strategy, random.Random(seed), set(), 0, 0
        tallies = isinstance(strategy.search, NativeSearch) and strategy.search.tallying
        tallier = strategy.walker("tally") if tallies else None
        for stretch in stretches(strategy, rng, deadline):
            if (repeats := repeats + 1) > MOST_REPEATS:
                return
            if not stretch or not stretch.leaf.is_whole or stretch.leaf.piece in done:
                continue
            (piece, counted, _), objects = stretch
            first = objects[0].tobytes() if len(objects) else None
            if counted != len(objects):
                fault = f"dfs counts {counted} objects in a piece in which it lists {len(objects)}"
                raise Contradiction(fault, first, {})
            if tallier and orders <= ORDERS_FOR_EACH_PIECE * self.pieces:
                own: Counter[int] = Counter()
                for tally in results_of(tallier, [piece], deadline):
                    for (order, *_), times in tally.items():
                        own[order] += times
                if own != Counter(strategy.problem.layout.symmetry.aut_orders(objects, deadline)):
                    raise Contradiction("dfs has wrong group orders in a piece", first, {})
                orders += counted
            if isinstance(strategy, CanonicalAugmentation):
                _check_augmented(strategy, objects[rng.randrange(counted)], deadline)
            done.add(piece)
            self.pieces, self.objects, repeats = self.pieces + 1, self.objects + counted, 0


def _check_augmented(strategy: CanonicalAugmentation, cells: Batch, deadline: Deadline) -> None:
    """What it counts must be an object, and of a class that it counts only once."""
    problem, model = strategy.problem, strategy.problem.constraints(deadline)
    (form,) = problem.selection.canonical(cells[None], deadline)
    is_object = model.objection(form, model.conditions, deadline) is None
    if not is_object or not len(problem.selection.keep_rigid(form[None], deadline)):
        raise Contradiction("dfs counts something that is no object", form.tobytes(), {})
    if (times := times_augmented(strategy, form, deadline)) != 1:
        raise Contradiction(f"dfs counts a class {times} times", form.tobytes(), {"dfs": times})
