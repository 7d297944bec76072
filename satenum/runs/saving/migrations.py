"""All that the stored files of earlier releases need, in order to be opened by this one.

The files in tests/stored/ hold each of these. Two more things are kept elsewhere, since they are
searches and no conversions: the first tree of native/search/designs/designs.c, and the reading of
None as "accept" in `Check`.
"""

import re
import warnings
from contextlib import closing, suppress
from dataclasses import fields
from itertools import islice
from typing import Any

import numpy as np

from satenum.engines.problem import Problem
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.checks import Check
from satenum.model.constraints.distinct import Distinct
from satenum.model.graph_rules import GraphRules
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import TooLarge

SAMPLES = 1000
SAMPLING_SECONDS = 5


OLD_CLASS_NAMES = {"NumberArray": "Table", "Proposition": "Formula", "TheoryBuilder": "Theory"}
"""Classes that a Python check can reach, with the names under which checkpoints know them."""

OLD_STAGES = {
    r"faster count": r"vertices:hereditary-graph",
    r"growth of the complement of the (\w+)": r"vertices:\1:zeros",
    r"growth of the (\w+)": r"vertices:\1:ones",
    r"growth from point (\d+)": r"indices:\1",
}
"""The stages of canonical augmentation were once named in words."""


def released_name(definition: Any) -> str:
    """The qualified name of a class or function, as the fingerprint of a check has it."""
    first, dot, rest = definition.__qualname__.partition(".")
    is_ours = (definition.__module__ or "").startswith("satenum.")
    return str((OLD_CLASS_NAMES.get(first, first) if is_ours else first) + dot + rest)


def released_keywords(constant: Any) -> Any:
    """Code holds the keywords of a call as a tuple, and `monotone` was once called `hereditary`."""
    return ("hereditary",) if type(constant) is tuple and constant == ("monotone",) else constant


def stages(stored: dict[str, Any]) -> dict[str, Any]:
    """The stages of a checkpoint, under their present names."""

    def renamed(stage: str) -> str:
        for old, new in OLD_STAGES.items():
            if match := re.fullmatch(old, stage):
                return match.expand(new)
        return stage

    return {renamed(stage): state for stage, state in stored.items()}


def without_default_rules(name: dict[str, Any], kept: Any = ()) -> dict[str, Any]:
    """The name of a family as it was stored before 0.3, without the parameters that are new since.

    The parameters that are `kept` stay in any case, since a user's family may have namesakes.
    """
    if "parameters" not in name:
        return name
    unused: dict[str, Any] = {rule.name: rule.default for rule in fields(GraphRules)}
    unused |= {"forbid": [], "forbid_induced": []}  # as JSON has them
    unused |= {"fine": True, "regular": False, "unimodular": False, "star": None}  # triangulations
    unused |= {"containing": None, "avoiding": [], "groups": None, "resolvable": False}  # designs
    parameters = {
        key: value
        for key, value in name["parameters"].items()
        if key in kept or key not in unused or value != unused[key]
    }
    return name | {"parameters": parameters}


def as_it_was_stored(run: dict[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    """The name of a run, in the terms of the release that wrote the stored one."""
    run = without_default_rules(run, kept=stored.get("parameters") or ())
    laws: list[Any] = [(name.get("parameters") or {}).get("laws") for name in (run, stored)]
    if all(isinstance(own, str) for own in laws) and _meaning_of(laws[0]) == _meaning_of(laws[1]):
        run = run | {"parameters": run["parameters"] | {"laws": laws[1]}}
    # The first release called the engine that "auto" took by its own name, and that one goes on.
    if (run["engine"], stored.get("engine")) == ("auto", "sat"):
        run = run | {"engine": "sat"}
    # It wrote no fingerprint of the Python checks, and knew them by their source alone.
    return {name: value for name, value in run.items() if name != "checks" or name in stored}


def _meaning_of(laws: str) -> list[str]:
    """Without settings that change no model, since a misspelt one must now be deleted."""
    meaningful = "arithmetic|integer_ring|order_domain|prolog_style_variables|domain_size"
    return re.sub(rf"\b(set|clear|assign)\((?!\s*({meaningful})\b)[^()]*\)\s*\.", "", laws).split()


def certificate_format(manifest: dict[str, Any]) -> Any:
    """Format 1 had its number under "version", which is now the version of satenum."""
    return manifest["version" if isinstance(manifest["version"], int) else "format"]


def table_entry(stored: dict[str, Any], problem: Problem, path: str) -> dict[str, Any] | None:
    """A stored entry of a table, or None if it must be counted again."""
    if "release" in stored:
        return stored
    if fault := fault_in_totals(problem, "any", Deadline()):
        warn_of_recount(path, fault)
        return None
    if stored["verdict"] == "spot-checked":  # That check may have been of another method.
        return stored | {"verdict": None, "seconds": 0}
    return stored


def as_it_was_understood(problem: Problem) -> Problem:
    """Before 0.3, a Python check that returned None accepted the object."""
    return problem.but(none_accepts=True, built=None)


def warn_of_recount(path: str, fault: str) -> None:
    warnings.warn(
        f"{path} has totals of an earlier release that may be wrong, since {fault}; counting again",
        stacklevel=1,
    )


def fault_in_totals(problem: Problem, engine: str, deadline: Deadline) -> str | None:
    """Why totals that a release before 0.3 made with this engine may be wrong, or None.

    The engine is "any" for an entry of a table, which is the one run with a checkpoint in which
    `auto` could try zeros first.
    """
    if problem.is_known_invariant:
        return None
    model = as_it_was_understood(problem).constraints(deadline)
    if model.of_kind(Distinct) and engine not in ("sat", "cpsat"):
        return "its search could lose objects under all_different"
    if _checks_answer_otherwise(model, deadline):
        return "its Python checks added truth values up as booleans"
    is_on_vertices = not problem.labelled and problem.layout.symmetry._relabels_vertices
    if engine == "any" and is_on_vertices and not _is_proved(problem, deadline):
        return "its search could try zeros first without a proof that this loses no class"
    return None


def _is_proved(problem: Problem, deadline: Deadline) -> bool:
    checked = as_it_was_understood(problem).with_checked_group(deadline)
    return checked.is_proved_invariant(deadline)


def _checks_answer_otherwise(model: Constraints, deadline: Deadline) -> bool:
    """Whether some random vector gets another answer if the values are NumPy's own booleans."""
    if not (checks := model.of_kind(Check)):
        return False
    from satenum.engines.invariance.oracle import Oracle  # It loads a solver.

    own = deadline.sooner(SAMPLING_SECONDS)
    with suppress(OutOfTime, TooLarge), closing(Oracle(model, own)) as oracle:
        for cells in islice(oracle.samples([], own, quick=True), SAMPLES):
            if any(check.passes(cells) != check.passes(cells, np.asarray) for check in checks):
                return True
    deadline.check()
    return False
