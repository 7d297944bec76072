"""The engines by name. None of them ever hands its work to another."""

from satenum.engines.base import Engine
from satenum.engines.cpsat import CpSat
from satenum.engines.dfs import Dfs
from satenum.engines.formula import Formula
from satenum.engines.listing import Listing
from satenum.engines.problem import Problem
from satenum.engines.sat import Sat
from satenum.errors import InputError
from satenum.parameters import shown

ENGINES: dict[str, Engine] = {"formula": Formula(), "dfs": Dfs(), "sat": Sat(), "cpsat": CpSat()}
"""Fastest first."""


def applicable(problem: Problem, listing: bool) -> list[str]:
    engines = {**ENGINES, **problem.own_engines}
    return [name for name, engine in engines.items() if not _obstacle(engine, problem, listing)]


def choose(name: object, problem: Problem, listing: bool) -> Engine:
    """The engine of that name, or for "auto" the fastest way to the answer."""
    if isinstance(name, Engine):
        return name
    names, engines = applicable(problem, listing), {**ENGINES, **problem.own_engines}
    if name == "auto":
        return Listing(lambda _: ()) if problem.reason else engines[names[0]]
    options = " or ".join(map(repr, names))
    if not isinstance(name, str) or name not in engines:
        raise InputError(f"unknown engine {shown(name)}; use 'auto' or {options}")
    if obstacle := _obstacle(engines[name], problem, listing):
        raise InputError(f"engine {name!r} {obstacle}; use {options}")
    return engines[name]


def _obstacle(engine: Engine, problem: Problem, listing: bool) -> str | None:
    return "only counts" if listing and not engine.lists else engine.obstacle(problem)
