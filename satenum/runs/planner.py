"""The one place that chooses how a problem is searched.

`make_plan` takes three steps. `basic_strategy` says what the wanted engine means for this problem,
without building a model. `survey` measures the model. `choose` then adds the short cuts and the
rivals that apply, and does no work on the problem itself.

A strategy is imported where it is chosen, so that a run does not wait for the others to load.
"""

from collections.abc import Iterable
from functools import partial
from importlib.util import find_spec

from satenum.engines import ENGINES
from satenum.engines.family_methods import ByFormula, ByListing, KnownEmpty
from satenum.engines.merging.strategy import ByMerging, obstacle_to_merging
from satenum.engines.pieces import Goal
from satenum.engines.problem import Problem
from satenum.engines.strategy import Strategy
from satenum.engines.tree import OwnSearch, own_search
from satenum.methods import Cases, Finder, Formula, Listing, NativeSearch, Search
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.plan import SearchPlan
from satenum.runs.survey import ZEROS_STAGE, Commitments, Survey, direct_search, survey
from satenum.support import tuning
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import one_of, seeded, shown

POLARITY = one_of(("auto", "ones", "zeros"))
NO_PIECES = "this run cannot be cut into pieces, so it takes no part or checkpoint"

REASONS = {
    "formula": "the family can count its objects without listing them",
    "dp": "merging equal subproblems needs no list",
    "the mass of the classes": "a class stands for as many objects as its group has cosets",
    "ganak": "a model counter needs no list",
    "sat": "a SAT solver is the fastest where the contradictions lie deep",
    "cpsat": "CP-SAT fills a row at a time, and the canonical rows are kept",
    "extension": "the objects lie below those of the level file",
    "dfs": "the plain search of a model is the fastest where objects are many",
    "dfs with learning": "learning a clause from each conflict pays where objects are few",
    "dfs with implied bounds": "adding up the model's sums may show early what search finds late",
    "finder": "the family knows how to construct an object",
    "symmetric": "a solver has far less to search with a random symmetry prescribed",
    "free": "a solver that keeps to no order can go straight to an object",
    "greedy and local search": "they give a good tree, path or tour, and Held and Karp a bound",
    "find": "any object bounds the optimum, and is something to show if time runs out",
    "cpsat rounds": "CP-SAT improves the best object until it has a proof",
}
"""Why each strategy is worth running, unless the planner has something more particular to say."""


def make_plan(
    problem: Problem,
    goal: Goal,
    options: Options,
    deadline: Deadline,
    commitments: Commitments | None = None,
) -> SearchPlan:
    commitments = commitments or Commitments()
    options = options._replace(engine=commitments.engine or options.engine)
    goal = _settled_goal(problem, goal, options)
    basic = basic_strategy(problem, goal, options)
    found = survey(basic, goal, options, commitments, deadline)
    plan = choose(basic, goal, options, found)
    if goal != "count" or options.engine != "auto" or isinstance(basic, ByFormula | KnownEmpty):
        return plan

    # A count without a list can be far faster than any search, so `dp` challenges the leader.
    no_formula = engine_obstacle(problem, goal, "formula") or "cannot take a part"
    passed_over = {"formula": no_formula, **plan.passed_over}
    if obstacle := obstacle_to_a_challenge(found.problem, options, commitments):
        return plan._replace(passed_over=passed_over | {"dp": obstacle})
    challengers = ByMerging(found.problem), *plan.challengers
    return plan._replace(passed_over=passed_over, challengers=challengers)


def obstacle_to_a_challenge(
    problem: Problem, options: Options, commitments: Commitments
) -> str | None:
    """Why "auto" does not try `dp`."""
    if options.part.parts > 1:
        return "cannot take a part"
    if options.extend is not None or options.polarity != "auto" or commitments.is_from_before_dp:
        return "would set aside the search that this run is bound to"
    if problem.method(Search) and not problem.is_built_in:
        return "reads the model, and the family prefers a search of its own"
    return obstacle_to_merging(problem)


def job_for(problem: Problem, goal: Goal, engine: object, deadline: Deadline) -> Job:
    """The search by which an engine reaches the goal, when no other option is given."""
    return Job(make_plan(problem, goal, Options(engine=engine), deadline).strategies, goal)


def _settled_goal(problem: Problem, goal: Goal, options: Options) -> Goal:
    """With a named engine, a part or zeros first, to find an object is to list the first one."""
    if goal != "find":
        return goal
    seeded(options.seed)
    is_free = options.engine == "auto" and options.part.parts == 1 and options.polarity != "zeros"
    if options.seed is not None and not is_free:
        raise InputError("a seed is for the engine 'auto', with no part and no polarity 'zeros'")
    return "find" if is_free and not problem.reason else "list"


