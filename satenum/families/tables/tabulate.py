"""Working through the entries of a table, the small cases first."""

import dataclasses
import math
import os
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext, suppress
from itertools import product
from typing import Any

from satenum.checks.compare import Comparer
from satenum.checks.comparison import Claim
from satenum.engines.problem import Problem
from satenum.families.definition import problem_of
from satenum.families.family import Family
from satenum.families.split import (
    Statistic,
    is_split_unseen,
    meaning_of_size,
    split,
    split_by_listing,
)
from satenum.families.tables.entries import DISAGREE, Entry, settings
from satenum.families.tables.memory import Memory
from satenum.families.tables.table import Table
from satenum.runs.execution import start
from satenum.runs.options import KEYWORDS, Options, checked
from satenum.runs.run import Run
from satenum.runs.saving.identity import Subject
from satenum.support.deadline import OutOfTime, seconds
from satenum.support.errors import FaultyCheck, Incomplete, InputError, NotInvariant
from satenum.support.labels import leading
from satenum.support.parameters import INTEGER, parameters, shown, whole_number

MAX_ENTRIES = 100_000
CHECK_SECONDS = 3.0  # for each engine, unless the count itself took longer


def tabulate(
    family_class: type[Family[Any]],
    by: Statistic | None = None,
    check: bool | float = False,
    **parameters: Any,
) -> Table:
    """A `Table` of the counts of a family, whose whole-number parameters may be ranges or lists.

    `by` splits each count by "size", "aut_order", a statistic that the family's `stats` knows, the
    name of an attribute of the solutions, or any function of a solution. With `check`, the engines
    are compared on each entry. Each engine then has three seconds or as long as the count took, or
    so many seconds as `check` gives, and one that cannot finish is spot-checked on pieces
    that the `seed` chooses. The verdict is about the entry's own count, and the method that made
    it.

    It also takes `engine`, `jobs`, `scheduler`, `progress` and `memory_limit`, as `count` does. A
    `time_limit` is for each entry, and one that reaches it is marked as unfinished. A `checkpoint`
    file keeps the finished entries for any later call. Invalid parameters are left out, with a
    warning, and raise `InputError` only if there are no others.

    >>> tabulate(Graphs, n=range(3, 5), connected=True, by="size").counts
    {(3, 2): 1, (3, 3): 1, (4, 3): 2, (4, 4): 2, (4, 5): 1, (4, 6): 1}
    """
    if not (isinstance(family_class, type) and issubclass(family_class, Family)):
        raise InputError(f"tabulate takes a class, such as Graphs, not {shown(family_class)}")
    own = {field.name for field in dataclasses.fields(family_class)}
    run: Any = {
        name: parameters.pop(name) for name in {*KEYWORDS, "engine", "seed"} & {*parameters} - own
    }
    engine, seed = run.pop("engine", "auto"), run.pop("seed", None)
    options = checked(run, "tabulate", "checkpoint", engine=engine, seed=seed)
    work = Tabulation(family_class, parameters, by, check, options)
    for _ in work.entries():
        pass
    return work.table()


