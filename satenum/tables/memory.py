"""The finished entries of a table in a checkpoint, where any later range finds them."""

import ast
import hashlib
import json
from contextlib import suppress
from typing import Any

import satenum
from satenum.families.definition import problem_of
from satenum.families.family import Family
from satenum.plans.plan import main_way
from satenum.runs.checkpoint import Checkpoint, warn_of_recount
from satenum.runs.fingerprint import Unidentifiable, fingerprint
from satenum.runs.identity import identity
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.deadline import Deadline
from satenum.tables.entries import Entry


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
        self._checkpoint = Checkpoint(path, run)

    def key(self, family: Family[Any], options: Options) -> str:
        """It is empty if the family's Python checks could not be recognised later."""
        with Run(options) as run:
            found = identity(main_way(problem_of(family), "count", Options()), {}, run)
        if isinstance(found.get("checks"), Exception):
            return ""
        return hashlib.sha256(json.dumps(found, sort_keys=True).encode()).hexdigest()

    def entry(self, key: str, values: tuple[int, ...], family: Family[Any]) -> Entry | None:
        if not (stored := key and self._checkpoint.load(key)):
            return None
        if "release" not in stored:
            from satenum.runs.migrations import fault_in_totals

            if fault := fault_in_totals(problem_of(family), "any", Deadline()):
                warn_of_recount(self._checkpoint.path, fault)
                return None
        split = {ast.literal_eval(value): int(count, 16) for value, count in stored["split"]}
        return Entry(values, int(stored["count"], 16), split, stored["verdict"], stored["note"])

    def had(self, key: str, seconds: float) -> bool:
        """Whether the entry was checked for so long already."""
        return bool(key and (self._checkpoint.load(key) or {}).get("seconds", 0) >= seconds)

    def keep(self, key: str, entry: Entry, checked_seconds: float = 0) -> None:
        """An entry is left out if a value of its statistic is no literal of Python's."""
        with suppress(ValueError, SyntaxError):
            if key and all(ast.literal_eval(repr(value)) == value for value in entry.split):
                split = [(repr(value), hex(count)) for value, count in entry.split.items()]
                stored: dict[str, Any] = {
                    "count": hex(entry.count or 0),
                    "split": split,
                    "note": entry.note,
                    "release": satenum.__version__,
                }
                stored |= {"verdict": entry.verdict, "seconds": min(checked_seconds, 1e9)}
                self._checkpoint.save(key, stored)

    def close(self) -> None:
        self._checkpoint.close()
