"""The finished entries of a table in a checkpoint, where any later range finds them."""

import ast
import hashlib
import json
from dataclasses import replace
from typing import Any

from satenum.families.definition import problem_of
from satenum.families.family import Family
from satenum.families.tables.entries import Entry
from satenum.runs.options import Options
from satenum.runs.planner import basic_strategy
from satenum.runs.run import Run
from satenum.runs.saving import migrations
from satenum.runs.saving.checkpoint import Checkpoint
from satenum.runs.saving.fingerprint import Unidentifiable, fingerprint
from satenum.runs.saving.identity import RunIdentity


class Memory:
    """An entry is a stage, named by all that identifies its own run. Counts are in hexadecimal."""

    def __init__(self, path: str, family_class: type, by: Any) -> None:
        run: dict[str, Any] = {"family": family_class.__name__, "goal": "table", "engine": "any"}
        run["statistic"] = by
        if callable(by):
            try:
                run |= {"checks": fingerprint([by], [getattr(by, "__module__", None) or ""])}
            except Unidentifiable as error:
                run |= {"checks": error}
            run["statistic"] = "a function"
        self._by = by
        self._checkpoint = Checkpoint(path, run)

    def identity(self, family: Family[Any], options: Options) -> RunIdentity | None:
        """None if the family's Python code could not be recognised later."""
        with Run(options) as run:
            basic = basic_strategy(problem_of(family), "count", Options())
            found = RunIdentity(basic, {}, run, self._by)
        return found if found.is_complete else None

    def entry(
        self, identity: RunIdentity, values: tuple[int, ...], family: Family[Any]
    ) -> Entry | None:
        stored = self._stored(identity)
        if not stored or identity.difference(stored.get("evidence")):
            return None
        stored = migrations.table_entry(stored, problem_of(family), self._checkpoint.path)
        if stored is None:
            return None
        split = {ast.literal_eval(value): int(count, 16) for value, count in stored["split"]}
        found = Entry(values, int(stored["count"], 16), split, stored["verdict"], stored["note"])
        return replace(
            found,
            _methods=stored.get("methods", {}),
            _seconds=stored.get("counting seconds", 0.0),
            _version=stored.get("release"),
        )

    def had(self, identity: RunIdentity, seconds: float, seed: int) -> bool:
        """Whether the entry was checked for so long already, with this seed."""
        stored = self._stored(identity) or {}
        return bool(stored.get("seconds", 0) >= seconds and stored.get("seed", 0) == seed)

    def keep(
        self, identity: RunIdentity, entry: Entry, checked_seconds: float = 0, seed: int = 0
    ) -> None:
        """An entry is left out if a value of its statistic is no literal of Python's."""
        try:
            if any(ast.literal_eval(repr(value)) != value for value in entry.split):
                return
        except (ValueError, SyntaxError):
            return
        stored = {
            "count": hex(entry.count or 0),
            "split": [(repr(value), hex(count)) for value, count in entry.split.items()],
            "methods": entry._methods,
            "counting seconds": entry._seconds,
            "release": entry._version,
            "evidence": identity.evidence(),
            "verdict": entry.verdict,
            "note": entry.note,
            "seconds": min(checked_seconds, 1e9),
            "seed": seed,
        }
        self._checkpoint.save_soon(_key(identity.name), stored)

    def _stored(self, identity: RunIdentity) -> Any:
        names = identity.name, migrations.without_default_rules(identity.name)
        return next(filter(None, (self._checkpoint.load(_key(name)) for name in names)), None)

    def close(self) -> None:
        self._checkpoint.close()


def _key(name: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(name, sort_keys=True).encode()).hexdigest()
