"""`find --format plan`: a design as a randomised table of blocks, plots and treatments."""

import os
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from satenum.families.definition import problem_of
from satenum.families.family import Family
from satenum.formats.readers.file import text_of
from satenum.objects.trial_plan import checked_treatments
from satenum.support.errors import InputError


def plan_writer(family: Family[Any], options: Namespace) -> Callable[[list[Any]], None]:
    """Wrong names are refused now, before the design is looked for."""
    problem = problem_of(family)
    example, names = (
        problem.solution(bytes(problem.layout.size)),
        _names(options.treatments, options.encoding),
    )
    if not hasattr(example, "plan"):
        raise InputError("the format plan is for designs")
    checked_treatments(names, len(example.matrix))
    return lambda found: found[0].plan(names, options.seed).write(options.output)


def _names(given: str | None, encoding: str | None) -> list[str] | None:
    """From a file with a name on each line, or from names with commas between them."""
    if given is None:
        return None
    if "," in given and not os.path.isfile(given):
        return [name.strip() for name in given.split(",")]
    return [name for line in text_of(given, encoding)[0].split("\n") if (name := line.strip())]