def basic_strategy(problem: Problem, goal: Goal, options: Options) -> Strategy:
    """The plain strategy of the wanted engine, which can do all the work by itself.

    An engine that is named and does not apply is refused, and never hands the work to another.
    """
    engine, has_parts = options.engine, options.part.parts > 1
    if POLARITY.check("polarity", options.polarity) == "zeros" and not problem.reason:
        problem = problem.with_zeros_first()
    if options.extend is not None:
        from satenum.runs.extension import Extension

        if engine not in ("auto", "dfs"):
            raise InputError(f"engine {engine!r} cannot extend a level file; use 'dfs'")
        return Extension(problem, options.extend)

    formula = problem.method(Formula)
    if formula and has_parts and not formula.takes_parts:
        formula = None
    if engine == "auto":
        if problem.reason and goal != "estimate":
            return KnownEmpty(problem)
        return ByFormula(problem) if formula and goal == "count" else direct_search(problem)

    if obstacle := engine_obstacle(problem, goal, engine):
        usable = " or ".join(map(repr, usable_engines(problem, goal)))
        if engine not in _engine_names(problem):
            raise InputError(f"unknown engine {shown(engine)}; use 'auto' or {usable}")
        raise InputError(f"engine {engine!r} {obstacle}; use {usable}")
    if listing := next((m for m in _listings(problem, engine) if not m.obstacle), None):
        if has_parts or options.checkpoint:
            raise InputError(NO_PIECES)
        return ByListing(problem, listing)
    if engine == "dfs":
        return direct_search(problem)
    if engine == "sat":
        from satenum.engines.sat import Sat

        return Sat(problem)
    if engine == "cpsat":
        from satenum.engines.cpsat import CpSat

        return CpSat(problem)
    if engine == "formula" and formula:
        return ByFormula(problem)
    if has_parts:
        raise InputError(NO_PIECES)
    if engine == "dp":
        return ByMerging(problem)
    from satenum.engines.ganak import Ganak

    return Ganak(problem)


def choose(basic: Strategy, goal: Goal, options: Options, found: Survey) -> SearchPlan:
    """The plan for a problem with this basic strategy, given what the survey has `found`."""
    problem, is_auto = found.problem, options.engine == "auto"
    basic, reasons, passed_over = basic.on(problem), dict(REASONS), dict[str, str]()

    def plan(
        *strategies: Strategy, challengers: Iterable[Strategy] = (), seed: int = 0
    ) -> SearchPlan:
        return SearchPlan(goal, strategies, tuple(challengers), reasons, passed_over, seed)

    if isinstance(basic, KnownEmpty):
        reasons[basic.name] = f"there is no object, since {problem.reason}"
    elif isinstance(basic, ByListing):
        reasons[basic.name] = "the family lists its labelled objects, and the canonical are kept"
    elif isinstance(basic, OwnSearch):
        reasons[basic.name] = "the family has a search of its own"
    elif is_auto and (obstacle := problem.obstacle(NativeSearch)):
        passed_over["the family's own search"] = obstacle

    # An optimum: a good first object and bound, and then a proof.
    if goal == "optimise":
        from satenum.engines.optimise.networks import NetworkBounds
        from satenum.engines.optimise.rounds import CpSatRounds
        from satenum.runs.finding import FirstObject

        first = FirstObject(choose(basic, "find", Options(), found))
        if found.network:
            return plan(NetworkBounds(problem, found.network), first, CpSatRounds(problem))
        passed_over[NetworkBounds.name] = "are only for spanning trees, paths and tours"
        return plan(first, CpSatRounds(problem))

    if found.unordered:
        strategy, reasons[strategy.name] = found.unordered
        return plan(strategy)

    # Prescribed automorphisms: each cycle type is a smaller search, with a plan of its own.
    by_cases: list[Strategy] = []
    if (cases := problem.method(Cases)) and basic.order == "descending":
        from satenum.runs.cases import ByCases

        by_cases = [ByCases(basic, str(options.engine), partial(_case_job, options.engine))]
        reasons[ByCases.name] = f"each of {len(cases.encodings)} cases has a group of its own"
        if goal != "find":
            return plan(*by_cases)

    # Canonical augmentation needs no canonical form, and is far faster where it applies.
    costs = found.augmentation_costs
    if cheap := [each for each in costs if each.is_low]:
        from satenum.engines.augmentation.strategy import CanonicalAugmentation

        best = min(cheap, key=lambda each: each.total).augmentation
        reasons[CanonicalAugmentation.name] = f"dfs needs no canonical form when {best.words}"
        return plan(CanonicalAugmentation(problem, best))
    if why_not := "would meet too many dead ends" if costs else found.no_augmentation:
        passed_over["canonical augmentation"] = why_not

    if classes := found.classes:
        from satenum.runs.by_classes import ByClasses

        tallying = choose(direct_search(classes.problem), "tally", options, classes)
        return plan(ByClasses(problem, Job(tallying.strategies, "tally")))

    # The search for any model has rivals that go through the same tree. One of them, or a second
    # search with zeros first, may be far faster, and only a trial can tell.
    rivals: list[Strategy] = []
    with_zeros: list[Strategy] = []
    if basic.order == "descending" and basic.engine == "dfs":
        from satenum.engines.model_search import BoundedSearch, LearningSearch
        from satenum.engines.sat import Sat

        learning = [] if found.has_laws else [LearningSearch(problem)]
        bounded = [BoundedSearch(problem)] if found.permutes_indices else []
        solver = [Sat(problem)] if is_auto and goal != "find" else []
        if found.has_laws:
            passed_over[LearningSearch.name] = "cannot learn from laws"
        if opposite := found.with_zeros_first:
            twins = learning if goal == "find" else [basic, *learning, *solver]
            with_zeros = [twin.on(opposite) for twin in twins]
            for twin in with_zeros:
                twin.stage = ZEROS_STAGE
        rivals = [*learning, *(with_zeros if goal == "find" else ()), *bounded, *solver]

    # One object: the ordered searches take turns with attempts that rely on chance.
    if goal == "find":
        from satenum.engines.attempts import Attempts, ByFinder, solver_attempts

        finders = [m for m in problem.methods if isinstance(m, Finder) and not m.obstacle]
        own = [ByFinder(problem, finder) for finder in finders]
        symmetric, free = solver_attempts(problem)
        strategies = [*by_cases, basic, *own, *rivals, symmetric, free]
        rng = seeded(0 if options.seed is None else options.seed)
        seeds = [rng.getrandbits(64) for _ in strategies]
        for strategy, seed in zip(strategies, seeds, strict=True):
            if isinstance(strategy, Attempts):
                strategy.seed = seed
        if options.seed is not None:  # An ordered search would give every seed the same object.
            own.sort(key=lambda finder: not finder.uses_chance)
            strategies = [*own, free, symmetric, *by_cases, basic, *rivals]
        return plan(*strategies, seed=seeds[0])

    # A checkpoint or a part belongs to one tree, so then the other polarity cannot challenge it.
    with_ones = [basic, *rivals]
    first_tree, other = (with_zeros, with_ones) if found.zeros_lead else (with_ones, with_zeros)
    keeps_to_one_tree = options.checkpoint or options.part.parts > 1
    return plan(*first_tree, challengers=() if keeps_to_one_tree else other)


