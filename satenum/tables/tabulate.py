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

from satenum.families.definition import problem_of
from satenum.families.family import Family
from satenum.runs.options import KEYWORDS, Options, checked
from satenum.runs.run import Run
from satenum.support.deadline import seconds
from satenum.support.errors import Incomplete, InputError, NoAnswer, NotInvariant
from satenum.support.labels import leading
from satenum.support.parameters import INTEGER, parameters, shown, whole_number
from satenum.tables.entries import DISAGREE, Entry, settings
from satenum.tables.memory import Memory
from satenum.tables.table import Table
from satenum.verbs.compare import Comparer
from satenum.verbs.count import count
from satenum.verbs.split import Statistic, meaning_of_size, split, split_by_listing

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
    so many seconds as `check` gives, and one that cannot finish is spot-checked.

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
    run: Any = {name: parameters.pop(name) for name in {*KEYWORDS, "engine"} & {*parameters} - own}
    engine = run.pop("engine", "auto")
    options = checked(run, "tabulate", "checkpoint", engine=engine)
    work = Tabulation(family_class, parameters, by, check, options)
    for _ in work.entries():
        pass
    return work.table()


class Tabulation:
    """`table()` is what it knows at any time."""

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
                    if isinstance(error, NotInvariant | NoAnswer):  # a fault of the model itself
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
        began, options = time.monotonic(), self._options._replace(checkpoint=None)
        whole, family = family, self._narrowed(family)
        by: Statistic | None = self._by
        try:
            if by == "size":
                with Run(options) as run:
                    by = meaning_of_size(problem_of(family), problem_of(whole), run)
            key = memory.key(family, options) if memory else ""
            known = memory.entry(key, values, family) if memory else None
            entry = known or _counted(family, values, by, options)
        except Incomplete as stop:
            return Entry(values, None, note=f"{stop.cause} stopped it")
        if memory and not known:
            memory.keep(key, entry)
        if not self._check:
            return dataclasses.replace(entry, verdict=entry.verdict if entry.note else None)
        limit = max(CHECK_SECONDS, time.monotonic() - began)
        limit = min(limit, options.seconds) if self._check is True else self._check
        if entry.verdict not in ("agree", DISAGREE) and not (memory and memory.had(key, limit)):
            entry = _checked(family, entry, by, options._replace(seconds=limit, engine="auto"))
            if memory:
                memory.keep(key, entry, limit)
        return entry


def _counted(
    family: Family[Any], values: tuple[int, ...], by: Statistic | None, options: Options
) -> Entry:
    if by is None:
        return Entry(values, count(problem_of(family), options))
    parts = split(problem_of(family), by, options)
    return Entry(values, sum(parts.values()), parts)


def _checked(family: Family[Any], entry: Entry, by: Statistic | None, options: Options) -> Entry:
    """The entry's own numbers are held against the engines', and not only those together."""
    report = Comparer(problem_of(family), None, 0, options).compare()
    faults = [*report.faults]
    for run in report.runs:
        if run.found > (entry.count or 0) or (run.finished and run.count != entry.count):
            faults.append(f"{run.engine} finds {run.found} objects")
    is_listed = any(run.digest for run in report.runs)
    if by is not None and not callable(by) and is_listed and not faults:
        with suppress(Incomplete):
            if split_by_listing(problem_of(family), by, options) != entry.split:
                faults.append("the listed objects are split otherwise")
    verdict = DISAGREE if faults else report.verdict
    return dataclasses.replace(entry, verdict=verdict, note="; ".join(faults))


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
