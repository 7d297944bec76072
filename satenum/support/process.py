"""The process itself: how many cores it may use, its garbage collector and its log."""

import gc
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """The search for reference cycles slows code that makes many objects, as an import does."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


CGROUPS = "/sys/fs/cgroup"

# The files that give a container's CPU time and the period in which it may use that, under the
# second version of Linux's control groups and under the first.
QUOTAS = ("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us")


def usable_cores() -> int:
    """A container often sees all the cores of its host, but may use only a few at a time."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for names in QUOTAS:
        with suppress(OSError, ValueError):  # With no quota, the file says "max" or is missing.
            quota, period = (int(word) for name in names for word in _words(name))
            if quota > 0:
                return min(cores or 1, math.ceil(quota / period))
    return cores or 1


def _words(name: str) -> list[bytes]:
    with open(os.path.join(CGROUPS, name), "rb") as file:
        return file.read().split()


def announce(message: object) -> None:
    """Tell the logger "satenum" what runs. If `logging` is not imported, nobody is listening."""
    if logging := sys.modules.get("logging"):
        logging.getLogger("satenum").info(message)
