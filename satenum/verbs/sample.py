"""The verb `sample`: by the family's own sampler, or else by counting and unranking."""

from satenum.methods import Sampler
from satenum.plans import execution
from satenum.problems.problem import Problem
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.arrays import Batch
from satenum.support.errors import InputError, NoObject
from satenum.support.parameters import seeded, shown, whole_number
from satenum.verbs.numbering import objects_at

MAX_SAMPLE = 10_000_000


def sample(problem: Problem, size: int, seed: object, options: Options) -> Batch:
    if (size := whole_number("size", size, least=0)) > MAX_SAMPLE:
        raise InputError(f"a sample of {shown(size)} is past the limit of {MAX_SAMPLE:,}")
    layout, rng = problem.layout, seeded(seed)
    with Run(options) as run:
        if not size or problem.reason:
            drawn = layout.batch_of([])
        elif sampler := problem.method(Sampler):
            drawn = layout.batch_of(sampler.draw(size, rng, run))
            drawn = problem.with_checked_group(run).selection.canonical(drawn, run)
        else:
            total = execution.total(execution.start(problem, "count", run), run)
            ranks = [rng.randrange(total) for _ in range(size if total else 0)]
            distinct = sorted(set(ranks))
            objects = dict(zip(distinct, objects_at(distinct, problem, run), strict=True))
            drawn = layout.batch_of(objects[rank] for rank in ranks)
    if len(drawn) < size:
        raise NoObject("no such object exists, so none can be drawn")
    return drawn
