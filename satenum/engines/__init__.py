"""The engines by name. None of them ever hands its work to another."""

from collections.abc import Iterator
from importlib import import_module

from satenum.engines.base import Engine
from satenum.engines.listing import NOTHING, ListingEngine
from satenum.engines.tree import has_tree
from satenum.methods import Listing
from satenum.problems.problem import Problem
from satenum.support.errors import InputError
from satenum.support.parameters import shown

NAMES = "formula", "dfs", "ganak", "sat", "cpsat"
"""The one list of engines, fastest first. Each is `ENGINE` in the module of its name."""


def engine_named(name: str, problem: Problem) -> Engine:
    """A family's own listing goes before an engine of the same name."""
    for method in problem.methods:
        if isinstance(method, Listing) and method.name == name:
            return ListingEngine(method)
    engine: Engine = import_module(f"satenum.engines.{name}").ENGINE
    return engine


def applicable(problem: Problem, listing: bool) -> Iterator[Engine]:
    for name in _names(problem):
        if not _obstacle(engine := engine_named(name, problem), problem, listing):
            yield engine


def choose(name: object, problem: Problem, listing: bool) -> Engine:
    """The engine of that name, or for "auto" the fastest way to the answer."""
    if isinstance(name, Engine):
        return name
    usable = applicable(problem, listing)
    if name == "auto":
        if problem.reason:
            return NOTHING
        own = "formula", *["dfs"] * has_tree(problem)
        first = next(engine for engine in usable if engine.automatic)
        return first if first.name in own else engine_named("auto", problem)
    options = (repr(engine.name) for engine in usable if not engine.on_request)
    if not isinstance(name, str) or name not in _names(problem):
        raise InputError(f"unknown engine {shown(name)}; use 'auto' or {' or '.join(options)}")
    if obstacle := _obstacle(engine := engine_named(name, problem), problem, listing):
        raise InputError(f"engine {name!r} {obstacle}; use {' or '.join(options)}")
    return engine


def _names(problem: Problem) -> list[str]:
    own = (method.name for method in problem.methods if isinstance(method, Listing))
    return list(dict.fromkeys([*NAMES, *own]))


def _obstacle(engine: Engine, problem: Problem, listing: bool) -> str | None:
    return "only counts" if listing and not engine.lists else engine.obstacle(problem)
