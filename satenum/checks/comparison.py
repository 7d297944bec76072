"""The result of a cross-check, and its verdict."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from satenum.engines.pieces import Part
from satenum.objects.solution import Solution
from satenum.runs.saving.records import new_record
from satenum.support.reports import Report, columns

HEADING, ALIGNMENT = ("engine", "count", "digest", "mass", "seconds"), "<><>>"
EVIDENCE = "spot-checked: no difference was found, which is evidence for {} and no proof"
PROBABILISTIC = "probabilistic, so it can contradict a count but not confirm one"
INVARIANCE = {
    "proved": "proved, so the group loses no class",
    "vouched": "vouched for by the family",
    "tested": "only tested, on random images of the objects",
    "unproved": "not examined, since the model is too large or too slow to build",
}


class Claim(NamedTuple):
    """A count that is to be judged, with each method that made it and that method's engine."""

    number: int
    methods: Mapping[str, str]
    command: Any = None  # that made it, if it is known


@dataclass(frozen=True)
class EngineRun:
    """One engine's result. An unfinished run has no count, and one without a list no digest."""

    engine: str
    count: int | None
    digest: str | None
    mass: int | None  # the number of labelled objects that its objects stand for
    seconds: float
    found: int  # the objects that it listed, whether or not it finished
    note: str = ""  # why it did not finish, or that it is probabilistic

    @property
    def finished(self) -> bool:
        """Whether the engine ran to its end, so that it has a count."""
        return self.count is not None


@dataclass(frozen=True)
class MassCheck:
    """The `expected` number of labelled objects, from a separate run that `source` names."""

    expected: int
    source: str


@dataclass(frozen=True)
class Difference:
    """An object, and how often each of two engines listed it."""

    solution: Solution
    times: dict[str, int]


@dataclass(frozen=True)
class SpotCheck:
    """Two `engines` were compared on so many random `pieces`, with so many `objects` in all.

    Those are this `share` of the family. It is an estimate if no engine has the count, and None if
    there is not even that. So many further pieces were `dropped`, since an engine could not finish
    them, and what it did list showed no difference.
    """

    engines: tuple[str, str]
    pieces: int
    objects: int
    share: float | None
    dropped: int = 0


