"""The one place that chooses how a problem is searched."""

from collections.abc import Iterator
from functools import cache, partial
from importlib import import_module
from typing import NamedTuple

from satenum.engines import ENGINES
from satenum.engines.base import Goal, Request, Way
from satenum.methods import Cases
from satenum.problems.problem import Problem
from satenum.runs.options import Options
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import one_of, seeded, shown

WAYS = (
    "engines.family_methods.KnownEmpty",
    "engines.family_methods.ByListing",
    "engines.family_methods.ByFormula",
    "engines.growth.way.Growing",
    "engines.tree.OwnSearch",
    "engines.model_search.PlainSearch",
    "engines.attempts.ByFinder",
    "engines.model_search.LearningSearch",
    "engines.model_search.BoundedSearch",
    "engines.sat.Sat",
    "engines.attempts.BySolver",
    "engines.optimise.networks.NetworkBounds",
    "plans.finding.FirstObject",
    "engines.optimise.rounds.ByCpSat",
    "engines.cpsat.CpSat",
    "engines.ganak.Ganak",
)
"""Every way to search, the preferred first. Each is imported only when it is asked."""

POLARITY = one_of(("auto", "ones", "zeros"))


class SearchPlan(NamedTuple):
    """The `ways` that compete, in order, and those that were asked and do not apply."""

    goal: Goal
    ways: tuple[Way, ...]
    passed_over: tuple[Way, ...]

    def __str__(self) -> str:
        lines = [f"the plan to {self.goal}:"]
        lines += (f"  {i}. {way.title}: {way.reason}" for i, way in enumerate(self.ways, 1))
        lines += (f"  passed over: {way.title} {way.obstacle}" for way in self.passed_over)
        return "\n".join(lines)


def plan(problem: Problem, goal: Goal, options: Options, deadline: Deadline) -> SearchPlan:
    """Ask each way in turn, until one applies that needs no rival.

    Where the ways depend on the group, it is first checked against the constraints.
    """
    goal = _checked_goal(problem, goal, options)
    problem = with_polarity(problem, options, deadline)
    if (main := main_way(problem, goal, options)).uses_group:
        problem = main.problem = problem.with_checked_group(deadline)
    if isinstance(options.engine, Way):
        return SearchPlan(goal, (main,), ())
    by_cases: list[Way] = []
    if problem.method(Cases) and goal != "optimise" and main.order == "descending":
        from satenum.plans.cases import ByCases

        by_cases.append(ByCases(main, str(options.engine), partial(_listing_way, options.engine)))
        if goal != "find":
            return SearchPlan(goal, (*by_cases,), ())
    # The parts of a count are those of the canonical list.
    has_order = options.canonical and (goal == "list" or options.part.parts > 1)
    in_order = options.in_order or has_order or options.polarity != "auto"
    request = Request(problem, goal, deadline, in_order, options.standing, options.stages)
    ways, passed_over = _asked(request, options)
    if ways[0].order == "descending" and options.engine == "auto" and not in_order:
        from satenum.plans.polarity import with_other_polarity

        ways = with_other_polarity(ways, request, has_checkpoint=bool(options.checkpoint))
    if goal == "find":
        ways[:0] = by_cases
        rng = seeded(0 if options.seed is None else options.seed)
        for way in ways:
            way.seed = rng.getrandbits(64)
        if options.seed is not None:  # An ordered search would give every seed the same object.
            ways.sort(key=lambda way: way.seeded_place)
    return SearchPlan(goal, tuple(ways), tuple(passed_over))


def _listing_way(engine: object, problem: Problem, deadline: Deadline) -> Way:
    from satenum.plans.relay import teams

    return teams(plan(problem, "list", Options(engine=engine), deadline).ways)[0]


def with_polarity(problem: Problem, options: Options, deadline: Deadline) -> Problem:
    """The problem on the complemented cells, if the options ask for zeros first."""
    wants_zeros = POLARITY.check("polarity", options.polarity) == "zeros"
    if not wants_zeros or problem.reason or problem.complemented:
        return problem
    from satenum.plans.polarity import zeros_first  # which most runs start without

    return zeros_first(problem.with_checked_group(deadline), deadline)


def _checked_goal(problem: Problem, goal: Goal, options: Options) -> Goal:
    """With a named engine, a part or zeros first, to find an object is to list the first one."""
    if goal != "find":
        return goal
    seeded(options.seed)
    is_free = options.engine == "auto" and options.part.parts == 1 and options.polarity != "zeros"
    if options.seed is not None and not is_free:
        raise InputError("a seed is for the engine 'auto', with no part and no polarity 'zeros'")
    return "find" if is_free and not problem.reason else "list"


def _asked(request: Request, options: Options) -> tuple[list[Way], list[Way]]:
    """The ways that will compete, and those that were asked and do not apply."""
    ways: list[Way] = []
    passed_over = []
    takes_all = request.goal in ("find", "optimise")
    for way in _of_engine(request, options, with_extras=True):
        if way.obstacle:
            passed_over.append(way)
        elif takes_all or way.order == "descending":
            ways.append(way)
        elif not ways:
            return [way], passed_over
    return ways, passed_over


def main_way(problem: Problem, goal: Goal, options: Options) -> Way:
    """The first way of the wanted engine that can do all the work. No model is built for this.

    An engine that is named and does not apply is refused, and never hands the work to another.
    """
    if isinstance(name := options.engine, Way):
        return name
    request = Request(problem, "list" if goal == "optimise" else goal)
    for way in _of_engine(request, options, with_extras=False) if isinstance(name, str) else ():
        if not way.obstacle:
            return way
    known = engines(problem, request.goal)
    usable = (repr(n) for n, way in known.items() if not way.obstacle and not way.on_request)
    if not isinstance(name, str) or name not in known:
        raise InputError(f"unknown engine {shown(name)}; use 'auto' or {' or '.join(usable)}")
    raise InputError(f"engine {name!r} {known[name].obstacle}; use {' or '.join(usable)}")


def engines(problem: Problem, goal: Goal) -> dict[str, Way]:
    """By name, each engine's first way that applies, or else one whose obstacle says why not."""
    found: dict[str, Way] = {}
    for kind in (kind for kind in map(_kind, WAYS) if not kind.is_extra):
        for way in kind.offered(Request(problem, goal)):
            if goal not in way.goals:
                way.obstacle = "only counts"
            if way.engine != "auto" and (way.engine not in found or found[way.engine].obstacle):
                found[way.engine] = way
    return {name: found[name] for name in dict.fromkeys([*ENGINES, *found])}


def _of_engine(request: Request, options: Options, with_extras: bool) -> Iterator[Way]:
    """The ways that serve the goal and belong to the wanted engine, whether they apply or not."""
    is_auto = options.engine == "auto"
    # Only a way that can list has pieces, of which a part is made.
    needed = {request.goal, "list"} if is_auto and options.part.parts > 1 else {request.goal}
    for kind in map(_kind, WAYS):
        if kind.is_extra and not with_extras:
            continue
        is_wanted = (
            kind.is_automatic
            if is_auto
            else getattr(kind, "engine", options.engine) == options.engine
        )
        if is_wanted and needed <= set(kind.goals):
            yield from (w for w in kind.offered(request) if is_auto or w.engine == options.engine)


@cache
def _kind(path: str) -> type[Way]:
    module, _, name = path.rpartition(".")
    kind: type[Way] = getattr(import_module(f"satenum.{module}"), name)
    return kind