class Tabulation:
    """Works through the entries of a table. `table` gives those so far, at any time."""

    def __init__(
        self,
        family_class: type[Family[Any]],
        given: Mapping[str, Any],
        by: Statistic | None,
        check: bool | float,
        options: Options,
        narrowed: Callable[[Family[Any]], Family[Any]] = lambda family: family,
    ) -> None:
        if not (by is None or isinstance(by, str) or callable(by)):
            raise InputError(f"by must be the name of a statistic, or a function, not {shown(by)}")
        self.ranges = _ranges(family_class, given)
        self._fixed = {name: value for name, value in given.items() if name not in self.ranges}
        self._class, self._narrowed, self._options = family_class, narrowed, options
        self._by: Statistic | None = by
        self._check = check if isinstance(check, bool) else seconds(check)
        self._seed = 0 if options.seed is None else whole_number("the seed", options.seed)
        self._entries: list[Entry] = []
        self._notes: list[str] = []

    def table(self, entries: Sequence[Entry] | None = None) -> Table:
        """With all entries so far in order, or with the given ones."""
        by = self._by and getattr(self._by, "__name__", self._by)
        if entries is None:
            entries = sorted(self._entries, key=lambda entry: entry.parameters)
        return Table(
            self._class.__name__,
            {name: _as_text(value) for name, value in self._fixed.items()},
            tuple(self.ranges),
            by if by is None or (isinstance(by, str) and by.isidentifier()) else "statistic",
            bool(self._check) or any(entry.verdict for entry in entries),
            tuple(entries),
            tuple(self._notes),
            self._seed,
        )

    def entries(self) -> Iterator[Entry]:
        """Each as soon as it is known. A choice that is invalid is noted once another is valid."""
        path, refusals = self._options.checkpoint, list[tuple[str, InputError]]()
        with closing(Memory(path, self._class, self._by)) if path else nullcontext() as memory:
            for values in sorted(product(*self.ranges.values()), key=lambda v: (sum(v), v)):
                chosen: dict[str, Any] = dict(zip(self.ranges, values, strict=True))
                entry = None
                try:
                    family = self._class(**self._fixed, **chosen)
                    self._entries.append(entry := self._entry(family, values, memory))
                except InputError as error:
                    if isinstance(error, NotInvariant | FaultyCheck):  # a fault of the model itself
                        raise
                    refusals.append((settings(self.ranges, values), error))
                while refusals and self._entries:
                    self._note("{} is left out: {}".format(*refusals.pop(0)))
                if entry:
                    yield entry
        if refusals:
            raise refusals[-1][1]

    def _note(self, text: str) -> None:
        self._notes.append(text)
        warnings.warn(text, stacklevel=1)

    def _entry(self, family: Family[Any], values: tuple[int, ...], memory: Memory | None) -> Entry:
        began, options = time.monotonic(), self._options._replace(checkpoint=None, seed=None)
        whole, family = family, self._narrowed(family)
        problem = problem_of(family)
        by: Statistic | None = self._by
        try:
            if by == "size":
                with Run(options) as run:
                    by = meaning_of_size(problem, problem_of(whole), run)
            identity = memory.identity(family, options) if memory else None
            known = memory.entry(identity, values, family) if memory and identity else None
            entry = known or _counted(problem, values, by, options)
        except (Incomplete, OutOfTime) as stop:
            cause = stop.cause if isinstance(stop, Incomplete) else "the time limit"
            return Entry(values, None, note=f"{cause} stopped it", _subject=Subject(problem))
        entry = dataclasses.replace(entry, _subject=Subject(problem))
        if memory and identity and not known:
            memory.keep(identity, entry)
        if entry.verdict == DISAGREE or (self._check and entry.verdict == "agree"):
            return entry
        if not self._check:
            return dataclasses.replace(entry, verdict=None, note="")
        limit = max(CHECK_SECONDS, time.monotonic() - began)
        limit = min(limit, options.seconds) if self._check is True else self._check
        if not (memory and identity and entry.verdict and memory.had(identity, limit, self._seed)):
            options = options._replace(seconds=limit, engine="auto")
            entry = _checked(problem, entry, by, self._seed, options)
            if memory and identity:
                memory.keep(identity, entry, limit, self._seed)
        return entry


def _counted(
    problem: Problem, values: tuple[int, ...], by: Statistic | None, options: Options
) -> Entry:
    with Run(options) as run:
        parts = {} if by is None else split(problem, by, run)
        count = start(problem, "count", run).total() if by is None else sum(parts.values())
    return Entry(values, count, parts, _methods=run.methods, _seconds=run.elapsed)


def _checked(
    problem: Problem, entry: Entry, by: Statistic | None, seed: int, options: Options
) -> Entry:
    """The verdict is about the entry's own numbers, and not only about the engines'."""
    report = Comparer(
        problem, None, seed, options, Claim(entry.count or 0, entry._methods)
    ).compare()
    verdict, notes = report.verdict, [*report.faults] or report._doubts()
    if by is not None and not callable(by) and not report.faults:
        is_confirmed = False
        if any(run.digest for run in report.runs):
            with suppress(Incomplete), Run(options) as run:
                is_confirmed = split_by_listing(problem, by, run) == entry.split
                if not is_confirmed:
                    verdict, notes = DISAGREE, ["the listed objects are split otherwise"]
        if verdict != DISAGREE and not is_confirmed and is_split_unseen(problem, by):
            notes.append(f"the split by {by} went unchecked, and the total is {verdict!r}")
            verdict = "undecided"
    return dataclasses.replace(entry, verdict=verdict, note="; ".join(notes))


def _ranges(family_class: type[Family[Any]], given: Mapping[str, Any]) -> dict[str, list[int]]:
    known = {parameter.name: parameter for parameter in parameters(family_class)}
    if unknown := [name for name in given if name not in known]:
        raise InputError(f"{family_class.__name__} has no parameter {unknown[0]}")
    ranges = {}
    for name, value in given.items():
        values = leading(value, MAX_ENTRIES + 1) if known[name].kind is INTEGER else None
        if values == []:
            raise InputError(f"the range of {name} is empty")
        if values:
            ranges[name] = sorted({whole_number(f"each value of {name}", v) for v in values})
    if math.prod(map(len, ranges.values())) > MAX_ENTRIES:
        raise InputError(f"the table is past the limit of {MAX_ENTRIES:,} entries")
    return ranges


def _as_text(value: object) -> str:
    return (
        str(value)
        if isinstance(value, str | os.PathLike) and len(str(value)) < 60
        else shown(value)
    )
