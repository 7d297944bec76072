"""The verb `find`. With "auto", several ways to find an object take turns until one succeeds."""

from collections import deque
from collections.abc import Generator
from contextlib import closing, suppress
from itertools import count, islice
from typing import Any, NamedTuple, cast

from satenum.engines.base import Part, Quota, announce
from satenum.engines.portfolio import Portfolio, Turn, Way
from satenum.engines.tree import has_tree
from satenum.methods import Finder
from satenum.problems.problem import Problem
from satenum.runs.job import Job
from satenum.runs.options import POLARITY, Options
from satenum.runs.run import Run
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError, TooLarge
from satenum.support.parameters import seeded
from satenum.symmetry.matrix import labelled_form
from satenum.symmetry.relabelling import Relabelling

CANONICAL_SECONDS = 2
CHECKED_LITERALS = 10**8  # A model that only checks one object may be larger than others.
TURNS_ALONE = 4  # before any worker is started


class Found(NamedTuple):
    cells: Batch
    canonical: bool


def find(
    problem: Problem, engine: object, seed: object, polarity: object, options: Options
) -> Found | None:
    seeded(seed), POLARITY.check("polarity", polarity)
    by_turns = engine == "auto" and options.part.parts == 1 and polarity != "zeros"
    if seed is not None and not by_turns:
        raise InputError("a seed is for the engine 'auto', with no part and no polarity 'zeros'")
    with Run(options) as run:
        if by_turns and not problem.reason:
            return by_portfolio(
                problem.admitted(run), seed, polarity == "auto", run, CANONICAL_SECONDS
            )
        searched = problem
        if polarity == "zeros" and not problem.reason:
            from satenum.runs.polarity import complement  # which most searches start without

            searched = complement(problem := problem.admitted(run), run)
        with closing(run.results(run.start(Job.chosen(engine, searched, "list")))) as batches:
            for batch in batches:
                if not searched.complemented:
                    return Found(batch[0], True)
                return canonical_if_quick(problem, batch[:1] ^ 1, run.sooner(CANONICAL_SECONDS))
    return None


def by_portfolio(
    problem: Problem, seed: object, either_polarity: bool, run: Run, patience: float
) -> Found | None:
    """`patience` is the seconds that the canonical form may take."""
    job = Job(Portfolio(_zeros_first(problem, run) if either_polarity else None), problem, "list")
    with closing(_outcomes(job, seed, run)) as outcomes:
        for turn, batch in outcomes:
            if not len(batch):
                return None
            announce(f"auto finds an object in the way called {turn.way.name.lower()}")
            if turn.way in (Way.ORDERED, Way.LEARNING):
                return Found(batch[0], True)
            return _checked(
                problem, labelled_form(problem.layout.symmetry, batch), turn, run, patience
            )
    raise TooLarge("no way to find an object can take a model of this size")


def _zeros_first(problem: Problem, run: Run) -> Problem | None:
    if type(problem.layout.symmetry) is Relabelling and not (problem.labelled or has_tree(problem)):
        from satenum.runs.polarity import complement

        with suppress(InputError):
            return complement(problem, run)
    return None


def _outcomes(job: Job, seed: object, run: Run) -> Generator[tuple[Turn, Batch], None, None]:
    """With a seed the ordered searches come last, since they would give every seed one object."""
    rng, walker = seeded(0 if seed is None else seed), job.walker()
    turns: list[Turn] = [t._replace(seed=rng.getrandbits(64)) for t in walker.pieces(Part(), run)]
    if seed is not None:
        order = Way.FINDER, Way.FREE, Way.SYMMETRIC, Way.ORDERED, Way.LEARNING, Way.ZEROS_FIRST
        turns.sort(key=lambda turn: (order.index(turn.way), not _is_repeatable(turn, job)))
    waiting, shared = deque(turns), run.options.jobs > 1 or run.options.scheduler is not None
    for number in count():
        if not waiting or (shared and number == TURNS_ALONE):
            break
        batch, rest = walker.run(turn := waiting.popleft(), Quota(), run)
        waiting += rest
        if batch is not None:
            yield turn, batch
    if not waiting:
        return
    from satenum.runs.workers import Workers

    with closing(Workers(job, run.options.jobs, run.options.scheduler, run)) as workers:
        running: dict[Any, Turn] = {}
        while waiting or running:
            run.check()
            # If the workers are more than the ways, those that use chance run several times over.
            by_chance = [
                turn for turn in (*waiting, *running.values()) if _is_repeatable(turn, job)
            ]
            for _ in range(workers.size() - len(waiting) - len(running) if by_chance else 0):
                waiting.append(rng.choice(by_chance)._replace(seed=rng.getrandbits(64)))
            while waiting and len(running) < workers.size():
                turn = waiting.popleft()
                running[workers.submit(turn, Quota())] = turn
            if future := workers.next_done():
                turn, outcome = running.pop(future), future.result()
                waiting += cast("list[Turn]", outcome.rest)
                if outcome.result is not None:
                    yield turn, outcome.result


def _is_repeatable(turn: Turn, job: Job) -> bool:
    method = job.problem.methods[turn.finder] if turn.way is Way.FINDER else None
    return method.retry if isinstance(method, Finder) else not turn.way.is_ordered


def _checked(problem: Problem, batch: Batch, turn: Turn, run: Run, patience: float) -> Found:
    """Nothing but the ordered search is trusted, so the object is held against the model."""
    from satenum.invariance.membership import Membership

    tight = problem.tight()
    model = Membership(tight.stated or tight.built(tight.encode, run, CHECKED_LITERALS))
    if not model.holds(batch[0], run) or not len(problem.keep_wanted(batch, run)):
        text = f"{problem.solution(batch[0].tobytes())!s:.200}"
        raise InputError(f"a finder gave {text}, which breaks its constraints")
    found = canonical_if_quick(problem, batch, run.sooner(patience))
    if problem.labelled and problem.layout.symmetry._shape:
        found = Found(_random_image(problem, batch, turn.seed)[0], True)
    return (
        found
        if (found.cells == batch[0]).all() or model.holds(found.cells, run)
        else Found(batch[0], problem.labelled)
    )


def canonical_if_quick(problem: Problem, batch: Batch, deadline: Deadline) -> Found:
    try:
        return Found(problem.canonical(batch, deadline)[0], True)
    except OutOfTime:
        return Found(labelled_form(problem.layout.symmetry, batch)[0], False)


def _random_image(problem: Problem, batch: Batch, seed: int) -> Batch:
    """So that even a construction gives each seed an object of its own."""
    from satenum.invariance.images import random_elements

    group = problem.layout.symmetry
    for move in islice(random_elements(list(group.generators()), seed), 1):
        return labelled_form(group, batch[:, move])
    return batch
