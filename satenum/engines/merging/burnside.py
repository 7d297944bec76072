"""The count of a family by `dp`: its labelled objects, or its classes by Burnside's lemma.

The number of classes is the mean number of labelled objects that an element of the group fixes. One
element of each conjugacy class is enough.
"""

import json
import math
import random
import time
import zlib
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from satenum.engines.merging import STAGE_PREFIX
from satenum.engines.merging.columns import by_multiplicities
from satenum.engines.merging.states import Merging
from satenum.engines.merging.symmetries import first_twins, kinds_kept
from satenum.engines.merging.system import Numbers
from satenum.engines.merging.translation import Translated, translated
from satenum.engines.pieces import Part, walk
from satenum.engines.problem import Problem
from satenum.groups.conjugacy import ConjugacyClass, PointGroup, listed_classes
from satenum.groups.subgroups import Admitted
from satenum.methods import Counting, CountingRun, Sweep
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.clauses import Clauses
from satenum.model.model import Model, builder_of
from satenum.objects.layers import Steps, finished
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline, OutOfMemory
from satenum.support.errors import TooLarge

TERMS_STAGE, COUNT_STAGE = STAGE_PREFIX + "terms", STAGE_PREFIX + "count"
HEAD_START = 0.2  # seconds of merging for a term, before a list of its objects is tried too
ALONE_SECONDS = 0.1  # of counting terms, before workers are started
LISTING_SHARE = 0.25  # of the time for merging, where states are likely to merge


def sweep_of(problem: Problem, units: Sequence[Ints] = ()) -> Counting | None:
    """The family's own way to merge states, if it can take the further constraints."""
    sweep = problem.method(Sweep)
    if sweep is None or (literals := sweep.literals()) is None:
        return None
    return sweep.counting(np.concatenate([literals, *units]))


