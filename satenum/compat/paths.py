"""Modules that have moved can still be imported, and unpickled from, by their released paths."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "bulk": "solutions.bulk",
    "catalogue": "support.catalogue",
    "definition": "families.definition",
    "drawing": "solutions.drawing",
    "engines.law_plans": "laws.propagation",
    "errors": "support.errors",
    "family": "families.family",
    "inheritance": "families.inheritance",
    "model.builder": "constraints.builder",
    "model.cells": "model.declarations",
    "model.checks": "constraints.checks",
    "model.circuit": "constraints.circuit",
    "model.constraints": "constraints.constraints",
    "model.equal_cells": "constraints.equal_cells",
    "model.formulas": "laws.formulas",
    "model.layout": "cells.layout",
    "model.subsets": "cells.subsets",
    "model.terms": "laws.terms",
    "model.theory": "laws.theory",
    "model.there_is_no": "constraints.there_is_no",
    "parameters": "support.parameters",
    "problem": "problems.problem",
    "searches": "methods.searches",
    "solution": "solutions.solution",
    "solvers.flattening": "laws.flattening",
    "statistics": "solutions.statistics",
    "symmetry.signature": "laws.signature",
    "symmetry.structures": "laws.group",
}
"""From each released path below `satenum` to the present one."""


class _OldPaths:
    """Python asks it last, so it sees only the imports that would otherwise fail."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        return ModuleSpec(name, self) if package == "satenum" and module in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty module, which `exec_module` then replaces."""

    def exec_module(self, module: ModuleType) -> None:
        present = MOVED[module.__name__.partition(".")[2]]
        sys.modules[module.__name__] = import_module(f"satenum.{present}")


def install() -> None:
    sys.meta_path.append(_OldPaths())
    # The errors go by this path. Were it not loaded, cloudpickle would send a copy of their class
    # back from a worker, which no `except` would match.
    import_module("satenum.errors")
