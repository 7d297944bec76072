"""The cross-check: several engines on one problem, held against each other and the mass formula.

Under a time limit, an engine that will not finish leaves the rest of its time to spot checks.
"""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, cast

import satenum
from satenum.checks.comparison import Claim, Comparison, Difference, EngineRun, MassCheck
from satenum.checks.engine_runs import EngineRunner, unfinished
from satenum.checks.mass import mass_check
from satenum.checks.spots.checker import SpotChecker
from satenum.engines.merging.strategy import ByMerging
from satenum.engines.problem import Problem
from satenum.engines.strategy import Splittable
from satenum.engines.tree import native_search_of
from satenum.methods import Sweep
from satenum.runs.options import Options
from satenum.runs.planner import basic_strategy, engine_obstacle, job_for, usable_engines
from satenum.runs.run import Run
from satenum.runs.saving.identity import RunIdentity, Subject
from satenum.runs.saving.reads import changed_file
from satenum.runs.saving.records import read
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError, TooLarge
from satenum.support.parameters import seeded

MASS_SECONDS = 1.0  # for the other side of the mass formula, or a quarter of the engines' time
FIRST_LOOK = 0.1  # the share of its time after which an engine may be judged too slow
HOPELESS = 3  # It is, if at its rate so far it would need so many times what it has left.
FEW = 100  # So few objects may come at any time, and say nothing of a rate.
SAVED_SHARE = 0.75  # of the time limit, for which an engine with a checkpoint runs in any case
LEAST_SHARE = 0.25  # of the time limit, for a spot check that an unfinished engine left no time for
LONG_SECONDS = 5  # of the spot check for which an engine that needs four times as long is paused
CLASSES_BESIDES = 200  # to check from the labelled side, where the lists agree but have no mass


