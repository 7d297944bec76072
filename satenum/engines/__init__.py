"""The engines by name. None of them ever hands its work to another."""

from satenum.engines.base import Engine
from satenum.engines.cpsat import CpSat
from satenum.engines.dfs import Dfs
from satenum.engines.problem import Problem
from satenum.engines.sat import Sat
from satenum.errors import InputError
from satenum.parameters import shown

ENGINES: dict[str, Engine] = {"dfs": Dfs(), "sat": Sat(), "cpsat": CpSat()}
"""Fastest first."""


def applicable(problem: Problem) -> list[str]:
    return [name for name, engine in ENGINES.items() if engine.obstacle(problem) is None]


def choose(name: object, problem: Problem) -> Engine:
    """The engine of that name, or for "auto" the fastest that applies."""
    names = applicable(problem)
    if name == "auto":
        return ENGINES[names[0]]
    options = " or ".join(map(repr, names))
    if not isinstance(name, str) or name not in ENGINES:
        raise InputError(f"unknown engine {shown(name)}; use 'auto' or {options}")
    if name not in names:
        raise InputError(f"engine {name!r} {ENGINES[name].obstacle(problem)}; use {options}")
    return ENGINES[name]
