"""The options of a run, which every verb takes as keywords."""

import inspect
import math
import os
from collections.abc import Callable
from typing import Any, NamedTuple, Self, TypedDict, TypeVar

from satenum.engines.pieces import Part
from satenum.support.deadline import MEMORY_MIB, seconds
from satenum.support.errors import InputError
from satenum.support.labels import leading
from satenum.support.parameters import path_text, shown, whole_number

MAX_JOBS = 4096
MAX_PARTS = 1_000_000

Verb = TypeVar("Verb", bound=Callable[..., Any])


class Progress(NamedTuple):
    """How far a run has come: the `objects` and `seconds` so far, and their `rate` a second.

    The `share` that is done and the `seconds_left` are estimates, and None until there is one.
    """

    objects: int
    seconds: float
    rate: float  # objects a second
    share: float | None
    seconds_left: float | None


class InCase(Progress):
    """The progress of a search that goes through several cases. `case` names the present one."""

    case: str

    def named(self, case: str) -> Self:
        self.case = case
        return self


class Closing(Progress):
    """The progress of an optimisation. `objects` counts the improvements."""

    value: int | float
    bound: int | float


class RunOptions(TypedDict, total=False):
    """The options for type checkers. `KEYWORDS` has them for people."""

    time_limit: float | None
    memory_limit: int
    jobs: int
    scheduler: Any
    part: tuple[int, int] | None
    checkpoint: str | os.PathLike[str] | None
    progress: Callable[[Progress], object] | None
    extend: str | os.PathLike[str] | None


KEYWORDS: dict[str, tuple[object, str]] = {
    "time_limit": (None, "wall-clock seconds, after which the run stops"),
    "memory_limit": (MEMORY_MIB, "MiB for the tables of dp or a formula"),
    "jobs": (1, "the most cores to take"),
    "scheduler": (None, "the address of a Dask scheduler, or a `distributed.Client`, to run on"),
    "progress": (None, "a function that is called with a `Progress` a few times a second"),
    "part": (None, "`(i, n)`, for only share i of n disjoint shares, counted from 0"),
    "checkpoint": (None, "a file that keeps the progress, from which the same call resumes"),
    "extend": (None, "for posets and DAGs, a level file of the next smaller ones, to grow from"),
}
"""The default and the meaning of each option."""

FOR_SOME_VERBS = {"part": "a part", "checkpoint": "a checkpoint", "extend": "a file to extend"}


def showing_options(*allowed: str) -> Callable[[Verb], Verb]:
    """Put the options that a verb takes into its signature and docstring, where `help` looks."""
    names = [name for name in KEYWORDS if name not in FOR_SOME_VERBS or name in allowed]
    keyword = inspect.Parameter.KEYWORD_ONLY
    options = [inspect.Parameter(name, keyword, default=KEYWORDS[name][0]) for name in names]
    meanings = "".join(f"\n        {name}: {KEYWORDS[name][1]}" for name in names)

    def showing(verb: Verb) -> Verb:
        signature = inspect.signature(verb)
        *own, rest = signature.parameters.values()
        parameters = [*own, *options, rest.replace(annotation=rest.empty)]
        verb.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        verb.__doc__ = f"{(verb.__doc__ or '').rstrip()}\n{meanings}"
        return verb

    return showing


class Options(NamedTuple):
    """What the user has asked for, once it is checked. It holds no state of the run itself."""

    seconds: float = math.inf
    memory: int = MEMORY_MIB
    jobs: int = 1
    scheduler: Any = None
    part: Part = Part()
    checkpoint: str | None = None
    progress: Callable[[Progress], object] | None = None
    engine: object = "auto"
    polarity: object = "auto"
    seed: object = None
    canonical: bool = True  # whether a list must have the canonical vectors, in their order
    extend: str | None = None


def checked(given: RunOptions, verb: str, *allowed: str, **choices: Any) -> Options:
    """Of the options `FOR_SOME_VERBS`, a verb takes those that are `allowed`.

    The `choices` are its engine, polarity and seed, which the plan checks.
    """
    for name, value in given.items():
        if name not in KEYWORDS:
            raise TypeError(f"{verb}() got an unexpected keyword argument {name!r}")
        if name in FOR_SOME_VERBS and name not in allowed and value is not None:
            raise InputError(f"{verb} cannot take {FOR_SOME_VERBS[name]}")
    jobs, progress = whole_number("jobs", given.get("jobs", 1), least=1), given.get("progress")
    if jobs > MAX_JOBS:
        raise InputError(f"jobs = {shown(jobs)} is past the limit of {MAX_JOBS}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {shown(progress)}")
    scheduler, checkpoint = given.get("scheduler"), given.get("checkpoint")
    if not (scheduler is None or isinstance(scheduler, str) or hasattr(scheduler, "get_executor")):
        raise InputError(f"scheduler must be an address or a Client, not {shown(scheduler)}")
    return Options(
        seconds(given.get("time_limit")),
        min(whole_number("the memory limit", given.get("memory_limit", MEMORY_MIB), 1), 1 << 30),
        jobs,
        scheduler,
        _part(given.get("part")),
        None if checkpoint is None else path_text(checkpoint),
        progress,
        extend=None if (extend := given.get("extend")) is None else path_text(extend),
        **choices,
    )


def _part(given: object) -> Part:
    pair = [0, 1] if given is None else leading(given, 3) or []
    if len(pair) != 2:
        raise InputError(f"a part is two numbers, I and N, not {shown(given)}")
    part = Part(*(whole_number("each number of a part", number) for number in pair))
    if not 0 <= part.number < part.parts <= MAX_PARTS:
        raise InputError(f"a part I/N needs 0 <= I < N <= {MAX_PARTS:,}, not {shown(given)}")
    return part