class Comparer:
    """Runs a comparison. `so_far` gives the report at any time, also after an interrupt."""

    def __init__(
        self,
        problem: Problem,
        engines: Iterable[str] | None,
        seed: object,
        options: Options,
        claim: Claim | None = None,
    ) -> None:
        """With a `claim`, the verdict is about that count."""
        self.listener: Callable[[EngineRun | str], None] | None = None  # of rows and early verdicts
        self._problem = problem
        self._names = _checked(engines, problem, options)
        self._given_seed = seeded(None).getrandbits(31) if seed is None else seed
        self._seed = seeded(self._given_seed).getrandbits(64)
        self._claim = claim
        self._is_default = engines is None
        self._usual: dict[str, str] = {}  # the method that a count would take, once that matters
        self._subject = Subject(problem)
        self._clock = Deadline()
        self._runner = EngineRunner(problem, options, None)
        self._options = options
        self._runs: dict[str, EngineRun] = {}
        self._spare: dict[str, float] = {}  # the seconds that each engine has not used
        self._paused: set[str] = set()  # for an early verdict
        self._mass: tuple[MassCheck | None, str] = None, "the run was interrupted"
        self._difference: Difference | None = None
        self._spots = SpotChecker(problem, self._seed)

    def compare(self) -> Comparison:
        identity = self._identity() if self._options.checkpoint else None
        # A model that is too large, or too slow to build, is for each engine to report.
        with suppress(OutOfTime, TooLarge), Deadline(self._options.seconds).enforced() as deadline:
            self._problem = self._problem.with_checked_group(deadline)
        self._spots = SpotChecker(self._problem, self._seed)
        self._runner = EngineRunner(self._problem, self._options, identity)
        for name in self._names:
            began, run = time.monotonic(), None
            try:
                run = self._run(name)
            except KeyboardInterrupt:
                found = self._runner.current.found if self._runner.current else 0
                run = unfinished(name, began, found, "it was interrupted")
                raise
            finally:
                if run:
                    self._runs[name] = run
                    self._spare[name] = self._options.seconds - (time.monotonic() - began)
                    self._tell(run)
        self._check_mass()
        self._trace_difference()
        self._spot_check()
        self._check_the_count()
        return self.so_far()

    def so_far(self) -> Comparison:
        spots, mass, methods = self._spots, self._mass, self._methods()
        unchecked = (
            [] if self._have_two_finished() else [m for m in methods if m not in spots.held()]
        )
        return Comparison(
            tuple(self._runs.values()),
            mass[0],
            self._difference or spots.difference,
            _invariance(self._problem),
            mass[1],
            spots.summaries(self._count()),
            tuple(spots.faults),
            tuple(spots.lines()),
            tuple(unchecked),
            cast(int, self._given_seed),
            methods,
            self._claim,
            spots.on_the_estimate,
            self._options.part,
            self._clock.elapsed,
            self._subject,
        )

    def _methods(self) -> dict[str, str]:
        """The methods that the verdict is about, each with its engine.

        They are those that made the count. If no count is known, it is the one that `count` would
        start with.
        """
        rows = [self._runner.methods[name] for name, run in self._runs.items() if run.finished]
        if self._have_two_finished() and not self._claim:
            return {title: engine for row in rows for title, engine in row.items()}
        # Any that has found the same number will do, so one that was checked is preferred.
        makers = [dict(self._claim.methods), *rows] if self._claim else rows or [self._usual]
        held = (methods for methods in makers if methods and set(methods) <= self._spots.held())
        return next(held, makers[0] or {"the method of the count": "auto"})

    def _have_two_finished(self) -> bool:
        return sum(run.finished and not run.note for run in self._runs.values()) > 1

    def _check_the_count(self) -> None:
        """Hold each method of the count that no engine's pieces have covered against another."""
        limit, report = self._options.seconds, self.so_far()
        if report.faults or report.agree or limit == math.inf:
            return
        seconds = LEAST_SHARE * limit
        if report.count is None:
            names = sorted(self._names, key=lambda name: name != "dfs")
            engine = "auto" if self._is_default else names[0]
            with suppress(OutOfTime, TooLarge), Deadline(seconds).enforced() as deadline:
                self._usual = job_for(self._problem, "count", engine, deadline).methods()
        for method in (unchecked := self.so_far().unchecked):
            self._spots.hold(method, seconds / len(unchecked))
        if (count := self._count()) is not None:
            self._spots.hold_against_estimate(count, seconds)

    def _identity(self) -> RunIdentity:
        basic = basic_strategy(self._problem, "list", Options(engine="dfs"))
        named = {"engine": "several", "goal": "compare", "part": self._options.part}
        with Run(self._options._replace(checkpoint=None)) as run:
            return RunIdentity(basic, named, run)

    def _tell(self, news: EngineRun | str) -> None:
        if self.listener:
            self.listener(news)

    def _count(self) -> int | None:
        """That of the whole family, if an engine or the claim has it."""
        counts = (run.count for run in self._runs.values() if run.finished)
        claimed = self._claim.number if self._claim else None
        return next(counts, claimed) if self._options.part.parts == 1 else None

    def _run(self, name: str) -> EngineRun | None:
        options, runner, began = self._options, self._runner, time.monotonic()
        if not _can_list(self._problem, name):
            return self._counted(name)
        basic = basic_strategy(self._problem, "list", Options(engine=name))
        is_whole, remember = options.part.parts == 1, self._spots.remembering(basic)
        looked: list[tuple[float, int]] = []  # the time of the first batch, and the objects by then

        def goes_on(batch: Batch, found: int) -> bool:
            if remember:
                remember.add(batch)
            looked[:] = looked or [(time.monotonic(), found)]
            return self._goes_on(name, began, *looked[0], found)

        run = runner.listed(name, goes_on)
        if remember and run.finished and is_whole and not runner.lists[name].is_resumed:
            remember.finish()
        if name != "dfs" or not is_whole:
            return run
        return self._with_count(run, options.seconds - (time.monotonic() - began))

    def _counted(self, name: str) -> EngineRun | None:
        """Unless it was asked for, `dp` gets little time if it is needless or has little hope."""
        seconds = self._options.seconds
        if name != "dp" or not self._is_default or self._is_dp_worth_its_time():
            return self._runner.counted(name, seconds)
        spent = sum(run.seconds for run in self._runs.values())
        run = self._runner.counted(name, min(seconds, max(MASS_SECONDS, spent / 4)))
        return run if run.finished else None

    def _is_dp_worth_its_time(self) -> bool:
        if self._have_two_finished():
            return False
        with suppress(OutOfTime, TooLarge), Deadline(self._options.seconds).enforced() as deadline:
            return ByMerging(self._problem).count().of_all(deadline).is_promising
        return False

    def _goes_on(self, name: str, began: float, since: float, before: int, found: int) -> bool:
        """Whether an engine may still finish. With no time limit it always goes on."""
        limit, now = self._options.seconds, time.monotonic()
        if limit == math.inf:
            if self.listener and now > began + LONG_SECONDS and name not in self._paused:
                needed = self._time_needed(now - since, found - before, found)
                if max(needed, now - began) > 4 * LONG_SECONDS:
                    self._early_verdict(name)
            return True
        if now < since + (SAVED_SHARE if self._options.checkpoint else FIRST_LOOK) * limit:
            return True
        left = began + limit - now
        return self._time_needed(now - since, found - before, found) < HOPELESS * max(
            left, limit / 2
        )

    def _time_needed(self, seconds: float, new: int, found: int) -> float:
        """For the rest of a list, at the rate so far."""
        finished = (run.count for run in self._runs.values() if run.finished)
        if (size := next(finished, None)) is None:
            estimate = self._spots.estimate(min(self._options.seconds / 20, 1))
            size = int(min(estimate.count, 1e300)) // self._options.part.parts if estimate else 0
        return seconds * min(max(size - found, 0), 1 << 900) / (new + FEW)

    def _with_count(self, run: EngineRun, seconds: float) -> EngineRun:
        """Let `dfs` count as well as list, and compare the two.

        A count passes over small subtrees in bulk. So it may finish where the list cannot, and a
        fault may make it differ.
        """
        with suppress(OutOfTime, TooLarge):
            with Deadline(max(seconds, 0)).enforced() as deadline:
                job = job_for(self._problem, "count", "dfs", deadline)
            if not native_search_of(job.first):
                return run
            estimate = None if run.finished else self._spots.estimate(0)
            if run.finished or (estimate and estimate.seconds < seconds):
                counted = self._runner.counted("dfs", seconds * (1 if run.finished else 0.6))
                if counted.finished and not run.finished:
                    return counted
                if counted.finished and counted.count != run.count:
                    self._spots.faults.append(
                        f"dfs lists {run.count} objects, but counts {counted.count}"
                    )
        return run

    def _early_verdict(self, name: str) -> None:
        self._paused.add(name)
        for pair in self._pairs():
            if name in pair and pair not in self._spots.pairs:
                self._spots.compare(pair, LONG_SECONDS)
                news = self._spots.news(pair, self._count())
                self._tell(f"{name} will take long. So far, {news}")
                return

    def _pairs(self) -> list[tuple[str, str]]:
        """Each engine that lists is held against the direct search, or else against the first."""
        listing = (name for name in self._names if _can_list(self._problem, name))
        names = sorted(listing, key=lambda name: name != "dfs")
        return [(names[0], name) for name in names[1:]]

    def _check_mass(self) -> None:
        runs = self._runs.values()
        if self._options.part.parts > 1:
            self._mass = None, "a part has only a share of the mass"
            return
        spent = sum(run.seconds for run in runs if run.finished)
        budget = min(self._options.seconds, max(MASS_SECONDS, spent / 4))
        masses = [run.mass for run in runs if run.mass is not None]
        self._mass = mass_check(self._problem, masses, budget)

    def _trace_difference(self) -> None:
        listed = [run for run in self._runs.values() if run.digest]
        if odd := next((run for run in listed if run.digest != listed[0].digest), None):
            self._difference = self._runner.difference((listed[0].engine, odd.engine))

    def _spot_check(self) -> None:
        """Spend the time that each engine has left on spot checks, until one finds a fault."""
        runs, limit, spots = self._runs, self._options.seconds, self._spots
        least = 0.0 if self.so_far().agree else LEAST_SHARE * limit
        if limit < math.inf:
            for pair in self._pairs():
                slow = [name for name in pair if not runs[name].digest]
                if slow and not self.so_far().difference:
                    spots.compare(pair, max(self._spare[slow[-1]], least))
        if self.so_far().faults or not self._pairs():
            return
        first = self._pairs()[0][0]
        if limit < math.inf and not runs[first].digest:
            spots.check_search(first, max(self._spare[first], least), math.inf)
        elif not (self._mass[0] or self._problem.labelled or self._options.part.number):
            spots.check_classes(first, min(limit, MASS_SECONDS), CLASSES_BESIDES)