class MergedCount:
    """If its time runs out, it can be asked again, and goes on from where it was."""

    def __init__(self, problem: Problem, piece: Sequence[Ints] = ()) -> None:
        """A spot check adds the clauses of a `piece`, and then asks only for single terms.

        Those clauses must treat unordered columns alike, and in other families have one literal.
        """
        self._problem, self._piece = problem, piece
        self._terms: list[int] = []  # by conjugacy class
        self._all = sweep_of(problem, piece)  # the count of all labelled objects, once it is begun
        self.has_a_sweep = self._all is not None
        self._present: tuple[Merging, Ints] | None = None  # the next term, once it is begun
        self._ahead: Any = None  # the workers that count later terms, once there are any
        self._classes: list[ConjugacyClass] = []
        self._first_twins: Sequence[int] = ()
        self._model: Translated | None = None
        self._group: PointGroup | None = None
        self._kinds: Numbers | None = None

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A worker gets a count that has not begun."""
        return MergedCount, (self._problem, self._piece)

    def steps(self, run: CountingRun) -> Steps:
        if saved := run.saved_state(COUNT_STAGE):
            return int(saved, 16)
        steps = self.of_all(run).steps(run) if self._problem.labelled else self._by_burnside(run)
        count = yield from steps
        run.offer_state(COUNT_STAGE, lambda: hex(count), True)
        return count

    def is_saved(self, run: CountingRun) -> bool:
        """Whether the run's checkpoint has the result."""
        return bool(run.saved_state(COUNT_STAGE))

    def _by_burnside(self, run: CountingRun) -> Steps:
        self._require_proof(run)
        if not self._terms:
            self.conjugacy_classes(run)
            self._first_twins = first_twins(self._translate(run), self._group, self._classes)
            self._terms = self._saved_terms(run)
        terms, began = self._terms, time.monotonic()
        while len(terms) < len(self._classes):
            with closing(self._next_term(run)) as steps:
                for _ in steps:
                    if run.jobs > 1 and (self._ahead or time.monotonic() > began + ALONE_SECONDS):
                        self._serve_workers(run)
                    yield
            run.offer_state(TERMS_STAGE, self._state, False)
        if self._ahead:
            self._ahead.close()
        order = sum(own.size for own in self._classes)
        classes, rest = divmod(
            sum(own.size * term for own, term in zip(self._classes, terms, strict=True)), order
        )
        if rest:
            raise AssertionError(f"dp has a sum for Burnside's lemma that {order} does not divide")
        return classes

    def _next_term(self, run: CountingRun) -> Generator[None, None, None]:
        yield
        number = len(self._terms)
        while self._ahead and self._ahead.is_counting(number):
            self._ahead.join_in(run)
            yield
        if self._first_twins[number] < number:
            term = self._terms[self._first_twins[number]]
        elif not self._needs_a_count(number):
            term = 0
        elif self._ahead and number in self._ahead.found:
            term = self._ahead.found[number]
        elif number:
            term = yield from self._fixed_by(self._classes[number].element, run)
        else:
            term = yield from self.of_all(run).steps(run)
        self._terms.append(term)
        self._present = None

    def _needs_a_count(self, number: int) -> bool:
        """Not if it has an earlier twin. And what an element fixes, its powers fix too."""
        terms, twins = self._terms, self._first_twins
        powers = (twins[power] for power in self._classes[number].powers)
        return twins[number] == number and all(terms[p] for p in powers if p < len(terms))

    def _serve_workers(self, run: CountingRun) -> None:
        if self._ahead is None:
            elements = [own.element for own in self._classes]
            self._ahead = run._workers_ahead(self._whole_term, elements, self._needs_a_count)
        self._ahead.serve(len(self._terms))

    def _whole_term(self, element: Any, run: CountingRun) -> int:
        try:
            return finished(self._fixed_by(element, run))
        finally:
            self._present = None

    def conjugacy_classes(self, deadline: Deadline) -> list[ConjugacyClass]:
        """The identity comes first."""
        if not self._classes:
            self._translate(deadline)
            layout, group = self._problem.layout, self._group
            self._classes = (
                group.classes(deadline)
                if group
                else listed_classes(layout.symmetry, layout.size, deadline)
            )
        return self._classes

    def of_all(self, deadline: Deadline) -> Counting:
        """The count of all labelled objects."""
        if self._all is None:
            model, group = self._translate(deadline), self._group
            cycles = [[point] for part in group.parts for point in part] if group else ()
            self._all = Merging(model, deadline, None, group, cycles, self._kinds)
        return self._all

    def sample(self, size: int, rng: random.Random, run: CountingRun) -> Batch | None:
        """Of the labelled objects. It is None if too few states would merge."""
        if sweep := sweep_of(self._problem):
            return sweep.sample(size, rng, run)
        model = self._problem.selection.with_lex_leaders(self._problem.constraints(run), run)
        merging = Merging(translated(model, [], run), run)
        return merging.sample(size, rng, run) if merging.is_promising else None

    def _require_proof(self, deadline: Deadline) -> None:
        problem = self._problem
        if problem.is_known_invariant:
            return
        if problem.layout.symmetry._forbidden_patterns() and not problem.guard:
            raise TooLarge("dp needs a proof that every object has a triangular form")
        if not problem.is_proved_invariant(deadline):
            raise TooLarge("dp needs a proof that the group preserves all constraints")

    def _translate(self, deadline: Deadline) -> Translated:
        if self._model is None:
            model = self._translated(deadline)
            self._group = PointGroup.of(model.on_points)
            self._kinds = kinds_kept(model, self._group, deadline) if self._group else None
            self._model = model
        return self._model

    def _translated(self, deadline: Deadline) -> Translated:
        problem, layout = self._problem, self._problem.layout
        model, group = _of_all_labellings(problem, deadline), layout.symmetry
        added = tuple(Clauses(clause[None]) for clause in self._piece)
        model = replace(model, conditions=model.conditions + added) if added else model
        is_unordered = group._columns_are_unordered and problem.is_proved_invariant(deadline)
        shape = getattr(layout, "shape", ())
        if is_unordered and (found := by_multiplicities(model, shape, deadline)):
            return found
        if problem.labelled:  # Unordered columns are sorted.
            return translated(problem.selection.with_lex_leaders(model, deadline), [], deadline)
        if group._columns_are_unordered and not is_unordered:
            raise TooLarge("dp needs a proof that the order of the columns does not matter")
        return translated(model, list(group.generators()), deadline)

    def term(self, element: Any, deadline: Deadline) -> tuple[Merging, Ints]:
        """The count of what an element of the group fixes, and that element on the cells."""
        model, group = self._translate(deadline), self._group
        if not group:
            return Merging(model, deadline, element), element
        cycles = group.cycles(element)
        images = [point for cycle in cycles for point in (*cycle[1:], cycle[0])]
        move = group.on_cells([point for cycle in cycles for point in cycle], images)
        assert move is not None
        is_whole = self._kinds is not None and np.array_equal(self._kinds, _part_numbers(group))
        return Merging(
            model, deadline, move, group, cycles, self._kinds if is_whole else None
        ), move

    def _fixed_by(self, element: Any, run: CountingRun) -> Steps:
        merging, move = self._present = self._present or self.term(element, run)
        if self._problem.layout.symmetry._columns_are_unordered:
            return (yield from merging.steps(run))
        share = LISTING_SHARE if merging.is_promising else 1 / LISTING_SHARE
        return (yield from _first_to_finish(merging.steps(run), self._listing(move, run), share))

    def _listing(self, move: Ints, run: CountingRun) -> Steps:
        """Symmetric objects are often few, and a search with no canonicity test then finds all."""
        total = 0
        with closing(counts_by_search(self.for_a_search(move), run)) as results:
            for found in results:
                total += found
                yield
        return total

    def for_a_search(self, move: Ints | None) -> Problem:
        """The labelled objects that a permutation of the cells fixes, or with None all of them."""
        whole = self._problem
        whole = whole.counterpart() if whole.is_known_invariant and not whole.labelled else whole
        encode = partial(_narrowed, whole.encode, move, self._piece)
        return replace(
            whole, encode=encode, labelled=True, methods=(), guard_if_needed=None, built=None
        )

    def _state(self) -> dict[str, Any]:
        return {"sizes": self._sizes_checksum(), "terms": list(map(hex, self._terms))}

    def _saved_terms(self, run: CountingRun) -> list[int]:
        saved = run.saved_state(TERMS_STAGE)
        fits = saved and saved["sizes"] == self._sizes_checksum()
        return [int(term, 16) for term in saved["terms"]] if fits else []

    def _sizes_checksum(self) -> int:
        """A later release may take the classes in another order, and then starts again."""
        elements = [
            np.asarray(own.element).tolist() if not self._group else own.element
            for own in self._classes
        ]
        return zlib.crc32(json.dumps(elements).encode())