@dataclass(frozen=True)
class Comparison(Report):
    """What `Family.compare` found. Printed, it is a table, and it is true if the engines agree.

    `runs` has an `EngineRun` for each engine, and `mass_check` is a `MassCheck` or None.
    `difference` is an object that two engines list a different number of times, if there is one.
    `invariance` says how it is known that the group fits the constraints. `spot_checks` has a
    `SpotCheck` for each pair of engines that was compared on pieces, which the `seed` chose.
    `unchecked` names each method that made the count and was not held against another.
    """

    runs: tuple[EngineRun, ...]
    mass_check: MassCheck | None  # None if it was not made
    difference: Difference | None
    invariance: str | None = None  # a key of INVARIANCE, or None for labelled objects
    _no_mass_check: str = ""  # why there is none
    spot_checks: tuple[SpotCheck, ...] = ()
    _further_faults: tuple[str, ...] = ()  # those that the runs do not show
    _further_checks: tuple[str, ...] = ()  # a line on each
    unchecked: tuple[str, ...] = ()
    seed: int | None = None
    _methods: Mapping[str, str] = field(default_factory=dict)  # that the verdict is about
    _claim: Claim | None = None
    _estimate: str = ""  # how one compares with a count that went unchecked
    _part: Part = field(default_factory=Part)
    _seconds: float = field(default=0.0, compare=False)
    _subject: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    @property
    def faults(self) -> tuple[str, ...]:
        """Every contradiction among the results."""
        finished = self._finished
        listed = [run for run in finished if run.digest]
        found = []
        for run in self.runs if finished else ():
            first = finished[0]
            if run.found > first.found or (run.finished and run.found < first.found):
                found.append(
                    f"{first.engine} finds {first.found} objects, {run.engine} {run.found}"
                )
            elif run.digest and run.digest != listed[0].digest:
                found.append(f"{listed[0].engine} and {run.engine} list different objects")
            if run.mass is not None and self.mass_check and run.mass != self.mass_check.expected:
                found.append(f"{run.engine} has mass {run.mass}, not {self.mass_check.expected}")
        if claim := self._claim:
            found += (
                f"{run.engine} finds {run.found} objects"
                for run in self.runs
                if run.found > claim.number or (run.finished and run.count != claim.number)
            )
        return (*found, *self._further_faults)

    @property
    def verdict(self) -> str:
        """One of "agree", "disagree", "spot-checked" and "undecided".

        It is "spot-checked" if fewer than two engines finished, but the very method that made the
        count agreed with another on random pieces.
        """
        if self.faults or self.agree:
            return "agree" if self.agree else "disagree"
        return "spot-checked" if self.spot_checks and not self.unchecked else "undecided"

    @property
    def agree(self) -> bool:
        """Whether at least two engines finished, and nothing contradicts them.

        One that is probabilistic does not count.
        """
        return len(self._certain) >= 2 and not self.faults

    def __bool__(self) -> bool:
        """The same as `agree`, so that `assert family.compare()` can fail."""
        return self.agree

    @property
    def _finished(self) -> list[EngineRun]:
        return [run for run in self.runs if run.finished]

    @property
    def _certain(self) -> list[EngineRun]:
        return [run for run in self._finished if run.note != PROBABILISTIC]

    @property
    def count(self) -> int | None:
        """The number that the verdict is about, or None if there is none or it is disputed."""
        counts = [self._claim.number] if self._claim else [run.count for run in self._finished]
        return None if self.faults else next(iter(counts), None)

    def as_dict(self) -> dict[str, Any]:
        """The comparison as a dictionary, as `--json` prints it. It has the keys of a record."""
        difference, is_part = self.difference, self._part.parts > 1
        return new_record(self._subject, self.count, self._methods, self._part, self._seconds) | {
            "cut": "as for a comparison" if is_part else None,
            "counted_by": self._claim and self._claim.command,
            "seed": self.seed,
            "unchecked": list(self.unchecked),
            "agree": self.agree,
            "verdict": self.verdict,
            "spot_checks": [
                asdict(check) | {"engines": list(check.engines)} for check in self.spot_checks
            ],
            "faults": list(self.faults),
            "runs": [asdict(run) | {"finished": run.finished} for run in self.runs],
            "mass_check": self.mass_check and asdict(self.mass_check),
            "invariance": self.invariance,
            "difference": difference
            and {"object": str(difference.solution), "times": difference.times},
        }

    def __str__(self) -> str:
        rows = [HEADING, *map(row_of, self.runs)]
        return "\n".join([columns(rows, ALIGNMENT), "", *self._remarks()])

    def _remarks(self) -> list[str]:
        lines = [
            f"{run.engine} is unfinished after {run.found} objects: {run.note}"
            for run in self.runs
            if not run.finished
        ]
        lines += (f"{run.engine} is {run.note}" for run in self._finished if run.note)
        if check := self.mass_check:
            lines.append(f"mass check: {check.expected} labelled objects, from {check.source}")
        else:
            lines.append(f"mass check: not made, since {self._no_mass_check}")
        lines += (spot_line(check, bool(self._finished)) for check in self.spot_checks)
        lines += self._further_checks
        if self.invariance:
            lines.append(f"invariance: {INVARIANCE[self.invariance]}")
        lines += [f"DISAGREE: {fault}" for fault in self.faults]
        if self.difference:
            times = " and ".join(f"{n}x by {name}" for name, n in self.difference.times.items())
            shows = f"is listed {times}" if times else "shows it"
            lines.append(f"this object {shows}: {self.difference.solution}")
        if self.agree:
            names = ", ".join(run.engine for run in self._certain)
            caveat = "" if self.mass_check else ", but the mass check was not made"
            lines.append(f"agree: the same {self._finished[0].count} objects from {names}{caveat}")
        elif self.verdict == "spot-checked":
            subject = "a count" if self.count is None else f"the count {self.count}"
            lines.append(EVIDENCE.format(f"{subject} by {' and '.join(self._methods)}"))
        elif not self.faults:
            lines.append("; ".join(["undecided: fewer than two engines finished", *self._doubts()]))
        return lines

    def _doubts(self) -> list[str]:
        if self.verdict != "undecided" or not self.unchecked:
            return []
        return [f"{' and '.join(self.unchecked)} went unchecked", *filter(None, [self._estimate])]


def row_of(run: EngineRun) -> tuple[object, ...]:
    count, mass = run.count if run.finished else "unfinished", "-" if run.mass is None else run.mass
    name = f"{run.engine} (probabilistic)" if run.note == PROBABILISTIC else run.engine
    return name, count, run.digest or "-", mass, f"{run.seconds:.3f}"


def spot_line(check: SpotCheck, is_exact: bool) -> str:
    line = f"spot check: {' and '.join(check.engines)} agree on {check.pieces} random pieces "
    line += f"with {check.objects} objects"
    if check.share is None:
        line += ", an unknown share of all"
    else:
        line += f", {'' if is_exact else 'about '}{100 * check.share:.3g}% of all"
    return f"{line}; {check.dropped} dropped"
