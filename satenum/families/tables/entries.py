"""The entries of a table of counts, and what is known of each."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import satenum
from satenum.engines.pieces import Part
from satenum.runs.saving.records import FORMAT, new_record
from satenum.support.labels import in_order

UNFINISHED, DISAGREE = "unfinished", "disagree"


def settings(names: Iterable[str], values: Iterable[object]) -> str:
    """Such as "v = 7, lam = 2"."""
    return ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True))


@dataclass(frozen=True)
class Entry:
    """The `count` for one choice of the ranging `parameters`, or None if it is unfinished.

    `split` has the count for each value of the statistic, if the table has one. `verdict` is that
    of a `Comparison`, or None without a check. `note` says why it is unfinished, disputed or
    undecided.
    """

    parameters: tuple[int, ...]
    count: int | None
    split: dict[Hashable, int] = field(default_factory=dict)
    verdict: str | None = None
    note: str = ""
    _methods: dict[str, str] = field(default_factory=dict, compare=False, repr=False)
    _seconds: float = field(default=0.0, compare=False, repr=False)
    _version: str | None = field(default=satenum.__version__, compare=False, repr=False)
    _subject: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    @property
    def status(self) -> str:
        """Either "unfinished", or the verdict, or "counted" if there was no check."""
        return UNFINISHED if self.count is None else self.verdict or "counted"


@dataclass(frozen=True)
class Entries:
    """The base of `Table`, which adds the ways to show it."""

    family: str
    fixed: dict[str, str]
    parameters: tuple[str, ...]
    by: str | None
    checked: bool
    entries: tuple[Entry, ...] = ()
    notes: tuple[str, ...] = ()
    seed: int = 0
    _command: tuple[str, ...] | None = field(default=None, compare=False, repr=False)

    @property
    def counts(self) -> dict[tuple[Any, ...], int]:
        """The counts, by the ranging parameters and then the value of the statistic.

        An entry that is unfinished, or on which the engines disagree, has none.
        """
        found: dict[tuple[Any, ...], int] = {}
        for entry in self.entries:
            if entry.count is not None and entry.verdict != DISAGREE:
                split = {(*entry.parameters, value): n for value, n in entry.split.items()}
                found |= split if self.by else {entry.parameters: entry.count}
        return found

    def as_dict(self) -> dict[str, Any]:
        """The table as a dictionary, as `--json` prints it."""
        entries = [
            new_record(entry._subject, entry.count, entry._methods, Part(), entry._seconds)
            | {
                "version": entry._version,
                "seed": self.seed,
                "parameters": dict(zip(self.parameters, entry.parameters, strict=True)),
                "split": [[*pair] for pair in entry.split.items()] if self.by else None,
                "status": entry.status,
                "note": entry.note,
            }
            for entry in self.entries
        ]
        public = {name.removeprefix("_"): value for name, value in vars(self).items()}
        return public | {"entries": entries, "version": satenum.__version__, "format": FORMAT}

    @property
    def _keys(self) -> tuple[str, ...]:
        return (*self.parameters, self.by) if self.by else self.parameters

    @property
    def _title(self) -> str:
        return ", ".join([self.family, *(f"{name} = {text}" for name, text in self.fixed.items())])

    @property
    def _values(self) -> tuple[Hashable, ...]:
        """Those that the statistic takes."""
        return in_order(value for entry in self.entries for value in entry.split)

    def _rows(self, entry: Entry) -> Iterator[tuple[Any, ...]]:
        """The keys and then the count. With no object to split, the statistic is None."""
        if not self.by:
            yield *entry.parameters, entry.count
        else:
            for value, count in entry.split.items() or [(None, entry.count)]:
                yield *entry.parameters, value, count
