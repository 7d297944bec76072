"""The engines by name. None of them ever hands its work to another."""

from satenum.engines.base import Engine
from satenum.engines.cpsat import CpSat
from satenum.engines.dfs import Dfs
from satenum.engines.formula import Formula
from satenum.engines.ganak import Ganak
from satenum.engines.listing import Listing
from satenum.engines.problem import Problem
from satenum.engines.sat import Sat
from satenum.errors import InputError
from satenum.parameters import shown

ENGINES: dict[str, Engine] = {
    "formula": Formula(),
    "dfs": Dfs(),
    "ganak": Ganak(),
    "sat": Sat(),
    "cpsat": CpSat(),
}
"""Fastest first."""

NOTHING = Listing(lambda _: ())
"""What "auto" chooses for a family that knows why it is empty."""


def applicable(problem: Problem, listing: bool) -> dict[str, Engine]:
    engines = {**ENGINES, **problem.own_engines}
    return {name: e for name, e in engines.items() if not _obstacle(e, problem, listing)}


def choose(name: object, problem: Problem, listing: bool) -> Engine:
    """The engine of that name, or for "auto" the fastest way to the answer."""
    if isinstance(name, Engine):
        return name
    usable, engines = applicable(problem, listing), {**ENGINES, **problem.own_engines}
    if name == "auto":
        return NOTHING if problem.reason else next(e for e in usable.values() if e.automatic)
    options = " or ".join(repr(name) for name in usable if name != "ganak")
    if not isinstance(name, str) or name not in engines:
        raise InputError(f"unknown engine {shown(name)}; use 'auto' or {options}")
    if obstacle := _obstacle(engines[name], problem, listing):
        raise InputError(f"engine {name!r} {obstacle}; use {options}")
    return engines[name]


def _obstacle(engine: Engine, problem: Problem, listing: bool) -> str | None:
    return "only counts" if listing and not engine.lists else engine.obstacle(problem)
