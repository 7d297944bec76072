"""Checkpoints: an SQLite file with the state of each stage of a run. See docs/long-runs.md."""

import errno
import hashlib
import json
import os
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

import satenum
from satenum.runs.saving import migrations
from satenum.support.errors import InputError
from satenum.support.locks import has_locks
from satenum.support.output import CHECKPOINT_ID

if TYPE_CHECKING:
    from satenum.runs.saving.identity import RunIdentity

APPLICATION_ID = int.from_bytes(CHECKPOINT_ID)
VERSION = 1
ROW_BYTES = 1 << 24  # of a table's data


class Checkpoint:
    """An open checkpoint file, which is locked until it is closed.

    If the file is refused, as being damaged or of another run, it has not been written to.
    """

    def __init__(
        self, path: str, run: dict[str, Any], identity: "RunIdentity | None" = None
    ) -> None:
        """`run` is the name of the run, and `identity` has any further evidence of it."""
        self.path = path
        self._identity = identity
        self.release: str | None = satenum.__version__  # that began it, or None before 0.3
        self._stages: dict[str, Any] = {}
        self._is_behind, self._next_save = False, 0.0  # See `save_soon`.
        self._unknown = run["checks"] if isinstance(run.get("checks"), Exception) else None
        if self._unknown:
            run = {name: value for name, value in run.items() if name != "checks"}
            if not os.path.isfile(path) or not os.path.getsize(path):
                raise self._unknown_checks()
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"the checkpoint {path} must be a regular file")
        with self._reading():
            self._db = sqlite3.connect(
                os.path.abspath(path), timeout=0.2, isolation_level=None, check_same_thread=False
            )
        try:
            self._open(json.loads(json.dumps(run)))
        except BaseException:
            self.close()
            raise

    @property
    def engine(self) -> str:
        """The one that wrote it."""
        return str(self._run["engine"])

    @property
    def stages(self) -> tuple[str, ...]:
        """Those of which something has been saved."""
        return tuple(stage for stage, state in self._stages.items() if state)

    def start_again(self) -> None:
        """Drop totals that may be wrong. The file changes only with the next save."""
        self._stages, self.release = {}, satenum.__version__

    def load(self, stage: str) -> Any:
        """What was last saved, or None."""
        return self._stages.get(stage)

    def save(self, stage: str, state: Any) -> None:
        stages = self._stages | {stage: state}
        evidence = self._identity and self._identity.evidence()
        whole = {"run": self._run, "release": self.release, "evidence": evidence, "stages": stages}
        text = json.dumps(whole)
        with self._writing():
            self._db.execute("REPLACE INTO state VALUES (1, ?, ?)", (text, _checksum(text)))
        self._stages, self._is_behind = stages, False

    def save_soon(self, stage: str, state: Any) -> None:
        """For many small results. Saves wait so that they take a fiftieth of the time at most."""
        self._stages[stage], self._is_behind = state, True
        if (began := time.monotonic()) >= self._next_save:
            self.save(stage, state)
            self._next_save = began + 50 * (time.monotonic() - began)

    def load_tables(self, stage: str) -> list[bytes] | None:
        """What `save_tables` last saved, or None."""
        if (digests := self.load(stage)) is None:
            return None
        query, tables = "SELECT data FROM tables WHERE stage = ? AND number = ? ORDER BY start", []
        for number, digest in enumerate(digests):
            with self._reading():
                rows = [data for (data,) in self._db.execute(query, (stage, number))]
            tables.append(b"".join(data for data in rows if isinstance(data, bytes)))
            if hashlib.sha256(tables[-1]).hexdigest() != digest:
                raise InputError(f"the checkpoint {self.path} is damaged")
        return tables

    def save_tables(self, stage: str, tables: Sequence[memoryview]) -> None:
        """For a state that is too large for JSON. Its entry there has each table's SHA-256."""
        rows = (
            (stage, number, start, table[start : start + ROW_BYTES])
            for number, table in enumerate(tables)
            for start in range(0, len(table), ROW_BYTES)
        )
        with self._writing():
            self._db.execute("BEGIN")
            with self._db:  # which commits, or rolls back
                self._db.execute("CREATE TABLE IF NOT EXISTS tables (stage, number, start, data)")
                self._db.execute("DELETE FROM tables WHERE stage = ?", (stage,))
                self._db.executemany("INSERT INTO tables VALUES (?, ?, ?, ?)", rows)
                self.save(stage, [hashlib.sha256(table).hexdigest() for table in tables])
            if sum(map(len, tables)) < ROW_BYTES < os.path.getsize(self.path):
                self._db.execute("VACUUM")

    def close(self) -> None:
        with closing(self._db):
            if self._is_behind:
                self.save("", None)

    def _open(self, run: dict[str, Any]) -> None:
        self._run = run

        with self._reading():
            self._db.execute("PRAGMA locking_mode = EXCLUSIVE")
            self._db.execute("BEGIN EXCLUSIVE")
            if os.path.getsize(self.path):
                self._read()
                self._db.execute("ROLLBACK")
                return
        with self._writing():
            self._db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            self._db.execute(f"PRAGMA user_version = {VERSION}")
            self._db.execute("CREATE TABLE state (id INTEGER PRIMARY KEY, json TEXT, sha256 TEXT)")
            self.save("", None)
            self._db.execute("COMMIT")

    def _read(self) -> None:
        kind, version, health = (
            self._db.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("application_id", "user_version", "integrity_check")
        )
        if kind != APPLICATION_ID:
            raise InputError(f"{self.path} is not a checkpoint of satenum")
        if version != VERSION:
            raise InputError(f"{self.path} is a checkpoint of version {version}, not {VERSION}")
        text, checksum = self._db.execute("SELECT json, sha256 FROM state").fetchone() or ("", "")
        if health != "ok" or not isinstance(text, str) or checksum != _checksum(text):
            raise InputError(f"the checkpoint {self.path} is damaged")
        stored = json.loads(text)
        if self._unknown and "checks" in stored["run"]:
            raise self._unknown_checks()
        self._run = migrations.as_it_was_stored(self._run, stored["run"])
        for name in dict.fromkeys([*stored["run"], *self._run]):
            if (was := stored["run"].get(name)) != self._run.get(name):
                detail = f"{name} is {json.dumps(was)[:100]}"
                if name == "parameters":
                    now = self._run[name]
                    differing = {key: value for key, value in was.items() if now.get(key) != value}
                    detail = f"parameters were {json.dumps(differing or was)[:100]}"
                if name == "checks":
                    detail = "Python checks, or the values that they read, were different"
                raise InputError(f"{self.path} is the checkpoint of another run, whose {detail}")
        if self._identity and (difference := self._identity.difference(stored.get("evidence"))):
            raise InputError(f"{self.path} is the checkpoint of another run, {difference}")
        self._stages, self.release = migrations.stages(stored["stages"]), stored.get("release")

    def _unknown_checks(self) -> InputError:
        return InputError(
            f"this run cannot have a checkpoint: a Python check reads {self._unknown}, which "
            "could not be recognised in a later run. Let the check make that itself, or do without"
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, UnicodeError) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            is_about_locks = code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_IOERR)
            if is_about_locks and not has_locks(os.path.dirname(os.path.abspath(self.path))):
                raise InputError(
                    f"the checkpoint {self.path} is on a file system without locks, where two "
                    "runs could mix; keep it on another, such as a local disk"
                ) from None
            if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                raise self._as_os_error(error) from None
            fault = {
                sqlite3.SQLITE_BUSY: "is in use by another run",
                sqlite3.SQLITE_CANTOPEN: "cannot be opened",
                sqlite3.SQLITE_READONLY: "cannot be written",
            }.get(code, "is damaged, or is no checkpoint")
            raise InputError(f"the checkpoint {self.path} {fault}") from None

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise self._as_os_error(error) from None

    def _as_os_error(self, error: Exception) -> OSError:
        is_full = getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_FULL
        return OSError(errno.ENOSPC if is_full else 0, f"the checkpoint {self.path}: {error}")


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