def claim_of(record: Any, problem: Problem, options: Options) -> Claim | None:
    """The count in a record or its file, which must be that of this very problem."""
    if record is None:
        return None
    (name, found), *others = read(record)
    if others or found["part"][1] > 1 or options.part.parts > 1:
        raise InputError("only the record of a whole count can be judged; merge the parts first")
    if found["model"] != Subject(problem)["model"]:
        raise InputError(f"{name} is the record of another model, or of other parameters")
    if found["version"] != satenum.__version__:
        raise InputError(f"{name} was counted by satenum {found['version']}; check it with that")
    if path := changed_file(found.get("files", {})):
        raise InputError(f"{path} has changed since {name} was counted")
    methods = dict.fromkeys(found.get("methods", ()), str(found["engine"]))
    return Claim(found["count"], methods, found.get("command"))


def _invariance(problem: Problem) -> str | None:
    if problem.labelled or not problem.guard:
        return None if problem.labelled else "vouched"
    return problem.guard.finding.status.name.lower().replace("_", " ")


def _can_list(problem: Problem, engine: str) -> bool:
    return not engine_obstacle(problem, "list", engine)


def _checked(engines: Iterable[str] | None, problem: Problem, options: Options) -> list[str]:
    def is_usable(name: str) -> bool:
        basic = basic_strategy(problem, "count", Options(engine=name))
        return options.part.parts == 1 or isinstance(basic, Splittable)

    sweep = problem.method(Sweep)
    same = {"formula", "dp"} if sweep and sweep.is_the_formula else set()
    if engines is None:
        usable = filter(is_usable, usable_engines(problem, "count"))
        usable = filter(lambda name: name != "dp" or not same, usable)
        return sorted(usable, key=lambda name: not _can_list(problem, name))
    if isinstance(engines, str) or not isinstance(engines, Iterable):
        raise InputError("engines must be a list of names, such as ['dfs', 'sat']")
    names = list(engines)
    for name in names:
        if not is_usable(name):
            raise InputError(f"engine {name!r} cannot be cut into pieces, so it takes no part")
    if same and same <= set(names):
        raise InputError("for this family, the engines 'formula' and 'dp' are one and the same")
    if "auto" in names or len(set(names)) < max(2, len(names)):
        raise InputError("a comparison needs two or more different engines, each by its own name")
    return names
