"""The verb `find`: by the family's own finders, or else as the first object of its list."""

from contextlib import closing

from satenum.errors import InputError
from satenum.methods import Finder
from satenum.parameters import shown
from satenum.problem import Problem
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.run import Run


def find(problem: Problem, engine: object, options: Options) -> bytes | None:
    with Run(options) as run:
        job = run.start(Job.chosen(engine, problem, "list"))
        finders = [m for m in problem.methods if isinstance(m, Finder) and not m.obstacle]
        for finder in finders if engine == "auto" and options.part.parts == 1 else ():
            if (found := finder.find(run)) is not None:
                return _checked(found, job.problem, run)
        with closing(run.results(job)) as batches:
            return next((batch[0].tobytes() for batch in batches), None)


def _checked(found: object, problem: Problem, run: Run) -> bytes:
    """A finder is not trusted: its object is held against the model."""
    from satenum.invariance.images import ImageTest  # which needs a solver

    batch = problem.layout.batch_of([found])
    obeys = ImageTest(problem.as_stated(run), settled=False).is_object(batch[0], run)
    if not obeys or not len(problem.keep_wanted(batch, run)):
        raise InputError(f"the family's finder gave {shown(found)}, which breaks its constraints")
    return problem.canonical(batch, run).tobytes()
