"""The engines by name. None of them ever hands its work to another."""

from collections.abc import Iterator
from importlib import import_module

from satenum.engines.base import Engine
from satenum.engines.listing import Listing
from satenum.engines.problem import Problem
from satenum.errors import InputError
from satenum.parameters import shown

CLASSES = {"formula": "Formula", "dfs": "Dfs", "ganak": "Ganak", "sat": "Sat", "cpsat": "CpSat"}
"""Fastest first. Each is in the module of its name."""


class _Loaded(dict[str, Engine]):
    def __missing__(self, name: str) -> Engine:
        module = import_module(f"satenum.engines.{name}")
        return self.setdefault(name, getattr(module, CLASSES[name])())


ENGINES = _Loaded()

NOTHING = Listing(lambda _: ())
"""What "auto" chooses for a family that knows why it is empty."""
NOTHING.uses_group = False


def applicable(problem: Problem, listing: bool) -> Iterator[tuple[str, Engine]]:
    for name in {**CLASSES, **problem.own_engines}:
        if not _obstacle(
            engine := problem.own_engines.get(name) or ENGINES[name], problem, listing
        ):
            yield name, engine


def choose(name: object, problem: Problem, listing: bool) -> Engine:
    """The engine of that name, or for "auto" the fastest way to the answer."""
    if isinstance(name, Engine):
        return name
    usable = applicable(problem, listing)
    if name == "auto":
        return NOTHING if problem.reason else next(e for _, e in usable if e.automatic)
    options = (repr(name) for name, _ in usable if name != "ganak")
    if not isinstance(name, str) or name not in {**CLASSES, **problem.own_engines}:
        raise InputError(f"unknown engine {shown(name)}; use 'auto' or {' or '.join(options)}")
    if obstacle := _obstacle(
        engine := problem.own_engines.get(name) or ENGINES[name], problem, listing
    ):
        raise InputError(f"engine {name!r} {obstacle}; use {' or '.join(options)}")
    return engine


def _obstacle(engine: Engine, problem: Problem, listing: bool) -> str | None:
    return "only counts" if listing and not engine.lists else engine.obstacle(problem)
