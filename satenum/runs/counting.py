"""A count need not follow the order of the list, and so can often take a faster search."""

from dataclasses import replace

from satenum.engines import engine_named
from satenum.engines.base import announce
from satenum.engines.tree import has_tree
from satenum.invariance.finding import Status
from satenum.methods import DirectModel, NativeSearch, Search
from satenum.methods.searches import MAX_SEARCH_VERTICES
from satenum.problems.problem import Problem
from satenum.runs.job import Job
from satenum.support.deadline import Deadline
from satenum.symmetry.relabelling import Relabelling


def is_on_vertices(problem: Problem) -> bool:
    """Whether it is the classes of some graphs or digraphs, as its `encode` states them."""
    relabels = type(problem.layout.symmetry) is Relabelling and not problem.labelled
    return relabels and not problem.method(DirectModel)


def faster_count(job: Job, deadline: Deadline) -> Job | None:
    """A job with as many objects as one that was started, but with other pieces."""
    problem, search = job.problem, None
    if job.engine.name not in ("auto", "dfs") or problem.complemented or problem.method(Search):
        return None
    if has_tree(problem):
        own = problem.method(NativeSearch)
        search = own and own.counting
    elif is_on_vertices(problem) and problem.layout.size <= MAX_SEARCH_VERTICES**2:
        from satenum.engines.growing import growing_search  # which a tree starts without

        model = problem.as_stated(deadline)
        search = growing_search(model, deadline)
        if search and problem.invariance(model, deadline) is not Status.PROVED:
            return None
    if not search:
        return None
    announce(f"dfs counts by its search {search.kernel}")
    return Job(engine_named("dfs", problem), replace(problem, methods=(search,)), "count")
