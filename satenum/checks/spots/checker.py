"""All the spot checks of one comparison, and what they have found."""

import math
import random
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from satenum.checks.comparison import Difference, SpotCheck, spot_line
from satenum.checks.spots import Contradiction
from satenum.checks.spots.classes import ClassCheck
from satenum.checks.spots.merged import MergedPieces
from satenum.checks.spots.pairs import Pair
from satenum.checks.spots.short_cuts import ShortCuts
from satenum.checks.spots.sides import Remembering, Searching, Side, needs_remembering
from satenum.engines.augmentation.strategy import CanonicalAugmentation
from satenum.engines.cubes import DescendingStrategy
from satenum.engines.merging.strategy import ByMerging
from satenum.engines.model_search import PlainSearch
from satenum.engines.problem import Problem
from satenum.engines.sat import Sat
from satenum.engines.strategy import Strategy
from satenum.engines.tree import OwnSearch
from satenum.methods import Formula, NativeSearch
from satenum.runs.by_classes import ByClasses
from satenum.runs.estimate import Estimate, Prober
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.planner import job_for, make_plan
from satenum.runs.survey import direct_search
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import TooLarge

MOST_CASES = 8

# An estimate is unbiased and never negative, so by Markov's inequality it is so many times too
# high once in so many tries at the very most. Nothing of the kind bounds how far it falls short.
FAR_TOO_HIGH = 1000


