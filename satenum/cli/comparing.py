"""`satenum compare`, which prints each row as soon as it is known."""

import time
from argparse import Namespace
from typing import Any

from satenum.checks.compare import Comparer, claim_of
from satenum.checks.comparison import ALIGNMENT, HEADING, EngineRun, row_of
from satenum.cli.status import ExitStatus, answer, answer_in_json, say
from satenum.families.definition import problem_of
from satenum.families.family import Family
from satenum.runs.options import Progress, checked

QUIET_SECONDS = 1  # With --json, a run that is shorter prints only its result.


class _Table:
    """The first row decides how wide the columns are."""

    def __init__(self, as_json: bool, bar: Any) -> None:
        self._as_json = as_json
        self._bar = bar
        self._began = time.monotonic()
        self._widths: list[int] = []

    def hear(self, news: EngineRun | str) -> None:
        if self._bar:
            self._bar(Progress(0, 0, 0, 1, 0))  # which clears it
        if isinstance(news, str):
            say(f"note: {news}")
        elif not self._as_json:
            if not self._widths:
                least = zip((8, 10, 32, 4, 7), row_of(news), strict=True)
                self._widths = [max(width, len(str(value))) for width, value in least]
                self._print_row(HEADING)
            self._print_row(row_of(news))
        elif time.monotonic() > self._began + QUIET_SECONDS:
            say("note: " + " ".join(map(str, row_of(news))))

    def _print_row(self, row: tuple[object, ...]) -> None:
        answer("  ".join(map("{!s:{}{}}".format, row, ALIGNMENT, self._widths)))


def compare(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    names = None if options.engines is None else [n.strip() for n in options.engines.split(",")]
    given = checked(run, "compare", "part", "checkpoint")
    claim = claim_of(options.record, problem_of(family), given)
    comparer = Comparer(problem_of(family), names, options.seed, given, claim)
    comparer.listener = _Table(options.json, given.progress).hear

    def conclude() -> ExitStatus:
        report = comparer.so_far()
        if options.json:
            answer_in_json(report.as_dict() | {"command": options.command})
        else:
            answer("\n" + "\n".join(report._remarks()))
        return {"agree": ExitStatus.DONE, "disagree": ExitStatus.NO}.get(
            report.verdict, ExitStatus.STOPPED
        )

    try:
        comparer.compare()
    except KeyboardInterrupt:
        conclude()
        raise
    return conclude()