def _case_job(engine: object, case: Problem, deadline: Deadline) -> Job:
    return job_for(case, "list", engine, deadline)


def engine_obstacle(problem: Problem, goal: Goal, engine: object) -> str | None:
    """Why the engine with this name cannot reach the goal, in words that can follow the name."""
    listings = _listings(problem, engine)
    if engine in ("dfs", "sat", "cpsat") or any(not listing.obstacle for listing in listings):
        return None
    if engine not in ENGINES:
        return listings[0].obstacle if listings else "does not exist"
    if goal != "count":
        return "only counts"
    if engine == "formula":
        missing = problem.obstacle(Formula) or "has no way to count these without listing them"
        return None if problem.method(Formula) else missing
    if engine == "dp":
        return obstacle_to_merging(problem)
    if not find_spec("pyganak"):
        return "needs `pip install 'satenum[ganak]'`"
    return None if problem.labelled else "counts only labelled objects"


def usable_engines(problem: Problem, goal: Goal) -> list[str]:
    """Those that apply. Ganak is probabilistic, and so is used only by name."""
    names = (name for name in _engine_names(problem) if name != "ganak")
    return [name for name in names if not engine_obstacle(problem, goal, name)]


def engines_for_the_mass(problem: Problem, objects: int, seconds: float) -> list[str]:
    """Those that could count about so many objects in time, the likeliest first.

    They are to check the mass formula, so a formula that is itself the mass formula is left out.
    """
    names = ["formula", "dfs", "ganak"]  # Ganak takes a good part of a second to start.
    is_short = objects <= tuning.USUAL_DFS_RATE * seconds
    names.insert(2 if is_short else 1, "dp")
    if objects > tuning.BEST_DFS_RATE * seconds and not own_search(problem):
        names.remove("dfs")
    if objects <= tuning.USUAL_SAT_RATE * seconds:
        names.insert(names.index("ganak"), "sat")
    elif objects <= tuning.BEST_SAT_RATE * seconds:
        names.append("sat")
    formula = problem.method(Formula)
    must_list = not problem.labelled or (formula and formula.by_classes)
    return [n for n in names if not engine_obstacle(problem, "list" if must_list else "count", n)]


def _engine_names(problem: Problem) -> list[str]:
    own = (method.name for method in problem.methods if isinstance(method, Listing))
    return list(dict.fromkeys([*ENGINES, *own]))


def _listings(problem: Problem, engine: object) -> list[Listing]:
    return [m for m in problem.methods if isinstance(m, Listing) and m.name == engine]
