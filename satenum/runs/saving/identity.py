"""What a run is a run of. Checkpoints, tables and records all learn that here."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from satenum.engines.problem import Problem
from satenum.engines.strategy import Strategy
from satenum.methods import DirectModel, Facts, Formula, Listing, Search
from satenum.model.constraints.checks import Check
from satenum.runs.plan import SearchPlan
from satenum.runs.saving.fingerprint import OnImport, Unidentifiable, fingerprint
from satenum.runs.saving.reads import Reads, changed_file
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

LITERALS_BESIDE_A_FORMULA = 100_000  # A larger model is not built just to name a formula's count.

DIFFERENCES = {
    "labels": "whose labels, or the values of its numbers, were different",
    "reason": "whose `reason` was different",
    "direct model": "whose `DirectModel` was different",
    "code": "whose formula, statistic or class of solutions was different",
}


class RunIdentity:
    """All that tells one run from another.

    Two runs can share totals if they have the same `name`, and `difference` finds none. The name is
    what every release has stored. It has the parameters of a built-in family, and for any other
    also digests of its constraints and of the code of its checks. If that code cannot be described,
    the entry is the error that says why. `evidence` has what was added in 0.3.

    It must be made before the run starts, since the user's code may change the data that it reads.
    """

    def __init__(
        self, strategy: Strategy, named: dict[str, Any], deadline: Deadline, by: Any = None
    ) -> None:
        """`by` is the statistic that splits the count, if there is one."""
        self._problem = problem = strategy.problem
        self._reads = Reads()
        self._limit = deadline.limit
        self._probes: dict[str, str] | None = None
        self._earlier_files: dict[str, str] = {}
        self.name = _name(problem, strategy.own_code(), deadline, self._reads.add) | named
        self._described = _meaning(problem)
        self._readers = [by] if callable(by) else []
        functions: list[Any] = [*self._readers]
        if not problem.is_built_in:
            functions += self._own_functions(strategy, named.get("goal"), by)
            if problem.method(DirectModel):
                direct = problem.constraints(deadline, DirectModel)
                self._described["direct model"] = direct.digest()
        self.is_complete = not isinstance(self.name.get("checks"), Exception)
        try:
            self._described["code"] = _code(problem, functions, self._reads.add)
        except Unidentifiable:
            self.is_complete = False

    def evidence(self) -> dict[str, Any]:
        """For a checkpoint to keep. Its files grow while the run lasts."""
        if self._probes is None:
            self._probes = {}
            if self._readers or "checks" in self.name:
                from satenum.runs.saving.probes import new_probes  # which needs a solver

                self._probes = new_probes(self._problem, self._readers, self._limit)
        files = self._reads.files | self._earlier_files
        return self._described | {"files": files, "probes": self._probes}

    def difference(self, stored: dict[str, Any] | None) -> str | None:
        """How the run that left this evidence differed, if it did. Old files have none."""
        if stored is None:
            return None
        for entry, words in DIFFERENCES.items():
            if stored.get(entry) != self._described.get(entry):
                return words
        if path := changed_file(stored["files"]):
            return f"whose code read {path}, which has changed since"
        if stored["probes"]:
            from satenum.runs.saving.probes import answers_stand

            if not answers_stand(
                self._problem, self._readers, stored["probes"], Deadline(self._limit)
            ):
                return "whose Python code gave other answers for the same objects"
        self._probes, self._earlier_files = stored["probes"] or None, stored["files"]
        return None

    def _own_functions(self, strategy: Strategy, goal: str | None, by: Any) -> Iterator[Any]:
        """What this run calls of a user's family, besides its checks and its search."""
        problem = self._problem
        if strategy.engine == "formula" and (formula := problem.method(Formula)):
            yield formula.count
        for method in problem.methods if goal is None else ():  # In a table, any engine may count.
            if isinstance(method, Listing):
                yield method.objects
            elif isinstance(method, Search):
                yield from (method.root, method.children, method.result)
        if (goal == "tally" or by) and (facts := problem.method(Facts)):
            yield from (facts.of, facts.named)
        kind = problem.solution_type
        if (goal == "list" or by) and kind and not kind.__module__.startswith("satenum."):
            if goal == "list":
                self._readers.append(str)
            elif isinstance(by, str) and hasattr(kind, by):
                self._readers.append(lambda solution: getattr(solution, by))
            yield kind


class Subject(Mapping[str, Any]):
    """The entries of a record that say what was counted, whichever engine did it.

    Without a deadline they are found when they are first read, since that may build the model.
    """

    def __init__(
        self, problem: Problem, deadline: Deadline | None = None, reads: Reads | None = None
    ) -> None:
        self._problem, self._deadline, self._reads = problem, deadline or Deadline(), reads
        if deadline:
            len(self)

    @cached_property
    def _entries(self) -> dict[str, Any]:
        problem, imported = self._problem, self._reads.add if self._reads else None
        formula = None if problem.is_built_in else problem.method(Formula)
        try:
            if formula:
                problem.constraints(self._deadline, limit=LITERALS_BESIDE_A_FORMULA)
            name = _name(problem, [], self._deadline, imported) | _meaning(problem)
        except TooLarge:  # A formula can count what no model can hold. The code then stands for it.
            name = problem.describe()
            with suppress(Unidentifiable):
                name["code"] = _code(problem, [formula.count] if formula else [], imported)
        if isinstance(name.get("checks"), Exception):
            del name["checks"]
        text = json.dumps(name, sort_keys=True)
        model = hashlib.sha256(text.encode()).hexdigest()
        return problem.describe() | {"family": problem.name, "model": model}

    def __getitem__(self, key: str) -> Any:
        return self._entries[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._entries,)


def cut_of(plan: SearchPlan, release: str | None) -> str:
    """How a run is cut into parts. Only parts that are cut alike fit together.

    That depends on the first strategy, and on the `release` that began the run's checkpoint.
    """
    first = plan.strategies[0]
    words = [first.title, first.stored_name, first.stage, release or "before 0.3"]
    with suppress(Unidentifiable):
        words += filter(None, [_code(first.problem, first.own_code(), None)])
    return "; ".join(dict.fromkeys(words))


def _name(
    problem: Problem, own_code: list[Any], deadline: Deadline, imported: OnImport
) -> dict[str, Any]:
    found = problem.describe() | {"model": None}
    if problem.is_built_in:
        return found
    stated = problem.constraints(deadline, for_worker=True)  # whose checks have not run yet
    found["model"] = problem.selection.with_lex_leaders(stated, deadline).digest(with_source=True)
    try:
        if code := _code(problem, [*(c.test for c in stated.of_kind(Check)), *own_code], imported):
            found["checks"] = code
    except Unidentifiable as error:
        found["checks"] = error
    return found


def _meaning(problem: Problem) -> dict[str, Any]:
    """What a family says besides its constraints."""
    found: dict[str, Any] = {"labels": None}
    with suppress(Unidentifiable):
        found["labels"] = fingerprint([problem.layout.meaning()], ())
    # The words of a built-in reason follow from the parameters, and may change with a release.
    return found | {"reason": None if problem.is_built_in else problem.reason}


def _code(problem: Problem, functions: list[Any], imported: OnImport) -> str | None:
    if not functions:
        return None
    modules = [problem.module, *(getattr(f, "__module__", None) or "" for f in functions)]
    return fingerprint(functions, modules, imported)
