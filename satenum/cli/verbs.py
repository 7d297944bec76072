"""What each verb does with a family and its options."""

import re
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing, suppress
from itertools import islice
from typing import Any

from satenum.cli.progress import progress_shown
from satenum.cli.safety import time_limited
from satenum.cli.status import ExitStatus, answer, answer_in_json, say, show
from satenum.families.definition import problem_of
from satenum.families.family import Family
from satenum.objects.solution import Solution
from satenum.runs.options import RunOptions
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, NoObject
from satenum.support.output import ClosedPipe
from satenum.support.parameters import shown, whole_number

NONE = "no such object exists"
SECONDS_TO_WRITE = 10


def run_verb(family: Any, options: Namespace) -> ExitStatus:
    """For `table`, the values of the parameters take the place of the family."""
    run: Any = {
        name: getattr(options, name) for name in RunOptions.__annotations__ if name in options
    }
    if part := run.pop("part", None):
        if not (match := re.fullmatch(r"([0-9]{1,99})/([0-9]{1,99})", part)):
            raise InputError(f"--part takes I/N, as in 0/8, not {shown(part)}")
        run["part"] = int(match[1]), int(match[2])
    if options.verbose:
        import logging

        logging.basicConfig(format="note: %(message)s")
        logging.getLogger("satenum").setLevel(logging.INFO)
    if options.verb == "table":
        from satenum.cli.tables import table  # The other verbs start without it.

        return table(family, options, run)
    on_screen = options.verb == "list" and options.output == "-" and sys.stdout.isatty()
    try:
        with progress_shown(not on_screen, options.verbose) as run["progress"]:
            status = ACTIONS[options.verb](family, options, run)
    except NoObject as error:
        say(str(error))
        status = ExitStatus.NO
    if family.reason:
        say(f"note: there is no object, since {family.reason}")
    return status


def _count(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    if options.json:
        record = Family.record(family, options.engine, polarity=options.polarity, **run)
        answer_in_json(record | {"command": options.command})
    else:
        answer(family.count(options.engine, polarity=options.polarity, **run))
    return ExitStatus.DONE


def _list(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    span = {"start": options.start, "limit": options.limit, "canonical": options.canonical}
    family.write(options.output, options.format, options.engine, **span, **run)
    return ExitStatus.DONE


def _find(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    if options.format == "plan":
        from satenum.cli.trial_plans import plan_writer

        write = plan_writer(family, options)
    elif options.treatments is not None:
        raise InputError("--treatments is for --format plan")
    else:
        write = _writer(family, options.output, options.format)
    best = None
    if options.minimize is None and options.maximize is None:
        # The seed of a plan randomises it, whichever engine finds the design.
        seed = None if options.format == "plan" and options.engine != "auto" else options.seed
        found = family.find(options.engine, seed=seed, polarity=options.polarity, **run)
    elif None not in (options.minimize, options.maximize) or options.engine not in (
        "auto",
        "cpsat",
    ):
        raise InputError(
            "an optimum needs the engine 'cpsat', and one of --minimize and --maximize"
        )
    else:
        weights = options.minimize or options.maximize or ""
        best = (family.maximize if options.minimize is None else family.minimize)(weights, **run)
        found = best and best.solution
    if found is None:
        raise NoObject(NONE)
    # A format may need the object's group. An optimum that has used up the limit is still written.
    limit = options.time_limit and max(options.time_limit, SECONDS_TO_WRITE)
    with suppress(ClosedPipe), time_limited(limit or None):
        write([found])
    if not Solution.canonical.__get__(found) and options.format != "plan":
        say("note: the object is as it was found, since its canonical form would take too long")
    if not best:
        return ExitStatus.DONE
    side = "lower" if options.maximize is None else "upper"
    unproven = (
        "not proven optimal, since the time limit came first; "
        f"the {side} bound is {best.bound:.10g}, a gap of {best.gap:.2%}"
    )
    say(f"{weights} {best.value:.10g}: {'proven optimal' if best.proven else unproven}")
    return ExitStatus.DONE if best.proven else ExitStatus.STOPPED


def _sample(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    write = _writer(family, options.output, options.format)
    write(family.sample(whole_number("--limit", options.limit, least=0), seed=options.seed, **run))
    return ExitStatus.DONE


def _draw(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    from satenum.formats.gallery import check_gallery, save_gallery

    check_gallery(options.output, whole_number("--limit", options.limit, least=1))
    clock = Deadline()
    with closing(family.solutions(options.engine, start=options.start, **run)) as solutions:
        if not (first := list(islice(solutions, options.limit))):
            raise NoObject(NONE)
    with time_limited(options.time_limit, clock.elapsed):
        save_gallery(first, options.output)
    return ExitStatus.DONE


def _stats(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    return show(family.stats(options.engine, **run), options.json)


def _compare(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    from satenum.cli.comparing import compare  # The other verbs start without it.

    return compare(family, options, run)


def _estimate(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    probes = {"seconds": options.seconds, "seed": options.seed}
    return show(family.estimate(options.engine, **probes, **run), options.json)


def _check(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    return show(family.check(**run), options.json)


def _export(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    family.export(options.output, options.format, **run)
    return ExitStatus.DONE


def _prove(family: Family[Any], options: Namespace, run: Any) -> ExitStatus:
    answer(family.prove(options.output, **run))
    return ExitStatus.DONE


def _writer(family: Family[Any], path: str, format: str) -> Callable[[list[Solution]], None]:
    """A format that does not fit is refused now, before the objects are looked for."""
    from satenum.families.write import write_batches, writer_for

    if format == "codes":
        raise InputError("a level file holds a whole level; use `satenum list`")
    writer = writer_for(problem_of(family), path, format)
    return lambda found: write_batches(
        writer, path, [writer.layout.batch_of(bytes(s.cells) for s in found)]
    )


ACTIONS: dict[str, Callable[[Family[Any], Namespace, Any], ExitStatus]] = {
    "count": _count,
    "list": _list,
    "find": _find,
    "sample": _sample,
    "draw": _draw,
    "stats": _stats,
    "compare": _compare,
    "estimate": _estimate,
    "check": _check,
    "export": _export,
    "prove": _prove,
}