def _of_all_labellings(problem: Problem, deadline: Deadline) -> Constraints:
    """A built-in family of classes may state only the canonical vectors."""
    is_narrower = (
        problem.is_known_invariant
        and not problem.labelled
        and problem.layout.symmetry._forbidden_patterns()
    )
    return (problem.counterpart() if is_narrower else problem).constraints(deadline)


def _narrowed(
    encode: Callable[[Model], None], move: Ints | None, clauses: Sequence[Ints], model: Model
) -> None:
    encode(model)
    builder = builder_of(model)
    if move is not None:
        builder.add(Admitted([move], []).equalities(builder.cells))
    for clause in clauses:
        builder.add(clause[None])


def counts_by_search(problem: Problem, deadline: Deadline) -> Generator[int, None, None]:
    """Numbers that add up to its count."""
    from satenum.engines.model_search import PlainSearch

    walker = PlainSearch(problem).walker("count")
    yield from walk(walker, walker.pieces(Part(), deadline), problem, "count", deadline)


def _part_numbers(group: PointGroup) -> Numbers:
    numbers = np.zeros(len(group.action.kinds), dtype=np.int64)
    for part in group.parts:
        numbers[part] = part[0]
    return numbers


def _first_to_finish(merging: Steps, listing: Steps, share: float) -> Steps:
    """The two take turns, and the list gets this `share` of the time that merging has had."""
    spent = {merging: -HEAD_START, listing: 0.0}
    with closing(merging), closing(listing):
        while True:
            steps, began = (
                (merging if spent[merging] * share < spent[listing] else listing),
                time.monotonic(),
            )
            try:
                next(steps)
            except StopIteration as end:
                return int(end.value)
            except (OutOfMemory, TooLarge):
                spent[steps] = math.inf
                if min(spent.values()) == math.inf:
                    raise
            spent[steps] += time.monotonic() - began
            yield
