"""The options of a run, which every verb takes as keywords."""

import math
import os
from collections.abc import Callable
from typing import Any, NamedTuple, TypedDict

from satenum.engines.base import Part
from satenum.support.deadline import MEMORY_MIB, seconds
from satenum.support.errors import InputError
from satenum.support.labels import leading
from satenum.support.parameters import path_text, shown, whole_number

MAX_JOBS = 4096
MAX_PARTS = 1_000_000


class Progress(NamedTuple):
    """How far a run has come. The last two are estimates, and None until there is one."""

    objects: int
    seconds: float
    rate: float  # objects a second
    share: float | None
    seconds_left: float | None


class Closing(Progress):
    """The progress of an optimisation. `objects` counts the improvements."""

    value: int | float
    bound: int | float


class RunOptions(TypedDict, total=False):
    time_limit: float | None  # wall-clock seconds
    memory_limit: int  # MiB, for the tables of a formula
    jobs: int  # the most cores to take
    scheduler: Any  # a Dask scheduler's address, or a distributed.Client
    part: tuple[int, int] | None  # (i, n): share i of n
    checkpoint: str | os.PathLike[str] | None
    progress: Callable[[Progress], object] | None


class Options(NamedTuple):
    """The options once they are checked, with those arguments of a verb that choose its search."""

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
    in_order: bool = False  # whether even a count must go through the objects as they are listed
    standing: Any = None  # of an optimisation


def checked(given: RunOptions, verb: str, *allowed: str, **choices: Any) -> Options:
    """Of "part" and "checkpoint", a verb takes those that are `allowed`.

    The `choices` are its engine, polarity and seed, which the plan checks.
    """
    for name, value in given.items():
        if name not in RunOptions.__annotations__:
            raise TypeError(f"{verb}() got an unexpected keyword argument {name!r}")
        if name in {"part", "checkpoint"}.difference(allowed) and value is not None:
            raise InputError(f"{verb} cannot take a {name}")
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
