"""`satenum table`, which prints each row as soon as it is known."""

import dataclasses
import os
import re
import threading
from argparse import Namespace
from contextlib import closing, suppress
from functools import partial
from typing import Any

from satenum.cli.parser import prescribed
from satenum.cli.progress import progress_shown
from satenum.cli.status import ExitStatus, say
from satenum.families.tables import layouts
from satenum.families.tables.entries import DISAGREE, UNFINISHED, Entry, settings
from satenum.families.tables.tabulate import MAX_ENTRIES, Tabulation
from satenum.runs.options import Progress, checked
from satenum.support.errors import InputError
from satenum.support.output import output
from satenum.support.parameters import INTEGER, one_of, parameters, shown

SUFFIXES = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".html": "html"}
PATIENCE = 0.5  # seconds for which rows are held back, so that a quick table has fitting columns
ROOM = 12  # for the counts and verdicts that are still to come


class _Rows:
    """Text or CSV on standard output. If that is for something else, the rows are notes."""

    def __init__(self, work: Tabulation, format: str | None) -> None:
        self._work, self._format = work, format
        self._held: list[Entry] | None = []
        self._widths: list[int] = []
        self._lock = threading.Lock()
        self._timer = threading.Timer(PATIENCE, self._release)
        self._timer.start()

    def add(self, entry: Entry) -> None:
        with self._lock:
            if self._held is None:
                self._print([entry])
            else:
                self._held.append(entry)

    def close(self) -> None:
        self._timer.cancel()
        with self._lock:
            if self._held and self._format:
                _to_stdout(self._work.table().text(self._format))
            self._held = None

    def _release(self) -> None:
        with self._lock, suppress(OSError):
            held, self._held = self._held, None
            if held:
                self._print(held)

    def _print(self, entries: list[Entry]) -> None:
        table, is_first = self._work.table(entries), not self._widths
        rows = layouts.text_rows(table)
        if is_first:
            self._widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            for place, values in enumerate(self._work.ranges.values()):
                self._widths[place] = max(self._widths[place], len(str(values[-1])))
            counts = len(table._keys)
            self._widths[counts:] = (max(width, ROOM) for width in self._widths[counts:])
        lines = ["  ".join(map(str.rjust, row, self._widths)) + "\n" for row in rows]
        lines = table.text("csv").splitlines(keepends=True) if self._format == "csv" else lines
        text = "".join(lines[not is_first :])
        if self._format:
            _to_stdout(text)
        else:
            say(text.rstrip("\n"))


def _to_stdout(text: str) -> None:
    with output("-") as file:
        file.write(text.encode(errors="backslashreplace"))
        file.flush()


def _read_range(name: str, value: Any) -> Any:
    """Such as 1..9, 4..20:2 or 1,3,7..9. A single number does not range."""
    if not isinstance(value, str):
        return value
    values: list[int] = []
    for item in value.split(","):
        number = r"\s*([-+]?[0-9]{1,18})\s*"
        if not (
            match := re.fullmatch(rf"{number}(?:\.\.{number}(?::([1-9][0-9]{{0,17}}))?)?", item)
        ):
            raise InputError(
                f"{name} must be a number, a range such as 1..9, or a list; not {shown(value)}"
            )
        own = range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1))
        if not own:
            raise InputError(f"the range {item.strip()} of {name} is empty")
        values += own[: MAX_ENTRIES + 1 - len(values)]
    return values


def table(values: dict[str, Any], options: Namespace, run: Any) -> ExitStatus:
    whole = {p.name for p in parameters(options.family_type) if p.kind is INTEGER}
    values = {name: _read_range(name, v) if name in whole else v for name, v in values.items()}
    suffix = os.path.splitext(options.output)[1].lower()
    is_bfile = re.fullmatch(r"b[0-9]{6}\.txt", os.path.basename(options.output))
    by_name = "bfile" if is_bfile else SUFFIXES.get(suffix, "text")
    format = "json" if options.json else options.layout or by_name
    one_of(tuple(layouts.LAYOUTS)).check("--format", format)
    with progress_shown(True, options.verbose) as run["progress"]:
        given = checked(run, "table", "checkpoint", engine=options.engine, seed=options.seed)
        narrowed = partial(prescribed, options=options)
        work = Tabulation(options.family_type, values, options.by, options.check, given, narrowed)
        if format == "bfile":
            layouts.check_sequence(options.by, list(work.ranges.values()))
        if options.plot:
            _plot(work, options.plot, is_trial=True)
        is_shown = options.output == "-" and format in ("text", "csv")
        with (
            output(options.output) as file,
            closing(_Rows(work, format if is_shown else None)) as rows,
        ):
            for entry in work.entries():
                if given.progress:
                    given.progress(Progress(0, 0, 0, 1, 0))  # which clears it
                rows.add(entry)
            if not is_shown:
                table = dataclasses.replace(work.table(), _command=tuple(options.command))
                file.write(table.text(format).encode(errors="backslashreplace"))
    if options.plot:
        _plot(work, options.plot, is_trial=False)
    statuses = set()
    for entry in work.table().entries:
        statuses.add(entry.status)
        if entry.note:
            place = settings(work.ranges, entry.parameters)
            say(f"{entry.status}: {place}{': ' if place else ''}{entry.note}")
    if DISAGREE in statuses:
        return ExitStatus.NO
    return ExitStatus.STOPPED if UNFINISHED in statuses else ExitStatus.DONE


def _plot(work: Tabulation, path: str, is_trial: bool) -> None:
    """A trial refuses a wrong name, or the lack of Matplotlib, before anything is counted."""
    from satenum.formats.gallery import check_gallery
    from satenum.objects.drawing import picture_bytes

    check_gallery(path, 1)
    figure = work.table().plot()
    if not is_trial:
        with output(path) as file:
            file.write(picture_bytes(figure, path.lower()[-3:]))
