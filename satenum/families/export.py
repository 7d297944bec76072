"""A family's model, for other tools."""

import warnings
from typing import Any

from satenum.engines.problem import Problem
from satenum.formats.dimacs import dimacs_lines, tidied
from satenum.model.constraints.translation import to_cnf, written_out
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.output import output
from satenum.support.parameters import path_text, shown

FORMATS = "dimacs", "cpsat"
COPIES = "symmetry is broken only in part, so a class may have several models"


def export(problem: Problem, path: Any, format: str, options: Options) -> None:
    if format not in FORMATS:
        raise InputError(f"unknown format {shown(format)}; use 'dimacs' or 'cpsat'")
    with Run(options) as run:
        _write(problem.with_checked_group(run), path, format, run)


def _write(problem: Problem, path: Any, format: str, deadline: Deadline) -> None:
    model = problem.selection.with_lex_leaders(problem.constraints(deadline), deadline)
    names = problem.layout.names()
    notes = [] if problem.labelled else [COPIES]
    for note in notes:
        warnings.warn(note, stacklevel=1)
    with output(path_text(path)) as file:
        model = written_out(model, deadline)
        if format == "dimacs":
            cnf = to_cnf(model, deadline)
            cells = "".join(f"{cell} " for cell in model.cells)
            notes += ["t pmc", f"p show {cells}0"]
            notes += [f"var {cell} {name}" for cell, name in enumerate(names, 1)]
            for text in dimacs_lines(cnf.variables, tidied(cnf.blocks()), notes):
                deadline.check()
                file.write(text.encode())
            return
        from satenum.engines.solvers import cp_model

        proto = cp_model.for_enumeration(model, problem.selection.decision_order, deadline).proto
        for cell, name in enumerate(names):
            proto.variables[cell].name = name
        file.write(str(proto).encode())
