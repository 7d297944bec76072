"""`find --format plan`: a design as a randomised table of blocks, plots and treatments."""

import os
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from satenum.families.definition import problem_of
from satenum.families.family import Family
from satenum.formats.readers.document import Document
from satenum.objects.trial_plan import checked_treatments
from satenum.support.errors import InputError


def plan_writer(family: Family[Any], options: Namespace) -> Callable[[list[Any]], None]:
    """Wrong names are refused now, before the design is looked for."""
    problem = problem_of(family)
    example, names = problem.solution(bytes(problem.layout.size)), _names(options.treatments)
    if not hasattr(example, "plan"):
        raise InputError("the format plan is for designs")
    checked_treatments(names, len(example.matrix))
    return lambda found: found[0].plan(names, options.seed).write(options.output)


def _names(given: str | None) -> list[str] | None:
    """From a file with a name on each line, or from names with commas between them."""
    if given is None:
        return None
    if "," in given and not os.path.isfile(given):
        return [name.strip() for name in given.split(",")]
    return [line.text.strip() for line in Document(given, {}).lines]