class SpotChecker:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.pairs: dict[tuple[str, str], Pair] = {}
        self.faults: list[str] = []
        self.difference: Difference | None = None
        self.on_the_estimate = ""  # how it compares with a count, in words
        self._seen = 0  # the objects that its probes have counted
        self._problem = problem
        self._seed = seed
        self._remembered: dict[str, Remembering] = {}
        self._classes: list[ClassCheck] = []
        self._short_cuts: list[ShortCuts] = []
        self._merged = MergedPieces(problem)
        self._of_classes: SpotChecker | None = None  # if a labelled count comes from those
        self._estimates: list[Estimate | None] = []  # the one, once it has been made

    def remembering(self, strategy: Strategy) -> Remembering | None:
        """For an engine that takes no cube, the side that is to be given its list."""
        if not needs_remembering(strategy):
            return None
        return self._remembered.setdefault(strategy.engine, Remembering(strategy))

    def estimate(self, seconds: float) -> Estimate | None:
        """Of the family, and of the time to count it. It is made once."""
        if not self._estimates and seconds:
            self._estimates.append(None)
            with self._checking(min(4 * seconds, seconds + 0.5)) as deadline:
                strategy = _augmentation_of(self._problem, deadline) or direct_search(self._problem)
                prober = Prober(Job((strategy,), "count"), random.Random(self._seed))
                prober.run(seconds, deadline)
                self._estimates[0], self._seen = prober.estimate(), prober.seen
        return next(iter(self._estimates), None)

    def compare(self, engines: tuple[str, str], seconds: float) -> None:
        self.estimate(min(seconds / 20, 1))
        # A problem with cases is searched as those, so they are what is checked.
        cases = [case for _, case in self._problem.cases()] or [self._problem]
        cases = random.Random(self._seed).sample(cases, min(len(cases), MOST_CASES))
        whole, pair = Deadline(max(seconds, 0)), Pair()
        self.pairs[engines] = pair
        for number, case in enumerate(cases):
            with self._checking(whole.left / (len(cases) - number)) as deadline:
                first, second = (self._side(case, name, deadline) for name in engines)
                try:
                    with closing(first), closing(second):
                        pair.compare(first, second, self._seed, deadline)
                except Contradiction:
                    del self.pairs[engines]
                    raise
            if engines not in self.pairs:
                return

    def held(self) -> set[str]:
        """The titles of the methods that have agreed with another on some pieces."""
        titles = {title for pair in self.pairs.values() if pair.pieces for title in pair.methods}
        if titles and self._problem.cases():
            return {"the search by cases"}
        for check in self._short_cuts:
            if isinstance(check.strategy, CanonicalAugmentation):
                # What it counts must be objects, and it must count the objects of a solver.
                if check.pieces and any(
                    each.classes and each.augmentation for each in self._classes
                ):
                    titles.add(check.strategy.title)
            elif check.strategy.problem is self._problem and not check.pieces:
                titles.discard(check.strategy.title)
        if self._merged.pieces:
            titles.add(ByMerging.name)
        if self._of_classes and self._of_classes.held():
            titles.add(ByClasses.name)
        return titles

    def hold(self, method: str, seconds: float) -> None:
        """Compare one of the strategies by which "auto" counts with another, on random pieces."""
        with self._checking(seconds) as deadline:
            if method == ByMerging.name:
                self._merged.check(self._seed, deadline)
                return
            plan = make_plan(self._problem, "count", Options(), deadline)
            strategies = *plan.strategies, *plan.challengers
            strategy = next((strategy for strategy in strategies if strategy.title == method), None)
            if isinstance(strategy, ByClasses):
                self._of_classes = checker = SpotChecker(strategy.classes.problem, self._seed)
                checker.faults = self.faults
                checker.compare(("dfs", "sat"), deadline.left / 2)
                checker.check_search("dfs", deadline.left, math.inf)
            if isinstance(strategy, OwnSearch) and not self._short_cuts:
                self.check_search(strategy.engine, deadline.left, math.inf)
            if not isinstance(strategy, DescendingStrategy) or self.faults:
                return
            other = (PlainSearch if strategy.engine == "sat" else Sat)(strategy.problem)
            first, second = (
                Searching(Job((each,), "list"), each.title) for each in (strategy, other)
            )
            self.pairs[method, other.title] = pair = Pair()
            try:
                with closing(first), closing(second):
                    pair.compare(first, second, self._seed, deadline)
            except Contradiction as found:
                del self.pairs[method, other.title]
                if strategy.problem.complemented and found.cells is not None:
                    found.cells = bytes(1 - cell for cell in found.cells)
                raise

    def hold_against_estimate(self, count: int, seconds: float) -> None:
        """Compare a count with an estimate.

        An estimate may be far too small, so it can only refute a count that is too small. If the
        probes have seen the whole tree, it can refute any wrong count.
        """
        if (
            self._problem.selection.isomorph_filter() or self.faults
        ):  # The probes would count the copies.
            return
        self._estimates.clear()  # One that was made to plan the time is too rough for this.
        estimate = self.estimate(min(seconds / 2, 2))
        seen = max([self._seen, *(len(pair.objects) for pair in self.pairs.values())])
        if seen > count or (estimate and estimate._is_exact and seen != count):
            self.faults.append(f"the count is {count}, but dfs has found {seen} objects")
        elif estimate and estimate.count:
            words = f"probes estimate {estimate.count:.3g} +- {estimate.count_error:.2g} objects"
            if estimate.reliable and estimate.count > FAR_TOO_HIGH * count:
                self.faults.append(f"the count is {count}, but {words}")
            margin = 4 * estimate.count_error + estimate.count / 2
            if not estimate.count - margin <= count <= estimate.count + margin:
                words += ", which is far from the count"
            self.on_the_estimate = words

    def check_search(self, engine: str, seconds: float, most: float) -> None:
        """The classes, and the short cuts of the searches that make a count."""
        problems, formula = [self._problem], self._problem.method(Formula)
        if formula and formula.by_classes:  # It multiplies classes by their group orders.
            problems.append(self._problem.counterpart())
        strategies: list[OwnSearch] = []
        with self._checking(seconds) as deadline:
            for problem in [*problems] if engine == "dfs" else ():
                own = direct_search(problem)
                if isinstance(own, OwnSearch) and isinstance(own.search, NativeSearch):
                    strategies.append(own)
                if augmentation := _augmentation_of(problem, deadline):
                    strategies.append(augmentation.on_classes())
                    if problem.labelled and len(problems) == 1:
                        problems.append(strategies[-1].problem)
        for strategy in strategies:
            with self._checking(seconds / 4 / len(strategies)) as deadline:
                self._short_cuts.append(ShortCuts(strategy))
                self._short_cuts[-1].check(self._seed, deadline)
        for problem in problems:
            self.check_classes(
                engine, seconds * (0.75 if strategies else 1) / len(problems), most, problem
            )

    def check_classes(
        self, engine: str, seconds: float, most: float, problem: Problem | None = None
    ) -> None:
        problem = problem or self._problem
        # With an isomorph filter, the group that is tested is not the one that makes the
        # classes.
        if problem.selection.isomorph_filter() or self.faults:
            return
        with self._checking(seconds) as deadline:
            is_augmented = engine == "dfs" and not problem.labelled
            augmentation = _augmentation_of(problem, deadline) if is_augmented else None
            with closing(self._side(problem, engine, deadline)) as side:
                self._classes.append(ClassCheck(side, augmentation))
                self._classes[-1].check(self._seed, most, deadline)

    def summaries(self, count: int | None) -> tuple[SpotCheck, ...]:
        estimate = self.estimate(0)
        size = count if count is not None else estimate.count if estimate else None
        found = []
        for engines, pair in self.pairs.items():
            objects = len(pair.objects)
            share = min(objects / size, 1.0) if size else None
            if pair.pieces:
                found.append(SpotCheck(engines, pair.pieces, objects, share, pair.dropped))
        if merged := self._merged.pieces:  # Its objects are labelled, and not classes.
            objects = self._merged.objects
            share = min(objects / size, 1.0) if size and self._problem.labelled else None
            found.append(SpotCheck(("dfs", "dp"), merged, objects, share))
        return tuple(found)

    def news(self, engines: tuple[str, str], count: int | None) -> str:
        """The verdict of one pair, in a line."""
        if self.difference:
            return f"DISAGREE: {self.faults[-1]}: {self.difference.solution}"
        checks = (check for check in self.summaries(count) if check.engines == engines)
        lines = (spot_line(check, count is not None) for check in checks)
        return next(lines, "no piece was small enough for a spot check")

    def lines(self) -> Iterator[str]:
        """On the checks that are no comparison of two engines."""
        if any(pair.is_one_sided for pair in self.pairs.values()):
            yield "spot check: the family's own code has no order, so it may lack objects unseen"
        for engines, pair in self.pairs.items():
            if pair.dropped and not pair.pieces:
                names = " and ".join(engines)
                yield f"spot check: {names} finished no piece; {pair.dropped} dropped"
        if self.faults:
            return
        if pieces := sum(check.pieces for check in self._short_cuts):
            objects = sum(check.objects for check in self._short_cuts)
            yield f"short cuts: dfs counts what it lists in {pieces} pieces with {objects} objects"
        if classes := sum(len(check.classes) for check in self._classes):
            yield f"labelled side: {classes} random objects each have one form, listed once"

    def _side(self, problem: Problem, engine: str, deadline: Deadline) -> Side:
        if problem is self._problem and engine in self._remembered:
            return self._remembered[engine]
        job = job_for(problem, "list", engine, deadline)
        return Remembering(job.first) if needs_remembering(job.first) else Searching(job)

    @contextmanager
    def _checking(self, seconds: float) -> Iterator[Deadline]:
        """A check ends with its time, with a model that is too large, or with a fault."""
        try:
            with suppress(OutOfTime, TooLarge), Deadline(max(seconds, 0)).enforced() as deadline:
                yield deadline
        except Contradiction as found:
            self.faults.append(str(found))
            if found.cells is not None and not self.difference:
                self.difference = Difference(self._problem.solution(found.cells), found.times)


def _augmentation_of(problem: Problem, deadline: Deadline) -> CanonicalAugmentation | None:
    """The search by which `dfs` counts, if that is another than the one by which it lists."""
    strategy = job_for(problem, "count", "dfs", deadline).first
    return strategy if isinstance(strategy, CanonicalAugmentation) else None
